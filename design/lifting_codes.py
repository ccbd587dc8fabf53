"""The keys that choose a lug's or a beam's code, its duty and the factors of a DNV lift."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from .duty import Duty, Spectrum
from .errors import suggest
from .schema import ASSUMED, Count, Margin, RatedLoad, Share, Stress, Table, number
from .units import from_unit

BTH_1, EN_1993, EN_13155 = "ASME BTH-1", "EN 1993", "EN 13155"
DNV_N001, DNV_UNITS, DNV_CONTAINERS = "DNV-ST-N001", "DNV 2.7-3", "DNV 2.7-1"
_OTHER_NAMES = {
    BTH_1: ("BTH-1",),
    EN_1993: (),
    EN_13155: (),
    DNV_N001: ("DNVGL-ST-N001",),
    DNV_UNITS: ("DNV-ST-E273", "DNVGL-ST-E273"),
    DNV_CONTAINERS: ("DNV-ST-E271", "DNVGL-ST-E271"),
}
CODES = tuple(_OTHER_NAMES)
OWN_PART_CODES = EN_13155, BTH_1, EN_1993  # the others' factors depend on a sling's share of the load
# BTH-1's service classes 0 to 4 end at these cycles. The last has no end, so the S–N curve's knee stands for it.
CLASS_CYCLES = 20e3, 100e3, 500e3, 2e6, 5e6
E70 = from_unit(70, "ksi")


def _folded(name: str) -> str:
    return re.sub(r"[\s-]", "", name.upper())


def _code(given: Any) -> str:
    for code, others in _OTHER_NAMES.items():
        if _folded(str(given)) in map(_folded, (code, *others)):
            return code
    raise ValueError(f'"{given}" is not a code that is known. {suggest(str(given), _OTHER_NAMES)}')


def _electrode(given: Any) -> Any:
    """An AWS class starts with its strength in ksi: E70, E70XX, E7018, ER110S."""
    match = re.fullmatch(r"ER?(1[0-2]0|[6-9]0)(?:XX|\d\d|[STC])?(?:[- ].*)?", str(given).strip().upper())
    return f"{match[1]} ksi" if match else given


CodeName = Annotated[str, BeforeValidator(_code)]
Electrode = Annotated[Stress, BeforeValidator(_electrode)]


class CodeDuty(Duty):
    category: Literal["A", "B", "C"] = "B"
    service_class: Annotated[int, number("non-negative"), Field(le=4)] | None = None
    pin_turns: bool = False  # under load

    @property
    def class_by_cycles(self) -> int:
        """A cycle of a smaller range counts by the cube of its share, as on the S–N curve."""
        full_cycles = sum(share**3 * cycles for share, cycles in super().blocks)
        return sum(full_cycles > most for most in CLASS_CYCLES[:-1])

    @property
    def governing_class(self) -> int:
        return max(self.service_class or 0, self.class_by_cycles)

    @property
    def blocks(self) -> Spectrum:
        """The cycles that are given, unless the service class says that there are more."""
        counted = super().blocks
        if self.service_class is None or (counted and self.class_by_cycles >= self.service_class):
            return counted
        return ((1.0, CLASS_CYCLES[self.service_class]),)


class Lift(Table):
    """For the DNV codes. `share` is the part of the unit's weight that one padeye takes."""

    site: Literal["onshore", "inshore", "offshore"] = ASSUMED
    hook_load: RatedLoad = ASSUMED
    weight_factor: Margin = ASSUMED
    centre_factor: Margin = ASSUMED
    skew: Margin = ASSUMED
    operational_class: Literal["R60", "R45", "R30"] = ASSUMED
    share: Share = ASSUMED
    legs: Count = ASSUMED

    @staticmethod
    def defaults(code: str, rated: float, is_determinate: bool) -> dict[str, Any]:
        """The most severe for each key that this code uses."""
        keys: dict[str, dict[str, Any]] = {
            DNV_N001: {
                "site": "offshore",
                "hook_load": f"{rated:.10g} t",
                "weight_factor": 1.1,
                "centre_factor": 1.1,
                "skew": 1 if is_determinate else 1.25,
            },
            DNV_UNITS: {"operational_class": "R60", "share": 1},
            DNV_CONTAINERS: {"legs": 1},
        }
        return {f"lift.{key}": value for key, value in keys.get(code, {}).items()}

    def unused(self, code: str) -> list[str]:
        given = [f"lift.{key}" for key, value in self if value is not None]
        return [key for key in given if key not in self.defaults(code, 0, False)]
