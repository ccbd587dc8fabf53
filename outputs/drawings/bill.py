"""The bill of materials."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...design.units import in_unit
from ...geometry.drafting.notes import Notes
from ...geometry.model import Model
from ..wording import as_cell, figure
from .fasteners import hardware
from .part_views import PartViews


@dataclass(frozen=True)
class Item:
    """`mass` is that of one, in kg, as drawn. Only a bought-in item has a `rating`."""

    name: str
    quantity: int
    material: str = ""
    stock: str = ""
    mass: float = 0.0
    rating: str = ""


def _stock(views: PartViews, named: str) -> str:
    thickness, width, length = (f"{round(size, 1):g}" for size in sorted(views.extent))
    bars = [
        bore for bore in views.gauge.bores if bore.is_whole and (abs(views.extent - 2 * bore.radius) < 0.01).sum() > 1
    ]
    if named:
        return f"{named}, {length} overall"
    if bars and not views.flat_face:
        return f"round Ø{round(2 * bars[0].radius, 1):g} × {round(views.extent[bars[0].axis], 1):g}"
    return f"plate {thickness} × {width} × {length}" if views.flat_face else f"within {thickness} × {width} × {length}"


def items_of(model: Model, notes: Notes, made: Mapping[str, PartViews]) -> list[Item]:
    """Made parts first."""
    items = []
    for name, part in model.parts.items():
        count, mass = sum(placement.part.name == name for placement in model.placements), in_unit(part.mass, "kg")
        if name in notes.bought:
            items.append(Item(name, count, mass=mass, rating=notes.bought[name]))
        elif name in made:
            stock = notes.stand_ins.get(name) or _stock(made[name], notes.stock.get(name, ""))
            items.append(Item(name, count, part.material, stock, mass))
    items += [Item(name, 1, rating=rating) for name, rating in notes.bought.items() if name not in model.parts]
    for part in model.parts.values():
        items += [Item(name, count, rating=text) for (name, text), count in hardware(part.bolts).items()]
    return sorted(items, key=lambda item: bool(item.rating))


def write_bill(items: Sequence[Item], path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["item", "part", "quantity", "material", "stock size (mm)", "mass each (kg)", "mass (kg)", "rating"]
        )
        for number, item in enumerate(items, 1):
            masses = (figure(mass) * bool(mass) for mass in (item.mass, item.mass * item.quantity))
            writer.writerow(
                [number, item.name, item.quantity, as_cell(item.material), item.stock, *masses, item.rating]
            )
