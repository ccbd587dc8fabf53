"""What members and padeyes have in common: a solid, the cuts made in it, and faces with names."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import cadquery as cq

from ..importing.named_faces import Contents, Labelled
from .arguments import solids_in


@dataclass(frozen=True, eq=False, kw_only=True)
class Block(Labelled):
    """It keeps its cuts as tools, so that a member can still be made longer for a mitre.

    `neighbours` are the mitres and copes, which shape its named faces. `holes` are the script's own cuts.
    """

    neighbours: tuple[cq.Shape, ...] = field(default=(), repr=False)
    holes: tuple[cq.Shape, ...] = field(default=(), repr=False)

    @abstractmethod
    def blank(self) -> cq.Shape:
        """Before any cut."""

    @abstractmethod
    def faces(self) -> dict[str, list[cq.Face]]:
        """On the `fitted` solid. A name means whatever is left of these in the finished part."""

    @cached_property
    def pieces(self) -> list[cq.Solid]:
        """What the neighbours leave of the blank. The first is the block, and the others are waste."""
        return self.ranked(pieces_of(self.blank(), self.neighbours))

    def ranked(self, pieces: list[cq.Solid]) -> list[cq.Solid]:
        return sorted(pieces, key=lambda piece: -piece.Volume())

    @property
    def fitted(self) -> cq.Solid:
        return self.pieces[0]

    @cached_property
    def solid(self) -> cq.Solid:
        """The CadQuery solid, in its place."""
        pieces = pieces_of(self.fitted, self.holes)
        if len(pieces) != 1:
            raise ValueError(f"the cut leaves {len(pieces)} pieces. Make the tool smaller, so that it leaves one")
        return pieces[0]

    def cut(self, tool: cq.Shape | cq.Workplane) -> Self:
        """A copy with this CadQuery solid cut away. Its faces keep their names."""
        made = replace(self, holes=(*self.holes, *solids_in("the tool", tool)))
        if not is_smaller(made.solid, self.solid):
            raise ValueError("the cut removes nothing. Move the tool into the metal: it has the part's coordinates")
        return made

    def contents(self) -> Contents:
        return Contents([self.solid], [], self.faces())


def pieces_of(shape: cq.Shape, tools: Sequence[cq.Shape]) -> list[cq.Solid]:
    for tool in tools:  # one by one, because tools that touch each other upset the kernel
        if shape.Solids():
            shape = shape.copy().cut(tool.copy())
    return shape.Solids()


def is_smaller(solid: cq.Solid, before: cq.Solid) -> bool:
    return solid.Volume() < before.Volume() * (1 - 1e-9)
