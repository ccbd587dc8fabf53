"""Solves all of a machine's parts together, and sets each joint's force beside the hand statics."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.fem.elasticity.recovery import von_mises
from ...analysis.fem.element import vector
from ...analysis.fem.multibody.equilibrium import Machine
from ...analysis.fem.multibody.fields import field_of, highest_stress
from ...analysis.fem.multibody.reduction import ReducedPart
from ...analysis.fem.results import Field
from ...analysis.hand.sheet import Check, Sheet, Value, judge
from ...analysis.states import State
from ...design.errors import MODELLING, OUT_OF_RANGE
from ...design.units import in_unit
from ...outputs.files.travel import Frame
from ...outputs.result import WHOLE, CaseResult, Comparison, Result
from ...outputs.wording import amount, figure, percent
from ..whole.plan import HandForce, Stance, WholePlan

_AGREES = 0.03
_SMALL = 0.05  # of a pose's largest force or moment; a smaller one is measured against that
# EN 1993-1-1, 5.2.1 and 5.2.2: below these critical factors a first-order analysis must be amplified, or does not hold.
_FIRST_ORDER, _AMPLIFIED = 10.0, 3.0
_IDLE = 0.5  # the same, of the joint's own largest in any pose
_ROUND_OFF = 1e-6
_CONVERGED = 0.15  # the error in stiffness, up to which its estimate is trusted
_UNEXPLAINED = "No known idealisation explains this. Check the masses in the design file against the bill of materials."


@dataclass(frozen=True)
class JudgedStance:
    key: str
    case: CaseResult
    field: Field
    checks: Mapping[str, Check]
    warnings: Sequence[str]
    values: Mapping[str, Value]


def judge_stance(stance: Stance, parts: Mapping[str, ReducedPart], sheet: Sheet, plan: WholePlan) -> JudgedStance:
    machine, key = Machine(stance.pose, parts), f"{WHOLE}/{stance.name}"
    (factor, mode), peak, error = machine.buckling(), highest_stress(machine), machine.stiffness_error
    field = field_of(machine, peak, mode if math.isfinite(factor) else None)
    values = {force.hand: force.value or sheet.values[force.hand] for force in stance.forces}
    comparisons, slips = _compared(stance.forces, values, machine, plan)
    nearest = sorted(slips.values(), key=lambda check: check.utilisation)[-1:]
    checks = {f"{WHOLE}.{stance.name}.statics": check for check in nearest}
    for force in (force for force in stance.forces if force.is_limited):
        by_hand, found = sheet.checks[force.hand], comparisons[force.hand].fe * (1 + error)
        ratio = found / by_hand.capacity
        checks[f"{WHOLE}.{stance.name}.{force.hand}"] = replace(
            by_hand, demand=found, utilisation=ratio, passed=ratio <= 1
        )
    warnings = [
        f"{MODELLING}{key}: FE finds {amount(found.fe, found.unit)} for {name}, and the hand statics "
        f"{amount(found.hand, found.unit)}. {_UNEXPLAINED}"
        for name, found in comparisons.items()
        if found.reason == _UNEXPLAINED
    ]
    if math.isfinite(factor):
        checks[f"{WHOLE}.{stance.name}.stability"] = _stability(factor / (1 + 2 * error), plan.safety)
        warnings += _sway_warnings(key, factor / (1 + 2 * error), plan.safety)
    supports = [joint.name for joint in stance.pose.connections if not joint.second.body]
    case = CaseResult(
        part=WHOLE,
        description=stance.description,
        field="",
        picture=None,
        deck=None,
        check="",
        unknowns=field.points.size,
        imbalance=machine.imbalance,
        max_displacement=float(np.linalg.norm(field.displacement, axis=1).max()),
        peak=peak,
        local_peaks={},
        singular_places=(),
        comparisons=comparisons,
        notch_factors={},
        probes={},
        sections={},
        reactions={name: vector(machine.forces[name][:3]) for name in supports},
        reaction_moments={name: vector(machine.forces[name][3:]) for name in supports},
        frequencies=(),
        buckling_factors=[factor] * math.isfinite(factor),
        mode_error=error,
        mode_state=State.CONVERGED if error < _CONVERGED else State.UNCONVERGED,
        markers=(),
        joint_forces={name: vector(force[:3]) for name, force in machine.forces.items()},
    )
    return JudgedStance(key, case, field, checks, warnings, values)


def _compared(
    forces: Sequence[HandForce], values: Mapping[str, Value], machine: Machine, plan: WholePlan
) -> tuple[dict[str, Comparison], dict[str, Check]]:
    """With a check that FE finds no more of each binding force than the hand statics allow for."""
    comparisons, checks = {}, {}
    for force in forces:
        value = values[force.hand]
        hand, fe = abs(value.value), in_unit(force.measure(machine), value.unit)
        least = _SMALL * max(abs(other.value) for other in values.values() if other.unit == value.unit)
        expected, scale = force.factor * hand, hand if hand > _ROUND_OFF * least else least
        allowed = _AGREES * max(expected, least, _IDLE * plan.largest_at_the_joint(force))
        is_explained = min(hand, expected) - allowed <= fe <= max(hand, expected) + allowed or not force.is_binding
        reason = (
            force.reason or "FE has each part's weight where its solid has it, and the hand statics as a plain shape."
        )
        comparisons[force.hand] = Comparison(
            value.value, math.copysign(fe, value.value), value.unit, (fe - hand) / scale,
            is_explained and abs(fe - hand) <= allowed, allowed / scale, value.title,
            reason if is_explained else _UNEXPLAINED, State.CONVERGED,
        )  # fmt: skip
        if force.is_binding:
            title = f"A joint's force by FE, against the hand statics and {percent(_AGREES)}"
            most = max(hand, expected) + allowed
            checks[force.hand] = Check(fe, most, value.unit, fe / most, fe <= most, title, force.hand, is_fit=True)
    return comparisons, checks


def _stability(factor: float, safety: float) -> Check:
    """The parts are checked under first-order forces. Nearer to buckling than this, those do not hold."""
    title = "Whole machine: elastic critical load factor, against 3 times the required safety"
    check = judge(title, _AMPLIFIED * safety, factor, "1")
    return check if check.passed else replace(check, state=State.OUT_OF_RANGE, least_utilisation=safety / factor)


def _sway_warnings(key: str, factor: float, safety: float) -> Iterator[str]:
    start = f"{key}: the whole machine buckles elastically at {figure(factor, 3)} times its loads"
    if factor < _AMPLIFIED * safety:
        yield f"{OUT_OF_RANGE}{start}, too near for the parts' first-order forces to hold. Make it stiffer in that mode."
    elif factor < _FIRST_ORDER:
        yield f"{MODELLING}{start}. That raises the forces of its sway by {percent(1 / (factor - 1))}, which no check has."


def frames_of(plan: WholePlan, parts: Mapping[str, ReducedPart]) -> Iterator[Frame]:
    for stance in plan.travel:
        machine = Machine(stance.pose, parts)
        stresses: dict[str, list[np.ndarray]] = {}
        for name, body in stance.pose.bodies.items():
            stresses.setdefault(body.part, []).append(von_mises(machine.stresses[name].nodal))
        placements: dict[str, list[np.ndarray]] = {}
        for placement in stance.placements:
            placements.setdefault(placement.part.name, []).append(placement.matrix)
        yield Frame(stance.description, placements, stresses)


def with_stance(result: Result, judged: JudgedStance) -> Result:
    return replace(
        result,
        values={**result.values, **judged.values},
        cases={**result.cases, judged.key: judged.case},
        checks={**result.checks, **judged.checks},
        warnings=[*result.warnings, *judged.warnings],
    )
