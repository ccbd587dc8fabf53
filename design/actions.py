"""The faces of a user's own part, and the supports and loads on them."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    StrictBool,
    StrictStr,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from .axes import AXES
from .bolts import Friction
from .errors import Problem
from .schema import Coordinate, Length, RatedLoad, Table, coordinate, number, positive_force, quantity
from .units import Computed

# By kind: the keys that it needs, and those that it may have.
SUPPORT_KEYS = {
    "fixed": ("face", "along displacement"), "sliding": ("face", ""), "pinned": ("face", "guided"),
    "bearing": ("face", "axial guided"), "held": ("face along", ""), "sling": ("face", "length stiffness to"),
    "elastic": ("face stiffness", ""), "resting": ("face", "friction"),
}  # fmt: skip
LOAD_KEYS = {
    "force": ("face force", "at within"), "bearing": ("face force", "at within"), "moment": ("face moment", "within"),
    "pressure": ("face pressure", "within"), "gravity": ("acceleration", ""), "spin": ("speed axis", "through"),
    "mass": ("face mass", "acceleration at within"),
}  # fmt: skip


def _three(given: Any, unit: str) -> Any:
    """A zero needs no unit."""
    if not isinstance(given, list | tuple) or len(given) != 3:
        raise ValueError(
            f"expected x, y and z. Write it like {[f'0 {unit}'] * 2 + [f'1 {unit}'] if unit else [0, 0, 1]}"
        )
    return [f"0 {unit}" if component == 0 and not isinstance(component, bool) else component for component in given]


def vector_of(unit: str) -> BeforeValidator:
    return BeforeValidator(lambda given: _three(given, unit))


_Force = Annotated[float, quantity("N", "any", weight_as_mass=True)]
_Moment = Annotated[float, quantity("N*m", "any")]
_Acceleration = Annotated[float, quantity("m/s^2", "any")]
_Stiffness = Annotated[float, quantity("N/mm", "non-negative")]
_Number = Annotated[float, number("any")]
Point = Annotated[tuple[Coordinate, Coordinate, Coordinate], vector_of("mm")]


def _points(given: Any) -> Any:
    """One point, or a list of them."""
    is_list = isinstance(given, list | tuple) and given and all(isinstance(point, list | tuple) for point in given)
    return [tuple(map(coordinate, _three(point, "mm"))) for point in (given if is_list else [given])]


def _direction(given: Any) -> Any:
    if isinstance(given, str) and given.strip().lower() not in AXES:
        raise ValueError(f'"{given}" is not a direction. Write "x", "y", "z" or a vector like [0, 1, 1]')
    return [int(given.strip().lower() == axis) for axis in AXES] if isinstance(given, str) else _three(given, "")


def _unit(vector: tuple[float, ...]) -> tuple[float, ...]:
    if (length := math.hypot(*vector)) < 1e-9:
        raise ValueError("has no direction. Write it like [0, 0, 1]")
    return tuple(component / length for component in vector)


def _is_number(given: Any) -> bool:
    return type(given) in (int, float) or isinstance(given, Computed)


def _listed(given: Any) -> Any:
    is_vector = isinstance(given, list) and given and all(map(_is_number, given))
    return [given] if is_vector or isinstance(given, str) else given


Direction = Annotated[tuple[_Number, _Number, _Number], BeforeValidator(_direction), AfterValidator(_unit)]


def _key_problems(key: str, entry: "Support | Load", keys: dict[str, tuple[str, str]], noun: str) -> Iterator[Problem]:
    needed, optional = (names.split() for names in keys[entry.kind])
    given = entry.model_fields_set - {"kind"}
    remedy = (
        f"A{'n' * (entry.kind == 'elastic')} {entry.kind} {noun} has the keys {', '.join(['kind', *needed, *optional])}"
    )
    yield from (Problem(f"{key}.{name}", "is missing", remedy) for name in needed if name not in given)
    yield from (Problem(f"{key}.{name}", "does not apply", remedy) for name in sorted(given - {*needed, *optional}))


SolidName = Annotated[StrictStr, BeforeValidator(lambda given: str(given) if type(given) is int else given)]


class Box(Table):
    centre: Point
    size: Annotated[tuple[Length, Length, Length], vector_of("mm")]


class Face(Table):
    select: Annotated[StrictStr, Field(max_length=300)] | None = None
    near: Annotated[list[tuple[float, float, float]], BeforeValidator(_points), Field(max_length=200)] | None = None
    named: Annotated[list[StrictStr], BeforeValidator(_listed), Field(min_length=1)] | None = None  # by the script
    diameter: Length | None = None  # every round hole that has it
    all: StrictBool = False
    solid: SolidName | None = None
    within: Box | None = None

    @property
    def has_one_selector(self) -> bool:
        return [self.select, self.near, self.named, self.diameter].count(None) == 3


class Support(Table):
    face: StrictStr
    kind: Literal["fixed", "sliding", "pinned", "bearing", "held", "sling", "elastic", "resting"]
    along: Annotated[list[Direction], BeforeValidator(_listed), Field(min_length=1, max_length=3)] | None = None
    axial: StrictBool = False
    guided: StrictBool = False
    displacement: Point = (0.0, 0.0, 0.0)
    to: Point = (0.0, 0.0, 0.0)
    length: Length | None = None
    friction: Friction = 0.0
    stiffness: Annotated[tuple[_Stiffness, _Stiffness, _Stiffness], vector_of("kN/mm")] = (0.0, 0.0, 0.0)

    @field_validator("stiffness", mode="wrap")
    @classmethod
    def _of_springs_or_a_rope(cls, given: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        """A sling's is one force, EA, whichever way the leg runs."""
        return (positive_force(given),) * 3 if info.data.get("kind") == "sling" else validate(given)

    @property
    def directions(self) -> list[tuple[float, float, float]]:
        """Orthogonal directions that span those of `along`."""
        basis = []
        for direction in self.along or ():
            if math.hypot(*(rest := _without(direction, basis))) > 1e-3:
                basis.append(_unit(rest))
        return basis

    def problems(self, key: str) -> Iterator[Problem]:
        yield from _key_problems(key, self, SUPPORT_KEYS, "support")
        if self.kind == "sling":
            yield from self._sling_problems(key)
        if "stiffness" in self.model_fields_set and not any(self.stiffness):
            yield Problem(f"{key}.stiffness", "is zero in every direction", "Give one, or leave the support out")
        if self.along and len(self.directions) < len(self.along):
            yield Problem(f"{key}.along", "has a direction that the others already hold", "Leave it out")
        if self.along and math.hypot(*_without(self.displacement, self.directions)) > 1e-3 * math.hypot(
            *self.displacement
        ):
            yield Problem(f"{key}.displacement", "has a part in a direction that is not held", "Add that to `along`")

    def _sling_problems(self, key: str) -> Iterator[Problem]:
        has_end = "to" in self.model_fields_set
        if not has_end and not self.length:
            yield Problem(f"{key}.length", "is missing", "Give the leg's length, or the point `to` that it goes to")
        if has_end and self.length:
            yield Problem(f"{key}.length", "stands in place of `to`", "Give only one of them")
        if has_end and any(self.stiffness):
            yield Problem(f"{key}.stiffness", "applies only to a leg of given length", "Give `length` in place of `to`")


