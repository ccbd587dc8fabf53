"""The range that an input runs through in a case, as in `travel = { x = "0..4000 mm" }`."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from ..errors import suggest
from ..figures import figure
from ..units import in_unit, parse_quantity, split_quantity
from .amounts import Amount
from .tables import expression_of, is_expression, known_unit
from .worksheet import Worksheet, quantity_of

Position = Mapping[str, float]  # the travelling inputs' values, in mm and radians

_RANGE = re.compile(r"(.+?)\.\.(.+?)(?:: ?([0-9]{1,3}))?")
_MOST_STOPS = 200
_MOST_OPERATIONS = 3000  # which are worked out at each of several hundred positions
_STEPS = {1: 20, 2: 8}  # of each range at first, by the number of ranges
_HALVINGS = 4


@dataclass(frozen=True)
class Travel:
    """With a `count` the input takes only that many values, evenly spaced."""

    name: str
    start: float
    end: float
    unit: str
    count: int | None = None

    def at(self, share: float) -> float:
        return self.start + share * (self.end - self.start)


def read_travel(name: str, text: str, worksheet: Worksheet) -> Travel:
    """Raises ValueError with the cause and the remedy."""
    if name not in worksheet.given.inputs:
        raise ValueError(f'"{name}" is not an input. Add it to [inputs]. {suggest(name, worksheet.given.inputs)}')
    worked = worksheet[f"inputs.{name}"]
    if not (match := _RANGE.fullmatch(text.strip())) or not isinstance(worked.value, Amount):
        raise ValueError(f'"{text}" is not a range of this input. Write it like "0..4000 mm" or "= a..span - a"')
    if worksheet.operations_on(name) > _MOST_OPERATIONS:
        raise ValueError(f'more than {_MOST_OPERATIONS} symbols and signs depend on "{name}". Split the design file')
    ends = [match[1].strip(), match[2].strip()]
    are_expressions = [is_expression(text) or is_expression(end) for end in ends]
    typed = [split_quantity(end)[1] for end, is_one in zip(ends, are_expressions, strict=True) if not is_one]
    shared, unit = next(filter(None, typed), ""), worked.unit or "1"
    if worked.amount.is_bare and any(typed):
        raise ValueError(f'the input "{name}" has no unit, but its range has. Write the input like "0 {shared}"')

    def value_of(end: str, is_one: bool) -> float:
        if is_one:
            limit = worksheet.evaluate(expression_of(end))
            if name in limit.inputs:
                raise ValueError(f'"{end}" depends on "{name}" itself. Use other inputs')
            return quantity_of(limit, end, unit)
        number, own = split_quantity(end)
        if not (own or shared) and (unit == "1" or not number):
            return number
        return parse_quantity(f"{number!r} {own or shared}".strip(), unit)

    start, end = map(value_of, ends, are_expressions)
    if start == end or not math.isfinite(end - start):
        raise ValueError(f'"{text}" has no length. Give two different ends')
    if match[3] and not 2 <= int(match[3]) <= _MOST_STOPS:
        raise ValueError(f"{match[3]} is not a count of positions. Give a whole number from 2 to {_MOST_STOPS}")
    return Travel(name, start, end, known_unit(shared) or unit, int(match[3]) if match[3] else None)


class Route:
    """The positions of one or two travelling inputs. A point has each one's share of its range."""

    def __init__(self, travels: Sequence[Travel]) -> None:
        self.travels = travels

    def position(self, point: Sequence[float]) -> Position:
        return {travel.name: travel.at(share) for travel, share in zip(self.travels, point, strict=True)}

    def text(self, point: Sequence[float]) -> str:
        values = [
            (travel, in_unit(travel.at(share), travel.unit)) for travel, share in zip(self.travels, point, strict=True)
        ]
        return ", ".join(
            f"{travel.name} = {figure(round(value, 9), 5)}" + f" {travel.unit}" * (travel.unit != "1")
            for travel, value in values
        )

    def steps(self, steps: int | None = None) -> list[int]:
        return [travel.count - 1 if travel.count else steps or _STEPS[len(self.travels)] for travel in self.travels]

    def stations(self, steps: int | None = None) -> list[tuple[float, ...]]:
        """An even grid, with both ends."""
        return list(product(*([k / count for k in range(count + 1)] for count in self.steps(steps))))

    def ends(self) -> list[tuple[float, ...]]:
        return list(product((0.0, 1.0), repeat=len(self.travels)))

    def worst(
        self, demand: Callable[[tuple[float, ...]], float], steps: int | None = None, halvings: int = _HALVINGS
    ) -> tuple[float, ...]:
        """The point of the highest demand: the best station, and then closer in around it."""
        best = max(self.stations(steps), key=demand)
        for halving in range(1, halvings + 1):
            best = max([best, *self._around(best, steps, halving)], key=demand)
        return best

    def _around(self, point: tuple[float, ...], steps: int | None, halving: int) -> Iterator[tuple[float, ...]]:
        for axis, (travel, count) in enumerate(zip(self.travels, self.steps(steps), strict=True)):
            for sign in () if travel.count else (-1, 1):
                if 0 <= (share := round(point[axis] + sign / count / 2**halving, 12)) <= 1:
                    yield (*point[:axis], share, *point[axis + 1 :])
