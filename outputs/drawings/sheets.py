"""A3 sheets: the frame, the title block and the scale."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ...design.schema import Project
from .paper import Paper

SIZE = 420 + 297j
_MARGIN, _ROW, _BLOCK = 10.0, 9.0, 180.0
BLOCK_CORNER = complex(SIZE.real - _MARGIN - _BLOCK, _MARGIN + 4 * _ROW)  # its upper left
_SCALES = sorted(
    (step * 10.0**power for power in range(-4, 2) for step in (1, 2, 4, 5) if step != 4 or power < 0), reverse=True
)
_CAVEAT = "A sketch for design, with no tolerances, finishes or weld symbols. Sizes in mm. First-angle projection."


@dataclass(frozen=True)
class Title:
    design: str
    project: Project


def _fitted(draw: Callable[[float], Paper], extent: complex, room: complex) -> tuple[Paper, float]:
    """At the largest usual scale that fits. `extent` is that of the views themselves, at full size."""
    fitting = [scale for scale in _SCALES if scale * extent.real < room.real and scale * extent.imag < room.imag]
    scales = fitting or _SCALES[-1:]
    for scale in scales[:-1]:
        low, high = (paper := draw(scale)).bounds
        if (high - low).real < room.real and (high - low).imag < room.imag:
            return paper, scale
    return draw(scales[-1]), scales[-1]


def sheet(
    draw: Callable[[float], Paper],
    extent: complex,
    title: Title,
    name: str,
    facts: Mapping[str, str],
    is_narrow: bool = False,
    notes: Sequence[str] = (),
) -> Paper:
    """A narrow drawing leaves room above the title block."""
    low = complex(_MARGIN + 4, _MARGIN + 10 if is_narrow else max(BLOCK_CORNER.imag, _MARGIN + 12 + 6 * len(notes)) + 4)
    high = complex(BLOCK_CORNER.real - 4 if is_narrow else SIZE.real - _MARGIN - 4, SIZE.imag - _MARGIN - 4)
    (views, scale), paper, project = _fitted(draw, extent, high - low), Paper(), title.project
    paper.add(views, (low + high - sum(views.bounds)) / 2)
    paper.box("visible", _MARGIN * (1 + 1j), SIZE - _MARGIN * (1 + 1j))
    paper.write(_CAVEAT, complex(_MARGIN + 3, _MARGIN + 4), BLOCK_CORNER.real - _MARGIN - 6)
    paper.write(facts.get("warning", ""), complex(_MARGIN + 3, _MARGIN + 12), BLOCK_CORNER.real - _MARGIN - 6, 4.5)
    for k, note in enumerate(reversed(notes)):
        paper.write(note, complex(_MARGIN + 3, _MARGIN + 12 + 6 * k), BLOCK_CORNER.real - _MARGIN - 6, 3.5)
    rows = [
        {"project": project.title or title.design},
        {"part": name, "stock": facts.get("stock", "")},
        {key: facts.get(key, "") for key in ("material", "mass", "quantity")}
        | {"scale": f"{scale:g}:1" if scale > 1 else f"1:{1 / scale:g}"},
        {"author": project.author, "checker": project.checker, "revision": project.revision},
    ]
    for k, row in enumerate(rows):
        width = _BLOCK / len(row)
        for n, (heading, text) in enumerate(row.items()):
            corner = BLOCK_CORNER + complex(n * width, -k * _ROW)
            paper.box("thin", corner, corner + complex(width, -_ROW))
            paper.write(heading, corner + 1 - 1.7j, width - 2, 2.0)
            paper.write(text, corner + 1 - 5.8j, width - 2, 3.8)
    return paper
