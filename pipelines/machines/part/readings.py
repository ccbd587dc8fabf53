"""The FE quantities that the design file names, as its expected values and limits."""

import math
from collections.abc import Iterator
from typing import Any

from ....analysis.fem.scouting.hanging_case import Hanging
from ....analysis.hand.machines.part.formulas import expected_value
from ....design.axes import AXES, STRESS_AXES
from ....design.errors import AnalysisError
from ....design.load_cases import Loading, amount_of
from ....design.machines.part import OwnPart
from ...planning.plan import Measure, Pairing, Restriction

_DIFFERS = "Check what the hand value assumes: the supports, how the load enters, and any notch nearby."
MODES = "frequencies", "buckling_factors"


def pairings_of(design: OwnPart, loading: Loading, hanging: Hanging | None, where: str) -> Iterator[Pairing]:
    units = design.quantities(loading)
    for expected in loading.given.expect:
        value = expected_value(expected, units[expected.of], where or loading.name)
        measure, key = _existing(expected.of, measure_of(expected.of, hanging)), f"{loading.name}.{expected.of}"
        yield Pairing(key, measure, expected.tolerance, _DIFFERS, probe_of(expected.of), value)


def restrictions_of(design: OwnPart, loading: Loading, hanging: Hanging | None) -> Iterator[Restriction]:
    units = design.quantities(loading)
    for limit in loading.given.limits:
        unit = units[limit.of]
        least, most = (None if given is None else amount_of(given, unit) for given in (limit.at_least, limit.at_most))
        measure, is_mode = measure_of(limit.of, hanging), limit.of.startswith(MODES)
        yield Restriction(limit.name, limit.of, measure, least, most, unit, probe_of(limit.of), is_mode)


def probe_of(quantity: str) -> str:
    """The probe whose state a stress shares."""
    table, _, rest = quantity.partition(".")
    name, _, key = rest.rpartition(".")
    return name if table == "probes" and not key.startswith("displacement") else ""


def _existing(quantity: str, measure: Measure) -> Measure:
    def existing(solved: Any) -> float:
        if math.isinf(value := measure(solved)):
            count = len(getattr(solved, quantity.partition(".")[0]))
            raise AnalysisError(f"{quantity} is expected, but the case has only {count}")
        return value

    return existing


def measure_of(quantity: str, hanging: Hanging | None = None) -> Measure:
    """It takes a scout's `Readings` too, but for the peak and the modes. A leg that is slack has no force."""
    table, _, rest = quantity.partition(".")

    def measure(solved: Any) -> float:
        match table:
            case "peak":
                return solved.peak.von_mises
            case "max_displacement":
                return solved.max_displacement
            case "tilt" if hanging:
                return hanging.tilt
            case "sling_angles" if hanging:
                return hanging.angles[rest]
            case "reactions" | "reaction_moments":
                return _of_reaction(getattr(solved, table), rest)
            case "sling_forces":
                return solved.sling_forces.get(rest, 0.0)
            case "frequencies" | "buckling_factors":
                return solved.mode(table, int(rest))
        name, _, key = rest.rpartition(".")
        return _of_record(getattr(solved, table)[name], key)

    return measure


def _of_reaction(reactions: Any, name: str) -> float:
    face, _, axis = name.rpartition(".")
    if name not in reactions and face in reactions and axis in tuple(AXES):
        return reactions[face][AXES.index(axis)]
    return math.hypot(*reactions.get(name, ()))


def _of_record(record: Any, key: str) -> float:
    if key.startswith("stress_"):
        return record.stress[STRESS_AXES.index(key[-2:])]
    if key.startswith("displacement_"):
        return record.displacement[AXES.index(key[-1])]
    value = getattr(record, key)
    return value if isinstance(value, float) else math.hypot(*value)
