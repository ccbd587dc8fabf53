"""What to solve: a solid with named faces, its material and its load cases. All in N, mm, s and MPa."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ..hand.codes.fatigue import Service
from ..hand.codes.welds import Throat

Vector = tuple[float, float, float]
ZERO: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Elastic:
    modulus: float
    poisson: float
    density: float

    @property
    def lame(self) -> tuple[float, float]:
        shear = self.modulus / (2 * (1 + self.poisson))
        return 2 * shear * self.poisson / (1 - 2 * self.poisson), shear


@dataclass(frozen=True)
class Strength:
    """`limit` is on local stress. The loads times `safety` must neither collapse nor buckle the part.

    The error of a peak below the share `idle` of the limit is measured against that stress, and not against itself.
    """

    yield_strength: float
    limit: float
    safety: float
    idle: float = 0.05


@dataclass(frozen=True)
class FaceMark:
    """The geometry by which a CAD face is found again in the mesher. A cylinder also has its axis and radius."""

    centre: Vector
    area: float
    axis: Vector | None = None
    axis_point: Vector | None = None
    radius: float = 0.0


@dataclass(frozen=True)
class Bearing:
    """A pin or a bearing pressing on half a cylinder, by a cosine. `force` is the total, and acts on this part.

    A part of it along the axis is spread evenly.
    A `crowned` pressure fades to zero at both ends of the face, as it does under a ring with rounded edges. A `snug` one
    is even round its half, as from a plate without clearance that closes in on a stiff pin.
    """

    face: str
    force: Vector
    crowned: bool = False
    snug: bool = False


@dataclass(frozen=True)
class Force:
    """A total force, spread evenly over the face. If it acts `at` a point, the face also gets its moment."""

    face: str
    force: Vector
    at: Vector | None = None


@dataclass(frozen=True)
class Moment:
    """A pure couple, as a traction that grows linearly from the face's centroid."""

    face: str
    moment: Vector


@dataclass(frozen=True)
class Pressure:
    """Positive pushes on the face."""

    face: str
    pressure: float


@dataclass(frozen=True)
class BodyLoad:
    """Weight under `gravity`, and the inertia of turning about an axis through `origin`."""

    gravity: Vector = ZERO
    spin: Vector = ZERO
    spin_up: Vector = ZERO
    origin: Vector = ZERO


FaceLoad = Bearing | Force | Moment | Pressure
Load = FaceLoad | BodyLoad


@dataclass(frozen=True)
class Support:
    """The first four kinds hold every point of the face; `along` only in its `directions`, which are orthonormal.

    With `meeting`, just the line shared with that face is held. The other kinds hold its mean movement: `held` in its
    `directions`, `bearing` across its axis and in any `directions`, and `sling` towards the point `to`.
    """

    face: str
    kind: Literal["fixed", "sliding", "pinned", "along", "held", "bearing", "sling"]
    directions: tuple[Vector, ...] = ()
    meeting: str = ""
    displacement: Vector = ZERO
    to: Vector = ZERO
    is_hole: bool = False

    @property
    def is_mean(self) -> bool:
        return self.kind in ("held", "bearing", "sling")


@dataclass(frozen=True)
class Mass:
    """For the frequencies alone. It moves by these shares of the faces' mean movements, as on a stiff shaft through them."""

    mass: float
    shares: Mapping[str, float]


@dataclass(frozen=True)
class Brace:
    """For buckling alone: the face cannot tilt out of the plane with this `normal`, nor leave it unless it `sways`."""

    face: str
    normal: Vector
    sways: bool = False


@dataclass(frozen=True)
class Cut:
    """A plane section. Where the plane meets the part more than once, `reach` keeps what is near `at`."""

    at: Vector
    normal: Vector
    reach: float = math.inf


@dataclass(frozen=True)
class Weld:
    """Round the joint of two `solids`, round a held `face`, or round the piece of a `cut` that touches its point.

    With `sides`, only along the edges that face those ways.
    """

    name: str
    throat: Throat
    solids: tuple[int, int] | None = None
    face: str = ""
    cut: Cut | None = None
    sides: tuple[Vector, ...] = ()


