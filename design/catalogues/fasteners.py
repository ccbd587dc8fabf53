"""Bolts by their size and property class, metric and inch."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated

from pydantic import PlainValidator

from ..units import tidy
from .threads import BOLT_GRADES, COARSE_PITCHES, Thread, metric_thread

_INCH, _KSI = 25.4, 6.894757
_MODULUS, _SHEAR_MODULUS = 210e3, 81e3
_STAINLESS_MODULUS = 193e3
_HEAD_HEIGHT, NUT_HEIGHT, WASHER_HEIGHT = 0.64, 0.9, 0.19  # diameters (ISO 4017, 4032 and 7089)
# ASME B1.1: threads per inch, coarse (UNC) and fine (UNF)
_UNIFIED = {
    "1/4": (20, 28), "5/16": (18, 24), "3/8": (16, 24), "7/16": (14, 20), "1/2": (13, 20), "9/16": (12, 18),
    "5/8": (11, 18), "3/4": (10, 16), "7/8": (9, 14), "1": (8, 12), "1 1/8": (7, 12), "1 1/4": (7, 12),
    "1 3/8": (6, 12), "1 1/2": (6, 12),
}  # fmt: skip
# SAE J429, ASTM A307 and F3125: the largest diameter in inches, with its tensile and yield strength in ksi
_INCH_CLASSES = {
    "Grade 2": ((0.75, 74, 57), (1.5, 60, 36)), "Grade 5": ((1, 120, 92), (1.5, 105, 81)), "Grade 8": ((1.5, 150, 130),),
    "A307": ((1.5, 60, 36),), "A325": ((1.5, 120, 92),), "A490": ((1.5, 150, 130),),
}  # fmt: skip
# ISO 3506-1: tensile and yield strength
_STAINLESS = {"A2-50": (500, 210), "A4-50": (500, 210), "A2-70": (700, 450), "A4-70": (700, 450), "A4-80": (800, 600)}
_DUCTILE = "4.6", "5.6", "8.8", "Grade 5", "A307", "A325"  # EN 1993-1-8's three, and the inch classes like them
CLASSES = (*BOLT_GRADES, *_STAINLESS, *_INCH_CLASSES)
INCH_SIZES = tuple(f"{inches}-{counts[0]} UNC" for inches, counts in _UNIFIED.items())


@dataclass(frozen=True)
class Size:
    name: str
    thread: Thread
    is_inch: bool = False


def _size(given: object) -> Size:
    text = tidy(str(given)).strip()
    if text[:1].lower() == "m":
        thread = metric_thread(text)
        is_fine = thread.pitch != COARSE_PITCHES[int(thread.diameter)]
        return Size(f"M{thread.diameter:g}" + f"x{thread.pitch:g}" * is_fine, thread)
    match = re.fullmatch(r'((?:1[ -])?\d{1,2}/\d{1,2}|1) ?(?:in|")? ?(?:- ?(\d{1,2}))? ?(unc|unf)?', text.lower())
    if match and (counts := _UNIFIED.get(inches := match[1].replace("-", " "))):
        count = int(match[2] or counts[match[3] == "unf"])
        if count in (counts if not match[3] else [counts[match[3] == "unf"]]):
            diameter = float(sum(map(Fraction, inches.split()))) * _INCH
            return Size(
                f"{inches}-{count} {'UNC' if count == counts[0] else 'UNF'}", Thread(diameter, _INCH / count), True
            )
    raise ValueError(
        f'"{given}" is not a bolt from M5 to M64 or from 1/4 to 1 1/2 in. Write it like "M16", "M16x1.5", "5/8" or "5/8-18 UNF"'
    )


def _class(given: object) -> str:
    def plain(name: str) -> str:
        return re.sub(r"sae|astm|j429|f3125|grade|class|\s", "", name.lower()).replace(",", ".")

    if found := next((name for name in CLASSES if plain(name) == plain(str(given))), None):
        return found
    raise ValueError(f'"{given}" is not a property class. Choose from: {", ".join(CLASSES)}')


BoltSize = Annotated[Size, PlainValidator(_size)]
PropertyClass = Annotated[str, PlainValidator(_class)]


@dataclass(frozen=True)
class Fastener:
    """A hexagon bolt with its nut. Unless it `has_shank` through all its holes, it is threaded up to its head."""

    size: Size
    property_class: str
    has_shank: bool = False
    has_washers: bool = True

    @property
    def name(self) -> str:
        return f"{self.size.name} {self.property_class}"

    @property
    def diameter(self) -> float:
        return self.size.thread.diameter

    @property
    def _strengths(self) -> tuple[float, float]:
        if steps := _INCH_CLASSES.get(self.property_class):
            _, tensile, onset = next((step for step in steps if self.diameter < 1.02 * step[0] * _INCH), steps[-1])
            return _KSI * tensile, _KSI * onset
        if self.property_class in _STAINLESS:
            return _STAINLESS[self.property_class]
        hundreds, tenths = map(int, self.property_class.split("."))  # ISO 898-1
        return 100.0 * hundreds, 10.0 * hundreds * tenths

    @property
    def tensile_strength(self) -> float:
        return self._strengths[0]

    @property
    def yield_strength(self) -> float:
        return self._strengths[1]

    @property
    def stress_diameter(self) -> float:
        """ISO 898-1 and ASME B1.1."""
        return self.diameter - (0.9743 if self.size.is_inch else 0.9382) * self.size.thread.pitch

    @property
    def stress_area(self) -> float:
        return math.pi / 4 * self.stress_diameter**2

    @property
    def shank_area(self) -> float:
        """Of its length within the holes."""
        return math.pi / 4 * self.diameter**2 if self.has_shank else self.stress_area

    @property
    def seat_diameter(self) -> float:
        """Of the ring that head and nut press on. A plain washer spreads that (VDI 2230)."""
        return (1.75 if self.has_washers else 1.45) * self.diameter

    @property
    def full_preload(self) -> float:
        """EN 1993-1-8, 3.9.1."""
        return 0.7 * self.tensile_strength * self.stress_area

    @property
    def yield_force(self) -> float:
        return self.yield_strength * self.stress_area

    @property
    def tension_strength(self) -> float:
        """EN 1993-1-8, table 3.4, without γM2. So is the next."""
        return 0.9 * self.tensile_strength * self.stress_area

    @property
    def shear_strength(self) -> float:
        return self.shear_factor * self.tensile_strength * self.shank_area

    @property
    def shear_factor(self) -> float:
        return 0.6 if self.has_shank or self.property_class in _DUCTILE else 0.5

    def preload_from(self, torque: float, friction: float) -> float:
        """VDI 2230, with the same `friction` in the thread and under the head."""
        pitch = self.size.thread.pitch
        pitch_diameter, under_head = self.diameter - 0.6495 * pitch, 1.28 * self.diameter
        return torque / (0.16 * pitch + 0.58 * pitch_diameter * friction + friction * under_head / 2)

    @property
    def _modulus(self) -> float:
        return _STAINLESS_MODULUS if self.property_class in _STAINLESS else _MODULUS

    @property
    def _second_moment(self) -> float:
        return self.shank_area**2 / (4 * math.pi)

    def free_length(self, grip: float, is_tapped: bool) -> float:
        """That stretches and bends: the grip, the washers, and half of head and nut (EN 1993-1-8, table 6.11)."""
        washers = self.has_washers * (2 - is_tapped)
        return grip + (washers * WASHER_HEIGHT + (_HEAD_HEIGHT + NUT_HEIGHT) / 2) * self.diameter

    def axial_stiffness(self, length: float) -> float:
        return self._modulus * self.shank_area / length

    def bending_stiffness(self, length: float) -> float:
        return self._modulus * self._second_moment / length

    def shear_stiffness(self, length: float) -> float:
        """Of a Timoshenko beam whose ends stay parallel."""
        in_shear = length / (0.9 * _SHEAR_MODULUS * self.shank_area)
        return 1 / (in_shear + length**3 / (12 * self._modulus * self._second_moment))
