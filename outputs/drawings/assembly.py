"""The assembly drawing, with a balloon for each part and the parts list."""

from collections.abc import Sequence
from functools import partial

import cadquery as cq
import numpy as np
from numpy import ndarray

from ...geometry.drafting.projection import Direction, Projector, View
from ...geometry.drafting.sighting import Sight, edges_of
from ...geometry.model import Model
from ..wording import figure
from .bill import Item
from .dimensions import Dimension, dimension_side
from .paper import Paper
from .sheets import Content, Listing
from .symbols import balloon

_COLUMNS = {"item": 12, "part": 52, "qty": 11, "material or rating": 85, "kg each": 20}
_GAP = 16.0  # mm
_TOWARDS = np.array([0.62, -0.68, 0.39])
_RIGHT = np.cross((0, 0, 1), _TOWARDS) / np.hypot(*_TOWARDS[:2])
_OBLIQUE = Direction(_RIGHT, np.cross(_TOWARDS / np.linalg.norm(_TOWARDS), _RIGHT))
_FRONT = Direction(np.eye(3)[0], np.eye(3)[2])


def assembly_content(model: Model, items: Sequence[Item], marking: str, remarks: Sequence[str]) -> Content:
    placed = [
        (each.part.name, (each.part.simplified or each.part).solid.moved(each.location)) for each in model.placements
    ]
    projector = Projector(cq.Compound.makeCompound([solid for _, solid in placed]))
    views = [projector.view(direction, with_hidden=False) for direction in (_OBLIQUE, _FRONT)]
    extent = complex(np.diff(_corners(views[1]))[0])
    copies = {str(k): [solid for name, solid in placed if name == item.name] for k, item in enumerate(items, 1)}
    edges = {number: edges_of(solids, abs(extent) / 3000) for number, solids in copies.items() if solids}
    found = [Sight(view).anchors(edges) for view in views]
    anchors: list[dict[str, ndarray]] = [{}, {}]
    for number in edges:
        best = int(found[1][number][0] > found[0][number][0])
        anchors[best][number] = found[best][number][1]
    mass = sum(listed.mass * listed.quantity for listed in items)
    return Content(
        "assembly",
        [partial(_views, views, anchors, way) for way in (1, -1j)],
        extent,
        {"mass": f"{figure(mass)} kg", "quantity": "1"},
        ["Sizes in mm, in the pose that is drawn. Each made part has a sheet of its name.", *remarks],
        marking,
        _parts_list(items),
    )


def _corners(view: View) -> ndarray:
    x, y = (part(np.concatenate(view.visible)) for part in (np.real, np.imag))
    return np.array([complex(x.min(), y.min()), complex(x.max(), y.max())])


def _views(views: Sequence[View], anchors: Sequence[dict[str, ndarray]], way: complex, scale: float) -> Paper:
    """The front view stands beside the oblique one or below it, as `way` says."""
    oblique, front, whole = Paper(), Paper(), Paper()
    for paper, view, own in zip((oblique, front), views, anchors, strict=True):
        paper.draw("thin", *(scale * line for line in view.visible))
        paper.callouts += [balloon(number, scale * points) for number, points in own.items()]
    low, high = corners = _corners(views[1])
    for size, outward, edge in (((high - low).real, -1j, low.imag), ((high - low).imag, -1, low.real)):
        dimension_side(front, [Dimension(f"{size:.0f}", list(scale * corners[:, None]))], outward, -scale * edge)
    (low, high), (start, end) = oblique.bounds, front.bounds
    whole.add(oblique, 0)
    whole.add(
        front,
        complex(high.real + _GAP - start.real, high.imag - end.imag)
        if way == 1
        else complex(low.real - start.real, low.imag - _GAP - end.imag),
    )
    return whole


def _parts_list(items: Sequence[Item]) -> Listing:
    rows = [
        (str(k), item.name, str(item.quantity), item.rating or item.material, figure(item.mass, 3) * bool(item.mass))
        for k, item in enumerate(items, 1)
    ]
    return Listing(_COLUMNS, rows)
