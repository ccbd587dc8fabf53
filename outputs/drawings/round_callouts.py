"""Calls up a part's diameters with their fits, its threads, its radii and its pitch circles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import cadquery as cq
import numpy as np
from numpy import ndarray

from ...geometry.drafting.notes import Fit, Threaded
from ...geometry.drafting.projection import Direction
from ...geometry.drafting.rounds import Barrel, chamfers_of, depth_of, pitch_circle
from ...geometry.drafting.stock import rounded
from .paper import RING, Paper
from .symbols import text_callout

_SAME = 0.005  # mm
_MOST_DIAMETERS, _MOST_RADII = 12, 8
_AROUND = np.exp(1j * np.radians([36, 54, 126, 144, 216, 234, 306, 324]))

Shown = Sequence[tuple[Direction, Paper]]


@dataclass(frozen=True)
class Machining:
    fits: Sequence[Fit] = ()
    threads: Sequence[Threaded] = ()

    def thread_on(self, barrel: Barrel) -> Threaded | None:
        alike = (each for each in self.threads if abs(each.diameter - barrel.diameter) < _SAME and barrel.is_closed)
        return next((each for each in alike if (each.root > each.diameter) == barrel.is_hole), None)

    def text(self, diameter: float, is_hole: bool) -> str:
        """A diameter with a fit keeps its hundredths, since the limits count from it."""
        grades = [fit.grade for fit in self.fits if abs(fit.diameter - diameter) < _SAME and fit.is_hole == is_hole]
        return f"Ø{round(diameter, 3):g} {grades[0]}" if grades else f"Ø{rounded(diameter)}"


def call_up(
    shown: Shown, scale: float, barrels: Sequence[Barrel], every: Sequence[Barrel], machining: Machining
) -> None:
    """Those `barrels` of `every` one that the part has. Equal ones are called up once, with their count."""
    diameters, radii = dict[str, list[Barrel]](), dict[str, list[Barrel]]()
    for barrel in sorted(barrels, key=lambda each: -each.radius):
        if not barrel.is_closed:
            radii.setdefault(f"R{rounded(barrel.radius)}", []).append(barrel)
        elif thread := machining.thread_on(barrel):
            _draw_thread(shown, scale, barrel, thread)
            length = f", {rounded(thread.span[1] - thread.span[0])} long" if thread.span else ""
            diameters.setdefault(thread.name + length, []).append(barrel)
            if shank := _beside(barrel, thread):
                _point_at(shown, scale, machining.text(barrel.diameter, barrel.is_hole), [shank], Machining())
        else:
            depth = depth_of(barrel, every)
            text = machining.text(barrel.diameter, barrel.is_hole) + f", {rounded(depth)} deep" * bool(depth)
            diameters.setdefault(text + " " * barrel.is_hole, []).append(barrel)
    for text, alike in _first(diameters, _MOST_DIAMETERS):
        _point_at(shown, scale, _times(alike) + text.strip() + _pattern(shown, scale, alike), alike, machining)
    for text, alike in _first(radii, _MOST_RADII):
        _point_at(shown, scale, _times(alike) + text, alike, machining)


def call_up_chamfers(shown: Shown, scale: float, solid: cq.Shape, outside: Barrel) -> None:
    direction, paper = next(view for view in shown if not _is_end_on(view[0], outside))
    across, alike = 1j * direction.flat(np.eye(3)[outside.axis]), dict[str, list[complex]]()
    for length, angle, level, radius in chamfers_of(solid, outside):
        points = [direction.flat(outside.at(level)) + side * radius * across for side in (1, -1)]
        alike.setdefault(f"{rounded(length)} × {round(angle, 1):g}°", []).extend(points)
    for text, points in list(alike.items())[:_MOST_RADII]:
        places = f", {len(points) // 2} places" * (len(points) > 2)
        paper.callouts.append(text_callout(text + places, scale * np.array(points)))


def _beside(barrel: Barrel, thread: Threaded) -> Barrel | None:
    """What is left plain at the thread's diameter."""
    start, end = thread.span or barrel.span
    is_plain = (barrel.spans[:, 1] < start - 1) | (barrel.spans[:, 0] > end + 1)
    return replace(barrel, spans=barrel.spans[is_plain]) if is_plain.any() else None


