"""What a solved case must warn of."""

import math
from collections.abc import Iterator

import numpy as np

from ...analysis.fem.model import Strength
from ...analysis.fem.results import Limits, Solved
from ...analysis.fem.system.modes import HIGH_FACTOR, TIPS_OVER
from ...outputs.wording import figure, percent
from ..planning.plan import CasePlan, PartPlan

_LARGE_DISPLACEMENT = 0.02  # of the part's size
_NOTABLE_IMBALANCE = 1e-3
_DENTING = 2.5
_THIN_SHELL = 20  # radius over wall
_SHELL_SHARE = 0.15  # of the linear load, about the least at which thin cylinders have buckled in tests


def _limit_warnings(limits: Limits, safety: float) -> Iterator[str]:
    for name in limits.undecided:
        yield f"the finest mesh leaves open whether the {name} factor reaches {figure(safety)}. Raise --budget."
    if limits.shell > _THIN_SHELL and _SHELL_SHARE * (limits.stability.linear_factor or math.inf) < 2 * safety:
        yield (
            f"a thin curved wall buckles (radius over wall about {limits.shell:.0f}). Dents weaken a shell more than the "
            "strut curve allows for, so the stability factor is on the unsafe side: check it to EN 1993-1-6."
        )


def case_warnings(plan: CasePlan, solved: Solved, strength: Strength, draft: bool) -> Iterator[str]:
    peak, yield_strength = solved.peak, strength.yield_strength
    if solved.limits:
        yield from _limit_warnings(solved.limits, strength.safety)
        if solved.field.plastic_zone is not None and solved.limits.collapse.kind != "converged":
            yield "the collapse factor did not converge, so only a bound on it is given. Raise --budget or --tolerance."
    if solved.limits and solved.limits.stability.linear_factor == TIPS_OVER:
        yield "the part hangs from a point that is not above its loads, so it would tip over."
    if turns := [each for each in solved.free_motions if each.startswith("turn")]:
        yield f"the part is free to {' and '.join(turns)}. The loads do not drive that, and buckling takes it as held."
    if len(solved.buckling_factors) < plan.case.buckling:
        yield (
            f"only {len(solved.buckling_factors)} of {plan.case.buckling} buckling factors were found; "
            f"any other is above {HIGH_FACTOR}."
        )
    if draft and solved.buckling_factors and solved.buckling_factors[0] * peak.von_mises > yield_strength:
        yield "the part yields somewhere before its elastic buckling load, so the real buckling load may be lower."
    if solved.mode_state == "unconverged" and not draft:
        remedy = "Raise --budget."
        if solved.contacts and solved.buckling_factors:
            remedy = "A larger --budget may not help: the metal under a contact is not refined for buckling."
        yield f"the frequencies or buckling factors are unconverged (± {percent(solved.mode_error)}). {remedy}"
    if not draft:
        for name, goal in {
            "the peak": peak,
            **solved.watches,
            **solved.probes,
            **solved.welds,
            **solved.fatigue,
        }.items():
            if goal.state == "unconverged":
                yield (
                    f"the stress at {name} is unconverged (± {percent(goal.error)} on {solved.unknowns:,} unknowns). "
                    "Raise --budget or --tolerance."
                )
    for name, weld in solved.welds.items():
        if weld.flush_length:
            yield (
                f'about {figure(weld.flush_length, 2)} mm of the weld "{name}" run where the solids are flush and leave no '
                "corner for a fillet. They are counted: bevel those edges, or leave them out with `sides`."
            )
    for name, probe in solved.probes.items():
        if probe.state == "singular":
            yield f"the probe {name} lies on a singular edge, so its stress depends on the mesh."
    if peak.von_mises > yield_strength and not solved.solids:
        yield (
            f"{figure(peak.von_mises)} MPa is above the yield strength of {figure(yield_strength)} MPa. "
            "The part would yield there, which a linear analysis does not follow."
        )
    size = float(np.linalg.norm(np.ptp(solved.field.points, axis=0)))
    if solved.max_displacement > _LARGE_DISPLACEMENT * size:
        yield (
            f"the displacement of {figure(solved.max_displacement, 3)} mm is {percent(solved.max_displacement / size)} "
            "of the part's size, too large for linear theory to be trusted."
        )
    if solved.imbalance > _NOTABLE_IMBALANCE:
        yield f"the loads are out of balance by {percent(solved.imbalance)}, which was spread over the part as inertia."


def contact_warnings(part: PartPlan, solved: Solved, draft: bool) -> Iterator[str]:
    for body, strength, (peak, _) in zip(part.part.bodies, part.strengths, solved.solids, strict=True):
        if peak.von_mises > strength.yield_strength:
            yield f'"{body.name}" is above its yield strength, at {figure(peak.von_mises)} MPa.'
    for pair, contact in solved.contacts.items():
        name, weaker = (
            "/".join(part.part.bodies[k].name for k in pair),
            min(part.strengths[k].yield_strength for k in pair),
        )
        if contact.state == "unconverged" and not draft:
            yield f"the pressure of {name} is unconverged (± {percent(contact.error)}). Raise --budget or --tolerance."
        if contact.peak_pressure > _DENTING * weaker:
            yield (
                f"the pressure of {name}, {figure(contact.peak_pressure)} MPa, is above {_DENTING:g} times the yield strength "
                "and will leave a dent. That is too much for a pin that must turn or come out (EN 1993-1-8, 3.13)."
            )
