"""What a machine's geometry hands on: its parts, their named faces, and where they sit in the assembly."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from io import BytesIO
from itertools import pairwise

import cadquery as cq
import numpy as np

from ..design.catalogues.fasteners import Fastener
from ..design.catalogues.grades import STEEL_DENSITY
from ..design.catalogues.materials import Material
from ..design.errors import AnalysisError

Point = tuple[float, float, float]
Colour = tuple[float, float, float]
FaceTest = Callable[[cq.Face], bool]

YELLOW: Colour = (0.95, 0.72, 0.10)
ORANGE: Colour = (0.90, 0.42, 0.12)
RED: Colour = (0.75, 0.16, 0.14)
BLUE: Colour = (0.20, 0.40, 0.68)
STEEL: Colour = (0.72, 0.74, 0.77)
DARK: Colour = (0.28, 0.30, 0.33)


@dataclass(frozen=True)
class Body:
    name: str
    solid: cq.Solid
    material: Material


class JointKind(StrEnum):
    BONDED = "bonded"
    CONTACT = "contact"
    FILLET = "fillet"
    BUTT = "butt"


@dataclass(frozen=True)
class WeldPath:
    """Points all round a joint's outline, and the largest throat that there is `room` for at each.

    That is zero where no torch reaches, or on a short run, unless it `is_too_short` everywhere.
    Along `flush_length` the weld counts in full, but the solids leave no corner for it.
    `throat` is what a lapped edge has room for, and a root gap leaves.
    """

    points: Sequence[Point]
    room: Sequence[float]
    hidden_length: float
    short_length: float
    flush_length: float
    is_too_short: bool
    throat: float

    @property
    def shares(self) -> list[float]:
        """Of the `throat`, that count at each point."""
        return [min(room / self.throat, 1.0) for room in self.room]


@dataclass(frozen=True)
class Welded:
    """A weld between two bodies, from the design's weld of number `entry`."""

    name: str
    entry: int
    bodies: tuple[int, int]


@dataclass(frozen=True)
class Joint:
    """Where two of a part's solids touch. Their faces are at most `reach` apart, or into each other.

    `gap` is the widest between its faces, or a pin's radial clearance. Both gaps are negative in a press fit.
    """

    bodies: tuple[int, int]
    names: tuple[str, str]
    faces: tuple[Sequence[cq.Face], Sequence[cq.Face]]
    kind: JointKind
    reach: float
    gap: float = 0.0
    least_gap: float = 0.0
    is_weld_root: bool = False  # the unwelded faces between fillet welds
    overlaps: bool = False  # fused solids, whose `faces` enclose the metal that both have
    path: WeldPath | None = None  # of a fillet
    friction: float = 0.0

    @property
    def is_bonded(self) -> bool:
        return self.kind != JointKind.CONTACT

    @property
    def area(self) -> float:
        return min(sum(face.Area() for face in side) for side in self.faces) / (2 if self.overlaps else 1)


@dataclass(frozen=True)
class Ply:
    """A bolt's hole in one body, from the depth `start` to `end` below the head. `edges` run from its centre to those near it."""

    body: int
    faces: Sequence[cq.Face]
    start: float
    end: float
    diameter: float
    edges: Sequence[Point]


@dataclass(frozen=True)
class Bolt:
    """From the design's bolts of number `entry`. `seats` are the faces under its head and its nut, or its tapped hole's."""

    name: str
    entry: int
    fastener: Fastener
    preload: float
    head: Point
    axis: Point
    seats: tuple[Sequence[cq.Face], Sequence[cq.Face]]
    plies: Sequence[Ply]
    is_tapped: bool

    @property
    def grip(self) -> float:
        """The length that it clamps."""
        return self.plies[-1].start if self.is_tapped else self.plies[-1].end

    @property
    def gaps(self) -> list[float]:
        return [max(below.start - above.end, 0.0) for above, below in pairwise(self.plies)]

    def joins(self, bodies: tuple[int, int]) -> bool:
        return any({above.body, below.body} == set(bodies) for above, below in pairwise(self.plies))


@dataclass(frozen=True)
class Seam:
    """A machine's weld between two of a part's `pieces`, for its drawing. `at` is a point on it. A butt weld has no throat.

    The drawing calls it up `count` times. One that `is_flush` has no corner to lie in, and needs a bevel as deep as its throat.
    """

    pieces: tuple[str, str]
    throat: float
    at: Point
    count: int = 1
    is_all_round: bool = True
    is_on_both_sides: bool = False
    is_flush: bool = False


