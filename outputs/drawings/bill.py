"""The bill of materials, and the cut list of its weldments."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...design.units import in_unit
from ...geometry.drafting.notes import Notes
from ...geometry.drafting.pieces import Piece, pieces_of
from ...geometry.drafting.stock import blank_of, rounded
from ...geometry.model import Model, Part
from ..wording import as_cell, figure
from .fasteners import hardware
from .part_views import PartViews

_BILL = "item", "part", "quantity", "material", "stock size (mm)", "mass each (kg)", "mass (kg)", "rating"
_CUTS = (
    "item", "part", "piece", "quantity", "material", "stock", "width (mm)", "length (mm)", "end cuts",
    "mass each (kg)", "files",
)  # fmt: skip


@dataclass(frozen=True)
class Item:
    """`mass` is that of one, in kg, as drawn. Only a bought-in item has a `rating`."""

    name: str
    quantity: int
    material: str = ""
    stock: str = ""
    mass: float = 0.0
    rating: str = ""
    pieces: Sequence[Piece] = ()
    is_section: bool = False

    def numbered(self, number: int) -> dict[str, Piece]:
        return {f"{number}.{k}": piece for k, piece in enumerate(self.pieces, 1)}


def _made(part: Part, count: int, views: PartViews, named: str) -> Item:
    item = Item(part.name, count, part.material, mass=in_unit(part.mass, "kg"))
    thickness, width, length = map(rounded, sorted(views.extent))
    if pieces := pieces_of(part):
        stock = f"{sum(len(piece.copies) for piece in pieces)} pieces, within {thickness} × {width} × {length}"
        return replace(item, stock=stock, pieces=pieces)
    if named:
        return replace(item, stock=f"{named}, {length} overall")
    blank = blank_of(views.part.solid)
    return replace(item, stock=blank.size, is_section=blank.is_section)


def items_of(model: Model, notes: Notes, made: Mapping[str, PartViews]) -> list[Item]:
    """Made parts first."""
    items = []
    for name, part in model.parts.items():
        count = sum(placement.part.name == name for placement in model.placements)
        if rating := notes.bought.get(name) or part.rating:
            items.append(Item(name, count, mass=in_unit(part.mass, "kg"), rating=rating))
        elif name in made:
            items.append(_made(part, count, made[name], notes.stock.get(name, "")))
    items += [Item(name, 1, rating=rating) for name, rating in notes.bought.items() if name not in model.parts]
    for part in model.parts.values():
        items += [Item(name, count, rating=text) for (name, text), count in hardware(part.bolts).items()]
    return sorted(items, key=lambda item: bool(item.rating))


def mass_text(piece: Piece, digits: int = 4) -> str:
    return figure(in_unit(piece.mass, "kg"), digits)


def write_bill(items: Sequence[Item], path: Path) -> None:
    _write([_BILL, *(row for number, item in enumerate(items, 1) for row in _bill_rows(number, item))], path)


def _bill_rows(number: int, item: Item) -> Iterator[Sequence[object]]:
    """A piece has no total mass, so that the column adds up to the whole."""
    masses = (figure(mass) * bool(mass) for mass in (item.mass, item.mass * item.quantity))
    yield number, item.name, item.quantity, item.material, item.stock, *masses, item.rating
    for sub, piece in item.numbered(number).items():
        yield (
            sub,
            piece.name,
            item.quantity * len(piece.copies),
            piece.material,
            piece.blank.size,
            mass_text(piece),
            "",
            "",
        )


def write_cut_list(items: Sequence[Item], files: Mapping[Piece, Sequence[str]], path: Path) -> None:
    """Its quantities are for the whole machine."""
    rows: list[Sequence[object]] = [_CUTS]
    for number, item in enumerate(items, 1):
        for sub, piece in item.numbered(number).items():
            blank, count = piece.blank, item.quantity * len(piece.copies)
            cut = blank.stock, rounded(blank.width) * bool(blank.width), rounded(blank.length), blank.ends
            rows.append(
                [sub, item.name, piece.name, count, piece.material, *cut, mass_text(piece), " ".join(files[piece])]
            )
    _write(rows, path)


def _write(rows: Iterable[Sequence[object]], path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(as_cell, row) for row in rows)
