"""What to solve: solids with named faces, their joints and their load cases. All in N, mm, s and MPa."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import pairwise

from ...design.catalogues.fasteners import Fastener
from ..hand.codes.fatigue import Service
from ..hand.codes.welds import Throat
from ..hand.strength import Metal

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
    metal: Metal = Metal()  # noqa: RUF009

    @property
    def hardening_ratio(self) -> float:
        return 1.0 if self.metal.is_brittle else max(self.metal.tensile_strength / self.yield_strength, 1.0)

    @property
    def uniform_strain(self) -> float:
        """At which hardening reaches the tensile strength (Yun and Gardner, 2017)."""
        return max(0.6 * (1 - 1 / self.hardening_ratio), 0.06)


@dataclass(frozen=True)
class FaceMark:
    """The geometry by which a CAD face is found again in the mesher. A cylinder also has its axis and radius."""

    centre: Vector
    area: float
    axis: Vector | None = None
    axis_point: Vector | None = None
    radius: float = 0.0
    is_hollow: bool = False


@dataclass(frozen=True)
class Bearing:
    """A pin or a bearing pressing on half a cylinder, by a cosine. `force` is the total, and acts on this part.

    A part of it along the axis is spread evenly.
    A `crowned` pressure fades to zero at both ends of the face, as it does under a ring with rounded edges. A `snug` one
    is even round its half and higher at both ends, as from a plate without clearance that closes in on a stiff pin. If it
    acts `at` a point, a rigid lever joins that to the face.
    """

    face: str
    force: Vector
    crowned: bool = False
    snug: bool = False
    at: Vector | None = None


@dataclass(frozen=True)
class Force:
    """A total force, spread evenly over the face. If it acts `at` a point, a rigid lever joins that to the face."""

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


def scaled(load: Load, factor: float) -> Load:
    """A spin's factor must not be negative."""

    def times(vector: Vector, share: float = factor) -> Vector:
        return share * vector[0], share * vector[1], share * vector[2]

    match load:
        case Bearing() | Force():
            return replace(load, force=times(load.force))
        case Moment():
            return replace(load, moment=times(load.moment))
        case Pressure():
            return replace(load, pressure=factor * load.pressure)
        case BodyLoad():
            return BodyLoad(times(load.gravity), times(load.spin, abs(factor) ** 0.5), times(load.spin_up), load.origin)


def point_of_action(load: Load) -> Vector | None:
    """Where one is given."""
    return load.at if isinstance(load, Bearing | Force) else None


class SupportKind(StrEnum):
    # These hold every point of the face.
    FIXED = "fixed"
    ALONG = "along"  # in the support's directions
    SLIDING = "sliding"  # along the face's normal
    PINNED = "pinned"  # radially and along the axis
    # These hold the face's mean movement.
    HELD = "held"  # in the support's directions
    BEARING = "bearing"  # across the axis, and in any directions
    SLING = "sling"  # towards the point `to`
    # Springs, spread evenly over the face.
    ELASTIC = "elastic"
    # A rigid floor that only pushes.
    RESTING = "resting"


@dataclass(frozen=True)
class Support:
    """`directions` are orthonormal. With `meeting`, just the line shared with that face is held.

    Where more slings than statics needs have a `tension`, they share the loads so, and not as rigid ropes would.
    """

    face: str
    kind: SupportKind
    directions: tuple[Vector, ...] = ()
    meeting: str = ""
    displacement: Vector = ZERO
    to: Vector = ZERO
    is_hole: bool = False
    stiffness: Vector = ZERO  # of the whole face, along x, y and z
    tension: float | None = None
    friction: float = 0.0  # of a floor

    @property
    def is_mean(self) -> bool:
        return self.kind in (SupportKind.HELD, SupportKind.BEARING, SupportKind.SLING)

    @property
    def is_nodal(self) -> bool:
        return not self.is_mean and self.kind not in (SupportKind.ELASTIC, SupportKind.RESTING)


@dataclass(frozen=True)
class Mass:
    """A point mass, for the frequencies. Its weight is a load of its own.

    It moves by these shares of the faces' mean movements, as on a stiff shaft through them, or on a rigid lever `at` a point.
    """

    mass: float
    shares: Mapping[str, float]
    at: Vector | None = None


