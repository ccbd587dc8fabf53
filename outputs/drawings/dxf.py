"""A flat plate's outline at full size, for cutting."""

import cmath
import math
from pathlib import Path

import cadquery as cq
import numpy as np
from ezdxf.filemanagement import new

from ...geometry.drafting.projection import Direction, chained, points_of
from ...geometry.drafting.stock import corners_of

_SAG = 0.002  # mm, of the chords that stand in for a curve which is no arc


def facing(face: cq.Face) -> Direction:
    """For a face that is square to an axis, with its length across."""
    length, width, _ = np.argsort(-np.ptp(corners_of(face), axis=0), kind="stable")
    return Direction(np.eye(3)[length], np.eye(3)[width])


def write_dxf(face: cq.Face, direction: Direction, path: Path) -> None:
    """Each loop is one closed polyline, whose arcs are true ones."""
    document = new("R2010", units=4)  # millimetres
    for wire in face.Wires():
        edges, corners = wire.Edges(), []
        for k, piece in chained([_points(edge, direction) for edge in edges]):
            is_arc = edges[k].geomType() == "CIRCLE"
            corners += (
                [_bulged(*piece[:3]), _bulged(*piece[2:])]
                if is_arc
                else [(point.real, point.imag, 0) for point in piece[:-1]]
            )
        document.modelspace().add_lwpolyline(corners, format="xyb", close=True)
    document.saveas(path)


def _points(edge: cq.Edge, direction: Direction) -> np.ndarray:
    """An arc goes in two halves, so that it may be a whole circle."""
    if edge.geomType() == "CIRCLE":
        return direction.flat([point.toTuple() for point in edge.positions([0, 0.25, 0.5, 0.75, 1])])  # type: ignore
    return direction.flat(points_of(edge, _SAG))


def _bulged(start: complex, middle: complex, end: complex) -> tuple[float, float, float]:
    return start.real, start.imag, math.tan(cmath.phase((end - middle) / (middle - start)) / 2)
