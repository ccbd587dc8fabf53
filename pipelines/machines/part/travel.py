"""The positions at which a travelling load is worst, for each check and each reading. Only those are then analysed."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from ....analysis.fem.problem import Case
from ....analysis.fem.scouting.hanging_case import Hanging
from ....analysis.fem.scouting.scout import Scout
from ....analysis.fem.solving.solution import Solution
from ....design.errors import DesignError, at_position, refusal
from ....design.load_cases import Loading
from ....design.machines.part import OwnPart
from ....geometry.model import Part
from .actions import case_of, legs_of, upward
from .readings import MODES, measure_of, restrictions_of
from .scouts import Scouts
from .stops import Stop, stop_at

Point = tuple[float, ...]

# How far below its highest a demand may be at a position that is analysed anyway.
_READING, _STRESS, _MINOR = 0.005, 0.02, 0.05
_GOVERNING = 0.8  # of the highest utilisation, below which a body or a weld is minor
_IDLE = 1e-3  # of the largest of its kind, below which a reading is round-off
_AMPLE = 10.0  # times the required factor: buckling beyond this has no worst position worth analysing
_NEAR = 4.0  # the same: beyond this, a few per cent on the critical factor hardly change the stability factor
_MODE_STEPS = 4
_MOST_NOISE = 0.15


@dataclass(frozen=True)
class _Demand:
    """It is sought on a grid of `steps`, which is then halved around the worst. Neighbours may differ by `noise` alone."""

    at: Callable[[Point], float]
    allowance: float
    steps: int | None = None
    halvings: int = 4
    noise: float = 0.0


@dataclass(frozen=True)
class _Trial:
    """What is kept of one position. The utilisations are of each body, without and with its error, and of welds and bolts."""

    readings: dict[str, float]
    limits: dict[str, float]
    utilisations: np.ndarray


class Search:
    def __init__(self, design: OwnPart, loading: Loading, part: Part, scouts: Scouts) -> None:
        self._design, self._loading, self._part, self._scouts = design, loading, part, scouts
        self._route = design.route_of(loading.travel)
        self._stop, self._trial = cache(self._stop_at), cache(self._tried_at)

    def worst_stops(self) -> list[Stop]:
        """As few as will do. Smooth demands come first, since a stress on a coarse mesh is too noisy to place a flat peak."""
        chosen: list[Point] = []
        for demand in self._demands():
            worst = self._route.worst(demand.at, demand.steps, demand.halvings)
            if not self._is_covered(demand, worst, chosen):
                chosen.append(worst)
        if self._loading.given.check:  # a coarse mesh hides the local stress under a load at a free end
            chosen += [corner for corner in self._route.ends() if corner not in chosen]
        return [self._stop(point) for point in chosen]

    def _is_covered(self, demand: _Demand, worst: Point, chosen: list[Point]) -> bool:
        def allowance(point: Point) -> float:
            is_near = all(
                abs(a - b) * steps <= 1 for a, b, steps in zip(point, worst, self._route.steps(), strict=True)
            )
            return max(demand.allowance, demand.noise * is_near)

        highest = demand.at(worst)
        return any(demand.at(point) >= highest - allowance(point) * abs(highest) for point in chosen)

    def _stop_at(self, point: Point) -> Stop:
        return stop_at(self._design, self._loading.name, self._route, point)

    def _demands(self) -> Iterator[_Demand]:
        trials = [self._trial(point) for point in self._route.stations()]
        for name in trials[0].limits:
            yield _Demand(lambda point, name=name: self._trial(point).limits[name], _READING)
        highest = {name: max(trial.readings[name] for trial in trials) for name in trials[0].readings}
        for name in (name for name in highest if highest[name] > _IDLE * self._largest_like(name, highest)):
            at = partial(lambda point, name: self._trial(point).readings[name], name=name)
            if name.endswith("von_mises"):
                yield _Demand(at, _STRESS, noise=_noise_of([each.readings[name] for each in trials]))
            else:
                yield _Demand(at, _READING)
        utilisations = np.max([trial.utilisations for trial in trials], axis=0)
        for k in np.argsort(-utilisations, kind="stable"):
            is_minor, noise = (
                utilisations[k] < _GOVERNING * utilisations.max(),
                _noise_of([float(each.utilisations[k]) for each in trials]),
            )
            at = partial(lambda point, k: float(self._trial(point).utilisations[k]), k=k)
            yield (
                _Demand(at, _MINOR, halvings=0, noise=noise)
                if is_minor
                else _Demand(at, _STRESS, halvings=2, noise=noise)
            )
        yield from self._mode_demands()

    def _largest_like(self, name: str, highest: dict[str, float]) -> float:
        units = self._design.quantities(self._loading)
        return max(value for other, value in highest.items() if units[other] == units[name])

    def _mode_demands(self) -> Iterator[_Demand]:
        given, scout = self._loading.given, self._scouts.fine
        is_asked = given.mode_count("buckling_factors") > 0
        ample = math.inf if is_asked else _AMPLE * self._scouts.safety

        @cache
        def nearness_to_buckling(point: Point) -> float:
            return 1 / max(scout().critical_factor(self._solved(scout(), point, True)[0], ample), 1e-3)

        @cache
        def period(point: Point) -> float:
            return 1 / scout().frequencies(self._solved(scout(), point, True)[0])[0]

        if given.check or is_asked:
            nearest = max(map(nearness_to_buckling, self._route.stations(_MODE_STEPS)))
            least = 1 / nearest if nearest else math.inf  # a stocky part has no critical factor anywhere
            halvings = 3 if is_asked or least < _NEAR * self._scouts.safety else 1
            if least < ample:
                yield _Demand(nearness_to_buckling, _READING, _MODE_STEPS, halvings)
        if given.mode_count("frequencies"):
            yield _Demand(period, _READING, _MODE_STEPS, halvings=3)

    @cached_property
    def _quantities(self) -> list[str]:
        """Those with an expected value, and those that every result lists."""
        listed = [
            name
            for name in self._design.quantities(self._loading)
            if name in ("max_displacement", "tilt")
            or name.removeprefix("reactions.") in {support.face for support in self._loading.supports}
            or (name.startswith(("sections.", "probes.")) and name.endswith((".moment", ".von_mises")))
        ]
        expected = [each.of for each in self._loading.given.expect if _is_read_quickly(each.of)]
        return list(dict.fromkeys([*expected, *listed]))

    def _tried_at(self, point: Point) -> _Trial:
        scout, stop = self._scouts.fine(), self._stop(point)
        solution, hanging = self._solved(scout, point)
        try:
            readings = scout.readings(solution)
        except DesignError as error:
            raise at_position(error, stop.where) from None
        limits = [
            each for each in restrictions_of(stop.design, stop.loading, hanging) if _is_read_quickly(each.quantity)
        ]
        has_stress = self._loading.given.check or "peak" in self._loading.given.quantities_read
        stresses = (
            [
                *scout.utilisations(solution),
                *scout.weld_utilisations(solution).values(),
                *scout.bolt_utilisations(solution),
            ]
            if has_stress
            else []
        )
        return _Trial(
            {name: abs(measure_of(name, hanging)(readings)) for name in self._quantities},  # type: ignore
            {each.name: each.excess(each.measure(readings)) for each in limits},  # type: ignore
            np.array(stresses),
        )

    def _solved(self, scout: Scout, point: Point, is_known_balanced: bool = False) -> tuple[Solution, Hanging | None]:
        stop = self._stop(point)
        try:
            case, hanging = self._case(scout, stop), None
            if stop.loading.is_rigged:
                legs, key = legs_of(stop.loading, self._part), f"{stop.loading.key}.supports"
                hanging = scout.rigger.hung(case, legs, upward(stop.loading), key)[""]
            return scout.solve(hanging.case if hanging else case, is_known_balanced), hanging
        except DesignError as error:
            raise at_position(error, stop.where) from None

    def _case(self, scout: Scout, stop: Stop) -> Case:
        for load in stop.loading.loads:
            box = load.within if load.patch not in self._part.faces else None
            if box and not scout.add_patch(load.patch, load.face or "", box.centre, box.size):
                cause = f'a load\'s box holds no piece of the face "{load.face}"'
                raise refusal(f"{stop.loading.key}.loads", cause, "Shorten the travel, or check the box")
        return replace(case_of(stop.design, stop.loading, self._part), shares=())


def _noise_of(values: list[float]) -> float:
    """How much the stress under a load jumps from station to station, as the load meets the elements differently.

    A real peak bends the curve at a few stations, so the median leaves it out.
    """
    jumps = abs(np.diff(values, 2))
    return min(float(np.median(jumps)) / (max(values) or 1.0), _MOST_NOISE) if len(jumps) > 8 else 0.0


def _is_read_quickly(quantity: str) -> bool:
    return quantity != "peak" and not quantity.startswith(MODES)