@dataclass(frozen=True)
class Brace:
    """Beyond its linear movement, the face cannot tilt out of the plane with this `normal`, nor leave it unless it `sways`."""

    face: str
    normal: Vector
    sways: bool = False


@dataclass(frozen=True)
class Grip:
    """Keeps a loose pin in its `hole`, as its shackle and friction do. Beyond their linear movement, the mean of its two
    `ends` cannot turn against the hole, nor slide along its `axis`. The pin follows the hole, so the plate may still lean.
    """

    ends: tuple[str, str]
    hole: str
    axis: Vector


@dataclass(frozen=True)
class Cut:
    """A plane section. Where the plane meets the part more than once, `reach` keeps what is near `at`."""

    at: Vector
    normal: Vector
    reach: float = math.inf


@dataclass(frozen=True)
class Band:
    """A joint inside one solid, as round a sleeve: a closed `outline`, drawn out by `shift`."""

    outline: Sequence[Vector]
    shift: Vector


@dataclass(frozen=True)
class Weld:
    """Round the joint of two `bodies`, a held `face`, a `band`, or the piece of a `cut` that touches its point.

    With `sides`, only along the edges that face those ways, and a `path` has the share of the throat that counts at each point.
    """

    name: str
    throat: Throat
    bodies: tuple[str, str] | None = None
    face: str = ""
    cut: Cut | None = None
    sides: tuple[Vector, ...] = ()
    path: Sequence[tuple[Vector, float]] = ()
    band: Band | None = None


@dataclass(frozen=True)
class Cycle:
    """From one case to another, or to no load."""

    name: str
    between: tuple[str, str | None]
    service: Service


@dataclass(frozen=True)
class Case:
    """With no supports the part is a free body. Refinement converges the peak, each probe and each watched face."""

    name: str
    loads: Sequence[Load]
    supports: tuple[Support, ...] = ()
    probes: Mapping[str, Vector] = field(default_factory=dict)
    sections: Mapping[str, Cut] = field(default_factory=dict)
    watches: Sequence[str] = ()
    modes: int = 0
    buckling: int = 0
    collapse: bool = False  # converge the collapse and stability factors, where a bound would do for the verdict
    masses: Sequence[Mass] = ()
    braces: Sequence[Brace | Grip] = ()
    service: Service | None = None  # makes it a cycle's range, to be read for fatigue
    reads_collapse: bool = False  # converge the collapse factor alone, to set it beside a hand value
    nonlinear: bool = False  # read the fields from the nonlinear analysis
    reads_joints: bool = False  # converge its welds and contacts, to set them beside hand values
    shares: Sequence[tuple[float, tuple[Load, ...]]] = ()  # the factors and loads that a combination is made of
    may_follow: bool = False  # one of many alike, which needs only bounds unless it governs
    is_judged: bool = True  # otherwise it is solved only for its readings
    is_snug: bool = False  # its bolts have no preload and bear on their holes, and their joints have no friction
    is_for_bolts: bool = False  # the solids only load the bolts, so their own stress and limits are not followed

    @property
    def key(self) -> str:
        """For a refusal."""
        return f"{'combinations' if self.shares else 'cases'}.{self.name}"

    @property
    def face_loads(self) -> list[FaceLoad]:
        return [load for load in self.loads if not isinstance(load, BodyLoad)]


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
    """A prism that was cut out of a piece, from between its faces `ends`, which are `shift` apart.

    It is one of a bundle of thin rods or tubes, or else a frame's member between two joints.
    """

    ends: tuple[int, int]
    shift: Vector
    width: float
    wall: float
    is_in_bundle: bool


@dataclass(frozen=True)
class Piece:
    """What is meshed: the part, or its sector between mirrors. Each face has a mark, and its face of the whole part."""

    brep: bytes
    marks: Sequence[FaceMark]
    parents: Sequence[int]  # -1 on a mirror plane, and at the end of a slender member
    uniform: Sequence[Uniform] = ()
    slender_members: Sequence[SlenderMember] = ()
    inner: Sequence[int] = ()  # the faces between two of its bodies


