"""Some of a machine's parts in their places, as one part whose bodies press on each other."""

from collections.abc import Collection, Mapping

import cadquery as cq

from ..design.catalogues.materials import Material
from .dividing import Divided
from .joints import Pair, find_joints
from .model import STEEL, Body, JointKind, Model, Part, Placement


def in_contact(model: Model, materials: Mapping[str, Material], gap: float = 0.0, welded: Collection[str] = ()) -> Part:
    """Every copy of the parts that `materials` names. A face is called INSTANCE.ROLE.

    The `welded` parts are joined to each other by their whole faces.
    """
    placed = {
        name: Placement(placement.part.simplified or placement.part, placement.location)
        for name, placement in model.instances().items()
        if placement.part.name in materials
    }
    parts = Divided([], {})
    for name, placement in placed.items():
        (solid,) = placement.part.solid.moved(placement.location).copy().Solids()
        faces = dict(zip(placement.part.solid.Faces(), solid.Faces(), strict=True))
        parts.solids.append(solid)
        parts.named = {
            **parts.named,
            **{
                f"{name}.{role}": [faces[face] for face in role_faces]
                for role, role_faces in placement.part.faces.items()
            },
        }
    kinds = [placement.part.name for placement in placed.values()]

    def kind_of(pair: Pair) -> JointKind:
        return JointKind.BUTT if all(kinds[k] in welded for k in pair) else JointKind.CONTACT

    joints = find_joints(parts, list(placed), gap, kind_of)
    bodies = [Body(name, solid, materials[kind]) for name, solid, kind in zip(placed, parts.solids, kinds, strict=True)]
    return Part("assembly", cq.Compound.makeCompound(parts.solids), STEEL, "", 0.0, parts.named, bodies, joints)
