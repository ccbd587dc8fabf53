"""Views by OpenCascade's hidden-line removal, and sections. Points of a view are right + i·up."""

# pyright: reportAttributeAccessIssue=false

from dataclasses import dataclass
from typing import Any

import cadquery as cq
import numpy as np
from cadquery.occ_impl.shapes import downcast
from numpy import ndarray
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepLib import BRepLib
from OCP.GCPnts import GCPnts_QuasiUniformDeflection
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.HLRAlgo import HLRAlgo_Projector
from OCP.HLRBRep import HLRBRep_Algo, HLRBRep_HLRToShape, HLRBRep_PolyAlgo, HLRBRep_PolyHLRToShape
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer

_MOST_EXACT_FACES = 120
_MOST_CURVED_OF_PIECES = 8
_SAG = 2e-4  # of the shape's size


@dataclass(frozen=True, eq=False)
class Direction:
    right: ndarray
    up: ndarray

    @property
    def towards_eye(self) -> ndarray:
        return np.cross(self.right, self.up)

    def flat(self, points: Any) -> Any:
        return np.asarray(points) @ (self.right + 1j * self.up)


@dataclass(frozen=True, eq=False)
class View:
    direction: Direction
    visible: list[ndarray]
    hidden: list[ndarray]


def _rough_size(shape: cq.Shape) -> float:
    """The tight box of a free-form face takes long."""
    BRepBndLib.Add_s(shape.wrapped, box := Bnd_Box(), False)
    return box.SquareExtent() ** 0.5


def points_of(edge: cq.Edge, sag: float) -> ndarray:
    sampled = GCPnts_QuasiUniformDeflection(BRepAdaptor_Curve(edge.wrapped), sag)
    return np.array([sampled.Value(k + 1).Coord() for k in range(sampled.NbPoints())]).reshape(-1, 3)


class Projector:
    """Exact for a plain part. Free-form faces and large shapes would take minutes, and go by their triangles."""

    def __init__(self, shape: cq.Shape, is_pieced: bool = False) -> None:
        self._shape, faces = shape.copy(), shape.Faces()
        self._sag = _SAG * _rough_size(shape)
        self._is_exact = len(faces) <= _MOST_EXACT_FACES and {face.geomType() for face in faces} <= {
            "PLANE",
            "CYLINDER",
            "CONE",
        }
        # Curved faces that lie in each other, as a sleeve's in its hole, take the exact way seconds.
        self._is_exact &= not is_pieced or sum(face.geomType() != "PLANE" for face in faces) <= _MOST_CURVED_OF_PIECES
        self._is_exact &= not any(edge.geomType() == "BSPLINE" for edge in shape.Edges())  # and so do crossing bores
        if not self._is_exact:
            self._shape.mesh(0.05, 0.3)

    def view(self, direction: Direction, with_hidden: bool = True) -> View:
        projector = HLRAlgo_Projector(gp_Ax2(gp_Pnt(), gp_Dir(*direction.towards_eye), gp_Dir(*direction.right)))
        algorithm = HLRBRep_Algo() if self._is_exact else HLRBRep_PolyAlgo()
        (algorithm.Add if self._is_exact else algorithm.Load)(self._shape.wrapped)
        algorithm.Projector(projector)
        algorithm.Update()
        if self._is_exact:
            algorithm.Hide()
            edges = HLRBRep_HLRToShape(algorithm)
        else:
            (edges := HLRBRep_PolyHLRToShape()).Update(algorithm)
        hidden = self._lines(edges.HCompound(), edges.OutLineHCompound()) if with_hidden else []
        return View(direction, self._lines(edges.VCompound(), edges.OutLineVCompound()), hidden)

    def _lines(self, *compounds: Any) -> list[ndarray]:
        lines = []
        for compound in (candidate for candidate in compounds if not candidate.IsNull()):
            if not self._is_exact:
                lines += _chords(compound)
                continue
            BRepLib.BuildCurves3d_s(compound)
            lines += [points_of(edge, self._sag) @ (1, 1j, 0) for edge in cq.Shape.cast(compound).Edges()]
        return [line for line in lines if len(line) > 1]


def _chords(compound: Any) -> list[ndarray]:
    """Straight edges, by their ends: there are thousands."""
    explorer, ends = TopExp_Explorer(compound, TopAbs_ShapeEnum.TopAbs_VERTEX), []
    while explorer.More():
        ends.append(BRep_Tool.Pnt_s(downcast(explorer.Current())).Coord())
        explorer.Next()
    return list((np.reshape(ends, (-1, 3)) @ (1, 1j, 0)).reshape(-1, 2))


def section(solid: cq.Shape, at: ndarray, normal: ndarray) -> list[cq.Face]:
    size = 4 * _rough_size(solid)
    return solid.copy().intersect(cq.Face.makePlane(size, size, tuple(at), tuple(normal))).Faces()


def outline_of(wire: cq.Wire, direction: Direction) -> ndarray:
    """Its edges end to end."""
    sag = _SAG * _rough_size(wire)
    return np.concatenate(
        [points for _, points in chained([direction.flat(points_of(edge, sag)) for edge in wire.Edges()])]
    )


def chained(pieces: list[ndarray]) -> list[tuple[int, ndarray]]:
    """In their order round a loop, each with its number, and turned to follow the last."""
    order, left = [(0, False)], set(range(1, len(pieces)))
    while left:
        end = pieces[order[-1][0]][0 if order[-1][1] else -1]
        order.append(
            min(((k, turn) for k in left for turn in (False, True)), key=lambda it: abs(pieces[it[0]][-it[1]] - end))
        )
        left.remove(order[-1][0])
    return [(k, pieces[k][::-1] if is_turned else pieces[k]) for k, is_turned in order]
