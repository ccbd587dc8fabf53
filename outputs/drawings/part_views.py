"""One part's three views in first-angle projection, with its section, and the sketch that names its keys."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import cadquery as cq
import numpy as np
from numpy import ndarray

from ...geometry.drafting.measuring import Gauge, Measured
from ...geometry.drafting.notes import Size
from ...geometry.drafting.plates import THICKEST, flat_side, laid_flat
from ...geometry.drafting.projection import Direction, Projector, View, outline_of, section
from ...geometry.drafting.stock import rounded
from ...geometry.model import Part
from .dimensions import Dimension, dimension_side
from .paper import Label, Paper

_GAP = 14.0  # mm between views
_MOST_CUT_FACES = 300

Wording = Callable[[Measured], str]


def as_figure(size: Measured) -> str:
    """A size that the user typed keeps its hundredths."""
    return size.prefix + (f"{round(size.value, 2):.10g}" if size.key else rounded(size.value))


def as_key(size: Measured) -> str:
    return size.key


class PartViews:
    """The front view shows the part's broadest side, with its length across the sheet unless it stands nearly as tall.

    Unless it is a plate, one that lies flat is seen from the side, the right way up.
    """

    def __init__(self, part: Part, sizes: Sequence[Size]) -> None:
        self.part, self.gauge = part, Gauge(part.solid)
        self._has_keys = bool(sizes)  # they are measured along the part's own axes
        self.extent = extent = self.gauge.high - self.gauge.low
        first, second, third = np.argsort(-np.round(extent, 3), kind="stable").tolist()
        self.axes = (second, first, third) if first == 2 and extent[2] < 2 * extent[second] else (first, second, third)
        is_welded = len(part.pieces) > 1
        if third == 2 and extent[2] > (0.02 * extent[first] if is_welded else THICKEST * extent[second]):
            self.axes = (first, 2, second)
        self.front = front = Direction(np.eye(3)[self.axes[0]], np.eye(3)[self.axes[1]])
        self.directions = front, Direction(front.right, -front.towards_eye), Direction(front.towards_eye, front.up)
        self._views: dict[int, View] = {}
        self.sizes = [self.gauge.measure(size, self.axes) for size in (*sizes, *self.gauge.other_rounds(sizes))]
        self.sizes += self.gauge.overall(self.sizes)

    @cached_property
    def _projector(self) -> Projector:
        """A weldment shows where its pieces meet, even flush, and not the patches of its loads."""
        part, copies = self.part, [copy for copies in self.part.pieces.values() for copy in copies]
        is_whole = part.seams and not part.bolts and not any(joint.overlaps for joint in part.joints)
        if is_whole and len(copies) > 1:
            return Projector(cq.Compound.makeCompound(copies), is_pieced=True)
        return Projector(part.solid)

    def view(self, number: int) -> View:
        """From the front, from above or from the left."""
        if number not in self._views:
            self._views[number] = self._projector.view(self.directions[number])
        return self._views[number]

    @cached_property
    def flat_face(self) -> cq.Face | None:
        """The outline of a plate of even thickness."""
        if self.part.bodies or self.extent[self.axes[2]] > THICKEST * self.extent[list(self.axes[:2])].min():
            return None
        return flat_side(self.part.solid, cq.Vector(*self.front.towards_eye))

    @cached_property
    def squared(self) -> "PartViews":
        """Those of a plate that lies askew, laid flat so that it shows at its true size. Of any other part, these."""
        solid = None if self.part.bodies or self.part.seams or self._has_keys else laid_flat(self.part.solid)
        return PartViews(replace(self.part, solid=solid), ()) if solid else self

    @cached_property
    def _cut(self) -> tuple[ndarray, list[cq.Face]]:
        """Square to its length, where the part is hollow or open there."""
        if self.flat_face or self.part.seams or len(self.part.solid.Faces()) > _MOST_CUT_FACES:
            return self.gauge.low, []
        at = (self.gauge.low + self.gauge.high) / 2
        if self.extent[self.axes[0]] > 2.5 * self.extent[self.axes[1]]:  # a long member has its fittings in the middle
            at += 0.13 * self.extent * self.front.right
        faces = section(self.part.solid, at, self.front.right)
        box = cq.Compound.makeCompound(faces).BoundingBox() if faces else None
        whole = np.prod(np.delete([box.xlen, box.ylen, box.zlen], self.axes[0])) if box else 0.0
        return at, faces if sum(face.Area() for face in faces) < 0.7 * whole else []

    def paper(self, scale: float, wording: Wording) -> Paper:
        papers = {number: self.lines(number, scale) for number in range(3)}
        self.dimension(papers, scale, [(wording(size), size) for size in self.sizes if wording(size)])
        return self.arranged(papers, scale)

    def edge(self, number: int, scale: float, outward: complex) -> float:
        """How far a view reaches in that direction."""
        return float(np.real(scale * self.directions[number].flat([self.gauge.low, self.gauge.high]) / outward).max())

    def dimension(self, papers: Mapping[int, Paper], scale: float, sizes: Sequence[tuple[str, Measured]]) -> None:
        for axis, number, outward in zip(self.axes, (0, 0, 2), (1j, -1, 1j), strict=True):
            flat = self.directions[number].flat
            along = [
                Dimension(text, [scale * flat(end) for end in size.ends]) for text, size in sizes if size.axis == axis
            ]
            if number in papers:
                dimension_side(papers[number], along, outward, self.edge(number, scale, outward))

    def arranged(self, papers: Mapping[int, Paper], scale: float, with_section: bool = True) -> Paper:
        whole, (low, high) = Paper(), papers[0].bounds
        at, faces = self._cut if with_section and len(papers) == 3 else (self.gauge.low, [])
        if faces:
            x, ends = scale * float(at @ self.front.right), [-self.edge(1, scale, -1j) - 4, self.edge(1, scale, 1j) + 4]
            papers[1].draw("centre", [complex(x, y) for y in ends])
            papers[1].labels += [Label("A", complex(x + 2.5, y)) for y in ends]
        whole.add(papers[0], 0)
        right = high.real + _GAP - papers[2].bounds[0].real if 2 in papers else 0.0
        if 2 in papers:
            whole.add(papers[2], right)
        if 1 in papers:
            whole.add(papers[1], 1j * (low.imag - _GAP - papers[1].bounds[1].imag))
        if faces:
            cut = Paper()
            cut.draw("cut", *(scale * outline_of(wire, self.directions[2]) for face in faces for wire in face.Wires()))
            cut.labels.append(Label("A-A", complex(sum(cut.bounds).real / 2, cut.bounds[1].imag + 4)))
            length, height, depth = self.extent[list(self.axes)]
            beside = whole.bounds[1].real + _GAP - cut.bounds[0].real
            is_beside = height > max(2 * depth, 0.9 * length)  # below, it would halve the scale
            whole.add(cut, beside if is_beside else complex(right, low.imag - _GAP - cut.bounds[1].imag))
        return whole

    def lines(self, number: int, scale: float) -> Paper:
        paper, view = Paper(), self.view(number)
        paper.draw("visible", *(scale * line for line in view.visible))
        paper.draw("hidden", *(scale * line for line in view.hidden))
        for bore in (hole for hole in self.gauge.bores if hole.is_whole):
            start, end = scale * view.direction.flat(bore.ends)
            if abs(end - start) < 1e-6:
                for way in (1, 1j):
                    ahead, back = (self.edge(number, scale, each) - (start / each).real for each in (way, -way))
                    reach = np.minimum([back, ahead], scale * bore.radius) + 1.5
                    paper.draw("centre", start + reach * [-way, way])
            else:
                beyond = 1.5 * (end - start) / abs(end - start)
                paper.draw("centre", [start - beyond, end + beyond])
        return paper
