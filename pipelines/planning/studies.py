"""From a part's solid and cases to the plain data that the FE takes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, chain

import cadquery as cq

from ...analysis.fem import model as fem
from ...analysis.fem.meshing.sectors import is_symmetric
from ...geometry.kernel import cylinder_of
from ...geometry.mirror_planes import find_mirrors, sector
from ...geometry.model import Body, brep
from ...geometry.slender_members import Stranded, cut_strands
from ...geometry.strips import in_strips
from ...geometry.uniform_lengths import uniform_lengths
from .plan import PartPlan


def make_study(plan: PartPlan, use_symmetry: bool = True) -> fem.Problem:
    part, cases = plan.part, [each.case for each in plan.cases]
    bodies = part.bodies or [Body(part.name, part.solid.Solids()[0], plan.material)]
    own_faces = [each.solid.Faces() for each in bodies]
    numbers = {face: k for k, face in enumerate(chain(*own_faces))}
    starts = list(accumulate(map(len, own_faces), initial=0))
    named = {name: [numbers[face] for face in own] for name, own in part.faces.items()}
    marks = {name: [_mark(face) for face in own] for name, own in part.faces.items()}
    pieces, mirrors = _pieces(bodies, starts, cases, named, use_symmetry)
    studies = []
    for body, strength, piece in zip(bodies, plan.strengths or [plan.strength], pieces, strict=True):
        elastic = fem.Elastic(body.material.elastic_modulus, body.material.poisson_ratio, body.material.density)
        studies.append(fem.Study(body.name, elastic, strength, cases, named, marks, piece, mirrors))
    if not part.bodies:
        return replace(studies[0], welds=plan.welds, cycles=plan.cycles)
    joints = [
        fem.Joint(
            each.bodies,
            ([numbers[face] for face in each.faces[0]], [numbers[face] for face in each.faces[1]]),
            each.is_bonded,
            each.reach,
        )
        for each in part.joints
    ]
    return fem.Assembly(
        part.name,
        studies,
        joints,
        cases,
        named,
        marks,
        mirrors,
        [_mark(face) for face in numbers],
        plan.welds,
        plan.cycles,
    )


def _pieces(
    bodies: Sequence[Body], starts: Sequence[int], cases: Sequence[fem.Case], named: Mapping[str, Sequence[int]],
    use_symmetry: bool,
) -> tuple[list[fem.Piece], list[fem.Mirror]]:  # fmt: skip
    """What is meshed of each body, and the mirrors that all the `cases` have too."""
    if len(bodies) == 1 and (stranded := cut_strands(bodies[0].solid)):
        return [_without_strands(stranded)], []
    candidates = _shared_mirrors(bodies, starts) if use_symmetry else []
    mirrors = [each for each in candidates if all(is_symmetric(case, each, named) for case in cases)]
    while len(cuts := [cut for each in bodies if (cut := sector(each.solid, mirrors))]) < len(bodies):
        mirrors.pop()
    pieces = []
    for body, (piece, parents), start in zip(bodies, cuts, starts, strict=False):
        piece, in_cut = in_strips(piece)
        parents = [parents[k] + start if parents[k] >= 0 else -1 for k in in_cut]
        uniform = _uniform(body.solid, piece) if len(bodies) == 1 else []
        pieces.append(fem.Piece(brep(piece), [_mark(face) for face in piece.Faces()], parents, uniform))
    return pieces, mirrors


def _without_strands(stranded: Stranded) -> fem.Piece:
    solids, sources = [], []
    for each in stranded.rest:
        faces, (solid, in_rest) = each.Faces(), in_strips(each)
        solids.append(solid)
        sources += [faces[k] for k in in_rest]
    whole, numbers = cq.Compound.makeCompound(solids), {face: k for k, face in enumerate(sources)}
    strands = [
        fem.SlenderMember((numbers[each.ends[0]], numbers[each.ends[1]]), each.shift.toTuple(), each.width)
        for each in stranded.strands
    ]
    parents = [stranded.parents.get(face, -1) for face in sources]
    return fem.Piece(brep(whole), [_mark(face) for face in whole.Faces()], parents, slender_members=strands)


def _uniform(solid: cq.Solid, piece: cq.Solid) -> list[fem.Uniform]:
    """As far as they lie in the piece."""
    found = []
    for each in uniform_lengths(solid):
        levels = [vertex.Center().dot(cq.Vector(each.axis)) for vertex in piece.Vertices()]
        found.append(fem.Uniform(each.axis, max(each.start, min(levels)), min(each.end, max(levels)), each.width))
    return [each for each in found if each.end > each.start]


def _shared_mirrors(bodies: Sequence[Body], starts: Sequence[int]) -> list[fem.Mirror]:
    """Those that map each body onto itself."""
    found, mirrors = [{each.axis: each for each in find_mirrors(body.solid)} for body in bodies], []
    for axis, first in found[0].items():
        if all(axis in own and abs(own[axis].level - first.level) < 1e-5 for own in found):
            images = [start + image for own, start in zip(found, starts, strict=False) for image in own[axis].images]
            mirrors.append(fem.Mirror(axis, first.level, images))
    return mirrors


def _mark(face: cq.Face) -> fem.FaceMark:
    cylinder = cylinder_of(face)
    axis = (cylinder.axis.toTuple(), cylinder.point.toTuple(), cylinder.radius) if cylinder else (None, None, 0.0)
    return fem.FaceMark(face.Center().toTuple(), face.Area(), *axis)
