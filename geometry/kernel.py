"""The few things that we take from OpenCascade directly. Its wheel has no type information."""

# pyright: reportAttributeAccessIssue=false

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cadquery as cq
import numpy as np
from OCP.BOPAlgo import BOPAlgo_BuilderSolid
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import (
    BRepAlgoAPI_BuilderAlgo,
    BRepAlgoAPI_Common,
    BRepAlgoAPI_Fuse,
    BRepAlgoAPI_Section,
    BRepAlgoAPI_Splitter,
)
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Cylinder
from OCP.GProp import GProp_GProps
from OCP.Message import Message, Message_Gravity
from OCP.ShapeAnalysis import ShapeAnalysis_CanonicalRecognition
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopoDS import TopoDS_Iterator
from OCP.TopTools import TopTools_ListOfShape
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from .sampling import random_points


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
    """Also where the CAD system wrote it as a spline or a swept surface."""
    kind, surface = face.geomType(), gp_Cylinder()
    if kind == "CYLINDER":
        surface = BRepAdaptor_Surface(face.wrapped).Cylinder()
    elif kind in ("PLANE", "CONE", "SPHERE", "TORUS") or not _is_cylinder(face, surface):
        return None
    return Cylinder(surface.Radius(), cq.Vector(surface.Axis().Direction()), cq.Vector(surface.Location()))


def _is_cylinder(face: cq.Face, found: Any) -> bool:
    try:
        return ShapeAnalysis_CanonicalRecognition(face.wrapped).IsCylinder(1e-4, found)
    except Exception:  # its search breaks down on some free-form faces, with errors that have no common base
        return False


def nearest_point(shape: cq.Shape, point: Any) -> tuple[float, float, float]:
    return BRepExtrema_DistShapeShape(shape.wrapped, cq.Vertex.makeVertex(*point).wrapped).PointOnShape1(1).Coord()


def nearest_pair(first: cq.Shape, second: cq.Shape) -> tuple[cq.Vector, cq.Vector]:
    found = BRepExtrema_DistShapeShape(first.wrapped, second.wrapped)
    return cq.Vector(found.PointOnShape1(1)), cq.Vector(found.PointOnShape2(1))


def section_edges(first: cq.Shape, second: cq.Shape) -> list[cq.Edge]:
    return cq.Shape.cast(BRepAlgoAPI_Section(first.copy().wrapped, second.wrapped).Shape()).Edges()


def face_properties(face: cq.Face) -> tuple[float, tuple[float, ...], list[list[float]]]:
    """Area, centre and matrix of inertia."""
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face.wrapped, properties, 1e-7)
    matrix = properties.MatrixOfInertia()
    inertia = [[matrix.Value(i, j) for j in (1, 2, 3)] for i in (1, 2, 3)]
    return properties.Mass(), properties.CentreOfMass().Coord(), inertia


def traced_intersection(solid: cq.Shape, tool: cq.Solid) -> tuple[list[cq.Solid], dict[cq.Shape, int]]:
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


def sewn(faces: list[cq.Face], tolerance: float) -> cq.Shape:
    sewing = BRepBuilderAPI_Sewing(tolerance)
    for face in faces:
        sewing.Add(face.wrapped)
    sewing.Perform()
    return cq.Shape.cast(sewing.SewedShape())


def points_along(curve: Any, count: int) -> list[cq.Vector]:
    """Evenly spaced on an edge or a wire. A degenerate one has none."""
    return curve.positions([k / count for k in range(count)]) if curve.Length() > 1e-6 else []


def tessellated(shape: cq.Shape, angle: float) -> tuple[np.ndarray, np.ndarray]:
    """Points and triangles. The shape keeps this mesh, so give a copy."""
    vertices, cells = shape.tessellate(0.05, angle)
    return np.array([vertex.toTuple() for vertex in vertices]), np.array(cells, np.int32)


def named_shapes(path: Path) -> list[tuple[str, cq.Shape]]:
    """A STEP file's parts in their places, each under its own name, or that of its place where it has none."""
    reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader.SetColorMode(False)
    reader.ReadFile(str(path))
    reader.Transfer(document)
    tool, roots = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()), TDF_LabelSequence()
    tool.GetFreeShapes(roots)

    def name_of(label: Any) -> str:
        found = TDataStd_Name()
        return (
            found.Get().ToExtString()
            if label.IsAttribute(found.GetID_s()) and label.FindAttribute(found.GetID_s(), found)
            else ""
        )

    def walk(label: Any, location: cq.Location, given: str) -> Iterator[tuple[str, cq.Shape]]:
        name, children = name_of(label), TDF_LabelSequence()
        is_generic = name in ("", "SOLID", "COMPOUND") or name.startswith("Open CASCADE") or name == f"{given}_part"
        name = given if is_generic else name
        if not tool.GetComponents_s(label, children):
            yield name, cq.Shape.cast(tool.GetShape_s(label)).moved(location)
        for child in children:
            tool.GetReferredShape_s(child, part := TDF_Label())
            child_name = name_of(child)
            yield from walk(
                part,
                location * cq.Location(tool.GetLocation_s(child)),
                child_name if re.search("[^\\d=>:\\[\\]]", child_name) else name,
            )

    return [named_shape for root in roots for named_shape in walk(root, cq.Location(), "")]


