"""The worst over several solved cases: over the variants of one case, and over all cases and combinations."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ...analysis.hand.sheet import Check
from ...analysis.states import State
from ...design.axes import AXES
from ...design.units import in_unit
from ...outputs.result import CaseResult, Extreme

Record = TypeVar("Record")


def _size(vector: Sequence[float]) -> float:
    return math.hypot(*vector)


# The tables of a case in which each entry is taken from its own worst variant, with what makes one worse.
_WORSE: dict[str, Callable[[Any], Any]] = {
    "reactions": _size,
    "reaction_moments": _size,
    "sling_forces": abs,
    "sling_angles": abs,
    "sections": lambda section: section.von_mises,
    "probes": lambda probe: probe.von_mises,
    "welds": lambda weld: weld.utilisation,
    "bolts": lambda bolt: bolt.utilisation,
    "solids": lambda solid: solid.peak.von_mises,
    "contacts": lambda contact: contact.peak_pressure,
    "comparisons": lambda comparison: abs(comparison.fe) * (-1 if comparison.unit in ("Hz", "1") else 1),
}


def worst_check(checks: Sequence[Check]) -> Check:
    """A lower bound must hold for every variant, so of several the lowest is taken."""
    worst = max(checks, key=lambda check: check.rank)
    is_bound = worst.passed and worst.state in (State.AT_LEAST, State.AT_MOST)
    return max(checks, key=lambda check: check.utilisation) if is_bound else worst


def worst_case(shown: CaseResult, variants: Sequence[CaseResult]) -> CaseResult:
    """The one whose field is `shown`, with each reading from where that is worst. `worst` says where."""
    tables = {name: _worst_entries([getattr(case, name) for case in variants], worse) for name, worse in _WORSE.items()}
    with_limits = [case for case in variants if case.collapse and case.stability]
    return replace(
        shown,
        **tables,
        max_displacement=max(case.max_displacement for case in variants),
        tilt=max((case.tilt for case in variants if case.tilt is not None), default=None),
        frequencies=min((case.frequencies for case in variants), key=lambda values: list(values) or [math.inf]),
        buckling_factors=min(
            (case.buckling_factors for case in variants), key=lambda values: list(values) or [math.inf]
        ),
        collapse=min(
            (case.collapse for case in with_limits if case.collapse), key=lambda found: found.factor, default=None
        ),
        stability=min(
            (case.stability for case in with_limits if case.stability), key=lambda found: found.factor, default=None
        ),
        worst=_largest(_readings(case, "") for case in variants),
    )


def _worst_entries(tables: Sequence[Mapping[str, Record]], worse: Callable[[Record], Any]) -> dict[str, Record]:
    names = dict.fromkeys(name for table in tables for name in table)
    return {name: max((table[name] for table in tables if name in table), key=worse) for name in names}


def _readings(case: CaseResult, key: str) -> list[Extreme]:
    sizes = [("peak", case.peak.von_mises, "MPa")] * bool(case.check)  # otherwise its worst has not been sought
    sizes += [("max_displacement", case.max_displacement, "mm")]
    sizes += [(f"contacts.{name}.peak_pressure", each.peak_pressure, "MPa") for name, each in case.contacts.items()]
    sizes += [(f"sling_forces.{face}", force, "N") for face, force in case.sling_forces.items()]
    held = [face for face in case.reactions if face not in case.sling_forces]
    sizes += [(f"reactions.{face}", _size(case.reactions[face]), "N") for face in held]
    for name, section in case.sections.items():
        sizes += [(f"sections.{name}.moment", in_unit(_size(section.moment), "N*m"), "N*m")]
        sizes += [(f"sections.{name}.von_mises", section.von_mises, "MPa")]
    sizes += [(f"probes.{name}.von_mises", probe.von_mises, "MPa") for name, probe in case.probes.items()]
    sizes += [(f"welds.{name}.utilisation", weld.utilisation, "1") for name, weld in case.welds.items() if case.check]
    bolts = case.bolts.values() if case.check else ()
    sizes += [("bolts.tension", max(bolt.tension for bolt in bolts), "N")] if bolts else []
    sizes += [("bolts.utilisation", max(bolt.utilisation for bolt in bolts), "1")] if bolts else []
    sizes += [("tilt", case.tilt, "deg")] if case.tilt else []
    return [Extreme(name, value, unit, key, case.where) for name, value, unit in sizes]


def _largest(readings: Iterable[Iterable[Extreme]]) -> list[Extreme]:
    tables = [{each.of: each for each in of_case} for of_case in readings]
    return list(_worst_entries(tables, lambda each: each.value).values())


def envelope_of(cases: Mapping[str, CaseResult]) -> list[Extreme]:
    """Over the cases that are checked, if there are combinations."""
    judged = {key: case for key, case in cases.items() if case.check}
    if not any(case.factors for case in judged.values()):
        return []
    largest = _largest(
        [replace(each, case=key) for each in case.worst] or _readings(case, key) for key, case in judged.items()
    )
    # The least of a reaction is not sought along a travel.
    return largest + ([] if any(case.worst for case in judged.values()) else list(_reaction_ranges(judged)))


def _reaction_ranges(cases: Mapping[str, CaseResult]) -> Iterator[Extreme]:
    """Each component's least and greatest, with its sign, for whoever designs what holds the part."""
    faces = dict.fromkeys(face for case in cases.values() for face in case.reactions if face not in case.sling_forces)
    for table, unit in (("reactions", "N"), ("reaction_moments", "N*m")):
        for face in faces:
            vectors = {key: getattr(case, table)[face] for key, case in cases.items() if face in case.reactions}
            largest = max(1.0, *map(_size, vectors.values()))  # less than 1 N or 1 N·mm is round-off
            for k, axis in enumerate(AXES):
                values = {key: vector[k] * (abs(vector[k]) > 1e-5 * largest) for key, vector in vectors.items()}
                if max(map(abs, values.values())) <= 1e-3 * largest:
                    continue
                for pick, word in ((min, "least"), (max, "greatest")):
                    key = pick(values, key=values.__getitem__)
                    yield Extreme(f"{table}.{face}.{axis}, {word}", in_unit(values[key], unit), unit, key)