@dataclass(frozen=True)
class Body:
    """One solid of the CAD model, with the numbers of its faces."""

    number: int  # in the model, from 0
    name: str
    strength: Strength
    faces: Sequence[int]


@dataclass(frozen=True)
class HeatAffectedZone:
    """The metal within `width` of these points on its welds has only this `share` of its strength."""

    points: Sequence[Vector]
    width: float
    share: float


@dataclass(frozen=True)
class Solid:
    """What has a mesh of its own: one body, or several of like metal that are joined face to face."""

    material: Elastic
    piece: Piece
    bodies: Sequence[Body]
    heat_affected: HeatAffectedZone | None = None
    toes: Sequence[Vector] = ()  # points at most 1 mm apart round the joints of its bodies, for fatigue

    @property
    def name(self) -> str:
        return " + ".join(body.name for body in self.bodies)

    @property
    def strength(self) -> Strength:
        return _weakest([body.strength for body in self.bodies])


@dataclass(frozen=True)
class Joint:
    """Where two solids touch, by two of their bodies: the numbers of each side's faces, at most `reach` apart."""

    solids: tuple[int, int]
    bodies: tuple[str, str]
    faces: tuple[Sequence[int], Sequence[int]]
    is_bonded: bool
    reach: float
    is_press_fit: bool = False
    is_weld_root: bool = False  # the unwelded faces between a joint's fillet welds
    friction: float = 0.0
    is_bolted: bool = False

    @property
    def all_faces(self) -> list[int]:
        return [*self.faces[0], *self.faces[1]]


@dataclass(frozen=True)
class Ply:
    """One plate that a bolt passes through. Its hole has these `faces`, from the depth `start` to `end` below the head."""

    solid: int
    faces: Sequence[int]
    start: float
    end: float
    diameter: float

    @property
    def thickness(self) -> float:
        return self.end - self.start


@dataclass(frozen=True)
class Bolt:
    """It runs from under its `head` along its `axis`, for the length `grip`. `seats` are the faces under head and nut.

    If it `is_tapped`, the last ply's thread is its nut. Its strength is checked at `factor` times the loads.
    """

    name: str
    fastener: Fastener
    preload: float
    factor: float
    head: Vector
    axis: Vector
    grip: float
    seats: tuple[Sequence[int], Sequence[int]]
    plies: Sequence[Ply]
    is_tapped: bool = False

    @property
    def gaps(self) -> list[float]:
        """Between its plies."""
        return [below.start - above.end for above, below in pairwise(self.plies)]


@dataclass(frozen=True)
class Problem:
    """A single solid is an assembly of one. Faces are numbered through all solids; named and joined ones have `marks`."""

    part: str
    solids: Sequence[Solid]
    cases: Sequence[Case]
    named: Mapping[str, Sequence[int]]
    marks: Mapping[int, FaceMark]
    mirrors: Sequence[Mirror] = ()
    joints: Sequence[Joint] = ()
    welds: Sequence[Weld] = ()
    cycles: Sequence[Cycle] = ()
    bolts: Sequence[Bolt] = ()

    @property
    def is_prestressed(self) -> bool:
        return any(joint.is_press_fit for joint in self.joints) or any(bolt.preload for bolt in self.bolts)

    @property
    def is_frame(self) -> bool:
        """Its factor is small for its mesh, and in single precision too rough."""
        return any(not member.is_in_bundle for solid in self.solids for member in solid.piece.slender_members)

    @property
    def materials(self) -> list[Elastic]:
        return [solid.material for solid in self.solids]

    @property
    def strength(self) -> Strength:
        return _weakest([solid.strength for solid in self.solids])


def _weakest(strengths: Sequence[Strength]) -> Strength:
    return min(strengths, key=lambda strength: (strength.yield_strength, -strength.safety))


@dataclass(frozen=True)
class Accuracy:
    """`tolerance` is a fraction of the peak stress; `budget` is the most degrees of freedom that one mesh may have."""

    tolerance: float = 0.02
    draft: bool = False
    budget: int = 1_000_000
    collapse: bool = False  # as `Case.collapse`, for every case
