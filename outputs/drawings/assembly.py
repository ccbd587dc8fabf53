"""The assembly drawing, with a balloon for each part and the parts list."""

from collections.abc import Sequence

import cadquery as cq
import numpy as np

from ...geometry.drafting.projection import Direction, Projector
from ...geometry.model import Model
from ..wording import figure
from .bill import Item
from .dimensions import Dimension, dimension_side
from .paper import Label, Paper
from .sheets import BLOCK_CORNER, Title, sheet

_BALLOON = 4.0
_COLUMNS = {"item": 12, "part": 52, "qty": 11, "material or rating": 85, "kg each": 20}
_FRONT = Direction(np.eye(3)[0], np.eye(3)[2])


def assembly_sheet(model: Model, items: Sequence[Item], title: Title) -> Paper:
    placed = [placement.part.solid.moved(placement.location) for placement in model.placements]
    whole = cq.Compound.makeCompound(placed)
    towards = np.array([0.62, -0.68, 0.39])
    right = np.cross((0, 0, 1), towards) / np.hypot(*towards[:2])
    oblique, projector = Direction(right, np.cross(towards / np.linalg.norm(towards), right)), Projector(whole)
    seen, front = (projector.view(direction, with_hidden=False) for direction in (oblique, _FRONT))
    anchors = {}
    for number, item in enumerate(items, 1):
        copies = [
            solid for solid, placement in zip(placed, model.placements, strict=True) if placement.part.name == item.name
        ]
        if corners := [vertex.toTuple() for solid in copies for vertex in solid.Vertices()]:
            anchors[number] = _in_sight(np.array(corners), oblique, np.concatenate(seen.visible))
    x, z = (part(np.concatenate(front.visible)) for part in (np.real, np.imag))
    corners = np.array([complex(x.min(), z.min()), complex(x.max(), z.max())])

    def draw(scale: float) -> Paper:
        paper, below = Paper(), Paper()
        paper.draw("thin", *(scale * line for line in seen.visible))
        _balloons(paper, {number: scale * at for number, at in anchors.items()})
        below.draw("thin", *(scale * line for line in front.visible))
        for size, outward, edge in zip(
            (np.ptp(x), np.ptp(z)), (-1j, -1), (corners[0].imag, corners[0].real), strict=True
        ):
            dimension_side(below, [Dimension(f"{size:.0f}", list(scale * corners[:, None]))], outward, -scale * edge)
        (low, high), (start, end) = paper.bounds, below.bounds
        centred = (low + high - start - end) / 2
        is_tall = np.ptp(z) > 2 * np.ptp(x)
        paper.add(
            below,
            complex(high.real + 8 - start.real, centred.imag)
            if is_tall
            else complex(centred.real, low.imag - 8 - end.imag),
        )
        return paper

    mass = sum(listed.mass * listed.quantity for listed in items)
    paper = sheet(
        draw, complex(corners[1] - corners[0]), title, "assembly", {"mass": f"{figure(mass)} kg", "quantity": "1"}, True
    )
    _parts_list(paper, items)
    return paper


def _in_sight(corners: np.ndarray, direction: Direction, visible: np.ndarray) -> complex:
    """The nearest of a part's corners that a visible line ends at, or else the nearest of all."""
    flat = direction.flat(corners[np.argsort(-corners @ direction.towards_eye)])[:200]
    return complex(flat[np.argmax(abs(flat[:, None] - visible).min(axis=1) < 0.05)])


def _balloons(paper: Paper, anchors: dict[int, complex]) -> None:
    (low, high), order = paper.bounds, sorted(anchors, key=lambda number: anchors[number].real)
    for side, column in ((-1, order[: len(order) // 2]), (1, order[len(order) // 2 :])):
        pitch = max((high - low).imag / max(len(column), 1), 2.3 * _BALLOON)
        for k, number in enumerate(sorted(column, key=lambda number: anchors[number].imag)):
            at = complex(
                (high if side > 0 else low).real + 12 * side,
                (low + high).imag / 2 + (k - (len(column) - 1) / 2) * pitch,
            )
            ring, way = np.exp(2j * np.pi * np.arange(25) / 24), anchors[number] - at
            paper.draw("witness", at + _BALLOON * ring, [at + _BALLOON * way / abs(way), anchors[number]])
            paper.draw("head", anchors[number] + 0.6 * ring)
            paper.labels.append(Label(str(number), at))


def _parts_list(paper: Paper, items: Sequence[Item]) -> None:
    rows = [
        (
            str(number),
            item.name,
            str(item.quantity),
            item.rating or item.material,
            figure(item.mass, 3) * bool(item.mass),
        )
        for number, item in enumerate(items, 1)
    ]
    height = min(6.0, 230 / (len(rows) + 1))
    for k, row in enumerate([tuple(_COLUMNS), *rows]):
        corner = BLOCK_CORNER + 1j * k * height
        for text, width in zip(row, _COLUMNS.values(), strict=True):
            paper.box("thin", corner, corner + complex(width, height))
            paper.write(text, corner + complex(1, height / 2), width - 2, 2.9)
            corner += width