def _times(alike: Sequence[Barrel]) -> str:
    count = sum(barrel.count for barrel in alike)
    return f"{count} × " * (count > 1)


def _first(groups: Mapping[str, list[Barrel]], most: int) -> Iterator[tuple[str, list[Barrel]]]:
    """None with a fit or a thread is left out."""
    for k, (text, alike) in enumerate(groups.items()):
        if k < most or " " in text.strip():
            yield text, alike


def _is_end_on(direction: Direction, barrel: Barrel) -> bool:
    return abs(direction.towards_eye[barrel.axis]) > 0.5


def _pattern(shown: Shown, scale: float, holes: Sequence[Barrel]) -> str:
    if len({hole.axis for hole in holes}) > 1 or not (circle := pitch_circle(holes)):
        return ""
    for direction, paper in (view for view in shown if _is_end_on(view[0], holes[0])):
        paper.draw(
            "centre", scale * (direction.flat(circle[0]) + circle[1] / 2 * np.exp(2j * np.pi * np.arange(97) / 96))
        )
    arms = np.array([np.delete(hole.centre - circle[0], hole.axis) @ (1, 1j) for hole in holes])
    first = float(((np.degrees(np.angle(arms)) + 0.01) % 90).min()) - 0.01
    return f" evenly on Ø{rounded(circle[1])}" + f", {round(first, 1):g}° off the axis" * (first > 0.05)


def _point_at(shown: Shown, scale: float, text: str, alike: Sequence[Barrel], machining: Machining) -> None:
    """At a hole or a radius where it shows as a circle, and at a shaft, a thread or a lone bore from its side."""
    first = alike[0]
    is_bore = len(alike) == 1 and any(paper.lines["cut"] for _, paper in shown)
    from_end = not first.is_closed or (first.is_hole and not is_bore)
    direction, paper = next((view for view in shown if _is_end_on(view[0], first) == from_end), shown[0])
    found = [_rim(direction, each, machining.thread_on(each)) for each in alike[:4] if each.axis == first.axis]
    anchors, ways = (np.concatenate(each) for each in zip(*found, strict=True))
    paper.callouts.append(text_callout(text, scale * anchors, ways))


def _rim(direction: Direction, barrel: Barrel, thread: Threaded | None) -> tuple[ndarray, ndarray]:
    centre = direction.flat(barrel.centre)
    if _is_end_on(direction, barrel):
        ways = _AROUND if barrel.is_closed else (direction.flat(barrel.on[:4]) - centre) / barrel.radius
        return centre + barrel.radius * ways, ways
    across = 1j * direction.flat(np.eye(3)[barrel.axis])
    start, end = (thread and thread.span) or barrel.spans[np.ptp(barrel.spans, axis=1).argmax()]
    middles = direction.flat([barrel.at(start + share * (end - start)) for share in (0.5, 0.3, 0.7)])
    return np.concatenate([middles + barrel.radius * across, middles - barrel.radius * across]), np.full(6, across)


def _draw_thread(shown: Shown, scale: float, barrel: Barrel, thread: Threaded) -> None:
    """By ISO 6410: a thin line at the root, which from the end is three quarters of a circle, and a thick one where it ends."""
    for direction, paper in shown:
        ends = scale * direction.flat([barrel.at(level) for level in thread.span or barrel.span])
        if _is_end_on(direction, barrel):
            paper.draw("thin", ends[0] + scale * thread.root / 2 * RING[:25] * np.exp(1.7j))
            continue
        across = 1j * direction.flat(np.eye(3)[barrel.axis]) * scale / 2
        style = "hidden" if barrel.is_hole and not paper.lines["cut"] else "thin"
        paper.draw(style, ends + thread.root * across, ends - thread.root * across)
        if not barrel.is_hole:
            paper.draw("visible", *(end + np.array([1, -1]) * thread.diameter * across for end in ends))
