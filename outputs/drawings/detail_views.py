"""A detail of a section, at a larger scale and with its dimensions."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ...geometry.drafting.details import Detail
from ...geometry.drafting.stock import rounded
from .dimensions import Dimension, dimension_side
from .paper import Label, Paper
from .sheets import SCALES, scale_text
from .symbols import text_callout

_LARGEST = 62.0  # mm on the paper
_FOR_CALLOUTS = 12 + 4j


def detail_view(detail: Detail, letter: str, is_upright: bool, diameter_text: Callable[[complex], str]) -> Paper:
    """Its axis lies across the paper, unless it `is_upright`."""
    size = detail.window[1] - detail.window[0]
    scale = next((each for each in SCALES if each * max(size.real, size.imag) <= _LARGEST), SCALES[-1])

    def placed(points: object) -> np.ndarray:
        return scale * (1j * np.conj(np.array(points)) if is_upright else np.array(points))

    paper, outward, (low, high) = Paper(), 1 if is_upright else 1j, placed(detail.window)
    paper.draw("hatch", *map(placed, detail.loops))
    paper.draw("visible", *map(placed, detail.edges))
    chain = [Dimension(rounded((b - a).real), [placed([a]), placed([b])]) for a, b in pairwise(detail.steps)]
    dimension_side(paper, chain, outward, scale * detail.window[1].imag)
    paper.callouts += [text_callout(f"R{rounded(radius)}", placed([at])) for at, radius in detail.arcs]
    paper.callouts += [text_callout(diameter_text(at), placed([at])) for at in detail.diameters]
    title = f"{letter} ({scale_text(scale)})" + f", {len(detail.ends)} places" * (len(detail.ends) > 1)
    paper.labels.append(Label(title, complex((low + high).real / 2, paper.bounds[0].imag - 5), 4.0))
    paper.blocks = [(paper.bounds[0] - _FOR_CALLOUTS.real, paper.bounds[1] + _FOR_CALLOUTS)]
    return paper
