"""What a machine asks of the FE: its cases, and the hand values to set beside each."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from ...analysis.fem.problem import Case, Cut, Cycle, Strength, Vector, Weld
from ...analysis.fem.results import Solved
from ...analysis.hand.codes.bolts import BoltRules
from ...analysis.hand.sheet import Sheet, Value
from ...design.catalogues.materials import Material
from ...geometry.model import Body, Part

if TYPE_CHECKING:
    from ...analysis.fem.scouting.hanging_case import Hanging

Measure = Callable[[Solved], float]

EQUILIBRIUM = 0.01  # statics is exact, so only the mesh can make it differ
BEAM_THEORY = 0.03  # shear lag and local bending of the walls, a depth or more from where loads enter


@dataclass(frozen=True)
class Pairing:
    """A hand value with the FE quantity that is like it, and why they may differ by more than `tolerance`."""

    hand: str
    measure: Measure
    tolerance: float
    reason: str
    watch: str = ""  # the watched face or probe whose state the FE value shares
    value: Value | None = None  # in place of the sheet's, which is for another position
    is_of_bolts: bool = False  # so that it shares their state


@dataclass(frozen=True)
class Notch:
    """The user's Kt at `key`, to set beside the peak on a watched face over the `nominal` hand stress."""

    key: str
    factor: float
    nominal: str
    watches: Sequence[str]


@dataclass(frozen=True)
class Margin:
    """A check whose capacity is a frequency or buckling factor from the FE."""

    key: str
    title: str
    demand: float
    capacity: Measure
    unit: str


@dataclass(frozen=True)
class Restriction:
    """A user's limit on an FE quantity. `watch` is as a pairing's."""

    name: str
    quantity: str
    measure: Measure
    least: float | None
    most: float | None
    unit: str
    watch: str = ""
    is_mode: bool = False

    def judged_value(self, value: float) -> float:
        """A positive upper limit by itself is on the size, so that a sag cannot pass by being negative."""
        return abs(value) if self.least is None and (self.most or 0) > 0 else value

    def excess(self, value: float) -> float:
        """To rank positions by: the utilisation or, against a limit of zero, the value itself."""
        value, excesses = self.judged_value(value), []
        if self.most is not None:
            excesses.append(value / self.most if self.most > 0 else value - self.most)
        if self.least is not None:
            excesses.append(2 - value / self.least if self.least > 0 else self.least - value)
        return max(excesses)


@dataclass(frozen=True)
class Variant:
    """Of a user's case `name`. All its variants are reported as one, and `where` tells them apart."""

    name: str
    where: str = ""
    position: Mapping[str, float] = field(default_factory=dict)
    factors: Mapping[str, float] = field(default_factory=dict)
    skew: float = 1.0
    hanging: "Hanging | None" = None


@dataclass(frozen=True)
class CasePlan:
    case: Case
    description: str
    pairings: Sequence[Pairing] = ()
    notches: Sequence[Notch] = ()
    margins: Sequence[Margin] = ()
    omits_load_mass: bool = False  # from its frequencies
    # From a hand check's id to the FE check of this case which it estimates, like "lug.collapse_load": "collapse".
    # If that FE check passes, it overrules the hand check. So a code's rule must never be listed here.
    estimates: Mapping[str, str] = field(default_factory=dict)
    restrictions: Sequence[Restriction] = ()
    variant: Variant | None = None

    @property
    def name(self) -> str:
        """In the result."""
        return self.variant.name if self.variant else self.case.name


@dataclass(frozen=True)
class PartPlan:
    part: Part
    material: Material
    strength: Strength
    cases: Sequence[CasePlan]
    strengths: Sequence[Strength] = ()  # of the part's bodies
    welds: Sequence[Weld] = ()
    cycles: Sequence[Cycle] = ()
    bolts: Sequence[BoltRules] = ()  # for each of the part's
    rated: Collection[str] = ()  # bought bodies that go by their rating, so that their stress is not judged

    @property
    def judged_bodies(self) -> list[Body]:
        return [body for body in self.part.bodies if body.name not in self.rated]

    @property
    def may_yield(self) -> bool:
        return any(strength.metal.proof_factor for strength in self.strengths or [self.strength])


def part_plan(part: Part, material: Material, sheet: Sheet, cases: Sequence[CasePlan], table: str = "") -> PartPlan:
    """With the limits that the hand calculation has recorded for the design's `table`, by default the part's own."""
    return PartPlan(part.simplified or part, material, _strength(sheet, table or part.name), cases)


def assembly_plan(part: Part, sheet: Sheet, cases: Sequence[CasePlan], tables: Sequence[str]) -> PartPlan:
    """`tables` has one for each body. The whole must have the highest safety that any of them requires."""
    safety = max(sheet.safeties[table] for table in tables)
    strengths = [replace(_strength(sheet, table), safety=safety) for table in tables]
    return PartPlan(
        part, part.bodies[0].material, min(strengths, key=lambda strength: strength.yield_strength), cases, strengths
    )


def welded(plan: PartPlan, sheet: Sheet, sections: Mapping[str, tuple[Vector, Vector]]) -> PartPlan:
    """With its own among these welds, which are called PART.NAME as on the sheet. Each has a point and a normal."""
    welds = [
        Weld(name.partition(".")[2].removesuffix("_weld"), sheet.throats[name], cut=Cut(*section))
        for name, section in sections.items()
        if name.startswith(f"{plan.part.name}.")
    ]
    return replace(plan, welds=welds)


def cycled(plan: PartPlan, sheet: Sheet, *between: tuple[str, str | None]) -> PartPlan:
    """With these cycles, if the design has a duty. Each is taken for the whole of it."""
    names = [f"{plan.part.name}.{first}" for first, _ in between]
    return replace(
        plan, cycles=[Cycle(*pair, sheet.service) for pair in zip(names, between, strict=True) if sheet.service]
    )


def on_and_off(plan: PartPlan, sheet: Sheet, rare: Collection[str] = ()) -> PartPlan:
    """Each case but the `rare` ones alternates with no load."""
    names = [case_plan.case.name for case_plan in plan.cases]
    return cycled(plan, sheet, *((name, None) for name in names if name not in rare))


def _strength(sheet: Sheet, table: str) -> Strength:
    metal, limit = sheet.metals[table], sheet.peak_limit(table)
    return Strength(sheet[f"{table}.yield_strength"], limit, sheet.safeties[table], sheet.idle, metal)


def bending(section: str) -> Measure:
    return lambda solved: solved.sections[section].bending


def membrane(section: str) -> Measure:
    return lambda solved: abs(solved.sections[section].membrane)


def extreme_fibre(section: str) -> Measure:
    return lambda solved: abs(solved.sections[section].membrane) + solved.sections[section].bending


def moment(section: str) -> Measure:
    return lambda solved: float(np.linalg.norm(solved.sections[section].moment))


def watched_peak(*watches: str) -> Measure:
    return lambda solved: max(solved.watches[name].von_mises for name in watches)


def nominal(section: str) -> Measure:
    """Von Mises of the extreme fibre's stress and the mean shear."""

    def measure(solved: Solved) -> float:
        cut = solved.sections[section]
        shear_squared = np.sum(np.square(cut.force)) / cut.area**2 - cut.membrane**2
        return float(np.sqrt(extreme_fibre(section)(solved) ** 2 + 3 * shear_squared))

    return measure


def along(probe: str, direction: Vector) -> Measure:
    """The normal stress in this direction."""
    x, y, z = direction
    return lambda solved: float(
        np.dot(solved.probes[probe].stress, (x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z))
    )
