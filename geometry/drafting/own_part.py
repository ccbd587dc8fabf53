"""A user's own part as it is made: its pieces and welds, its fits and threads, and its marking."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...design.formulas.amounts import Amount
from ...design.machines.part import OwnPart
from ..kernel import cylinder_of, is_hollow
from ..model import Joint, Model, Part, Point, Seam
from .notes import Fit, Notes, Threaded, load_limit
from .pieces import piece_name

_LOOSE = 0.01  # of the diameter: a hole with more clearance need not be bored


def as_made(design: OwnPart, model: Model) -> tuple[Model, Notes]:
    (placement,) = model.placements
    part, names = placement.part, _names(placement.part)
    seams = [_seam(design, part, joint, names) for joint in part.joints if joint.is_bonded and not joint.is_weld_root]
    made = replace(part, pieces={name: [solid] for name, solid in zip(names, part.members, strict=True)}, seams=seams)
    fits: dict[str, list[Fit]] = {part.name: list(_loaded_holes(design, part))}
    threads: dict[str, list[Threaded]] = {}
    for body, fit in (found for joint in part.joints if not joint.is_bonded for found in _fits(joint)):
        fits.setdefault(f"{part.name}/{names[body]}", []).append(fit)
    for bolt in (each for each in part.bolts if each.is_tapped):
        hole, size = bolt.plies[-1], bolt.fastener.size
        name = f"{size.name}-{'2B' if size.is_inch else '6H'}, thread {hole.end - hole.start:.0f} deep"
        threads.setdefault(f"{part.name}/{names[hole.body]}", []).append(
            Threaded(name, hole.diameter, size.thread.diameter)
        )
    remarks = {part.name: list(_remarks(design, part))}
    notes = Notes(fits=fits, threads=threads, remarks=remarks, marking=_marking(design), marked=part.name)
    return replace(model, placements=[replace(placement, part=made)]), notes


def _names(part: Part) -> list[str]:
    shown = {k: name for joint in part.joints for k, name in zip(joint.bodies, joint.names, strict=True)}
    shown |= {k: body.name for k, body in enumerate(part.bodies)}
    names = [piece_name(shown.get(k, str(k + 1))) for k in range(len(part.members))]
    return [f"{name} ({k + 1})" if name in names[:k] else name for k, name in enumerate(names)]


def _seam(design: OwnPart, part: Part, joint: Joint, names: Sequence[str]) -> Seam:
    """A joint without a weld of the design's was analysed at full strength, which takes a butt weld."""
    pair = names[joint.bodies[0]], names[joint.bodies[1]]
    weld = next((design.welds[each.entry] for each in part.welded if {*each.bodies} == {*joint.bodies}), None)
    if not weld or weld.kind == "butt":
        return Seam(pair, 0.0, _point_on(joint), is_all_round=not (weld and weld.sides))
    is_on_both_sides = any(np.dot(one, other) < -0.99 for one in weld.sides for other in weld.sides)
    is_flush = bool(joint.path and joint.path.flush_length)
    return Seam(pair, weld.size, _point_on(joint), 1, not weld.sides, is_on_both_sides, is_flush)


def _point_on(joint: Joint) -> Point:
    """On its outline, where it is welded."""
    if joint.path and (laid := [at for at, room in zip(joint.path.points, joint.path.room, strict=True) if room]):
        return laid[min(len(laid) // 2, 16)]
    face = max(min(joint.faces, key=lambda side: sum(each.Area() for each in side)), key=lambda each: each.Area())
    return max(face.outerWire().Edges(), key=lambda edge: edge.Length()).positionAt(0.5).toTuple()


def _fits(joint: Joint) -> Iterator[tuple[int, Fit]]:
    """On the diameters as they are modelled. A hole may only grow and a pin only shrink, which keeps a clearance.

    An interference has its own tolerance, which is the engineer's to give.
    """
    if joint.is_weld_root or _is_pressed(joint):
        return
    sides = [
        {(round(2 * c.radius, 4), is_hollow(face)) for face in side if (c := cylinder_of(face))} for side in joint.faces
    ]
    for body, own, other in zip(joint.bodies, sides, sides[::-1], strict=True):
        for diameter, is_hole in sorted(own):
            if clearances := [abs(diameter - size) for size, is_hollowed in other if is_hollowed != is_hole]:
                clearance = min(clearances) / diameter
                hole, pin = ("H13", "h11") if clearance > _LOOSE else ("H9", "h9") if clearance > 1e-4 else ("H7", "g6")
                yield body, Fit(diameter, hole if is_hole else pin)


def _is_pressed(joint: Joint) -> bool:
    return min(joint.gap, joint.least_gap) < -1e-4


def _loaded_holes(design: OwnPart, part: Part) -> Iterator[Fit]:
    """Those for a pin that is not modelled: a shackle's, or one that the hole is held by."""
    names = {load.face for case in design.cases for load in case.loads if load.kind in ("bearing", "mass")}
    names |= {each.face for case in design.cases for each in case.supports if each.kind in ("sling", "bearing")}
    for face in (face for name in sorted(filter(None, names)) for face in part.faces.get(name, ())):
        if (cylinder := cylinder_of(face)) and is_hollow(face):
            yield Fit(2 * cylinder.radius, "H13")


def _remarks(design: OwnPart, part: Part) -> Iterator[str]:
    for joint in (each for each in part.joints if not each.is_bonded and _is_pressed(each)):
        yield f"{' and '.join(map(piece_name, joint.names))} are a press fit. Give limits that keep the modelled interference."
    if any(joint.overlaps for joint in part.joints):
        yield "Some pieces run into each other in the model, and are listed uncut. Trim them to fit."
    if part.fillers:
        yield "Fill the grooves at the tubes' corner radii flush with weld metal."
    for weld in (each for each in design.welds if each.sides):
        ways = ", ".join(f"({', '.join(f'{round(each, 2) + 0.0:g}' for each in side)})" for side in weld.sides)
        yield f'The weld "{weld.name}" lies only on the edges that face {ways} in the STEP file.'


def _marking(design: OwnPart) -> str:
    if "WLL" in design.inputs and isinstance((given := design.worksheet["inputs.WLL"]).value, Amount):
        is_mass = given.value.exponents == Amount.of(1, "kg").exponents and given.value.value > 0
        return load_limit(given.value.value) if is_mass and given.unit in ("", "kg", "t") else f"WLL {given}"
    text = design.project.working_load_limit
    return text if not text or text.upper().startswith(("WLL", "SWL")) else f"WLL {text}"
