"""A model's drawings, and the files that they go into."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import typst

from ...geometry.drafting.notes import Notes
from ...geometry.drafting.pieces import Piece
from ...geometry.model import Model, Part
from ..fonts import font_folder
from ..wording import file_names
from .assembly import assembly_content
from .bill import Item, items_of, write_bill, write_cut_list
from .dxf import facing, write_dxf
from .paper import Paper
from .part_sheets import marking_text, part_content, piece_content
from .part_views import PartViews, as_key
from .sheets import SIZE, Title, sheet

_MOST_PIECE_SHEETS = 24  # of one part
_SKETCH = 230 + 170j
_AS_PDF = (
    b'#set page(paper: "a3", flipped: true, margin: 0pt)\n#image(bytes(sys.inputs.svg), format: "svg", width: 100%)'
)


class Drawings:
    """With `only`, of just those parts. The views `as_placed` are in the axes of the loads, and those `made` are drawn."""

    def __init__(self, model: Model, notes: Notes, title: Title, only: Collection[str] = ()) -> None:
        self._model, self._notes, self._title, self._is_whole = model, notes, title, not only
        self.as_placed = {
            name: PartViews(_as_drawn(part, notes), notes.sizes.get(name, ()))
            for name, part in model.parts.items()
            if name not in notes.bought and not part.rating and (not only or name in model.members(only))
        }
        self.made = {name: views.squared for name, views in self.as_placed.items()}

    @cached_property
    def items(self) -> list[Item]:
        return items_of(self._model, self._notes, self.made)

    @cached_property
    def _stems(self) -> dict[Piece, str]:
        """The name of each piece's files, which starts with its part's."""
        keys = {piece: f"{item.name}/{piece.names[0]}" for item in self.items for piece in item.pieces}
        keys = {piece: key + " " * k for k, (piece, key) in enumerate(keys.items())}  # unlike pieces may share a name
        names = file_names(keys.values())
        return {piece: names[key] for piece, key in keys.items()}

    @cached_property
    def _drawn_pieces(self) -> set[Piece]:
        """A large frame's heaviest ones."""
        shaped = ([piece for piece in item.pieces if self._needs_sheet(item, piece)] for item in self.items)
        return {piece for own in shaped for piece in sorted(own, key=lambda each: -each.mass)[:_MOST_PIECE_SHEETS]}

    def _needs_sheet(self, item: Item, piece: Piece) -> bool:
        return not piece.blank.is_plain or any(f"{item.name}/{name}" in self._notes.fits for name in piece.names)

    def sheets(self) -> Iterator[tuple[str, Paper]]:
        """Each with the name of its files."""
        for number, item in enumerate(self.items, 1):
            if views := self.made.get(item.name) if not item.rating else None:
                yield item.name, sheet(part_content(number, item, views, self._notes), self._title)
                for sub, piece in item.numbered(number).items():
                    if piece in self._drawn_pieces:
                        content = piece_content(sub, piece, item, self._notes, bool(views.part.seams))
                        yield self._stems[piece], sheet(content, self._title)
        if self._is_whole and len(self._model.placements) > 1:
            marking = marking_text(self._notes, f"the {self._notes.marked.replace('_', ' ')}")
            content = assembly_content(self._model, self.items, marking, self._notes.remarks.get("assembly", ()))
            yield "assembly", sheet(content, self._title)

    def sketches(self) -> dict[str, Paper]:
        """Labelled with the design's keys. A part is left out if others show all of its keys."""
        shown, sketches = set(), {}
        for name, views in sorted(self.made.items(), key=lambda item: -len(item[1].sizes)):
            if (keys := {size.key for size in views.sizes} - {""}) - shown:
                extent = _extent(views)
                sketches[name] = views.paper(
                    min(0.65 * _SKETCH.real / extent.real, 0.55 * _SKETCH.imag / extent.imag), as_key
                )
                shown |= keys
        return sketches

    def write(self, folder: Path) -> None:
        (drawings_folder := folder / "drawings").mkdir(exist_ok=True)
        for name, paper in self.sheets():
            (drawings_folder / f"{name}.svg").write_bytes(svg := paper.svg(SIZE))
            (drawings_folder / f"{name}.pdf").write_bytes(_as_pdf(svg.decode()))
        for name, views in self.made.items():
            if views.flat_face:
                write_dxf(views.flat_face, views.front, drawings_folder / f"{name}.dxf")
        for piece, stem in self._stems.items():
            if side := piece.blank.side:
                write_dxf(side, facing(side), drawings_folder / f"{stem}.dxf")
        if self._is_whole:
            write_bill(self.items, folder / "bill-of-materials.csv")
        if self._is_whole and self._stems:
            write_cut_list(self.items, {piece: self._files(piece) for piece in self._stems}, folder / "cut-list.csv")

    def _files(self, piece: Piece) -> list[str]:
        kinds = ["pdf"] * (piece in self._drawn_pieces) + ["dxf"] * bool(piece.blank.side)
        return [f"{self._stems[piece]}.{kind}" for kind in kinds]


def _as_drawn(part: Part, notes: Notes) -> Part:
    """A thread is drawn by its convention, on the plain solid."""
    return replace(part, solid=part.simplified.solid) if part.simplified and part.name in notes.threads else part


def _as_pdf(svg: str) -> bytes:
    """Reading all the system's fonts for each sheet would be slow, so Typst gets only those that the text needs."""
    with font_folder(svg) as fonts:
        return typst.compile(_AS_PDF, sys_inputs={"svg": svg}, font_paths=[fonts], ignore_system_fonts=True)  # type: ignore


def _extent(views: PartViews) -> complex:
    length, height, depth = views.extent[list(views.axes)]
    return complex(length + depth, height + depth)
