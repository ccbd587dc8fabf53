"""One size against the room that there is for it. `check` judges each, and `build` refuses those that leave no solid."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import DesignError, Problem
from ..figures import figure


@dataclass(frozen=True)
class Fit:
    """The check `fit.NAME`: `size` must be less than `room`. `remedy` says what to do with the design's `key`.

    Without it a fit that `shapes_a_solid` leaves nothing to build. The others build, and then run into each other.
    """

    name: str
    title: str
    size: float
    room: float
    key: str
    remedy: str
    shapes_a_solid: bool = False
    where: str = ""

    @property
    def holds(self) -> bool:
        return self.size < self.room

    @property
    def problem(self) -> Problem:
        cause = f"{self.title}: {figure(self.size, 4)} mm is needed, and there is {figure(self.room, 4)} mm"
        return Problem(self.key, cause + f" ({self.where})" * bool(self.where), self.remedy)


def room_in(key: str, given: float, needed: float, name: str, title: str, shapes_a_solid: bool = True) -> Fit:
    """The length at `key` must be more than `needed`."""
    return Fit(name, title, needed, given, key, f"Make it more than {figure(needed, 5)} mm", shapes_a_solid)


def room_for(key: str, given: float, room: float, name: str, title: str, shapes_a_solid: bool = True) -> Fit:
    """The length at `key` must be less than `room`."""
    remedy = f"Make it less than {figure(room, 5)} mm, or make room for it" if room > 0 else "Make room for it"
    return Fit(name, title, given, room, key, remedy, shapes_a_solid)


def require_solids(fits: Iterable[Fit]) -> None:
    if problems := [fit.problem for fit in fits if fit.shapes_a_solid and not fit.holds]:
        raise DesignError(*problems)