def _without(vector: tuple[float, ...], basis: list[Any]) -> tuple[float, ...]:
    for other in basis:
        share = sum(a * b for a, b in zip(vector, other, strict=True))
        vector = tuple(a - share * b for a, b in zip(vector, other, strict=True))
    return vector


class Load(Table):
    kind: Literal["force", "bearing", "moment", "pressure", "gravity", "spin", "mass"]
    face: StrictStr | None = None
    within: Box | None = None
    force: Annotated[tuple[_Force, _Force, _Force], vector_of("kN")] | None = None
    mass: RatedLoad | None = None
    at: Point | None = None
    moment: Annotated[tuple[_Moment, _Moment, _Moment], vector_of("N*m")] | None = None
    pressure: Annotated[float, quantity("MPa", "any")] | None = None
    acceleration: Annotated[tuple[_Acceleration, _Acceleration, _Acceleration], vector_of("m/s^2")] | None = None
    speed: Annotated[float, quantity("rpm", "any")] = 0.0
    axis: Direction = (0.0, 0.0, 1.0)
    through: Point = (0.0, 0.0, 0.0)

    @property
    def patch(self) -> str:
        """The name of the face, or of its piece, that the load acts on."""
        if not self.within:
            return self.face or ""
        size, centre = (
            joint.join(f"{length:g}" for length in lengths)
            for joint, lengths in (("×", self.within.size), (", ", self.within.centre))
        )
        return f"{self.face} within {size} at {centre}"

    def problems(self, key: str) -> Iterator[Problem]:
        yield from _key_problems(key, self, LOAD_KEYS, "load")
