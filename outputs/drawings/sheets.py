"""A3 sheets: the frame, the title block, the notes and the list, and the largest scale that leaves room for them."""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ...design.schema import Project
from .paper import LETTER, Paper
from .space import Box, Space, free_shift

SIZE = 420 + 297j
_MARGIN, _ROW, _BLOCK, _NOTE = 10.0, 9.0, 180.0, 3.0
_FRAME = _MARGIN * (1 + 1j), SIZE - _MARGIN * (1 + 1j)
_ROOM = _FRAME[0] + 5 + 5j, _FRAME[1] - 5 - 5j
_BLOCK_CORNER = complex(SIZE.real - _MARGIN - _BLOCK, _MARGIN + 4 * _ROW)  # its upper left
_STEPS = 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10, 12  # more than ISO 5455 has, whose steps can leave most of a sheet empty
SCALES = [20, 10, 5, 4, 3, 2, 1.5, 1, *(1 / (step * 10**power) for power in range(5) for step in _STEPS)]
_LARGEST = 5  # of a whole part
_TRIES = 3  # scales at which the views fit, to find one at which the callouts do too
_MOST_NOTES = 16


@dataclass(frozen=True)
class Title:
    design: str
    project: Project


@dataclass(frozen=True)
class Listing:
    """It stands on the title block. `columns` has each one's width."""

    columns: Mapping[str, float] = field(default_factory=dict)
    rows: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Content:
    """Each of the `layouts` draws the views at a scale, and `extent` is the least room that they take at full size."""

    name: str
    layouts: Sequence[Callable[[float], Paper]]
    extent: complex
    facts: Mapping[str, str]
    notes: Sequence[str]
    marking: str = ""
    listing: Listing = Listing()
    insets: Sequence[Paper] = ()


def scale_text(scale: float) -> str:
    return f"{scale:g}:1" if scale > 1 else f"1:{1 / scale:g}"


def sheet(content: Content, title: Title) -> Paper:
    fixed = [_notes(content), _listing(content.listing)]
    taken = [fixed[0].bounds, (complex(_BLOCK_CORNER.real, _MARGIN), fixed[1].bounds[1])]
    tried = []
    for paper, scale in _arrangements(content, taken):
        tried.append((_misplaced(paper, taken), -scale, paper))
        if not tried[-1][0] or len(tried) == _TRIES:
            break
    _, scale, paper = min(tried, key=lambda each: each[:2])
    for block in (*fixed, _title_block(content, title, -scale)):
        paper.add(block, 0)
    paper.box("visible", *_FRAME)
    return paper


def _arrangements(content: Content, taken: list[Box]) -> Iterator[tuple[Paper, float]]:
    """The views and the details on the sheet, at each scale that they fit at. At the last, however they fall."""
    room, extent = _ROOM[1] - _ROOM[0], content.extent
    for scale in (each for each in SCALES if each <= _LARGEST):
        if scale * extent.real < room.real and scale * extent.imag < room.imag:
            for layout in content.layouts:
                if paper := _arranged(layout(scale), content.insets, taken):
                    yield paper, scale
    paper, views = Paper(), content.layouts[0](SCALES[-1])
    paper.add(views, (SIZE - sum(views.bounds)) / 2)
    yield paper, SCALES[-1]


def _arranged(views: Paper, insets: Sequence[Paper], taken: list[Box]) -> Paper | None:
    """With the views as near to the middle as the details allow."""
    middle = SIZE / 2 + 18j
    for towards in (middle, middle - 30, middle - 70 + 30j, 1j * SIZE.imag)[: 4 if insets else 1]:
        paper = Paper()
        for each, goal in ((views, towards), *((inset, complex(0.8 * SIZE.real, 0.4 * SIZE.imag)) for inset in insets)):
            if (shift := free_shift(each.blocks, _ROOM, [*taken, *paper.blocks], goal)) is None:
                break
            paper.add(each, shift)
        else:
            return paper
    return None


def _misplaced(paper: Paper, taken: Sequence[Box]) -> int:
    """Places the callouts, and counts those that found no room."""
    if not paper.callouts:
        return 0
    space = Space(paper, *_FRAME)
    for box in taken:
        space.reserve(*box)
    callouts, paper.callouts = paper.callouts, []
    return sum(not space.place(callout) for callout in callouts)


def _notes(content: Content) -> Paper:
    paper, room = Paper(), _BLOCK_CORNER.real - _MARGIN - 6
    notes = list(content.notes)
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES - 1 :] = [f"{len(notes) - _MOST_NOTES + 1} more notes have no room: see the design file."]
    width = int(room / (LETTER * _NOTE))
    lines = [line for note in notes for line in textwrap.wrap(note, width, subsequent_indent="  ", max_lines=3)]
    for k, line in enumerate(reversed(lines)):
        paper.write(line, complex(_MARGIN + 3, _MARGIN + 4 + 4.4 * k), room, _NOTE)
    paper.write(content.marking, complex(_MARGIN + 3, _MARGIN + 6 + 4.4 * len(lines)), room, 4.2)
    return paper


def _listing(listing: Listing) -> Paper:
    paper, height = Paper(), min(5.5, 200 / (len(listing.rows) + 1))
    paper.draw("thin", [_BLOCK_CORNER, _BLOCK_CORNER + _BLOCK])
    for k, row in enumerate([tuple(listing.columns), *listing.rows] if listing.rows else []):
        corner = _BLOCK_CORNER + 1j * k * height
        for text, width in zip(row, listing.columns.values(), strict=True):
            paper.box("thin", corner, corner + complex(width, height))
            paper.write(text, corner + complex(1, height / 2), width - 2, min(2.8, 0.7 * height))
            corner += width
    return paper


def _title_block(content: Content, title: Title, scale: float) -> Paper:
    paper, project, facts = Paper(), title.project, content.facts
    rows = [
        {"project": project.title or title.design},
        {"part": content.name, "stock": facts.get("stock", "")},
        {key: facts.get(key, "") for key in ("material", "mass", "quantity")} | {"scale": scale_text(scale)},
        {"author": project.author, "checker": project.checker, "revision": project.revision},
    ]
    for k, row in enumerate(rows):
        width = _BLOCK / len(row)
        for n, (heading, text) in enumerate(row.items()):
            corner = _BLOCK_CORNER + complex(n * width, -k * _ROW)
            paper.box("thin", corner, corner + complex(width, -_ROW))
            paper.write(heading, corner + 1 - 1.7j, width - 2, 2.0)
            paper.write(text, corner + 1 - 5.8j, width - 2, 3.8)
    return paper
