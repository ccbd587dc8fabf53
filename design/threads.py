"""Screw threads by their designation."""

import re
from dataclasses import dataclass
from typing import Annotated

from pydantic import PlainValidator

from .units import parse_number, tidy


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