@dataclass(frozen=True)
class Part:
    """One solid or, if it has `bodies`, their compound. Without them, `joints` are those that were fused to make it.

    A machine's weldment has its `pieces` by name: every copy, in its place, as it is cut from stock and with its holes.
    """

    name: str
    solid: cq.Shape
    colour: Colour
    material: str
    density: float
    faces: Mapping[str, Sequence[cq.Face]]
    bodies: Sequence[Body] = ()
    joints: Sequence[Joint] = ()
    welded: Sequence[Welded] = ()
    members: Sequence[cq.Solid] = ()  # the solids that it is put together from, if it is a user's
    fillers: Sequence[cq.Shape] = ()  # weld metal that was added to them
    bolts: Sequence[Bolt] = ()
    pieces: Mapping[str, Sequence[cq.Shape]] = field(default_factory=dict)
    seams: Sequence[Seam] = ()
    rating: str = ""  # what to order, if it is bought in
    simplified: "Part | None" = None  # for FE: without threads and the grooves of retaining rings

    @cached_property
    def weld_paths(self) -> dict[str, WeldPath]:
        """Of its fillet welds, by their names."""
        paths = {frozenset(joint.bodies): joint.path for joint in self.joints if joint.path}
        return {weld.name: path for weld in self.welded if (path := paths.get(frozenset(weld.bodies)))}

    @cached_property
    def volume(self) -> float:
        return self.solid.Volume(tol=1e-8)

    @property
    def mass(self) -> float:
        return (
            sum(body.solid.Volume(tol=1e-8) * body.material.density for body in self.bodies)
            or self.volume * self.density
        )

    @property
    def centre(self) -> Point:
        return self.solid.Center().toTuple()

    @cached_property
    def face_centres(self) -> dict[str, Point]:
        return {name: cq.Compound.makeCompound(faces).Center().toTuple() for name, faces in self.faces.items()}


@dataclass(frozen=True)
class Placement:
    part: Part
    location: cq.Location = field(default_factory=cq.Location)

    @cached_property
    def matrix(self) -> np.ndarray:
        """3×4."""
        move = self.location.wrapped.Transformation()
        return np.array([[move.Value(i, j) for j in (1, 2, 3, 4)] for i in (1, 2, 3)])


@dataclass(frozen=True)
class Model:
    placements: Sequence[Placement]
    warnings: Sequence[str] = ()
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)  # a design table that makes several parts
    left_out: Sequence[str] = ()  # bodies of the user's file

    def members(self, names: Iterable[str]) -> list[str]:
        return [part for name in names for part in self.groups.get(name, [name])]

    @property
    def parts(self) -> dict[str, Part]:
        return {placement.part.name: placement.part for placement in self.placements}

    def instances(self) -> dict[str, Placement]:
        """Each placement under a name of its own: `axle`, `side_plate_1`, `side_plate_2`."""
        named = {}
        for name in self.parts:
            same = [placement for placement in self.placements if placement.part.name == name]
            named |= {name if len(same) == 1 else f"{name}_{k}": placement for k, placement in enumerate(same, 1)}
        return named


def make_part(
    name: str,
    shape: cq.Shape,
    colour: Colour,
    material: Material | None = None,
    faces: Mapping[str, FaceTest] | None = None,
    label: str = "steel",
    density: float = STEEL_DENSITY,
) -> Part:
    """One valid solid, with each role's faces found by their geometry. `label` and `density` stand in for a material."""
    solids = shape.Solids()
    if len(solids) != 1 or not solids[0].isValid():
        raise AnalysisError(f"{name}: these dimensions do not give one valid solid. Check the part's proportions")
    every = solids[0].Faces()
    named = {role: [face for face in every if test(face)] for role, test in (faces or {}).items()}
    for role, found in named.items():
        if not found:
            raise AnalysisError(f'{name}: these dimensions leave no "{role}" face. Check the part\'s proportions')
    label, density = (material.name, material.density) if material else (label, density)
    return Part(name, solids[0], colour, label, density, named)


def place(part: Part, at: Point = (0, 0, 0), axis: Point = (0, 1, 0), degrees: float = 0.0) -> Placement:
    """The part turned about an axis through its own origin, then moved to `at`."""
    return Placement(part, cq.Location(cq.Vector(at), cq.Vector(axis), degrees))


def brep(shape: cq.Shape) -> bytes:
    """The shape alone: a copy leaves behind any triangulation that drawing it has added."""
    stream = BytesIO()
    shape.copy().exportBrep(stream)
    return stream.getvalue()
