"""What each code asks of the loads, by hand and in FE alike."""

from dataclasses import dataclass, replace
from typing import Self

from ....design.catalogues.materials import Assessed, Material
from ....design.figures import figure
from ....design.lifting_codes import BTH_1, DNV_CONTAINERS, DNV_N001, DNV_UNITS, EN_1993, CodeDuty, Lift
from ..sheet import Sheet
from ..strength import fe_limits
from . import bth1, dnv
from .fatigue import enter_duty
from .welds import Throat, require_steel, throat_of

UNREAD = (
    "The code's rules are taken from worked examples and other programs, and were not checked against its own text."
)
_EUROCODE_LOAD_FACTOR = 1.5
_STAINLESS_PARTIAL = 1.1  # γM0 and γM1 of EN 1993-1-4
_ELASTIC_IN_USE = "Local FE stress is kept below yield under the working load, which is our own rule"
_ELASTIC_IN_A_TEST = "Local FE stress is kept below yield in a proof test at 1.25 times the load, which is our own rule"


@dataclass(frozen=True)
class Code:
    """Factors on the working load: at which nominal and local stress may yield, the whole collapse, and a weld fail."""

    name: str
    nominal: float
    local: float
    collapse: float
    weld: float
    free_cycles: float  # that need no check of fatigue
    covered: str
    partial: float = 1.0  # γM0, on the yield strength

    @property
    def is_eurocode(self) -> bool:
        """DNV-ST-N001 gives the loads, and leaves the steel to a structural code."""
        return self.name in (EN_1993, DNV_N001)

    def on(self, material: Material) -> Self:
        if not (self.is_eurocode and material.is_stainless):
            return self
        return replace(self, partial=_STAINLESS_PARTIAL, collapse=self.collapse / self.partial * _STAINLESS_PARTIAL)

    def enter(self, sheet: Sheet, duty: CodeDuty, table: str, material: Material) -> None:
        require_steel(f"{table}.material", material)
        sheet.assumptions += [f"Of {self.name}, only these are checked: {self.covered}.", UNREAD]
        sheet.not_assessed.append(f"the rest of {self.name} (materials, making, testing, marking)")
        if duty.blocks and sum(cycles for _, cycles in duty.blocks) <= self.free_cycles:
            sheet.assumptions.append(f"{self.name} needs no check of fatigue up to {self.free_cycles:,.0f} cycles.")
        else:
            enter_duty(sheet, duty, "the load is lifted and put down")
        if self.name == BTH_1:
            bth1.enter_service_class(sheet, duty)
        elif unused := [key for key in ("category", "pin_turns") if getattr(duty, key) != getattr(CodeDuty(), key)]:
            sheet.warnings.append(f"{self.name} does not use {', '.join(f'duty.{key}' for key in unused)}.")

    def limits(
        self,
        sheet: Sheet,
        table: str,
        material: Material,
        thickness: float,
        is_round: bool = False,
        assessed: Assessed = Assessed(),  # noqa: B008
    ) -> float:
        """Records every limit, and returns the one on nominal stress."""
        code = self.on(material)
        fe_limits(sheet, table, material, thickness, code.collapse, code.local, is_round, assessed)
        sheet.given("1", k=code.nominal, gamma_0=code.partial)
        formula = "sigma_a = R_e / (k * gamma_0)" if code.is_eurocode else "sigma_a = R_e / k"
        return sheet.step(f"{table}.allowable_stress", "Limit on nominal stress", formula, "MPa", self.name)

    def throat(self, table: str, size: float, material: Material, thickness: float, electrode: float | None) -> Throat:
        if not size:
            return throat_of(table, size, material, thickness, self.nominal * self.on(material).partial)
        if self.name == BTH_1:
            return bth1.fillet(size, electrode, material.strength(table, thickness, "tensile_strength")[0], self.weld)
        return throat_of(table, size, material, thickness, self.weld, electrode)


def code_of(name: str, duty: CodeDuty, lift: Lift, rated: float) -> Code:
    if name == BTH_1:
        design = bth1.DESIGN_FACTORS[duty.category]
        covered = (
            f"design category {duty.category} (3-1.3), members (3-2), pinned plates (3-3.3), fillet welds (3-3.4) "
            f"and fatigue (3-4). {_ELASTIC_IN_A_TEST}"
        )
        return Code(name, design, 1.25, design, design, 20_000, covered)
    if name in (EN_1993, DNV_N001):
        factor = _EUROCODE_LOAD_FACTOR * (dnv.CONSEQUENCE if name == DNV_N001 else 1)
        covered = (
            "sections (1-1, 5.5 and 1-5, 4.4), pins (1-8, 3.13), fillet welds (1-8, 4.5.3), buckling (1-1, 6.3) and "
            f"fatigue (1-9), with {figure(factor, 3)} on the load. {_ELASTIC_IN_USE}"
        )
        if name == DNV_N001:
            covered = f"its factors on the load, with {dnv.CONSEQUENCE:g} for consequence. Of EN 1993, {covered}"
        return Code(name, factor, 1.0, factor, factor, 0, covered)
    if name in (DNV_UNITS, DNV_CONTAINERS):
        factor = dnv.unit_factor(lift, rated) if name == DNV_UNITS else dnv.container_factor(lift)
        covered = (
            f"a padeye's design load, bearing and tear-out. Its root and welds are held to {figure(factor, 3)} times the "
            f"sling's force, by EN 1993. {_ELASTIC_IN_A_TEST}"
        )
        return Code(name, factor, 1.25, factor, factor, 0, covered)
    # A weld's resistance already holds γM2 = 1.25, so 2.4 takes it to three times the load.
    return Code(
        name, 2.0, 2.0, 3.0, 2.4, 16_000, "no yielding at twice the load, and no collapse at three times it (5.1)"
    )