@dataclass(frozen=True)
class Cycle:
    """From one case to another, or to no load."""

    name: str
    between: tuple[str, str | None]
    service: Service


@dataclass(frozen=True)
class Case:
    """With no supports the part is a free body. Refinement settles the peak, each probe and each watched face."""

    name: str
    loads: Sequence[Load]
    supports: tuple[Support, ...] = ()
    probes: Mapping[str, Vector] = field(default_factory=dict)
    sections: Mapping[str, Cut] = field(default_factory=dict)
    watches: Sequence[str] = ()
    modes: int = 0
    buckling: int = 0
    collapse: bool = False  # converge the factor, where a bound would do for the verdict
    masses: Sequence[Mass] = ()
    braces: Sequence[Brace] = ()
    service: Service | None = None  # makes it a cycle's range, to be read for fatigue

    @property
    def is_hanging(self) -> bool:
        """From slings or from one pin, so that only its loads keep it from tipping."""
        kinds = [(each.kind, each.is_hole) for each in self.supports]
        return kinds == [("bearing", True)] or {kind for kind, _ in kinds} == {"sling"}


@dataclass(frozen=True)
class Mirror:
    """The plane where coordinate `axis` equals `level`. Face k's mirror image is face `images[k]`."""

    axis: int
    level: float
    images: Sequence[int]


@dataclass(frozen=True)
class Uniform:
    """Between two levels along the `axis` the cross-section, whose diagonal is `width`, does not change."""

    axis: Vector
    start: float
    end: float
    width: float


@dataclass(frozen=True)
class SlenderMember:
    """A thin rod or tube that was cut out of a piece, from between its faces `ends`, which are `shift` apart."""

    ends: tuple[int, int]
    shift: Vector
    width: float


@dataclass(frozen=True)
class Piece:
    """What is meshed: the part, or its sector between mirrors. Each face has a mark, and its face of the whole part."""

    brep: bytes
    marks: Sequence[FaceMark]
    parents: Sequence[int]  # -1 on a mirror plane, and at the end of a strand
    uniform: Sequence[Uniform] = ()
    slender_members: Sequence[SlenderMember] = ()


@dataclass(frozen=True)
class Study:
    part: str
    material: Elastic
    strength: Strength
    cases: Sequence[Case]
    named: Mapping[str, Sequence[int]]
    marks: Mapping[str, Sequence[FaceMark]]
    piece: Piece
    mirrors: Sequence[Mirror]
    welds: Sequence[Weld] = ()
    cycles: Sequence[Cycle] = ()

    @property
    def solids(self) -> Sequence["Study"]:
        return (self,)


@dataclass(frozen=True)
class Joint:
    """Where two of an assembly's solids touch: the numbers of each one's faces, which are at most `reach` apart."""

    solids: tuple[int, int]
    faces: tuple[Sequence[int], Sequence[int]]
    is_bonded: bool
    reach: float


@dataclass(frozen=True)
class Assembly:
    """Solids with meshes of their own. Faces are numbered through them all, and `face_marks` has each one's mark."""

    part: str
    solids: Sequence[Study]
    joints: Sequence[Joint]
    cases: Sequence[Case]
    named: Mapping[str, Sequence[int]]
    marks: Mapping[str, Sequence[FaceMark]]
    mirrors: Sequence[Mirror]
    face_marks: Sequence[FaceMark]
    welds: Sequence[Weld] = ()
    cycles: Sequence[Cycle] = ()

    @property
    def material(self) -> tuple[Elastic, ...]:
        return tuple(each.material for each in self.solids)

    @property
    def strength(self) -> Strength:
        """That of the weakest."""
        return min((each.strength for each in self.solids), key=lambda each: (each.yield_strength, -each.safety))


Problem = Study | Assembly
Materials = Elastic | tuple[Elastic, ...]  # one, or one for each solid


@dataclass(frozen=True)
class Accuracy:
    """`tolerance` is a fraction of the peak stress; `budget` is the most unknowns that one mesh may have."""

    tolerance: float = 0.02
    draft: bool = False
    budget: int = 1_000_000
    collapse: bool = False  # as `Case.collapse`, for every case
