"""A CAD shape as the triangles and lines that the page draws."""

import base64
from typing import Any

import cadquery as cq
import numpy as np

from ....outputs.files.step import triangles

_CURVE_POINTS = 25


def packed(values: Any) -> str:
    return base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()


def corners_of(shape: cq.Shape) -> np.ndarray:
    points, cells = triangles(shape)
    return points[cells.reshape(-1, 3)]


def body_of(shape: cq.Shape) -> dict[str, Any]:
    edges: list[Any] = [edge for edge in shape.Edges() if edge.Length() > 1e-6]
    lines = (edge.positions(np.linspace(0, 1, 2 if edge.geomType() == "LINE" else _CURVE_POINTS)) for edge in edges)
    ends = [point.toTuple() for line in lines for pair in zip(line, line[1:], strict=False) for point in pair]
    return {"corners": packed(corners_of(shape)), "outline": packed(ends)}
