"""FE's bolt forces as checks, and beside those of the bolt group by hand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...analysis.fem.results import BoltedJoint, Solved, SolvedBolt
from ...analysis.hand.codes.bolts import BoltRules, distance_checks, slip_check, strength_checks, working_checks
from ...analysis.hand.sheet import Check, Sheet
from ...analysis.hand.statics.bolt_groups import BoltGroup
from ...design.errors import MODELLING
from ...design.figures import figure
from ...geometry.model import Bolt
from ...outputs.result import BoltResult
from ..planning.plan import Pairing, PartPlan
from .fe_checks import amplified, with_error

_AGREES = 0.1
_NOTABLE = 0.02  # of the other force in the bolts, below which tension or shear is not worth a comparison
_SLIPPED = 0.02  # mm: faces that stick creep by less at their rim
_PRYING = (
    "the plates bend, and pry on each other beside the bolts. Rigid plates cannot, so FE is the higher. It is the lower "
    "where stiff plates tip about their edge, which lengthens the bolts' levers, or share a moment with one row of bolts"
)
_SHARING = (
    "the plates stretch, so the outer bolts of a row take more. Plates that bend together also shear their bolts, "
    "and a spigot or a pin relieves them"
)


@dataclass
class JudgedBolts:
    """`checks` are by the name of a bolt, or of a group and a rule."""

    results: dict[str, BoltResult] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)
    pairings: list[Pairing] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def judge_bolts(part: PartPlan, case: str, solved: Solved, draft: bool) -> JudgedBolts:
    judged, bolts = JudgedBolts(), part.part.bolts
    for bolt, rules in zip(bolts, part.bolts, strict=True):
        found = solved.bolts[bolt.name]
        modes = _modes(rules, found)
        worst = max(modes, key=lambda mode: modes[mode].rank)
        check = with_error(modes[worst], found.error, found.state, draft)
        judged.checks[bolt.name] = check if check.is_fit else amplified(check, found.amplification)
        judged.results[bolt.name] = _result(bolt, rules, found, modes, worst)
    for joint, name in zip(solved.bolted_joints, _joint_names(bolts, solved.bolted_joints), strict=True):
        group = _Group(name, joint, part, solved)
        judged.checks |= group.checks(draft)
        judged.pairings += group.pairings(case)
        judged.warnings += group.warnings()
    return judged


def _modes(rules: BoltRules, found: SolvedBolt) -> dict[str, Check]:
    factored = found.factored
    checks = strength_checks(
        rules, factored.tension, [math.hypot(*shear) for shear in factored.shears], factored.bearings
    )
    return checks | working_checks(rules, found.working.tension)


def _result(bolt: Bolt, rules: BoltRules, found: SolvedBolt, modes: dict[str, Check], worst: str) -> BoltResult:
    return BoltResult(
        bolt=rules.fastener.name,
        at=bolt.head,
        axis=bolt.axis,
        grip=bolt.grip,
        preload=rules.preload,
        tension=found.working.tension,
        shear=found.working.shear,
        bending=found.working.bending,
        load_factor=rules.factor,
        design_tension=found.factored.tension,
        design_shear=found.factored.shear,
        utilisation=modes[worst].utilisation,
        governed_by=worst,
        utilisations={mode: check.utilisation for mode, check in modes.items()},
        error=found.error,
        state=found.state,
    )


def _joint_names(bolts: Sequence[Bolt], joints: Sequence[BoltedJoint]) -> list[str]:
    """Its first bolt's entry, or that bolt itself where an entry serves several joints."""
    firsts = [bolts[joint.bolts[0]].name for joint in joints]
    entries = [name.rpartition("/")[0] for name in firsts]
    return [entry if entries.count(entry) == 1 else first for entry, first in zip(entries, firsts, strict=True)]


