"""What stands at the end of a leader: a text, a balloon, or a weld symbol by ISO 2553, system A."""

import math
from functools import partial

import numpy as np
from numpy import ndarray

from ...geometry.drafting.stock import rounded
from ...geometry.model import Seam
from .paper import RING, TEXT, Callout, Label, Paper, width_of

_HIGH = 3.6  # mm, of a weld's symbol
_APART = 1.1  # mm, from the reference line to the dashed one


def text_callout(text: str, anchors: ndarray, ways: ndarray | None = None) -> Callout:
    return Callout(partial(_text, text), anchors, ways)


def balloon(number: str, anchors: ndarray) -> Callout:
    radius = max(3.8, width_of(number) / 2 + 1.2)
    return Callout(partial(_balloon, number, radius), anchors, radius=radius)


def weld_callout(seam: Seam, anchors: ndarray) -> Callout:
    return Callout(partial(weld_symbol, seam), anchors)


def _text(text: str, side: int) -> Paper:
    paper, width = Paper(), width_of(text) + 2
    paper.draw("witness", [0, side * width])
    paper.labels.append(Label(text, complex(side * width / 2, 0.7 * TEXT)))
    return paper


def _balloon(number: str, radius: float, _side: int) -> Paper:
    paper = Paper()
    paper.draw("symbol", radius * RING)
    paper.labels.append(Label(number, 0j))
    return paper


def weld_symbol(seam: Seam, side: int) -> Paper:
    """A fillet with its throat rounded up, or a bevel butt weld. One that is alike on both sides has no dashed line."""
    paper, size = Paper(), f"a{math.ceil(10 * seam.throat - 1e-6) / 10:g}" * bool(seam.throat)
    length = width_of(size) + _HIGH + 8
    start = min(0, side * length) + 4
    paper.draw("symbol", [0, side * length], side * length + np.array([2.4 * side + 2.4j, 0, 2.4 * side - 2.4j]))
    if seam.is_all_round:
        paper.draw("symbol", 1.5 * RING)
    if not seam.is_on_both_sides:
        paper.draw("other side", [2 * side - 1j * _APART, side * (length - 0.5) - 1j * _APART])
    shape = np.array([0, 1j, 1, 0] if seam.throat else [1j, 0, 0.8 + 1j]) * _HIGH + start + width_of(size) + 0.7
    for up in (1, -1) if seam.is_on_both_sides else (1,):
        paper.draw("symbol", shape if up > 0 else shape.conjugate())
        paper.labels += [Label(size, complex(start + width_of(size) / 2, up * 0.65 * TEXT))] * bool(size)
    lines = [f"{seam.count} × " * (seam.count > 1) + " to ".join(filter(None, seam.pieces))]
    lines += [f"bevel {rounded(seam.throat)} deep where flush"] * (seam.is_flush and bool(seam.throat))
    for k, text in enumerate(lines):
        at = complex(side * (length + 3 + width_of(text, 2.8) / 2), 3.1 * ((len(lines) - 1) / 2 - k))
        paper.labels.append(Label(text, at, 2.8))
    return paper