def split_solid(
    solid: cq.Shape, tools: Sequence[Any], touching: Sequence[cq.Face] = (), tolerance: float = 0.0
) -> tuple[list[cq.Solid], dict[cq.Face, list[cq.Face]]]:
    """The solid divided by these edges or faces, and the pieces of each old face.

    Its own `touching` faces are cut by each other too.
    """
    splitter, arguments, cutters = BRepAlgoAPI_Splitter(), TopTools_ListOfShape(), TopTools_ListOfShape()
    for argument in (*touching, solid):
        arguments.Append(argument.wrapped)
    for tool in tools:
        cutters.Append(tool.wrapped)
    splitter.SetArguments(arguments)
    splitter.SetTools(cutters)
    splitter.SetNonDestructive(True)
    splitter.SetFuzzyValue(tolerance)
    splitter.SetCheckInverted(False)
    splitter.Build()
    solids = cq.Shape.cast(splitter.Shape()).Solids()
    oriented = {face: face for piece in solids for face in piece.Faces()}
    return solids, {
        face: [oriented[cq.Face(child)] for child in list(splitter.Modified(face.wrapped)) or [face.wrapped]]
        for face in solid.Faces()
    }


def split_faces(
    shape: cq.Shape, edges: Sequence[Any], tolerance: float = 0.0
) -> tuple[list[cq.Solid], dict[cq.Face, list[cq.Face]]]:
    """Its solids, with their faces divided by these edges, and the pieces of each old face."""
    solids, children = split_solid(shape, edges, tolerance=tolerance)
    for changed in (*solids, *{face for solid in solids for face in solid.Faces()} - set(children)):
        _drop_stubs(changed.wrapped)
    return solids, children


def _drop_stubs(shape: Any) -> None:
    """A cut that overshoots its face is left in the next face or in the metal, where a mesh would have to follow it."""
    for child in sub_shapes(shape):
        if all(part.Orientation() == TopAbs_Orientation.TopAbs_INTERNAL for part in sub_shapes(child)):
            shape.Free(True)
            BRep_Builder().Remove(shape, child)


def sub_shapes(shape: Any) -> list[Any]:
    """The kernel's own, one level down. Unlike CadQuery's lists, they have a seam twice, and degenerate edges."""
    iterator, found = TopoDS_Iterator(shape), []
    while iterator.More():
        found.append(iterator.Value())
        iterator.Next()
    return found


def separated(solid: cq.Solid) -> list[cq.Solid]:
    """The pieces that its faces enclose, which may share edges."""
    builder, faces = BOPAlgo_BuilderSolid(), TopTools_ListOfShape()
    for face in solid.Faces():
        faces.Append(face.wrapped)
    builder.SetShapes(faces)
    builder.Perform()
    return [cq.Solid(solid_shape) for solid_shape in builder.Areas()]


def traced_fusion(solids: Sequence[cq.Solid], tolerance: float) -> tuple[list[cq.Solid], dict[cq.Face, list[cq.Face]]]:
    """The union, with its faces as they come, and the pieces of each old face that are left on it."""
    fusion = BRepAlgoAPI_Fuse()
    fusion.SetTools(_listed(solids[1:]))
    result = _built(fusion, solids[:1], tolerance)
    return result.Solids(), _children(fusion, result, solids)


def traced_pieces(solids: Sequence[cq.Solid], tolerance: float) -> list[list[cq.Shape]]:
    """Each solid, divided by all the others. Pieces that touch share their faces, and an overlap is a piece of both."""
    builder = BRepAlgoAPI_BuilderAlgo()
    _built(builder, solids, tolerance)
    return [_images(builder, solid) for solid in solids]


def shared_faces(solids: Sequence[cq.Solid], tolerance: float) -> tuple[list[cq.Solid], dict[cq.Face, list[cq.Face]]]:
    """The solids, divided by each other and sharing the faces at which they touch, and the pieces of each old face."""
    builder = BRepAlgoAPI_BuilderAlgo()
    result = _built(builder, solids, tolerance)
    return result.Solids(), _children(builder, result, solids)


def _children(builder: Any, result: cq.Shape, solids: Sequence[cq.Solid]) -> dict[cq.Face, list[cq.Face]]:
    oriented = {face: face for face in result.Faces()}
    return {
        face: [oriented[piece] for piece in _images(builder, face) if piece in oriented]
        for solid in solids
        for face in solid.Faces()
    }


def _listed(shapes: Sequence[cq.Shape]) -> TopTools_ListOfShape:
    listed = TopTools_ListOfShape()
    for shape in shapes:
        listed.Append(shape.wrapped)
    return listed


def _built(builder: Any, arguments: Sequence[cq.Shape], tolerance: float) -> cq.Shape:
    builder.SetArguments(_listed(arguments))
    builder.SetNonDestructive(True)
    builder.SetFuzzyValue(tolerance)
    builder.Build()
    return cq.Shape.cast(builder.Shape())


def _images(builder: Any, shape: cq.Shape) -> list[Any]:
    return [cq.Shape.cast(image) for image in builder.Modified(shape.wrapped)] or [shape]


def is_seam(edge: cq.Edge, face: cq.Face) -> bool:
    """Whether a closed face meets itself along this edge."""
    return BRep_Tool.IsClosed_s(edge.wrapped, face.wrapped)


def is_hollow(face: cq.Face) -> bool:
    """Whether it is a cylinder that faces its axis, as a hole does."""
    if not (cylinder := cylinder_of(face)):
        return False
    point = points_along(face.outerWire(), 3)[1]
    return face.normalAt(point).dot(cylinder.point - point) > 0


def points_on(face: cq.Face, count: int) -> np.ndarray:
    """Spread at random over it, and the same every time."""
    points, cells = tessellated(face.copy(), 0.1)
    if not len(cells):
        return np.array([face.Center().toTuple()])
    return random_points(points[cells], count)[0]
