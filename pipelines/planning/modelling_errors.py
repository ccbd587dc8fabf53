"""Ways of modelling that hide most of the stress."""

from collections.abc import Iterator, Sequence

import cadquery as cq
import numpy as np
from numpy import ndarray

from ...design import actions
from ...design.errors import MODELLING
from ...design.load_cases import LoadCase
from ...design.machines.part import OwnPart
from ...geometry.importing.features import is_hole
from ...geometry.kernel import cylinder_of, points_on
from ...geometry.model import Part

_ALL_ROUND = "fixed", "sliding", "pinned", "elastic"
_WHY = "which is on the unsafe side: a pin only pushes, on one half, and gives two to three times the stress there"
_NOTABLE = 0.1  # of a load


def modelling_errors(design: OwnPart, part: Part) -> Iterator[str]:
    yield from _holes_pulled_all_round(design, part)
    for case in design.cases:
        yield from dict.fromkeys(_loads_on_supports(case, part))


def _holes_pulled_all_round(design: OwnPart, part: Part) -> Iterator[str]:
    loads = [load for case in design.cases for load in case.loads]
    spread = [load.patch for load in loads if load.kind == "force"]
    held = [
        (support.face, support.kind) for case in design.cases for support in case.supports if support.kind in _ALL_ROUND
    ]
    for face in dict.fromkeys(spread):
        if is_hole(part.faces[face]):
            yield f'{MODELLING}a `force` on the hole "{face}" pulls all round it, {_WHY}. Use a `bearing` load.'
    for face, kind in dict.fromkeys(held):
        if is_hole(part.faces[face]):
            yield f'{MODELLING}the hole "{face}" is `{kind}` all round, {_WHY}. Use a `bearing` support.'


def _loads_on_supports(case: LoadCase, part: Part) -> Iterator[str]:
    for load in (load for load in case.loads if load.face):
        for support in case.supports:
            if _goes_into(load, case, support, part):
                yield (
                    f'{MODELLING}in the case "{case.name}" the load on "{load.patch}" acts on a {support.kind} face, where '
                    "it goes straight into the support and stresses nothing. Check both with `liftwright faces`."
                ).replace("a elastic", "an elastic")


def _goes_into(load: actions.Load, case: LoadCase, support: actions.Support, part: Part) -> bool:
    """A support of a face's mean movement takes a load straight only if that is spread over most of the face."""
    supported = part.faces[support.face]
    shared = [face for face in part.faces[load.patch] if face in supported]
    holds_each_point = support.kind in ("fixed", "sliding", "resting", "pinned")
    if not shared or (not holds_each_point and _area(shared) < _area(supported) / 2):
        return False
    if load.kind == "moment" and not holds_each_point and support.kind != "elastic":
        return False
    centre = np.array(cq.Compound.makeCompound(shared).Center().toTuple())
    held = total = 0.0
    for face in shared:
        for point in points_on(face, 12):
            normal = np.array(face.normalAt(cq.Vector(*point)).toTuple())
            traction = _traction(load, case, normal, point - centre)
            held += face.Area() * np.linalg.norm(_held_directions(support, face, normal, centre) @ traction)
            total += face.Area() * np.linalg.norm(traction)
    return bool(held > _NOTABLE * total)


def _area(faces: Sequence[cq.Face]) -> float:
    return sum(face.Area() for face in faces)


def _traction(load: actions.Load, case: LoadCase, normal: ndarray, arm: ndarray) -> ndarray:
    """Its direction at a point."""
    if load.moment:
        return np.cross(load.moment, arm)
    return normal if load.kind == "pressure" else np.array(load.force or load.acceleration or case.gravity)


def _held_directions(support: actions.Support, face: cq.Face, normal: ndarray, centre: ndarray) -> ndarray:
    cylinder = cylinder_of(face)
    axis = np.array(cylinder.axis.toTuple()) if cylinder else np.zeros(3)
    match support.kind:
        case "sliding" | "resting":
            return normal[None]
        case "pinned":
            return np.array([normal, axis])
        case "bearing":
            return np.eye(3) - np.outer(axis, axis) * (not support.axial)
        case "sling":
            return (support.to - centre)[None] / max(np.linalg.norm(support.to - centre), 1e-9)
        case "elastic":
            return np.diag(np.array(support.stiffness) > 0)
    return np.array(support.directions or np.eye(3))