class _Group:
    """The bolts of one joint."""

    def __init__(self, name: str, joint: BoltedJoint, part: PartPlan, solved: Solved) -> None:
        self._name, self._joint = name, joint
        self._bolts = [part.part.bolts[k] for k in joint.bolts]
        self._rules = [part.bolts[k] for k in joint.bolts]
        self._found = [solved.bolts[bolt.name] for bolt in self._bolts]
        axis, areas = np.array(self._bolts[0].axis), np.array([rules.fastener.stress_area for rules in self._rules])
        arms = np.array([bolt.head for bolt in self._bolts]) - joint.centre
        self._rigid = BoltGroup(arms - np.outer(arms @ axis, axis), axis, areas / areas.sum())

    def checks(self, draft: bool) -> dict[str, Check]:
        checks, first = {}, self._found[0]
        distances = [check for rules in self._rules if rules.has_code for check in distance_checks(rules)]
        if distances:
            checks[f"{self._name}.distances"] = max(distances, key=lambda check: check.utilisation)
        if slips := list(self._slip_checks()):
            worst = with_error(max(slips, key=lambda check: check.utilisation), first.error, first.state, draft)
            checks[f"{self._name}.slip"] = amplified(worst, first.amplification)
        return checks

    def _slip_checks(self) -> Iterator[Check]:
        """In each plane. A moment opens one side as much as it presses the other, so only the net pull counts (3.9.2)."""
        tensions = [found.factored.tension for found in self._found]
        for shears, pull in zip(self._planes(), self._joint.pulls, strict=True):
            if self._found[0].is_snug and shears.max() > _NOTABLE * max(tensions):
                for rules, shear, share in zip(self._rules, shears, self._rigid.shares, strict=True):
                    yield from [slip_check(rules, shear, share * pull)] if rules.slip else []

    def _planes(self) -> Iterator[np.ndarray]:
        """For each shear plane, every bolt's share of its shear."""
        facing = [np.dot(bolt.axis, self._rigid.axis) > 0 for bolt in self._bolts]
        shears = [
            np.array(found.factored.shears) if is_alike else -np.array(found.factored.shears)[::-1]
            for found, is_alike in zip(self._found, facing, strict=True)
        ]
        return (np.linalg.norm(self._rigid.evened_out(plane), axis=1) for plane in np.swapaxes(shears, 0, 1))

    def pairings(self, case: str) -> Iterator[Pairing]:
        """Under the working loads, and without preload, which the hand method does not know."""
        if not self._found[0].is_snug:
            return
        factor = self._rules[0].factor
        tension, shear = (
            max(
                getattr(found.factored, force) / rules.factor
                for found, rules in zip(self._found, self._rules, strict=True)
            )
            for force in ("tension", "shear")
        )
        sheet, force, moment = Sheet(), np.array(self._joint.force) / factor, np.array(self._joint.moment) / factor
        key = f"{case}.bolts.{self._name}"
        self._tension_by_hand(sheet, f"{key}.tension", force, moment)
        self._shear_by_hand(sheet, f"{key}.shear", force, moment)
        for hand, found, reason in ((f"{key}.tension", tension, _PRYING), (f"{key}.shear", shear, _SHARING)):
            if sheet[hand] > _NOTABLE * max(tension, shear, 0.1 * self._rules[0].fastener.yield_force):
                yield Pairing(
                    hand, lambda _, found=found: found, _AGREES, reason, value=sheet.values[hand], is_of_bolts=True
                )

    def _tension_by_hand(self, sheet: Sheet, key: str, force: np.ndarray, moment: np.ndarray) -> None:
        rigid, pull = self._rigid, float(force @ self._rigid.axis)
        worst = int((rigid.shares * pull + rigid.tensions_from(moment)).argmax())
        sheet.given("kN", N=pull, F_M=rigid.tensions_from(moment)[worst])
        sheet.given("1", n=1 / rigid.shares[worst])
        source = "rigid plates, no preload; F_M = M r / Σ r² is the share of the moment about the bolts' centroid"
        sheet.step(key, "Tension in the worst bolt", "F_t = max(N / n + F_M, 0)", "kN", source)

    def _shear_by_hand(self, sheet: Sheet, key: str, force: np.ndarray, moment: np.ndarray) -> None:
        direct, turning = self._rigid.direct_shears(force), self._rigid.shears_from(moment)
        worst = int(np.linalg.norm(direct + turning, axis=1).argmax())
        sizes = np.linalg.norm([direct[worst], turning[worst]], axis=1)
        sheet.given("kN", F_V=sizes[0], F_T=sizes[1])
        sheet.given("deg", alpha=math.acos(np.clip(direct[worst] @ turning[worst] / (sizes.prod() or 1.0), -1, 1)))
        source = "rigid plates, no friction; F_V = V / n and F_T = T r / Σ r², in the plane nearest the head"
        sheet.step(
            key,
            "Shear in the worst bolt",
            "F_v = sqrt(abs(F_V**2 + F_T**2 + 2 * F_V * F_T * cos(alpha)))",
            "kN",
            source,
        )

    def warnings(self) -> Iterator[str]:
        if self._joint.slip > _SLIPPED and any(rules.preload for rules in self._rules):
            yield (
                f'{MODELLING}the joint of the bolts "{self._name}" slips by {figure(self._joint.slip, 2)} mm under its loads. '
                "If they reverse, the bolts will work loose."
            )
