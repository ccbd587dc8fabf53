"""What a solved case must warn of."""

import math
from collections.abc import Iterator

from ...analysis.fem.results import Analysis, Failure, JudgedBy, Limit, Solved
from ...analysis.fem.secondary_stress import WIDE_MARGIN, is_at_joint
from ...analysis.fem.solving.restraint import HIGH_FACTOR
from ...analysis.fem.stress.peak import SHAKEDOWN
from ...analysis.states import State
from ...design.errors import MODELLING, OUT_OF_RANGE
from ...outputs.wording import WITHOUT_MASS, figure, percent, triple
from ..planning.plan import CasePlan, PartPlan
from .fe_checks import has_large_displacement, is_stress_out_of_range

_NOTABLE_IMBALANCE = 1e-3
_NOTABLE_TILT = 6.0  # degrees
_DENTING = 2.5  # times the yield strength
_REFINE = "Raise --budget or --tolerance."
_NOT_FOLLOWED_UP = "Another case governs, so this one was not refined further."
_LEFT_OUT = "collapse and stability were not analysed, since another case has failed."


def case_warnings(key: str, part: PartPlan, plan: CasePlan, solved: Solved, draft: bool) -> list[str]:
    """Those that limit what the verdict means have a prefix that puts them beside it."""
    rigging = [f"{MODELLING}{key}: {note}" for note in _of_rigging(plan)]
    if not plan.case.is_judged:
        is_large = has_large_displacement(solved) and solved.analysis != Analysis.NONLINEAR
        return [*rigging, *[f"{OUT_OF_RANGE}{key}: {_too_large(solved)}"] * is_large]
    warnings = [
        *_of_limits(solved, part.strength.safety),
        *_of_modes(plan, solved, part.strength.yield_strength, draft),
        *([] if draft else _of_convergence(solved)),
        *[_LEFT_OUT] * (solved.has_followed and not solved.limits and not draft),
        *_of_the_model(solved),
        *_of_yielding(part, solved),
        *_of_the_analysis(part, solved),
    ]
    beyond = [f"{OUT_OF_RANGE}{key}: {reason}" for reason in _beyond_the_method(solved, bool(plan.restrictions))]
    if solved.free_motions.may_tip:
        beyond.append(
            f"{MODELLING}{key}: the part is free to turn on its journals, and tipping is not assessed. If it hangs there, "
            "give its payload as a `mass` or a `force` `at` the centre of gravity."
        )
    if solved.slides:
        beyond.append(
            f"{MODELLING}{key}: friction cannot hold the loads, so the part slides. Its fields are those with no slip anywhere."
        )
    if solved.is_secondary:
        beyond.append(
            f"{MODELLING}{key}: the hot-spot stress of {figure(solved.peak.von_mises, 3)} MPa is over the elastic limit of "
            f"{figure(solved.governing.limit / SHAKEDOWN, 3)} MPa. It passes as a secondary stress, with twice that limit, "
            f"because the collapse factor is at least {WIDE_MARGIN:g} times the required one. If the load repeats, check fatigue."
        )
    if solved.limits and solved.limits.leans_on_slack_legs:
        beyond.append(
            f"{MODELLING}{key}: on these slings alone the part would tip over. It is taken to be kept upright by the further "
            "legs of another case, so never lift it without them."
        )
    beyond += [
        f'{MODELLING}{key}: the sliding face "{face}" is pressed as a whole, but its support pulls on a part of it. '
        'That is right for a plane of symmetry. If it stands on a floor, use kind = "resting".'
        for face in solved.pulling_faces
    ]
    beyond += [
        f"{MODELLING}{key}: gmsh could not mesh the solid, so the mesh only approximates it: slivers are left out and hairline "
        f"gaps are closed. Its volume is off by {100 * abs(error.volume):.2f} %, and its surface by up to about "
        f"{figure(error.deviation, 2)} mm, at {triple(error.at)} mm. Check that nothing there matters, or mend it in CAD."
        for error in solved.shape_errors
    ]
    return [*beyond, *rigging, *(f"{key}: {warning}" for warning in warnings)]


def _of_rigging(plan: CasePlan) -> Iterator[str]:
    if not (hanging := plan.variant and plan.variant.hanging):
        return
    for face in hanging.slack:
        yield f'the leg on "{face}" hangs slack.'
    if (tilt := math.degrees(hanging.tilt)) > _NOTABLE_TILT:
        yield f"the part hangs tilted by {figure(tilt, 3)}°. Its loads are taken to stay in their places on it."
    # The usual doubt about a centre of gravity is some per cent of the rigging's size.
    if (slip := math.degrees(math.atan2(doubt := 0.02 * hanging.longest_leg, hanging.drop))) > _NOTABLE_TILT:
        yield (
            f"the centre of gravity is only {figure(hanging.drop, 3)} mm below the hook. "
            f"An error of {figure(doubt, 2)} mm in its place tilts the part by {slip:.0f}°, or overturns it. "
            "Lengthen the legs, or lower the load."
        )
    if (swivel := math.degrees(hanging.swivel)) > _NOTABLE_TILT:
        yield f"the sideways loads swing the part round its hook by {figure(swivel, 3)}°, and then act on it from there."


