"""Sets a solved case beside the hand values, and its peak beside the limit."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ...analysis.fem.problem import ZERO
from ...analysis.fem.results import Fatigue, Solved, WeldResult
from ...analysis.hand.sheet import Check, Sheet, Value, judge
from ...analysis.states import State
from ...design.errors import MODELLING
from ...design.machines import schema_of
from ...design.units import in_unit
from ...geometry.model import Model, WeldPath
from ...outputs.result import CaseResult, Comparison, JointResult, NotchFactor, Result, SolidResult
from ...outputs.wording import figure
from ..planning.plan import CasePlan, Pairing, PartPlan, watched_peak
from .bolt_checks import judge_bolts
from .case_warnings import case_warnings
from .envelope import envelope_of, worst_case, worst_check
from .fe_checks import (
    amplified,
    fatigue_check,
    has_large_displacement,
    is_stress_out_of_range,
    limit_checks,
    not_computed,
    out_of_range,
    restriction_check,
    stated,
    stress_check,
    total_damage,
    weld_check,
    yielding_checks,
)
from .hand import FE_CHECKS
from .joint_stresses import joint_stresses
from .options import RunOptions
from .solids import joint_results


@dataclass(frozen=True)
class Judged:
    key: str
    case: CaseResult
    checks: dict[str, Check]
    warnings: list[str]
    lacks_modes: bool  # in its deck
    fatigue: Mapping[str, Fatigue]
    joints: Sequence[JointResult]  # of its part
    estimates: Mapping[str, str]  # from a hand check's id to that of the FE check which it estimates
    solved: Solved  # whose field is shown
    values: Mapping[str, Value]  # the hand values that its comparisons are with, where those are its own


def case_key(part: PartPlan, plan: CasePlan) -> str:
    return f"{part.part.name}/{plan.name}"


def judge_cases(part: PartPlan, solved: Mapping[str, Solved], sheet: Sheet, draft: bool) -> list[Judged]:
    """One for each case of the result, which may have been solved in several variants."""
    by_key: dict[str, list[Judged]] = {}
    for plan in part.cases:
        by_key.setdefault(case_key(part, plan), []).append(
            _judge_case(part, plan, solved[plan.case.name], sheet, draft)
        )
    judged = [_together(variants) if variants[0].case.where else variants[0] for variants in by_key.values()]
    governing = max(judged, key=_rank_of_field)  # is shown in full, even if it has followed another
    return [replace(each, case=replace(each.case, is_bounded=False)) if each is governing else each for each in judged]


def _together(variants: Sequence[Judged]) -> Judged:
    """Each check at its worst. The field is that of the highest peak."""
    names = dict.fromkeys(name for each in variants for name in each.checks)
    checks = {
        name: worst_check([_placed(each.checks[name], each.case.where) for each in variants if name in each.checks])
        for name in names
    }
    shown = max(variants, key=_rank_of_field)
    case = worst_case(replace(shown.case, is_bounded=not shown.case.check), [each.case for each in variants])
    values = {
        key: each.values[key]
        for each in variants
        for key, found in each.case.comparisons.items()
        if found is case.comparisons[key]
    }
    warnings = _warnings_of(variants)
    fatigue = {name: cycle for each in variants for name, cycle in each.fatigue.items()}
    return replace(shown, case=case, checks=checks, warnings=warnings, values=values, fatigue=fatigue)


def _warnings_of(variants: Sequence[Judged]) -> list[str]:
    """One that several variants share is given once, without a position."""
    placed = {
        warning: warning.replace(f" ({each.case.where})", "", 1) for each in variants for warning in each.warnings
    }
    counts = Counter(placed.values())
    return list(dict.fromkeys(plain if counts[plain] > 1 else warning for warning, plain in placed.items()))


def _rank_of_field(judged: Judged) -> tuple[bool, bool, float]:
    """Cases that are not checked come last, by their displacement."""
    case = judged.case
    return judged.checks[case.check].rank if case.check else (False, False, -1 / (1 + case.max_displacement))


def _placed(check: Check, where: str) -> Check:
    return replace(check, where="; ".join(filter(None, (where, check.where))))


def _judge_case(part: PartPlan, plan: CasePlan, solved: Solved, sheet: Sheet, draft: bool) -> Judged:
    key = case_key(part, plan)
    checks = _strength_checks(part, plan, solved, draft) if plan.case.is_judged else {}
    bolts = judge_bolts(part, plan.name, solved, draft)
    plan = replace(plan, pairings=[*plan.pairings, *bolts.pairings * (not plan.case.is_for_bolts)])
    of_bolts = [(_check_id(part, plan, "bolts", name), check) for name, check in bolts.checks.items()]
    for name, check in (
        *_linear_checks(part, plan, solved, draft),
        *of_bolts * (plan.case.is_judged or plan.case.is_for_bolts),
    ):
        checks[name] = out_of_range(check) if has_large_displacement(solved) else check
    for limit in plan.restrictions:
        state = solved.mode_state if limit.is_mode else _state(solved, limit.watch, draft=draft)
        checks[_check_id(part, plan, "limit", limit.name)] = restriction_check(limit, solved, state, draft)
    case = replace(_with_variant(_case_result(part, plan, solved, sheet, draft), plan), bolts=bolts.results)
    warnings = [
        *case_warnings(key + f" ({case.where})" * bool(case.where), part, plan, solved, draft),
        *(warning.replace(MODELLING, f"{MODELLING}{key}: ", 1) for warning in bolts.warnings),
        *_notch_warnings(case.notch_factors),
    ]
    lacks_modes = (solved.field.modes, solved.field.buckling) != (plan.case.modes, plan.case.buckling)
    estimates = {hand: _check_id(part, plan, name) for hand, name in plan.estimates.items()}
    values = {pairing.hand: pairing.value for pairing in plan.pairings if pairing.value}
    joints = joint_results(part.part)
    return Judged(key, case, checks, warnings, lacks_modes, solved.fatigue, joints, estimates, solved, values)


def _check_id(part: PartPlan, plan: CasePlan, *words: str) -> str:
    return ".".join((part.part.name, plan.name, *words))


def _strength_checks(part: PartPlan, plan: CasePlan, solved: Solved, draft: bool) -> dict[str, Check]:
    checks = {_check_id(part, plan, *words): check for words, check in _stress_checks(part, solved, draft)}
    slides_unchecked = solved.slides and not solved.limits  # as in a draft, which has no stability check to fail
    if is_stress_out_of_range(solved) or solved.cracking_corners or slides_unchecked:
        checks = {name: out_of_range(check) for name, check in checks.items()}
    if solved.limits:
        limits: dict[str, Check] = {**limit_checks(solved.limits, part.strength)}
        stands = all(check.passed or check.is_open for check in limits.values())
        limits |= yielding_checks(solved, part.strength, stands) if part.may_yield else {}
        checks |= {_check_id(part, plan, name): check for name, check in limits.items()}
    return checks


def _linear_checks(part: PartPlan, plan: CasePlan, solved: Solved, draft: bool) -> Iterator[tuple[str, Check]]:
    """Those that always come from the linear analysis."""
    too_short = [name for name, path in part.part.weld_paths.items() if path.is_too_short]
    for name, weld in solved.welds.items() if plan.case.is_judged else ():
        check = amplified(weld_check(weld, draft), weld.amplification)
        yield _check_id(part, plan, "welds", name), out_of_range(check) if name in too_short else check
    for name, cycle in solved.fatigue.items():
        yield f"fatigue.{name}", amplified(fatigue_check(cycle, draft), cycle.amplification)
    for margin in plan.margins:
        if math.isnan(capacity := margin.capacity(solved)):
            yield margin.key, not_computed(margin.title, in_unit(margin.demand, margin.unit), margin.unit, draft)
        elif math.isfinite(capacity):
            yield (
                margin.key,
                stated(judge(margin.title, margin.demand, capacity, margin.unit), solved.mode_state, draft),
            )


def _stress_checks(part: PartPlan, solved: Solved, draft: bool) -> Iterator[tuple[Sequence[str], Check]]:
    """The case's, each body's, and that of the heat-affected zone which is nearest its limit."""
    by_body = {name: stress_check(body, draft) for name, body in solved.bodies.items()}
    if part.part.bodies:
        by_body = {name: replace(check, where=f"{name}: {check.where}") for name, check in by_body.items()}
    yield ["peak_stress"], next(by_body[name] for name, body in solved.bodies.items() if body is solved.governing)
    for body in part.judged_bodies:
        yield [body.name, "peak_stress"], by_body[body.name]
    if zones := [stress_check(zone, draft) for zone in solved.heat_affected.values()]:
        worst = max(zones, key=lambda check: check.rank)
        yield ["heat_affected_zone"], replace(worst, title=f"{worst.title}, in the heat-affected zone")


def _case_result(part: PartPlan, plan: CasePlan, solved: Solved, sheet: Sheet, draft: bool) -> CaseResult:
    """Its files are left for the writer to name."""
    paths = part.part.weld_paths
    return CaseResult(
        part=part.part.name,
        description=plan.description,
        field="",
        picture=None,
        deck=None,
        check=_check_id(part, plan, "peak_stress") * plan.case.is_judged,
        unknowns=solved.unknowns,
        imbalance=solved.imbalance,
        max_displacement=solved.max_displacement,
        peak=solved.peak,
        local_peaks=solved.watches,
        singular_places=solved.singular_places,
        comparisons={
            pairing.hand: _compare(pairing, solved, sheet, draft)
            for pairing in plan.pairings
            if math.isfinite(pairing.measure(solved))
        },
        notch_factors={
            notch.key: NotchFactor(
                notch.factor,
                watched_peak(*notch.watches)(solved) / sheet[notch.nominal],
                _state(solved, *notch.watches),
            )
            for notch in plan.notches
        },
        probes=solved.probes,
        sections=solved.sections,
        reactions=solved.reactions,
        reaction_moments=solved.reaction_moments,
        sling_forces=solved.sling_forces,
        solids={
            body.name: SolidResult(
                body.material.name,
                solved.bodies[body.name].peak,
                _check_id(part, plan, body.name, "peak_stress") * plan.case.is_judged,
            )
            for body in part.judged_bodies
        },
        welds={name: _with_path(weld, paths.get(name)) for name, weld in solved.welds.items()},
        joint_stresses=joint_stresses(part.part, solved),
        limit=solved.governing.limit,
        contacts={"/".join(pair): contact for pair, contact in solved.contacts.items()},
        frequencies=solved.frequencies,
        buckling_factors=solved.buckling_factors,
        mode_error=solved.mode_error,
        mode_state=solved.mode_state,
        markers=solved.markers,
        narrowest=solved.critical_section,
        collapse=solved.limits and solved.limits.collapse,
        stability=solved.limits and solved.limits.stability,
        omits_load_mass=plan.omits_load_mass,
        analysis=solved.analysis,
        path=solved.limits.path if solved.limits else (),
        plastic_strain=solved.limits.plastic_strain
        if solved.limits and solved.plastic_strain is None
        else solved.plastic_strain,
        permanent_set=solved.permanent_set,
        is_bounded=solved.has_followed,
    )


def _with_variant(case: CaseResult, plan: CasePlan) -> CaseResult:
    """Slings that go to given points hold the part level. A slack leg is listed, without a force."""
    if not (variant := plan.variant):
        return case
    case = replace(case, factors=dict(variant.factors), where=variant.where, position=variant.position)
    if case.sling_forces:
        case = replace(case, skew=variant.skew, tilt=0.0)
    if not (hanging := variant.hanging):
        return case
    return replace(
        case,
        tilt=math.degrees(hanging.tilt),
        hook=hanging.hook,
        sling_angles={face: math.degrees(angle) for face, angle in hanging.angles.items()},
        sling_forces={face: case.sling_forces.get(face, 0.0) for face in hanging.angles},
        reactions={face: case.reactions.get(face, ZERO) for face in hanging.angles},
        reaction_moments={face: case.reaction_moments.get(face, ZERO) for face in hanging.angles},
    )


def _with_path(weld: WeldResult, path: WeldPath | None) -> WeldResult:
    return replace(weld, flush_length=path.flush_length) if path else weld


def _notch_warnings(notches: Mapping[str, NotchFactor]) -> list[str]:
    return [
        f"{key} = {figure(notch.given, 3)} is on the unsafe side: the FE peak there is {figure(notch.fe, 3)} times "
        f"the nominal stress{'' if notch.state == State.CONVERGED else f' ({notch.state})'}."
        for key, notch in notches.items()
        if notch.fe > 1.02 * notch.given
    ]


def _state(solved: Solved, *watches: str, draft: bool = False) -> State:
    """Of the named faces or probes. Without any, of the field as a whole, whose integrals are never singular."""
    states = {({**solved.watches, **solved.probes})[name].state for name in watches if name}
    # The mesh of a case that has followed another is converged by that one.
    states = states or (set() if solved.has_followed and not draft else {solved.peak.state} - {State.SINGULAR})
    return next((state for state in (State.UNCONVERGED, State.SINGULAR) if state in states), State.CONVERGED)


def _compare(pairing: Pairing, solved: Solved, sheet: Sheet, draft: bool) -> Comparison:
    value = pairing.value or sheet.values[pairing.hand]
    fe = in_unit(pairing.measure(solved), value.unit)
    difference = (fe - value.value) / (abs(value.value) or abs(fe) or 1.0)
    agrees = abs(difference) <= pairing.tolerance
    state = (
        next(iter(solved.bolts.values())).state if pairing.is_of_bolts else _state(solved, pairing.watch, draft=draft)
    )
    return Comparison(
        value.value, fe, value.unit, difference, agrees, pairing.tolerance, value.title, pairing.reason, state
    )


def _overruled(checks: Mapping[str, Check], estimates: Mapping[str, str]) -> dict[str, str]:
    """A warning for each hand estimate that fails although its FE check passes. A draft's pass does not count."""
    passed = {name for name, check in checks.items() if check.passed and not check.is_open}
    failed = {name for name, check in checks.items() if not check.passed}
    return {
        hand: f"{hand} fails by hand, with a utilisation of {checks[hand].utilisation:.2f}. "
        f"It is only an estimate of {fe}, which FE passes, so it does not count."
        for hand, fe in estimates.items()
        if hand in failed and fe in passed
    }


