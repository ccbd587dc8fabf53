"""From a part's solids and cases to the plain data that the FE takes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import cadquery as cq

from ...analysis.fem import problem as fem
from ...analysis.fem.element import vector
from ...analysis.fem.meshing.sectors import is_symmetric
from ...analysis.hand.codes.bolts import BoltRules
from ...design.catalogues.materials import Material
from ...geometry.fusing import fused, fusible_groups, imprinted
from ...geometry.kernel import cylinder_of, is_hollow
from ...geometry.mirror_planes import find_mirrors
from ...geometry.model import Body, Bolt, Joint, JointKind, Part
from ...geometry.weld_paths import points_every
from .heat_affected import heat_affected_zone
from .pieces import first_faces, pieces_of
from .plan import PartPlan


@dataclass(frozen=True)
class _Meshed:
    """A solid that gets a mesh, the numbers of the bodies that it is made of, and what is left of each of their faces."""

    solid: cq.Shape
    bodies: Sequence[int]
    children: Mapping[cq.Face, Sequence[cq.Face]]


def make_problem(plan: PartPlan, use_symmetry: bool = True, is_plain: bool = False) -> fem.Problem:
    """One that `is_plain` is slower but easier to mesh: its welds are ties, and it has no swept members."""
    part, cases = plan.part, [case_plan.case for case_plan in plan.cases]
    bodies = part.bodies or [Body(part.name, part.solid.Solids()[0], plan.material)]
    meshed = _meshed_solids(bodies, part.joints if part.bodies else (), list(part.faces.values()), is_plain)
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
        _joint(joint, solid_of, (numbered(joint.faces[0]), numbered(joint.faces[1])), part.bolts)
        for joint in (part.joints if part.bodies else ())
        if solid_of[joint.bodies[0]] != solid_of[joint.bodies[1]]
    ]
    bolts = [_bolt(bolt, rules, solid_of, numbered) for bolt, rules in zip(part.bolts, plan.bolts, strict=True)]
    of_bolts = _faces_of_like_bolts(bolts)
    kept_whole = [*(body.faces for body in fem_bodies), *(joint.all_faces for joint in joints), *of_bolts]
    mirrors = _mirrors(meshed, cases, named, kept_whole) if use_symmetry else []
    made_of = [
        [part.members[k] for k in solid.bodies] if part.bodies and part.members else part.members for solid in meshed
    ]
    pieces, mirrors = pieces_of([solid.solid for solid in meshed], made_of, mirrors, is_plain)
    solids = []
    for solid, piece in zip(meshed, pieces, strict=True):
        material = bodies[solid.bodies[0]].material
        elastic = fem.Elastic(material.elastic_modulus, material.poisson_ratio, material.density)
        members = [fem_bodies[k] for k in solid.bodies]
        weakest = min(member.strength.yield_strength for member in members)
        heat_affected = heat_affected_zone(part, solid.bodies, material, weakest)
        solids.append(fem.Solid(elastic, piece, members, heat_affected, _toes(part) if plan.cycles else ()))
    marked = {face for group in (*named.values(), *(joint.all_faces for joint in joints), *of_bolts) for face in group}
    marks = {face: _mark(faces[face]) for face in sorted(marked)}
    return fem.Problem(part.name, solids, cases, named, marks, mirrors, joints, plan.welds, plan.cycles, bolts)


def bare_problem(part: Part, material: Material) -> fem.Problem:
    """Only to mesh the part: it has no case, and so needs no strength."""
    return make_problem(PartPlan(part.simplified or part, material, fem.Strength(1.0, 1.0, 1.0), []))


def _meshed_solids(
    bodies: Sequence[Body], joints: Sequence[Joint], named: Sequence[Sequence[cq.Face]], is_plain: bool
) -> list[_Meshed]:
    """Bodies stay apart, and are tied, where joining them fails or would bury a named face."""
    meshed = []
    for group in fusible_groups(bodies, joints):
        within = [joint for joint in joints if set(joint.bodies) <= set(group)]
        buried = {face for joint in within for side in joint.faces for face in side}
        join = imprinted if _needs_inner_faces(bodies, within) else fused
        stays_apart = (is_plain and join == imprinted) or any(set(faces) <= buried for faces in named)
        whole = None if stays_apart else join([bodies[k].solid for k in group])
        if whole and (join == fused or _shares_every_joint(whole[1], within)):
            meshed.append(_Meshed(whole[0], group, whole[1]))
        else:
            meshed += [_Meshed(bodies[k].solid, [k], {face: [face] for face in bodies[k].solid.Faces()}) for k in group]
    return meshed


def _needs_inner_faces(bodies: Sequence[Body], joints: Sequence[Joint]) -> bool:
    """The mesh must follow a joint to give a weld's forces, or to keep two strengths apart."""
    return any(
        joint.kind != JointKind.BONDED or not bodies[joint.bodies[0]].material.is_like(bodies[joint.bodies[1]].material)
        for joint in joints
    )