def _too_large(solved: Solved) -> str:
    return (
        f"the displacement of {figure(solved.max_displacement, 3)} mm deforms or tilts the part by "
        f"{percent(solved.deformation)} of its size, too large for linear theory to be trusted. "
        "Stiffen the part or its supports."
    )


def _beyond_the_method(solved: Solved, has_limits: bool) -> Iterator[str]:
    has_linear_checks = solved.welds or solved.bolts or solved.fatigue or solved.buckling_factors
    has_linear_checks = has_linear_checks or (has_limits and solved.analysis != Analysis.NONLINEAR)
    if has_large_displacement(solved) and (is_stress_out_of_range(solved) or has_linear_checks):
        yield _too_large(solved)
    elif is_stress_out_of_range(solved):
        yield "the nonlinear analysis found no equilibrium under the loads, so the stress is only the linear one."
    for corner in solved.cracking_corners:
        yield (
            f"the material is brittle, and the {corner.place} at {triple(corner.at)} mm is in tension. "
            "The stress there has no limit. Model the corner's real radius."
        )
    for name, cycle in ((name, cycle) for name, cycle in solved.fatigue.items() if cycle.needs_radius):
        yield (
            f'in the cycle "{name}", the sharp inner corner at {triple(cycle.at)} mm is no weld, and would fail as a crack '
            'does. Model its real radius. If it is a weld that the CAD has as one solid, give corners = "welded".'
        )
    if solved.limits and solved.limits.is_shell_open:
        yield (
            f"a thin curved wall buckles (radius over wall about {solved.limits.shell:.0f}). Dents weaken a shell more than "
            "a strut, and by the worst shell's curve it does not hold. Thicken the wall, or check it to EN 1993-1-6."
        )


def _of_limits(solved: Solved, safety: float) -> Iterator[str]:
    if not (limits := solved.limits):
        return
    for limit in limits.undecided:
        if limit == Limit.STABILITY and limits.has_stalled:
            yield (
                f"the nonlinear analysis did not converge beyond {figure(limits.path[-1][0], 3)} times the loads, which shows "
                "neither a pass nor a failure. Look at its last step with `liftwright view`."
            )
        else:
            remedy = solved.setbacks.limits or "Raise --budget."
            yield f"the finest mesh leaves open whether the {limit} factor reaches {figure(safety)}. {remedy}"
    if limits.stability.failure == Failure.TIPPING and not limits.tips_over and len(limits.path) == 1:
        yield "the part overturns, or lifts off its floor. Its linear fields are those with a floor that pulls too."
    if solved.field.plastic_zone is not None and limits.collapse.kind != State.CONVERGED:
        remedy = solved.setbacks.limits or _REFINE
        yield f"the collapse factor did not converge, so only a bound on it is given. {remedy}"
    if limits.tips_over:
        yield (
            "the part hangs from a point that is not above its loads, so it would tip over. If a load really acts lower, "
            "or its sling meets another's, give that point as its `at`. "
            "If something keeps the part from turning, add that as a support."
        )


def _of_modes(plan: CasePlan, solved: Solved, yield_strength: float, draft: bool) -> Iterator[str]:
    factors = solved.buckling_factors
    if plan.omits_load_mass:
        yield f"the frequencies are {WITHOUT_MASS}. If a load is a weight that moves with the part, give it as a `mass`."
    for kind, cause in solved.setbacks.modes.items():
        yield f"the {kind.replace('_', ' ')} are missing: {cause}"
    was_searched = "buckling_factors" not in solved.setbacks.modes and not (solved.limits and solved.limits.tips_over)
    if len(factors) < plan.case.buckling and was_searched:
        yield f"only {len(factors)} of {plan.case.buckling} buckling factors were found; any other is above {HIGH_FACTOR}."
    if draft and factors and factors[0] * solved.peak.von_mises > yield_strength:
        yield "the part yields somewhere before its elastic buckling load, so the real buckling load may be lower."
    if solved.mode_state == State.UNCONVERGED and not draft:
        remedy = solved.setbacks.stress or "Raise --budget."
        if solved.contacts and factors and not solved.setbacks.stress:
            remedy = "A larger --budget may not help: the metal under a contact is not refined for buckling."
        yield f"the frequencies or buckling factors are unconverged (± {percent(solved.mode_error)}). {remedy}"


