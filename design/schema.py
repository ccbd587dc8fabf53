"""The field types and base classes from which each machine's schema is made."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictStr, model_validator

from .errors import Problem
from .figures import figure
from .units import Computed, parse_number, parse_quantity, tidy

Sign = Literal["positive", "non-negative", "any"]

# Wide enough for any machine in any unit, and narrow enough that no formula overflows.
_SMALLEST, _LARGEST = 1e-12, 1e12


def _in_range(value: float, given: object, sign: Sign) -> float:
    if not math.isfinite(value):
        raise ValueError(f"{given} is not a finite number. Give a real value")
    if sign == "positive" and value <= 0:
        raise ValueError(f"{given} is not greater than zero. Give a positive value")
    if sign == "non-negative" and value < 0:
        raise ValueError(f"{given} is negative. Give zero or a positive value")
    if abs(value) > _LARGEST or (sign == "positive" and value < _SMALLEST):
        raise ValueError(f"{given} is out of any machine's range. Check the number and its unit")
    return value


def _quantity(given: object, unit: str, sign: Sign, weight_as_mass: bool) -> float:
    return _in_range(parse_quantity(given, unit, weight_as_mass), given, sign)


def _number(given: object, sign: Sign) -> float:
    if isinstance(given, Computed):  # rounded, so that a count stays whole
        return _in_range(float(f"{given.quantity('1'):.14g}"), given, sign)
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise ValueError("expected a plain number. Write it like 1.5")
    return _in_range(parse_number(str(given)), given, sign)


def quantity(unit: str, sign: Sign = "positive", weight_as_mass: bool = False) -> BeforeValidator:
    return BeforeValidator(partial(_quantity, unit=unit, sign=sign, weight_as_mass=weight_as_mass))


def positive_length(given: object) -> float:
    return _quantity(given, "mm", "positive", False)


def positive_force(given: object) -> float:
    return _quantity(given, "N", "positive", False)


def coordinate(given: object) -> float:
    return _quantity(given, "mm", "any", False)


def number(sign: Sign = "positive") -> BeforeValidator:
    return BeforeValidator(partial(_number, sign=sign))


Length = Annotated[float, quantity("mm")]
Distance = Annotated[float, quantity("mm", "non-negative")]
Coordinate = Annotated[float, quantity("mm", "any")]
Mass = Annotated[float, quantity("kg")]
MassOrZero = Annotated[float, quantity("kg", "non-negative")]
RatedLoad = Annotated[float, quantity("kg", weight_as_mass=True)]
Force = Annotated[float, quantity("N")]
Torque = Annotated[float, quantity("N*m")]
Stress = Annotated[float, quantity("MPa")]
Density = Annotated[float, quantity("kg/m^3")]
Speed = Annotated[float, quantity("m/s")]
Flow = Annotated[float, quantity("L/min")]
Life = Annotated[float, quantity("h")]
Angle = Annotated[float, quantity("deg", "any")]
Factor = Annotated[float, number()]
Margin = Annotated[float, number(), Field(ge=1)]
Share = Annotated[float, number(), Field(le=1)]
Fraction = Annotated[float, number("non-negative"), Field(le=1)]
Count = Annotated[int, number(), Field(le=1000)]


ASSUMED: Any = None  # the default of a key that `Spec.defaults` fills in


class Table(BaseModel):
    """One table of a design file."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _with_choices_as_listed(cls, given: Any) -> Any:
        """Every key that is a `Literal` takes its words in any case, and with stray spaces."""
        if not isinstance(given, dict):
            return given
        return given | {key: as_listed(given[key], words) for key, words in _choices(cls).items() if key in given}


def as_listed(given: Any, choices: Iterable[str]) -> Any:
    """The choice that is meant, or else what is given."""
    folded = tidy(given).casefold() if isinstance(given, str) else None
    return next((choice for choice in choices if choice.casefold() == folded), given)


@cache
def _choices(table: type[Table]) -> dict[str, list[str]]:
    return {key: words for key, info in table.model_fields.items() if (words := _words_of(info.annotation))}


def _words_of(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [word for word in get_args(annotation) if isinstance(word, str)]
    return [word for argument in get_args(annotation) for word in _words_of(argument)]


def _as_text(given: object) -> object:
    return given if isinstance(given, dict | list) else str(given)


Text = Annotated[StrictStr, BeforeValidator(_as_text), Field(max_length=200)]


class Project(Table):
    """For the title blocks."""

    title: Text = ""
    author: Text = ""
    checker: Text = ""
    revision: Text = ""
    working_load_limit: Text = ""  # to mark an own part with, if it has no input called WLL


class Spec(Table):
    """A whole design file."""

    credit: ClassVar[str] = ""  # for the publication that the example is from
    sized_by: ClassVar[tuple[str, ...]] = ()  # what `size` varies unless it is told
    is_built_in: ClassVar[bool] = True  # of a user's own part, only the solids give a mass
    has_fits: ClassVar[bool] = False  # `design.fits` checks that its parts fit together
    has_chosen_sizes: ClassVar[bool] = False  # its hand calculation's `chosen_sizes` fills in what `defaults` leaves

    machine: str
    name: StrictStr = ""
    format: Literal[1] = 1
    project: Project = Field(default_factory=Project)

    def problems(self) -> Iterator[Problem]:
        """Whatever cannot exist although each key is valid by itself."""
        yield from ()

    @property
    def has_hand_checks(self) -> bool:
        return True

    @property
    def has_travel(self) -> bool:
        """Whether FE must first find where its loads are worst."""
        return False

    def defaults(self) -> Mapping[str, Any]:
        """What is assumed for each optional key, as it would be typed. The optional keys may still be unset here."""
        return {}

    def travel(self) -> Mapping[str, tuple[float, float, str]]:
        """The ends and the unit of each key that poses the assembly."""
        return {}

    def files(self) -> dict[str, Path]:
        """The other files that the design names, by key."""
        return {}

    def file_digests(self) -> dict[str, str]:
        """Their SHA-256, by name."""
        return digests_of(self.files().values())

    @property
    def runs_code(self) -> bool:
        """A user's script may read anything, so nobody can tell that its result is unchanged."""
        return False


def digests_of(paths: Iterable[Path]) -> dict[str, str]:
    digests = {}
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            digests[path.name] = _digest(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return digests


@lru_cache
def _digest(path: Path, *_stamps: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def mm(length: float) -> str:
    return f"{figure(length, 6)} mm"


def exceeds(key: str, size: float, least: float, what: str) -> Iterator[Problem]:
    """A problem unless the length at `key` is greater than `least`."""
    if size <= least:
        yield Problem(
            key, f"{figure(size, 6)} mm leaves no room for {what}", f"Make it more than {figure(least, 5)} mm"
        )


def stays_under(key: str, size: float, most: float, what: str) -> Iterator[Problem]:
    """A problem unless the length at `key` is less than `most`."""
    if size >= most:
        remedy = f"Make it less than {figure(most, 5)} mm, or make room for it" if most > 0 else "Make room for it"
        yield Problem(key, f"{figure(size, 6)} mm does not fit {what}", remedy)