def _shares_every_joint(children: Mapping[cq.Face, Sequence[cq.Face]], joints: Sequence[Joint]) -> bool:
    """A face that the kernel has left double would be a crack."""
    for joint in joints:
        first, second = ({piece for face in side for piece in children[face]} for side in joint.faces)
        if sum(face.Area() for face in first & second) < 0.98 * joint.area:
            return False
    return True


def _toes(part: Part) -> list[fem.Vector]:
    """Every bonded joint is taken as a weld."""
    sides = [joint.faces[0] for joint in part.joints if joint.is_bonded]
    edges = [edge for faces in sides for face in faces for edge in face.Edges()]
    edges += [edge for filler in part.fillers for edge in filler.Edges()]
    return [vector(point) for edge in edges if edge.Length() > 1e-6 for point in points_every(edge, 1.0)]


def _joint(
    joint: Joint, solid_of: Mapping[int, int], faces: tuple[list[int], list[int]], bolts: Sequence[Bolt]
) -> fem.Joint:
    return fem.Joint(
        solids=(solid_of[joint.bodies[0]], solid_of[joint.bodies[1]]),
        bodies=joint.names,
        faces=faces,
        is_bonded=joint.is_bonded,
        reach=joint.reach,
        is_press_fit=joint.kind == JointKind.CONTACT and joint.least_gap < 0,
        is_weld_root=joint.is_weld_root,
        friction=joint.friction,
        is_bolted=not joint.is_bonded and any(bolt.joins(joint.bodies) for bolt in bolts),
    )


def _bolt(
    bolt: Bolt, rules: BoltRules, solid_of: Mapping[int, int], numbered: Callable[[Iterable[cq.Face]], list[int]]
) -> fem.Bolt:
    return fem.Bolt(
        name=bolt.name,
        fastener=rules.fastener,
        preload=rules.preload,
        factor=rules.factor,
        head=bolt.head,
        axis=bolt.axis,
        grip=bolt.grip,
        seats=(numbered(bolt.seats[0]), numbered(bolt.seats[1])),
        plies=[
            fem.Ply(solid_of[ply.body], numbered(ply.faces), ply.start, ply.end, ply.diameter) for ply in bolt.plies
        ],
        is_tapped=bolt.is_tapped,
    )


def _faces_of_like_bolts(bolts: Sequence[fem.Bolt]) -> list[list[int]]:
    """A mirror plane must map each bolt onto one that is like it."""
    groups: dict[object, list[int]] = {}
    for bolt in bolts:
        faces = [*bolt.seats[0], *bolt.seats[1], *(face for ply in bolt.plies for face in ply.faces)]
        groups.setdefault((bolt.fastener, bolt.preload), []).extend(faces)
    return list(groups.values())


def _mirrors(
    meshed: Sequence[_Meshed], cases: Sequence[fem.Case], named: Mapping[str, Sequence[int]],
    kept_whole: Sequence[Sequence[int]],
) -> list[fem.Mirror]:  # fmt: skip
    """Those that map each solid, each case and each of these groups of faces onto itself."""
    found = [{mirror.axis: mirror for mirror in find_mirrors(solid.solid)} for solid in meshed]
    starts, mirrors = first_faces(solid.solid for solid in meshed), []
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


def _mark(face: cq.Face) -> fem.FaceMark:
    centre, area = face.Center().toTuple(), face.Area()
    if not (cylinder := cylinder_of(face)):
        return fem.FaceMark(centre, area)
    return fem.FaceMark(
        centre, area, cylinder.axis.toTuple(), cylinder.point.toTuple(), cylinder.radius, is_hollow(face)
    )
