"""FE's results as checks: stress, collapse, stability, welds and fatigue."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ...analysis.fem.problem import Strength
from ...analysis.fem.results import (
    Analysis,
    Collapse,
    Fatigue,
    Limit,
    Limits,
    RegionPeak,
    Solved,
    Stability,
    WeldResult,
)
from ...analysis.fem.second_order import LARGE_DISPLACEMENT
from ...analysis.fem.solving.restraint import HIGH_FACTOR
from ...analysis.hand.sheet import Check, judge, judge_between
from ...analysis.states import State
from ...design.units import in_unit
from ..planning.plan import Restriction

_PERMANENT_SET = 1e-3  # of the part's size: the straightness that a workshop delivers
_FLATTEST_SLOPE = 5  # of the S-N curve: damage grows by at most this power of the range


def stated(check: Check, state: State, draft: bool) -> Check:
    """Outside a draft, an unconverged value cannot pass."""
    return replace(check, state=state, passed=check.passed and (draft or state != State.UNCONVERGED))


def not_computed(title: str, demand: float, unit: str, draft: bool) -> Check:
    """It neither passes nor fails. In a draft every value is unconverged, and would count as it stands."""
    state = State.OUT_OF_RANGE if draft else State.UNCONVERGED
    return Check(demand, 0.0, unit, 0.0, False, f"{title}, not computed", state=state)


def has_large_displacement(solved: Solved) -> bool:
    """Linear theory takes the loads to act on the undeformed shape."""
    return solved.deformation > LARGE_DISPLACEMENT


def is_stress_out_of_range(solved: Solved) -> bool:
    """If the part certainly cannot stand under its load, a small linear solution is left as it is: stability fails it."""
    if solved.analysis in (Analysis.SECOND_ORDER, Analysis.NONLINEAR):
        return False
    stability = solved.limits.stability if solved.limits else None
    falls = stability and stability.failure and stability.factor < 1
    return has_large_displacement(solved) or (solved.analysis == Analysis.UNSOLVED and not falls)


def amplified(check: Check, factor: float) -> Check:
    """For a linear result that second-order effects raise by this factor."""
    if factor == 1:
        return check
    utilisation, least = check.utilisation * factor, check.least_utilisation and check.least_utilisation * factor
    title = f"{check.title}, times {factor:.2f} for second-order effects"
    return replace(
        check,
        demand=check.demand * factor,
        utilisation=utilisation,
        least_utilisation=least,
        title=title,
        passed=check.passed and utilisation <= 1,
    )


def yielding_checks(solved: Solved, strength: Strength, stands: bool) -> dict[str, Check]:
    """Of a part that may yield. Where no equilibrium was found they stay open, unless the part has failed anyway."""

    def check_of(title: str, found: float | None, limit: float, unit: str) -> Check:
        check = judge(title, limit if found is None else found, limit, unit)
        is_open = found is None or solved.peak.state == State.UNCONVERGED or not solved.is_yield_resolved
        return stated(check, State.UNCONVERGED if is_open else State.CONVERGED, False)

    strain, permanent_set = "Plastic strain at the factored load", "Permanent set after the loads times peak_safety"
    found = {
        "plastic_strain": (strain, solved.plastic_strain, strength.metal.strain_limit, "%"),
        "permanent_set": (permanent_set, solved.permanent_set, _PERMANENT_SET * solved.size, "mm"),
    }
    return {name: check_of(*row) for name, row in found.items() if stands or row[1] is not None}


def out_of_range(check: Check) -> Check:
    """What the method cannot vouch for does not pass. A certain failure stands."""
    if not check.passed and not check.is_open:
        return check
    return replace(check, state=State.OUT_OF_RANGE, passed=False, least_utilisation=None)


def stress_check(region: RegionPeak, draft: bool) -> Check:
    """An unconverged peak still fails for certain if it is over its limit by twice its error, or its section is."""
    peak, section = region.peak, region.critical_section
    check = stated(judge(f"FE {peak.judged_by}", peak.von_mises, region.limit, "MPa", peak.place), peak.state, draft)
    if peak.state == State.AT_MOST:
        return _at_most(check, peak.absolute_error / region.limit)
    if draft or peak.state != State.UNCONVERGED:
        return check
    certain = max(peak.von_mises - 2 * peak.absolute_error, section.stress * (1 - section.error) if section else 0.0)
    return replace(check, least_utilisation=certain / region.limit)


def _at_most(check: Check, error: float) -> Check:
    """The check of a bound. `error` is that of the utilisation."""
    bound, least = check.utilisation + 2 * error, max(check.utilisation - 2 * error, 0.0)
    return replace(check, demand=bound * check.capacity, utilisation=bound, least_utilisation=least, passed=bound <= 1)


def limit_checks(limits: Limits, strength: Strength) -> dict[Limit, Check]:
    def check_of(limit: Limit, title: str, found: Collapse | Stability) -> Check:
        check = judge(title, strength.safety, found.factor, "1")
        if found.kind == State.AT_LEAST:
            check = replace(check, least_utilisation=check.utilisation / (1 + found.error) if found.error else 0.0)
        return stated(check, State.UNCONVERGED if limit in limits.undecided else found.kind, False)

    stability = check_of(Limit.STABILITY, "Factor on the loads that the imperfect part stands", limits.stability)
    if limits.is_shell_open:
        stability = replace(stability, state=State.OUT_OF_RANGE)
    stability = replace(stability, where="tips over" if limits.tips_over else str(limits.stability.failure or ""))
    ending = "the first crack" if strength.metal.is_brittle else "plastic collapse"
    collapse = check_of(Limit.COLLAPSE, f"Factor on the loads at {ending}", limits.collapse)
    return {Limit.COLLAPSE: collapse, Limit.STABILITY: stability}


def with_error(check: Check, error: float, state: State, draft: bool) -> Check:
    if state == State.AT_MOST:
        return _at_most(stated(check, state, draft), error * check.utilisation)
    certain = check.utilisation * max(1 - 2 * error, 0) if state == State.UNCONVERGED and not draft else None
    return replace(stated(check, state, draft), least_utilisation=certain)


def weld_check(weld: WeldResult, draft: bool) -> Check:
    return with_error(judge("The weld's throat, by FE", weld.utilisation, 1.0, "1"), weld.error, weld.state, draft)


def fatigue_check(fatigue: Fatigue, draft: bool) -> Check:
    title = f"FE stress range, category {fatigue.category:g}"
    check = judge(title, fatigue.range, fatigue.allowed_range, "MPa", fatigue.place)
    check = with_error(check, fatigue.error, fatigue.state, draft)
    return replace(check, state=State.OUT_OF_RANGE, least_utilisation=None) if fatigue.needs_radius else check


def restriction_check(limit: Restriction, solved: Solved, state: State, draft: bool) -> Check:
    """A buckling factor that is too high to be found counts as the highest that is sought."""
    side = (
        "Limits" if None not in (limit.least, limit.most) else "Upper limit" if limit.least is None else "Lower limit"
    )
    title, value = f"{side} on {limit.quantity}", limit.judged_value(limit.measure(solved))
    if math.isnan(value):
        return not_computed(title, in_unit(limit.least or limit.most or 0.0, limit.unit), limit.unit, draft)
    check = stated(
        judge_between(title, HIGH_FACTOR if math.isinf(value) else value, limit.least, limit.most, limit.unit),
        state,
        draft,
    )
    is_linear = solved.analysis != Analysis.NONLINEAR and limit.quantity != "peak"
    return out_of_range(check) if is_linear and has_large_displacement(solved) else check


def total_damage(cycles: Iterable[Fatigue]) -> Check:
    damage = sum(cycle.damage * cycle.amplification**_FLATTEST_SLOPE for cycle in cycles)
    return judge("Miner's sum of all the cycles, as if at one place", damage, 1.0, "1")
