"""The few things that we take from OpenCascade directly. Its wheel has no type information."""

# pyright: reportAttributeAccessIssue=false

from dataclasses import dataclass

import cadquery as cq
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.Message import Message, Message_Gravity


@dataclass(frozen=True)
class Cylinder:
    radius: float
    axis: cq.Vector
    point: cq.Vector


def silence_kernel() -> None:
    """OpenCascade reports every STEP transfer on standard output."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)


def cylinder_of(face: cq.Face) -> Cylinder | None:
    if face.geomType() != "CYLINDER":
        return None
    surface = BRepAdaptor_Surface(face.wrapped).Cylinder()
    return Cylinder(surface.Radius(), cq.Vector(surface.Axis().Direction()), cq.Vector(surface.Location()))


def face_properties(face: cq.Face) -> tuple[float, tuple[float, ...], list[list[float]]]:
    """Area, centre and matrix of inertia."""
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face.wrapped, properties, 1e-7)
    matrix = properties.MatrixOfInertia()
    inertia = [[matrix.Value(i, j) for j in (1, 2, 3)] for i in (1, 2, 3)]
    return properties.Mass(), properties.CentreOfMass().Coord(), inertia


def traced_intersection(solid: cq.Solid, tool: cq.Solid) -> tuple[list[cq.Solid], dict[cq.Shape, int]]:
    """The common solids, and for each of their faces that comes from `solid`, the number of its face there."""
    original = solid.copy()  # a boolean may touch up the shape that it is given
    common = BRepAlgoAPI_Common(original.wrapped, tool.wrapped)
    if not common.IsDone():
        return [], {}
    parents = {
        cq.Shape.cast(child): index
        for index, face in enumerate(original.Faces())
        for child in (face.wrapped, *common.Modified(face.wrapped))
    }
    return cq.Shape.cast(common.Shape()).Solids(), parents
