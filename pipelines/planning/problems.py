"""From a part's solids and cases to the plain data that the FE takes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

import cadquery as cq

from ...analysis.fem import problem as fem
from ...analysis.fem.meshing.sectors import is_symmetric
from ...geometry.fusing import fused, fusible_groups
from ...geometry.kernel import cylinder_of, is_hollow
from ...geometry.mirror_planes import find_mirrors, sector
from ...geometry.model import Body, Joint, JointKind, brep
from ...geometry.slender_members import CutSolid, cut_slender_members
from ...geometry.strips import in_strips
from ...geometry.uniform_lengths import uniform_lengths
from .heat_affected import heat_affected_zone
from .plan import PartPlan


@dataclass(frozen=True)
class _Meshed:
    """A solid that gets a mesh, the numbers of the bodies that it is made of, and what is left of each of their faces."""

    solid: cq.Solid
    bodies: Sequence[int]
    children: Mapping[cq.Face, Sequence[cq.Face]]


def make_problem(plan: PartPlan, use_symmetry: bool = True) -> fem.Problem:
    part, cases = plan.part, [case_plan.case for case_plan in plan.cases]
    bodies = part.bodies or [Body(part.name, part.solid.Solids()[0], plan.material)]
    # In fatigue even a flush bond is taken as a weld, whose toe needs the edge of a tie.
    groups = fusible_groups(bodies, part.joints if part.bodies and not plan.cycles else ())
    meshed = _meshed_solids(bodies, groups, list(part.faces.values()))
    faces = [face for solid in meshed for face in solid.solid.Faces()]
    numbers = {face: k for k, face in enumerate(faces)}
    children = {face: pieces for solid in meshed for face, pieces in solid.children.items()}

    def numbered(originals: Iterable[cq.Face]) -> list[int]:
        return [numbers[piece] for face in originals for piece in children[face]]

    named = {name: numbered(originals) for name, originals in part.faces.items()}
    strengths = plan.strengths or [plan.strength]
    fem_bodies = [fem.Body(k, body.name, strengths[k], numbered(body.solid.Faces())) for k, body in enumerate(bodies)]
    solid_of = {body: k for k, solid in enumerate(meshed) for body in solid.bodies}
    joints = [
        _joint(joint, solid_of, (numbered(joint.faces[0]), numbered(joint.faces[1])))
        for joint in (part.joints if part.bodies else ())
        if solid_of[joint.bodies[0]] != solid_of[joint.bodies[1]]
    ]
    kept_whole = [*(body.faces for body in fem_bodies), *(joint.all_faces for joint in joints)]
    mirrors = _mirrors(meshed, cases, named, kept_whole) if use_symmetry else []
    pieces, mirrors = _pieces([solid.solid for solid in meshed], mirrors)
    solids = []
    for solid, piece in zip(meshed, pieces, strict=True):
        material = bodies[solid.bodies[0]].material
        elastic = fem.Elastic(material.elastic_modulus, material.poisson_ratio, material.density)
        members = [fem_bodies[k] for k in solid.bodies]
        weakest = min(member.strength.yield_strength for member in members)
        solids.append(fem.Solid(elastic, piece, members, heat_affected_zone(part, solid.bodies, material, weakest)))
    marked = {face for group in (*named.values(), *(joint.all_faces for joint in joints)) for face in group}
    marks = {face: _mark(faces[face]) for face in sorted(marked)}
    return fem.Problem(part.name, solids, cases, named, marks, mirrors, joints, plan.welds, plan.cycles)


def _meshed_solids(
    bodies: Sequence[Body], groups: Sequence[Sequence[int]], named: Sequence[Sequence[cq.Face]]
) -> list[_Meshed]:
    """Bodies stay apart, and are tied, where fusing them fails or would bury a named face."""
    meshed = []
    for group in groups:
        whole = fused([bodies[k].solid for k in group])
        if whole and all(any(whole[1].get(face, [face]) for face in faces) for faces in named):
            meshed.append(_Meshed(whole[0], group, whole[1]))
        else:
            meshed += [_Meshed(bodies[k].solid, [k], {face: [face] for face in bodies[k].solid.Faces()}) for k in group]
    return meshed


def _joint(joint: Joint, solid_of: Mapping[int, int], faces: tuple[list[int], list[int]]) -> fem.Joint:
    return fem.Joint(
        solids=(solid_of[joint.bodies[0]], solid_of[joint.bodies[1]]),
        bodies=joint.names,
        faces=faces,
        is_bonded=joint.is_bonded,
        reach=joint.reach,
        is_press_fit=joint.kind == JointKind.CONTACT and joint.least_gap < 0,
        is_weld_root=joint.is_weld_root,
    )


def _first_faces(solids: Iterable[cq.Solid]) -> list[int]:
    return list(accumulate((len(solid.Faces()) for solid in solids), initial=0))


def _mirrors(
    meshed: Sequence[_Meshed], cases: Sequence[fem.Case], named: Mapping[str, Sequence[int]],
    kept_whole: Sequence[Sequence[int]],
) -> list[fem.Mirror]:  # fmt: skip
    """Those that map each solid, each case and each of these groups of faces onto itself."""
    found = [{mirror.axis: mirror for mirror in find_mirrors(solid.solid)} for solid in meshed]
    starts, mirrors = _first_faces(solid.solid for solid in meshed), []
    for axis, first in found[0].items():
        if all(axis in planes and abs(planes[axis].level - first.level) < 1e-5 for planes in found):
            images = [
                start + image for planes, start in zip(found, starts, strict=False) for image in planes[axis].images
            ]
            mirrors.append(fem.Mirror(axis, first.level, images))
    return [
        mirror
        for mirror in mirrors
        if all({mirror.images[face] for face in group} == set(group) for group in kept_whole)
        and all(is_symmetric(case, mirror, named) for case in cases)
    ]


def _pieces(solids: Sequence[cq.Solid], mirrors: list[fem.Mirror]) -> tuple[list[fem.Piece], list[fem.Mirror]]:
    """What is meshed of each solid, and those of the mirrors at which that could be cut."""
    if len(solids) == 1 and (cut := cut_slender_members(solids[0])):
        return [_without_slender_members(cut)], []
    while len(sectors := [found for solid in solids if (found := sector(solid, mirrors))]) < len(solids):
        mirrors = mirrors[:-1]
    pieces = []
    for solid, (piece, parents), start in zip(solids, sectors, _first_faces(solids), strict=False):
        piece, in_sector = in_strips(piece)
        parents = [parents[k] + start if parents[k] >= 0 else -1 for k in in_sector]
        uniform = _uniform(solid, piece) if len(solids) == 1 else []
        pieces.append(fem.Piece(brep(piece), _plain_marks(piece), parents, uniform))
    return pieces, mirrors


def _without_slender_members(cut: CutSolid) -> fem.Piece:
    solids, sources = [], []
    for rest in cut.rest:
        faces, (solid, in_rest) = rest.Faces(), in_strips(rest)
        solids.append(solid)
        sources += [faces[k] for k in in_rest]
    whole, numbers = cq.Compound.makeCompound(solids), {face: k for k, face in enumerate(sources)}
    members = [
        fem.SlenderMember((numbers[member.ends[0]], numbers[member.ends[1]]), member.shift.toTuple(), member.width)
        for member in cut.members
    ]
    parents = [cut.parents.get(face, -1) for face in sources]
    return fem.Piece(brep(whole), _plain_marks(whole), parents, slender_members=members)


def _uniform(solid: cq.Solid, piece: cq.Solid) -> list[fem.Uniform]:
    """As far as they lie in the piece."""
    found = []
    for length in uniform_lengths(solid):
        levels = [vertex.Center().dot(cq.Vector(length.axis)) for vertex in piece.Vertices()]
        found.append(
            fem.Uniform(length.axis, max(length.start, min(levels)), min(length.end, max(levels)), length.width)
        )
    return [length for length in found if length.end > length.start]


def _plain_marks(shape: cq.Shape) -> list[fem.FaceMark]:
    return [fem.FaceMark(face.Center().toTuple(), face.Area()) for face in shape.Faces()]


def _mark(face: cq.Face) -> fem.FaceMark:
    centre, area = face.Center().toTuple(), face.Area()
    if not (cylinder := cylinder_of(face)):
        return fem.FaceMark(centre, area)
    return fem.FaceMark(
        centre, area, cylinder.axis.toTuple(), cylinder.point.toTuple(), cylinder.radius, is_hollow(face)
    )
