"""Numbers with their dimensions. An angle counts as a plain number in radians, except where that hides a usual slip."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ..figures import figure
from ..units import from_unit, in_unit, kind_of, parse_unit

Exponents = tuple[Fraction | int, ...]  # of mass, length, time and angle

PLAIN: Exponents = (0, 0, 0, 0)
ANGLE: Exponents = (0, 0, 0, 1)
_PER_TIME = (0, 0, -1)
_USUAL_UNITS = "1 deg mm N MPa N*m kg s 1/s rad/s m/s m/s^2 kg/m^3 kg/m kg*m^2 N/mm"
_HIGHEST_POWER = 9


@dataclass(frozen=True)
class Amount:
    """`value` is in N, mm, s and radians. A number that `is_bare` was typed without a unit, or comes only from such."""

    value: float
    exponents: Exponents = PLAIN
    is_bare: bool = False

    def __post_init__(self) -> None:
        if not math.isfinite(self.value):
            raise OverflowError

    @classmethod
    def of(cls, number: float, unit: str = "") -> "Amount":
        return cls(from_unit(number, unit), parse_unit(unit)[1]) if unit else cls(number, is_bare=True)

    @property
    def is_plain(self) -> bool:
        return not any(self.exponents[:3])

    @property
    def is_angle(self) -> bool:
        return self.exponents == ANGLE

    @property
    def is_bare_zero(self) -> bool:
        """A zero needs no unit."""
        return self.is_bare and not self.value

    @property
    def usual_unit(self) -> str:
        """Empty if its dimension has broken or very high powers."""
        mass, length, time, _ = self.exponents
        for exponents in (self.exponents, (mass, length, time, 0)):
            if unit := next((unit for unit in _USUAL_UNITS.split() if parse_unit(unit)[1] == exponents), ""):
                return unit
        powers = {"N": mass, "mm": length - mass, "s": time + 2 * mass}
        if any(power % 1 or abs(power) > _HIGHEST_POWER for power in powers.values()):
            return ""
        written = {name + f"^{abs(power)}" * (abs(power) > 1): power for name, power in powers.items()}
        above = "*".join(name for name, power in written.items() if power > 0) or "1"
        return "/".join([above, *(name for name, power in written.items() if power < 0)])

    @property
    def kind(self) -> str:
        if self.exponents == PLAIN:
            return "a plain number"
        unit = self.usual_unit
        return kind_of(parse_unit(unit)[1], f"a quantity in {unit}") if unit else "a quantity that has no unit"

    def shown(self, unit: str = "") -> str:
        unit = unit or self.usual_unit or "1"
        return figure(in_unit(self.value, unit), 6) + f" {unit}" * (unit != "1")

    def fits(self, other: "Amount") -> bool:
        """Whether the two may be added or compared."""
        if self.is_bare_zero or other.is_bare_zero:
            return True
        if self.exponents[:3] != other.exponents[:3]:
            return False
        if self.exponents[3] == other.exponents[3]:
            return True
        # 30 would be radians beside an angle, and 1 Hz beside 60 rpm would be off by 2π.
        return not (self.is_bare or other.is_bare or self.exponents[:3] == _PER_TIME)

    def require(self, wanted: "Amount", what: str) -> None:
        if not self.fits(wanted):
            is_by_angle = self.exponents[:3] == wanted.exponents[:3]
            remedy = "Multiply or divide by 1 deg, 1 rad or 1 rev" if is_by_angle else "Check its units"
            raise ValueError(f"{what} is {self.kind}, not {wanted.kind}. {remedy}")

    def __neg__(self) -> "Amount":
        return Amount(-self.value, self.exponents, self.is_bare)

    def __mul__(self, other: "Amount") -> "Amount":
        exponents = tuple(a + b for a, b in zip(self.exponents, other.exponents, strict=True))
        return Amount(self.value * other.value, exponents, self.is_bare and other.is_bare)

    def __truediv__(self, other: "Amount") -> "Amount":
        exponents = tuple(a - b for a, b in zip(self.exponents, other.exponents, strict=True))
        return Amount(self.value / other.value, exponents, self.is_bare and other.is_bare)

    def __pow__(self, power: float) -> "Amount":
        ratio = Fraction(power).limit_denominator(12)
        if not self.is_plain and (abs(ratio - power) > 1e-3 or abs(ratio) > 2 * _HIGHEST_POWER):
            raise ValueError(f"{self.kind} cannot be raised to the power {power:g}. Divide it by its unit first")
        if self.value < 0 and power % 1:
            raise ValueError("it takes a root of a negative number. Check its inputs")
        # 0.333 stands for a third, or the result would depend on the units inside this program.
        value = self.value ** (power if self.is_plain else float(ratio))
        return Amount(value, tuple(exponent * ratio for exponent in self.exponents), self.is_bare)


def alike(value: float, *operands: Amount) -> Amount:
    """The sum or the like of operands that fit each other."""
    telling = max(operands, key=lambda operand: (not operand.is_bare_zero, operand.exponents[3] != 0))
    return Amount(value, telling.exponents, all(operand.is_bare for operand in operands))
