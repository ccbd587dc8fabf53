"""A CAD shape as the triangles and lines that the page draws."""

import base64
from functools import lru_cache
from io import BytesIO
from typing import Any

import cadquery as cq
import numpy as np

from ....geometry.model import brep
from ....outputs.files.step import triangles

_CURVE_POINTS = 25


def packed(values: Any) -> str:
    return base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()


def corners_of(shape: cq.Shape) -> np.ndarray:
    points, cells = triangles(shape)
    return points[cells.reshape(-1, 3)]


@lru_cache(64)
def _body_of_brep(content: bytes) -> dict[str, Any]:
    return body_of(cq.Shape.importBrep(BytesIO(content)))


def remembered_body_of(shape: cq.Shape) -> dict[str, Any]:
    """One dimension changes few of a machine's parts, and their triangles take as long as the solids."""
    return _body_of_brep(brep(shape))


def body_of(shape: cq.Shape) -> dict[str, Any]:
    edges: list[Any] = [edge for edge in shape.Edges() if edge.Length() > 1e-6]
    lines = (edge.positions(np.linspace(0, 1, 2 if edge.geomType() == "LINE" else _CURVE_POINTS)) for edge in edges)
    ends = [point.toTuple() for line in lines for pair in zip(line, line[1:], strict=False) for point in pair]
    return {"corners": packed(corners_of(shape)), "outline": packed(ends)}