def _of_convergence(solved: Solved) -> Iterator[str]:
    remedy = solved.setbacks.stress or (_NOT_FOLLOWED_UP if solved.has_followed else _REFINE)
    goals = {"the peak": solved.peak, **solved.watches, **solved.probes, **solved.welds, **solved.fatigue}
    for name, goal in goals.items():
        if goal.state == State.UNCONVERGED:
            yield f"the stress at {name} is unconverged (± {percent(goal.error)} on {solved.unknowns:,} DOF). {remedy}"
    if errors := [bolt.error for bolt in solved.bolts.values() if bolt.state == State.UNCONVERGED]:
        yield f"the bolts' forces are unconverged (± {percent(max(errors))} on {solved.unknowns:,} DOF). {remedy}"
    if not solved.is_yield_resolved:
        yield f"the mesh is too coarse where the part yields, so its displacement and set may be too low. {remedy}"
    for pair, contact in solved.contacts.items():
        if contact.state == State.UNCONVERGED:
            yield f"the pressure of {'/'.join(pair)} is unconverged (± {percent(contact.error)}). {remedy}"
    peak, limit = solved.peak, solved.governing.limit
    if peak.state != State.UNCONVERGED and abs(peak.von_mises - limit) < peak.absolute_error:
        yield (
            f"the peak is within its own error ({percent(peak.error)}) of the limit. "
            "A smaller --tolerance decides which side it is on."
        )


def _of_the_model(solved: Solved) -> Iterator[str]:
    if turns := " and ".join(f"turn about {axis}" for axis in solved.free_motions.turns):
        yield f"the part is free to {turns}. The loads do not drive that, and buckling takes it as held."
    for name, probe in solved.probes.items():
        if probe.state == State.SINGULAR:
            yield f"the probe {name} lies on a singular edge, so its stress depends on the mesh."
    if solved.imbalance > _NOTABLE_IMBALANCE:
        yield f"the loads are out of balance by {percent(solved.imbalance)}, which inertia relief has taken up."


def _of_yielding(part: PartPlan, solved: Solved) -> Iterator[str]:
    strengths = {
        body.name: strength.yield_strength for body, strength in zip(part.part.bodies, part.strengths, strict=True)
    }
    if not strengths and not part.may_yield and solved.peak.von_mises > part.strength.yield_strength:
        yield (
            f"{figure(solved.peak.von_mises)} MPa is above the yield strength of {figure(part.strength.yield_strength)} MPa. "
            "That is the elastic stress: the part would yield there."
        )
    for name, strength in strengths.items():
        if (stress := solved.bodies[name].peak.von_mises) > strength and not part.may_yield:
            yield f'"{name}" is above its yield strength, at {figure(stress)} MPa.'
    for pair, contact in solved.contacts.items():
        if contact.peak_pressure > _DENTING * min(strengths[name] for name in pair):
            yield (
                f"the pressure of {'/'.join(pair)}, {figure(contact.peak_pressure)} MPa, is above {_DENTING:g} times the yield "
                "strength and will leave a dent. That is too much for a pin that must turn or come out (EN 1993-1-8, 3.13)."
            )


def _of_the_analysis(part: PartPlan, solved: Solved) -> Iterator[str]:
    if solved.analysis == Analysis.SECOND_ORDER and solved.amplification > 1:
        yield (
            f"second-order effects raise the peak by {percent(solved.amplification - 1)}, and it includes them. "
            "Displacements, probes, sections and reactions are linear."
        )
    if _fails_by_a_local_peak_alone(part, solved):
        yield (
            "only the local peak is over its limit. If the part may yield a little there, "
            'acceptance = "plastic" judges it by its plastic strain and its permanent set.'
        )
        if solved.limits and is_at_joint(solved.peak):
            yield (
                "the peak lies at a joint, but is not taken as a secondary stress. Among other things, that needs it to be "
                f"under twice its limit, and a collapse factor of {figure(WIDE_MARGIN * part.strength.safety)}. "
                f"The analysis has shown {figure(solved.limits.collapse.factor, 3)}."
            )


def _fails_by_a_local_peak_alone(part: PartPlan, solved: Solved) -> bool:
    strength, limits = part.strength, solved.limits
    if not limits or part.may_yield or strength.metal.is_brittle:
        return False
    has_failed_weld = any(weld.utilisation > 1 for weld in solved.welds.values())
    if has_failed_weld or solved.peak.judged_by == JudgedBy.CRITICAL_SECTION:
        return False
    stands = min(limits.collapse.factor, limits.stability.factor) >= strength.safety
    return stands and solved.governing.limit < solved.peak.von_mises < 2 * strength.yield_strength
