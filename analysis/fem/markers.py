"""A case's loads and supports, as the pictures draw them."""

import math

import numpy as np
from numpy import ndarray

from ...design.figures import figure
from .element import unit, vector
from .problem import ZERO, BodyLoad, FaceLoad, Moment, Pressure, Support
from .results import Marker
from .solving.solution import StressField

_ARROWS = 24


def markers_of(field: StressField) -> list[Marker]:
    loads = [
        _body_load(field, load) if isinstance(load, BodyLoad) else _face_load(field, load) for load in field.case.loads
    ]
    return [*loads, *(_support(field, support) for support in field.case.supports)]


def _body_load(field: StressField, load: BodyLoad) -> Marker:
    moments = field.mesh.node_moments.sum(axis=0)
    total = field.loader.forces(load).sum(axis=0)
    causes = ["own weight"] * any(load.gravity) + ["inertia"] * any(load.spin)
    label = f"{' and '.join(causes)}: {np.linalg.norm(total):.0f} N"
    return Marker("load", label, [vector(moments[1:] / moments[0])], [vector(unit(total))])


def _face_load(field: StressField, load: FaceLoad) -> Marker:
    points, traction = field.loader.patch(load.face).points.reshape(-1, 3), field.loader.traction(load).reshape(-1, 3)
    size = np.linalg.norm(traction, axis=1)
    strong = np.flatnonzero(size > 0.2 * size.max())
    chosen = strong[_spread_out(points[strong])]
    match load:
        case Pressure():
            amount = f"{figure(load.pressure)} MPa"
        case Moment():
            amount = f"{figure(math.hypot(*load.moment) / 1e6)} kN·m"
        case _:
            amount = f"{figure(math.hypot(*load.force) / 1e3)} kN"
    arrows = [vector(arrow / size.max()) for arrow in traction[chosen]]
    return Marker("load", f"{load.face}: {amount}", list(map(vector, points[chosen])), arrows)


def _support(field: StressField, support: Support) -> Marker:
    points = field.mesh.points[field.mesh.nodes_of(support.face)]
    chosen = list(map(vector, points[_spread_out(points)]))
    return Marker("support", f"{support.face}: {support.kind}", chosen, [ZERO] * len(chosen))


def _spread_out(points: ndarray) -> list[int]:
    """A few of the points, as far from each other as may be."""
    chosen, distance = [], np.full(len(points), np.inf)
    for _ in range(min(_ARROWS, len(points))):
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return chosen
