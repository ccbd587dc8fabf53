"""A model's drawings, and the files that they go into."""

from collections.abc import Collection, Iterator
from functools import cached_property
from pathlib import Path

import typst

from ...geometry.drafting.notes import Notes
from ...geometry.model import Model
from ..fonts import font_folder
from ..wording import figure
from .assembly import assembly_sheet
from .bill import Item, items_of, write_bill
from .dxf import write_dxf
from .fasteners import drawing_notes
from .paper import Paper
from .part_views import PartViews, as_figure, as_key
from .sheets import SIZE, Title, sheet

_SKETCH = 230 + 170j
_AS_PDF = (
    b'#set page(paper: "a3", flipped: true, margin: 0pt)\n#image(bytes(sys.inputs.svg), format: "svg", width: 100%)'
)


class Drawings:
    """With `only`, of just those parts. The views `as_placed` are in the axes of the loads, and those `made` are drawn."""

    def __init__(self, model: Model, notes: Notes, title: Title, only: Collection[str] = ()) -> None:
        self._model, self._notes, self._title, self._is_whole = model, notes, title, not only
        self.as_placed = {
            name: PartViews(part, notes.sizes.get(name, ()))
            for name, part in model.parts.items()
            if name not in notes.bought and (not only or name in model.members(only))
        }
        self.made = {name: views.squared for name, views in self.as_placed.items()}

    @cached_property
    def items(self) -> list[Item]:
        return items_of(self._model, self._notes, self.made)

    def sheets(self) -> Iterator[tuple[str, Paper]]:
        for item in (listed for listed in self.items if listed.name in self.made):
            views = self.made[item.name]
            facts = {
                "material": item.material,
                "stock": item.stock,
                "mass": f"{figure(item.mass)} kg",
                "quantity": str(item.quantity),
            }
            if item.name in self._notes.stand_ins:
                facts["warning"] = f"A STAND-IN, NOT TO BE MADE AS DRAWN. The checks are for {item.stock}."
            yield (
                item.name,
                sheet(
                    lambda scale, part_views=views: part_views.paper(scale, as_figure),
                    _extent(views),
                    self._title,
                    item.name,
                    facts,
                    notes=list(drawing_notes(self._model.parts[item.name].bolts)),
                ),
            )
        if self._is_whole and len(self._model.placements) > 1:
            yield "assembly", assembly_sheet(self._model, self.items, self._title)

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
        if self._is_whole:
            write_bill(self.items, folder / "bill-of-materials.csv")


def _as_pdf(svg: str) -> bytes:
    """Reading all the system's fonts for each sheet would be slow, so Typst gets only those that the text needs."""
    with font_folder(svg) as fonts:
        return typst.compile(_AS_PDF, sys_inputs={"svg": svg}, font_paths=[fonts], ignore_system_fonts=True)  # type: ignore


def _extent(views: PartViews) -> complex:
    length, height, depth = views.extent[list(views.axes)]
    return complex(length + depth, height + depth)
