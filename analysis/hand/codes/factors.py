"""What each code asks of the loads, by hand and in FE alike."""

from dataclasses import dataclass

from ....design.catalogues.materials import Assessed, Material
from ..sheet import Sheet
from ..strength import fe_limits

UNREAD = (
    "The code's rules are taken from worked examples and other programs, and were not checked against its own text."
)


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

    def enter(self, sheet: Sheet) -> None:
        sheet.assumptions += [f"Of {self.name}, only these are checked: {self.covered}.", UNREAD]
        sheet.not_assessed.append(f"the rest of {self.name} (materials, making, testing, marking)")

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
        fe_limits(sheet, table, material, thickness, self.collapse, self.local, is_round, assessed)
        sheet.given("1", k=self.nominal)
        return sheet.step(f"{table}.allowable_stress", "Limit on nominal stress", "sigma_a = R_e / k", "MPa", self.name)


def code_of(name: str, category: str = "B") -> Code:
    if name == "ASME BTH-1":
        design = {"A": 2.0, "B": 3.0}[category]
        covered = (
            f"design category {category} (3-1.3), members (3-2), pinned plates (3-3.3) and fillet welds (3-3.4). "
            "Local FE stress is kept below yield in a proof test at 1.25 times the load, which is our own rule"
        )
        return Code(name, design, 1.25, design, design, 20_000, covered)
    if name == "EN 1993":
        covered = (
            "pins (1-8, 3.13), fillet welds (1-8, 4.5.3), buckling (1-1, 6.3) and fatigue (1-9), with 1.5 on the load. "
            "Local FE stress is kept below yield under the working load, which is our own rule"
        )
        return Code(name, 1.5, 1.0, 1.5, 1.5, 0, covered)
    # A weld's resistance already holds γM2 = 1.25, so 2.4 takes it to three times the load.
    return Code(
        name, 2.0, 2.0, 3.0, 2.4, 16_000, "no yielding at twice the load, and no collapse at three times it (5.1)"
    )