def conclude(result: Result, judged: Iterable[Judged], options: RunOptions, model: Model) -> Result:
    cases, checks, warnings = {}, dict(result.checks), [*result.warnings, *model.warnings]
    left_out = [*model.left_out, *(item for item in result.not_assessed if item != FE_CHECKS)]
    fatigue, joints = dict[str, Fatigue](), dict[str, Sequence[JointResult]]()
    estimates, values = dict[str, str](), dict(result.values)
    for outcome in judged:
        values |= outcome.values
        estimates |= outcome.estimates
        fatigue |= outcome.fatigue
        cases[outcome.key], joints[outcome.case.part] = outcome.case, outcome.joints
        checks |= outcome.checks
        warnings += outcome.warnings
        if options.export and outcome.lacks_modes:
            warnings.append(
                f"{outcome.key}: the deck is static only, since its supports would give other modes than ours."
            )
    for hand, warning in _overruled(checks, estimates).items():
        del checks[hand]
        warnings.append(warning)
    if len(fatigue) > 1 and not schema_of(result.machine).is_built_in:
        checks["fatigue_damage"] = total_damage(fatigue.values())
    if options.draft:
        left_out.append("collapse and stability")
        warnings.append(
            "Draft: FE stress is from one coarse mesh and is unconverged. Run without --draft for a verdict."
        )
    if options.parts and len(model.parts) > 1:
        left_out.append(f"FE of any part but {', '.join(options.parts)}")
        warnings.append(f"FE covers only {', '.join(options.parts)}; the other parts' local stress is not checked.")
    return replace(
        result,
        values=values,
        cases=cases,
        envelope=envelope_of(cases),
        checks=checks,
        warnings=warnings,
        draft=options.draft,
        not_assessed=left_out,
        fatigue=fatigue,
        joints=[joint for of_part in joints.values() for joint in of_part],
    )
