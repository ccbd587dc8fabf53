"""Solids in contact, with any bolts through them, as one part. For models that are built here and not read from a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import cadquery as cq

from ..design.bolts import Bolts
from .bolting import draw_seats, placed, wanted_bolts
from .dividing import Divided
from .joints import find_joints
from .model import STEEL, Body, FaceTest, JointKind, Part


def in_contact(
    name: str, bodies: Sequence[Body], faces: Mapping[str, FaceTest], entries: Sequence[Bolts] = (),
    friction: float = 0.0, gap: float = 0.0,
) -> Part:  # fmt: skip
    solids = [body.solid.copy() for body in bodies]
    named = {role: [face for solid in solids for face in solid.Faces() if test(face)] for role, test in faces.items()}
    parts = Divided(solids, named)
    bolts = wanted_bolts(parts, entries)
    draw_seats(parts, bolts)
    joints = find_joints(parts, [body.name for body in bodies], gap, lambda _: JointKind.CONTACT)
    return Part(
        name, cq.Compound.makeCompound(parts.solids), STEEL, "", 0.0, parts.named,
        bodies=[replace(body, solid=solid) for body, solid in zip(bodies, parts.solids, strict=True)],
        joints=[replace(joint, friction=friction) for joint in joints],
        bolts=placed(parts.solids, bolts),
    )  # fmt: skip
