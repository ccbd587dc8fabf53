"""FE's results as checks: stress, collapse, stability, welds and fatigue."""

from collections.abc import Iterable
from dataclasses import replace

from ...analysis.fem.problem import Strength
from ...analysis.fem.results import Collapse, Fatigue, Limit, Limits, RegionPeak, Solved, Stability, WeldResult
from ...analysis.hand.sheet import Check, judge
from ...analysis.states import State

_LARGE_DISPLACEMENT = 0.02  # of the part's size


def stated(check: Check, state: State, draft: bool) -> Check:
    """Outside a draft, an unconverged value cannot pass."""
    return replace(check, state=state, passed=check.passed and (draft or state != State.UNCONVERGED))


def has_large_displacement(solved: Solved) -> bool:
    """Linear theory takes the loads to act on the undeformed shape."""
    return solved.deformation > _LARGE_DISPLACEMENT


def out_of_range(check: Check) -> Check:
    """What the method cannot vouch for does not pass. A certain failure stands."""
    if not check.passed and not check.is_open:
        return check
    return replace(check, state=State.OUT_OF_RANGE, passed=False, least_utilisation=None)


def stress_check(region: RegionPeak, draft: bool) -> Check:
    """An unconverged peak still fails for certain if it is over its limit by twice its error, or its section is."""
    peak, section = region.peak, region.critical_section
    check = stated(judge(f"FE {peak.judged_by}", peak.von_mises, region.limit, "MPa", peak.place), peak.state, draft)
    if draft or peak.state != State.UNCONVERGED:
        return check
    certain = max(peak.von_mises - 2 * peak.absolute_error, section.stress * (1 - section.error) if section else 0.0)
    return replace(check, least_utilisation=certain / region.limit)


def limit_checks(limits: Limits, strength: Strength) -> dict[Limit, Check]:
    def check_of(limit: Limit, title: str, found: Collapse | Stability) -> Check:
        check = judge(title, strength.safety, found.factor, "1")
        if found.kind == State.AT_LEAST:
            check = replace(check, least_utilisation=check.utilisation / (1 + found.error) if found.error else 0.0)
        return stated(check, State.UNCONVERGED if limit in limits.undecided else found.kind, False)

    stability = check_of(Limit.STABILITY, "Factor on the loads at buckling, with imperfections", limits.stability)
    if limits.is_shell_open:
        stability = replace(stability, state=State.OUT_OF_RANGE)
    if limits.tips_over:
        stability = replace(stability, where="tips over")
    collapse = check_of(Limit.COLLAPSE, "Factor on the loads at plastic collapse", limits.collapse)
    return {Limit.COLLAPSE: collapse, Limit.STABILITY: stability}


def _with_error(check: Check, error: float, state: State, draft: bool) -> Check:
    certain = check.utilisation * max(1 - 2 * error, 0) if state == State.UNCONVERGED and not draft else None
    return replace(stated(check, state, draft), least_utilisation=certain)


def weld_check(weld: WeldResult, draft: bool) -> Check:
    return _with_error(judge("The weld's throat, by FE", weld.utilisation, 1.0, "1"), weld.error, weld.state, draft)


def fatigue_check(fatigue: Fatigue, draft: bool) -> Check:
    title = f"FE stress range, category {fatigue.category:g}"
    check = judge(title, fatigue.range, fatigue.allowed_range, "MPa", fatigue.place)
    return _with_error(check, fatigue.error, fatigue.state, draft)


def total_damage(cycles: Iterable[Fatigue]) -> Check:
    return judge("Miner's sum of all the cycles, as if at one place", sum(cycle.damage for cycle in cycles), 1.0, "1")
