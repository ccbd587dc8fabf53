"""EN 1993-1-9: S–N curves (7.1), Miner's rule (annex A), and the check of a stress range (8)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np

from ....design.duty import Cycling, Duty, Spectrum
from ....design.figures import figure
from ..sheet import Sheet

ROOT_CATEGORY = 36.0  # of a fillet's throat; the lowest that the code has
AT_CATEGORY, KNEE, CUT_OFF = 2e6, 5e6, 1e8  # cycles
_AT_KNEE = (AT_CATEGORY / KNEE) ** (1 / 3)
_AT_CUT_OFF = _AT_KNEE * (KNEE / CUT_OFF) ** (1 / 5)


def endurance(stress_range: Any, category: float) -> Any:
    """In cycles. Even a constant range follows the second slope, which is on the safe side."""
    share = np.maximum(np.asarray(stress_range, float) / category, 1e-9)
    cycles = np.where(share >= _AT_KNEE, AT_CATEGORY / share**3, KNEE * (_AT_KNEE / share) ** 5)
    return np.where(share < _AT_CUT_OFF, np.inf, cycles)


def miner(stress_range: Any, category: float, blocks: Spectrum) -> Any:
    return sum(cycles / endurance(share * stress_range, category) for share, cycles in blocks)


@lru_cache
def _endurable_share(blocks: Spectrum) -> float:
    low, high = math.log(1e-15), math.log(1e15)
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if miner(math.exp(middle), 1.0, blocks) > 1 else (middle, high)
    return math.exp(low)


@dataclass(frozen=True)
class Service:
    """`safety` is γMf, on the stress range. With `has_machined_corners`, a sharp corner is a toe only at a joint."""

    blocks: Spectrum
    toe_category: float
    parent_category: float
    safety: float
    has_machined_corners: bool = False

    @classmethod
    def of(cls, table: Cycling, toe_category: float) -> Self:
        return cls(table.blocks, toe_category, table.parent_category, table.safety)

    @property
    def cycles(self) -> float:
        return sum(cycles for _, cycles in self.blocks)

    def allowed(self, category: float) -> float:
        """The full range that just uses up the life."""
        return category * _endurable_share(self.blocks) / self.safety

    def damage(self, stress_range: Any, category: float) -> Any:
        return miner(self.safety * stress_range, category, self.blocks)


def enter_duty(sheet: Sheet, duty: Duty | None, cycle: str) -> Service | None:
    """`cycle` says what one cycle of the machine is."""
    if not duty or not duty.blocks:
        sheet.not_assessed.append("fatigue")
        return None
    service = sheet.service = Service.of(duty, duty.toe_category)
    sheet.assumptions.append(
        f"Fatigue is to EN 1993-1-9, with no effect of mean stress or thickness. One cycle: {cycle}."
    )
    sheet.given("1", k_n=_endurable_share(service.blocks), gamma_Mf=service.safety)
    source = f"EN 1993-1-9, 7.1: the S–N curve at {figure(service.cycles)} cycles is k_n times the detail's category"
    for name, title, category in (
        ("parent", "in plain metal", service.parent_category),
        ("toe", "at a weld's toe, as hot-spot stress", service.toe_category),
        ("root", "in a fillet's throat", ROOT_CATEGORY),
    ):
        sheet.given("MPa", sigma_C=category)
        formula = "sigma_r = k_n * sigma_C / gamma_Mf"
        sheet.step(f"duty.{name}_range", f"Allowed stress range {title}", formula, "MPa", source)
    return service


def check_ranges(sheet: Sheet, factors: Mapping[str, float]) -> None:
    """Plain metal that FE leaves out. Each value's range is that factor times its stress, for notches and reversal."""
    for value_id, factor in factors.items() if sheet.service else ():
        title, where = f"Fatigue: {factor:g} × {value_id}", sheet.values[value_id].where
        sheet.check(f"{value_id}_range", title, factor * sheet[value_id], sheet["duty.parent_range"], "MPa", where)
