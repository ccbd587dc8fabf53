"""The load cases and combinations of a user's own part, with what is expected of them and their limits."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, StrictBool, StrictStr

from .actions import Load, Support
from .errors import Problem
from .schema import Margin, Table, number, quantity
from .units import GRAVITY, parse_quantity, split_quantity

OTHER_DOWN = 'a mass in "{}" weighs along −z, but the gravity in "{}" acts another way'
GIVE_ITS_DOWN = 'Give that mass its own acceleration, like [0, "-9.81 m/s^2", 0]'
MOST_MODES = 30
ModeCount = Annotated[int, number("non-negative"), Field(le=MOST_MODES)]
Name = Annotated[StrictStr, Field(min_length=1)]


def amount_of(given: Any, unit: str) -> float:
    """For a key whose unit another key sets. A zero needs none, and a mass stands for its weight."""
    is_typed = type(given) in (str, int, float)
    if is_typed and not (typed := split_quantity(str(given)))[1] and (unit == "1" or not typed[0]):
        value = typed[0]
    else:
        value = parse_quantity(given, unit, weight_as_mass=True)
    if not math.isfinite(value):
        raise ValueError(f"{given} is not a finite number")
    return value


class Expectation(Table):
    """The user's own hand value of the FE quantity `of`."""

    of: StrictStr
    value: Any
    tolerance: Annotated[float, quantity("%")] = 0.05
    note: StrictStr = ""


class Limit(Table):
    name: Name
    of: StrictStr
    at_most: Any = None
    at_least: Any = None


class Analysed(Table):
    """What a case and a combination have in common. Without `check`, its strength is not judged."""

    name: Name
    check: StrictBool = True
    skew: Margin | None = None
    modes: ModeCount = 0
    buckling: ModeCount = 0
    collapse: StrictBool = False
    nonlinear: StrictBool = False
    expect: list[Expectation] = []
    limits: list[Limit] = []

    @property
    def quantities_read(self) -> list[str]:
        return list(dict.fromkeys(each.of for each in (*self.expect, *self.limits)))

    def mode_count(self, table: str) -> int:
        """Of "frequencies" or "buckling_factors": those that it asks for, or up to the highest that a limit names."""
        numbers = [limit.of.removeprefix(f"{table}.") for limit in self.limits if limit.of.startswith(f"{table}.")]
        named = [int(number) for number in numbers if number in map(str, range(MOST_MODES + 1))]
        return max([self.modes if table == "frequencies" else self.buckling, *named])


class LoadCase(Analysed):
    supports: list[Support] = []
    loads: list[Load] = []
    travel: Annotated[dict[str, StrictStr], Field(max_length=2)] = {}

    @property
    def gravity(self) -> tuple[float, float, float]:
        """What a `mass` load weighs under: the case's own, or else the earth's along −z."""
        x, y, z = map(sum, zip(*self.accelerations or [(0.0, 0.0, -GRAVITY)], strict=True))
        return x, y, z

    @property
    def accelerations(self) -> list[tuple[float, float, float]]:
        return [load.acceleration for load in self.loads if load.kind == "gravity" and load.acceleration]

    @property
    def assumes_down(self) -> bool:
        """Whether it has a mass that weighs along −z for want of any other word."""
        return not self.accelerations and any(load.mass and not load.acceleration for load in self.loads)


class Combination(Analysed):
    factors: Annotated[dict[str, Annotated[float, number("any")]], Field(min_length=1)]


@dataclass(frozen=True)
class Loading:
    """What is analysed: a combination, or a case as the combination of itself alone. `key` is its place in the file."""

    key: str
    given: LoadCase | Combination
    shares: Sequence[tuple[float, LoadCase]]

    @property
    def name(self) -> str:
        return self.given.name

    @property
    def factors(self) -> Mapping[str, float]:
        return self.given.factors if isinstance(self.given, Combination) else {}

    @property
    def loads(self) -> list[Load]:
        return [load for _, case in self.shares for load in case.loads]

    @property
    def supports(self) -> list[Support]:
        """Imposed displacements are loads, so they take their case's factor."""
        supported = [(factor, case.supports) for factor, case in self.shares if case.supports]
        if not supported or not self.factors:
            return list(self.shares[0][1].supports)
        moved = [(factor, support) for factor, supports in supported for support in supports]

        def combined(support: Support) -> Support:
            shifts = [(f, other.displacement) for f, other in moved if _unmoved(other) == _unmoved(support)]
            total = tuple(sum(factor * shift[axis] for factor, shift in shifts) for axis in range(3))
            return support.model_copy(update={"displacement": total})

        return [combined(support) for support in supported[0][1]]

    @property
    def travel(self) -> dict[str, str]:
        return {name: text for _, case in self.shares for name, text in case.travel.items()}

    @property
    def skew(self) -> float:
        return self.given.skew or max(case.skew or 1.0 for _, case in self.shares)

    @property
    def is_nonlinear(self) -> bool:
        return self.given.nonlinear or any(case.nonlinear for _, case in self.shares)

    @property
    def is_rigged(self) -> bool:
        """On slings of given lengths."""
        return any(support.length for support in self.supports)

    def problems(self) -> Iterator[Problem]:
        yield from self._combination_problems()
        if self.given.skew and not any(support.kind == "sling" for support in self.supports):
            yield Problem(f"{self.key}.skew", "applies only on slings", "Leave it out, or use a combination's factor")
        if self.is_rigged:
            yield from self._rigging_problems()

    def _combination_problems(self) -> Iterator[Problem]:
        key, supported = f"{self.key}.factors", [case for _, case in self.shares if case.supports]
        for case in supported[1:]:
            if set(map(_unmoved, case.supports)) != set(map(_unmoved, supported[0].supports)):
                cause = f'"{supported[0].name}" and "{case.name}" have different supports'
                yield Problem(
                    key, cause, "Give them the same, or give supports in one of them and check = false in the other"
                )
        for factor, case in self.shares:
            if factor < 0 and any(load.kind == "spin" for load in case.loads):
                yield Problem(key, f'the spin in "{case.name}" cannot be reversed', "Give it a positive factor")
            if any(self.travel[name] != text for name, text in case.travel.items()):
                yield Problem(key, "its cases run one input through different ranges", "Give them the same range")
        if names := other_down([case for _, case in self.shares]):
            yield Problem(key, OTHER_DOWN.format(*names), GIVE_ITS_DOWN)
        if len(self.travel) > 2:
            yield Problem(key, "more than two inputs travel", "Fix the others at their worst values")

    def _rigging_problems(self) -> Iterator[Problem]:
        if not all(support.length for support in self.supports):
            cause = "a part on slings of given length hangs from them alone"
            yield Problem(f"{self.key}.supports", cause, "Leave out the other supports, or give every sling its `to`")
        if kinds := sorted({load.kind for load in self.loads} & {"moment", "pressure", "spin"}):
            cause = f"a part on slings of given length cannot take a {kinds[0]} load"
            yield Problem(f"{self.key}.loads", cause, "Give it as forces or masses, or give every sling its `to`")


def other_down(cases: Sequence[LoadCase]) -> tuple[str, str] | None:
    """The names of a case that assumes −z, and of one whose gravity shows that the model has another way down."""
    weighing = [case for case in cases if case.accelerations and math.hypot(*case.gravity) > 0.9 * GRAVITY]
    if not weighing or any(case.gravity[2] < -0.7 * math.hypot(*case.gravity) for case in weighing):
        return None
    return next(((case.name, weighing[0].name) for case in cases if case.assumes_down), None)


def _unmoved(support: Support) -> str:
    return repr(support.model_dump(exclude={"displacement"}))
