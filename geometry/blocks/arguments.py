"""A script's arguments, checked before the CAD kernel sees them: its own errors name no cause."""

import math
from collections.abc import Sequence
from numbers import Real

import cadquery as cq

Coordinates = Sequence[float] | cq.Vector
PARALLEL = 1e-6  # the sine of an angle that counts as none


def size(name: str, given: float) -> float:
    if not _is_number(given) or given <= 0:
        raise ValueError(f"{name} is {given!r}. Give a length above zero, as a number in mm")
    return float(given)


def point(name: str, given: Coordinates) -> cq.Vector:
    try:
        coordinates = given.toTuple() if isinstance(given, cq.Vector) else tuple(given)
    except TypeError:
        coordinates = ()
    if len(coordinates) != 3 or not all(map(_is_number, coordinates)):
        raise ValueError(f"{name} is {given!r}. Give three numbers, as in (0, 0, 100)")
    return cq.Vector(*map(float, coordinates))


def direction(name: str, given: Coordinates) -> cq.Vector:
    if (vector := point(name, given)).Length < PARALLEL:
        raise ValueError(f"{name} has no length. Give a direction, as in (0, 0, 1)")
    return vector.normalized()


def square_to(axis: cq.Vector, towards: cq.Vector) -> cq.Vector | None:
    """The unit vector at right angles to `axis` that is nearest to `towards`. None if the two are parallel."""
    across = towards - axis * axis.dot(towards)
    return across.normalized() if across.Length > PARALLEL else None


def solids_in(name: str, given: object) -> list[cq.Solid]:
    shapes = given.vals() if isinstance(given, cq.Workplane) else [given]
    if solids := [solid for shape in shapes if isinstance(shape, cq.Shape) for solid in shape.Solids()]:
        return solids
    raise ValueError(
        f"{name} is a {type(given).__name__} without a solid. Give a CadQuery solid, or a Workplane of one"
    )


def _is_number(given: object) -> bool:
    return isinstance(given, Real) and math.isfinite(given)
