"""The pieces of a part, with equal ones taken together, and the welds between them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import permutations, product

import cadquery as cq
import numpy as np
from numpy import ndarray

from ..model import Part, Seam
from .stock import Blank, blank_of, corners_of

_SIGNED = (np.eye(3)[list(order)] * signs for order in permutations(range(3)) for signs in product((1, -1), repeat=3))
_TURNS = np.array([turn for turn in _SIGNED if np.linalg.det(turn) > 0])
_MOST_NAMES, _MOST_WELDS = 4, 10


@dataclass(eq=False)
class Piece:
    """`copies` are in their places in the part, and `mass` is that of one."""

    blank: Blank
    material: str
    mass: float
    names: list[str] = field(default_factory=list)
    copies: list[cq.Shape] = field(default_factory=list)

    @property
    def name(self) -> str:
        return ", ".join(self.names[:_MOST_NAMES] + ["…"] * (len(self.names) > _MOST_NAMES))

    @cached_property
    def marks(self) -> ndarray:
        """The middles of its faces, from that of its box."""
        solid = self.blank.solid
        return np.array([face.Center().toTuple() for face in solid.Faces()]) - corners_of(solid).mean(axis=0)

    def is_like(self, other: "Piece") -> bool:
        """Whether it can be turned into the other. A mirror image cannot, unless it is a plate."""
        if (self.blank.size, self.material) != (other.blank.size, other.material):
            return False
        if abs(self.mass / other.mass - 1) > 1e-5 or self.marks.shape != other.marks.shape:
            return False
        turned = (self.marks @ turn for turn in _TURNS)
        return any(abs(marks[:, None] - other.marks).max(axis=2).min(axis=1).max() < 0.02 for marks in turned)


def pieces_of(part: Part) -> list[Piece]:
    pieces: list[Piece] = []
    for new in _each_copy(part):
        if not (piece := next(filter(new.is_like, pieces), None)):
            pieces.append(new)
        else:
            piece.names += [name for name in new.names if name not in piece.names]
            piece.copies += new.copies
    return pieces if sum(len(piece.copies) for piece in pieces) > 1 else []


def _each_copy(part: Part) -> Iterator[Piece]:
    materials = {piece_name(body.name): body.material for body in part.bodies}
    for name, shapes in part.pieces.items():
        own = materials.get(name)
        material, density = (own.name, own.density) if own else (part.material, part.density)
        for solid in (solid for shape in shapes for solid in shape.Solids()):
            yield Piece(blank_of(_whole_faced(solid)), material, solid.Volume(tol=1e-6) * density, [name], [solid])


def _whole_faced(solid: cq.Shape) -> cq.Shape:
    """CAD leaves faces divided, which would tell equal pieces apart."""
    cleaned = solid.copy().clean()
    return cleaned if len(cleaned.Faces()) < len(solid.Faces()) and cleaned.isValid() else solid


def piece_name(shown: str) -> str:
    """A user's solid without a name goes by its number."""
    return f"solid {shown}" if shown.isdecimal() else shown


def counted(seams: Sequence[Seam], numbers: Mapping[str, str]) -> list[Seam]:
    """Equal welds between equal pieces as one. Its pieces go by their `numbers`, where they have any."""
    found: dict[Seam, Seam] = {}
    for seam in seams:
        first, second = (numbers.get(name, name.replace("_", " ")) for name in seam.pieces)
        key = replace(seam, pieces=(min(first, second), max(first, second)), at=(0, 0, 0), count=0)
        known = found.get(key, replace(seam, pieces=(first, second), count=0))
        found[key] = replace(known, count=known.count + seam.count)
    return _with_the_usual_as_one(list(found.values())) if len(found) > _MOST_WELDS else list(found.values())


def _with_the_usual_as_one(seams: Sequence[Seam]) -> list[Seam]:
    """A large frame's commonest weld is called up once, for every joint that has no symbol of its own."""
    kinds = [replace(seam, pieces=("", ""), at=(0, 0, 0), count=0) for seam in seams]
    usual = max(kinds, key=kinds.count)
    alike = [seam for seam, kind in zip(seams, kinds, strict=True) if kind == usual]
    if len(alike) < 3:
        return list(seams)
    whole = replace(alike[0], pieces=("all joints without a symbol", ""), count=sum(seam.count for seam in alike))
    return [whole, *(seam for seam in seams if seam not in alike)]
