"""A part's bolts, nuts and washers, as they are ordered and as a drawing calls them up."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...design.catalogues.fasteners import NUT_HEIGHT, WASHER_HEIGHT
from ...geometry.model import Bolt
from ..wording import figure

_INCH = 25.4


def _length(bolt: Bolt) -> str:
    """A stock length that leaves two threads beyond the nut. A screw must fill the thread that was checked, and no more."""
    fastener = bolt.fastener
    step, washer = _INCH / 4 if fastener.size.is_inch else 5.0, WASHER_HEIGHT * fastener.diameter * fastener.has_washers
    if bolt.is_tapped:
        length = washer + bolt.plies[-1].end
        return f"{length / _INCH:.2f} in" if fastener.size.is_inch else f"{length:.0f}"
    steps = math.ceil((2 * washer + bolt.grip + NUT_HEIGHT * fastener.diameter + 2 * fastener.size.thread.pitch) / step)
    if not fastener.size.is_inch:
        return f"{steps * step:g}"
    whole, quarters = divmod(steps, 4)
    return " ".join([str(each) for each in (whole, Fraction(quarters, 4)) if each] + ["in"])


def designation(bolt: Bolt) -> str:
    return f"{bolt.fastener.size.name} × {_length(bolt)}, {bolt.fastener.property_class}"


def hardware(bolts: Sequence[Bolt]) -> Counter[tuple[str, str]]:
    """How many there are of each item, by its name and its description."""
    counts = Counter[tuple[str, str]]()
    for bolt in bolts:
        fastener, nuts = bolt.fastener, int(not bolt.is_tapped)
        counts["bolt", designation(bolt) + ", plain shank through the holes" * fastener.has_shank] += 1
        counts["nut", f"{fastener.size.name}, to suit {fastener.property_class}"] += nuts
        counts["washer", f"for {fastener.size.name}"] += (1 + nuts) * fastener.has_washers
    return +counts


def drawing_notes(bolts: Sequence[Bolt]) -> Iterator[str]:
    def note(bolt: Bolt) -> str:
        tightening = f"preload {figure(bolt.preload / 1e3, 3)} kN" if bolt.preload else "snug tight"
        holes = f"holes Ø{figure(bolt.plies[0].diameter)}" + ", into tapped holes" * bolt.is_tapped
        return f"{designation(bolt)} ({bolt.name.rpartition('/')[0]}), {holes}, {tightening}. The outer circle is the seat."

    return (f"Bolts: {count} × {text}" for text, count in Counter(map(note, bolts)).items())
