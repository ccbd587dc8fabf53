"""Screw threads by their designation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import PlainValidator

from ..errors import Problem
from ..units import parse_number, tidy


@dataclass(frozen=True)
class Thread:
    diameter: float
    pitch: float


def _trapezoidal(given: object) -> Thread:
    match = re.fullmatch(r"tr ?([\d.,]{1,8}) ?[x×*] ?([\d.,]{1,8})", tidy(str(given)).lower())
    if not match:
        raise ValueError(f'"{given}" is not a trapezoidal thread. Write it like "Tr 90x12"')
    thread = Thread(parse_number(match[1]), parse_number(match[2]))
    if not 0 < 2 * thread.pitch < thread.diameter:
        raise ValueError(f'"{given}" has no core. The pitch must be above zero and under half the diameter')
    return thread


TrapezoidalThread = Annotated[Thread, PlainValidator(_trapezoidal)]

# ISO 261, coarse pitch
COARSE_PITCHES = {
    5: 0.8, 6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5,
    36: 4, 39: 4, 42: 4.5, 45: 4.5, 48: 5, 52: 5, 56: 5.5, 60: 5.5, 64: 6,
}  # fmt: skip
SECOND_CHOICE = (14, 18, 22, 27, 33, 39, 45, 52, 60)  # ISO 262
BOLT_GRADES = ("4.6", "4.8", "5.6", "5.8", "6.8", "8.8", "9.8", "10.9", "12.9")


def metric_thread(given: object) -> Thread:
    match = re.fullmatch(r"m ?(\d{1,2})(?: ?[x×*] ?([\d.,]{1,4}))?", tidy(str(given)).lower())
    if match and (coarse := COARSE_PITCHES.get(int(match[1]))):
        pitch = parse_number(match[2]) if match[2] else coarse
        if 0 < pitch <= coarse:
            return Thread(int(match[1]), pitch)
    raise ValueError(f'"{given}" is not a metric bolt from M5 to M64. Write it like "M12" or "M12x1.5"')


@dataclass(frozen=True)
class BoltClass:
    """ISO 898-1: class a.b has a nominal yield strength of 10 a b MPa."""

    name: str
    yield_strength: float

    def problems(self, key: str, thread: Thread) -> Iterator[Problem]:
        if self.name == "9.8" and thread.diameter > 16:
            cause = f"class 9.8 exists only up to M16, and this is M{thread.diameter:g}"
            yield Problem(key, cause, "Choose class 8.8 or 10.9, or a smaller bolt")


def _bolt_class(given: object) -> BoltClass:
    grade = str(given).strip().replace(",", ".")
    if grade not in BOLT_GRADES:
        raise ValueError(f'"{given}" is not a bolt grade. Choose from: {", ".join(BOLT_GRADES)}')
    tensile, ratio = grade.split(".")
    return BoltClass(grade, 10.0 * int(tensile) * int(ratio))


MetricThread = Annotated[Thread, PlainValidator(metric_thread)]
BoltGrade = Annotated[BoltClass, PlainValidator(_bolt_class)]
