"""What a solved case gives back, in N, mm, s and MPa."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from enum import IntEnum, StrEnum
from typing import Any, Literal

from numpy import ndarray

from ..states import State
from .meshing.shape_error import ShapeError
from .problem import Elastic, Vector
from .setbacks import Setbacks


class JudgedBy(StrEnum):
    """The kind of stress that a peak is."""

    LOCAL = "local stress"
    PRINCIPAL = "largest principal stress"
    BESIDE_CONTACT = "tensile stress beside a hard contact"
    HOT_SPOT = "hot-spot stress"
    ZONE_BORDER = "stress at the border of a singular zone"
    CRITICAL_SECTION = "nominal stress on the narrowest section"

    @property
    def is_singular(self) -> bool:
        return self not in (JudgedBy.LOCAL, JudgedBy.PRINCIPAL, JudgedBy.BESIDE_CONTACT)


class Limit(StrEnum):
    COLLAPSE = "collapse"
    STABILITY = "stability"


class Failure(StrEnum):
    BUCKLING = "buckling"
    SNAP_THROUGH = "snap-through"
    TIPPING = "tipping"
    SLIPPING = "slipping"
    STRAIN = "strain"


class ContactStatus(IntEnum):
    NONE = 0
    OPEN = 1
    SLIPS = 2
    STICKS = 3


class Analysis(StrEnum):
    """What a case's peak stress comes from."""

    LINEAR = "linear"
    SECOND_ORDER = "second order"  # elastic, at large displacement; the other fields stay linear
    NONLINEAR = "nonlinear"  # and so do its other fields
    UNSOLVED = "unsolved"  # linear, for want of a nonlinear solution


@dataclass(frozen=True)
class Round:
    unknowns: int
    von_mises: float
    error: float


@dataclass(frozen=True)
class Peak:
    """`error` is a fraction of the peak or, where the peak is next to nothing, of the larger stress `error_of`."""

    von_mises: float
    at: Vector
    error: float
    state: State
    place: str
    judged_by: JudgedBy
    history: Sequence[Round]
    error_of: float | None = None

    @property
    def absolute_error(self) -> float:
        """In MPa."""
        return self.error * (self.error_of or self.von_mises)

    @property
    def upper_bound(self) -> float:
        return self.von_mises + 2 * self.absolute_error


@dataclass(frozen=True)
class SingularPlace:
    """The worst spot of one kind of singular edge. `hot_spot` is None where no face beside it is wide enough.

    `nominal` is the stress on its critical section. `error` is a fraction of the hot-spot stress or, where that is
    smaller than its own error, of the stress `error_of`.
    """

    place: str
    at: Vector
    hot_spot: float | None
    error: float | None
    nominal: float | None = None
    error_of: float | None = None


@dataclass(frozen=True)
class CriticalSection:
    """The section at a stress singularity with the highest nominal von Mises `stress`. `at` is its centroid."""

    stress: float
    area: float
    at: Vector
    normal: Vector
    place: str
    error: float


@dataclass(frozen=True)
class Collapse:
    """The true factor on the loads lies up to `error` above one that is "at least", and within it of a converged one."""

    factor: float
    kind: State
    error: float


@dataclass(frozen=True)
class Stability:
    """The imperfect part stands under `factor` times its loads. `error` is that one's, and `linear_error` the linear
    factor's. `failure` is None if the analysis ended before the part failed.

    With `least_linear_factor` there was no nonlinear analysis: the bound is from that and from a buckling curve.
    """

    linear_factor: float | None
    factor: float
    kind: State
    error: float
    linear_error: float
    failure: Failure | None = None
    least_linear_factor: float | None = None


@dataclass(frozen=True)
class Limits:
    """`undecided` are those that the finest mesh left open. `shell` is radius over wall where a curved one buckles.

    `is_shell_open` says that the part holds as a strut would, but not with a thin shell's knock-down factor.
    `has_stalled` says that the nonlinear analysis ended without converging. `path` pairs load factor and displacement.
    """

    collapse: Collapse
    stability: Stability
    undecided: Sequence[Limit]
    shell: float
    is_shell_open: bool = False
    has_stalled: bool = False
    tips_over: bool = False  # as a pendulum
    leans_on_slack_legs: bool = False  # it would, but for the slings of another case
    path: Sequence[tuple[float, float]] = ()
    plastic_strain: float | None = None  # at the factored load
    steps: "LoadSteps | None" = None


@dataclass(frozen=True)
class Probe:
    at: Vector
    displacement: Vector
    stress: Sequence[float]
    von_mises: float
    error: float
    state: State


@dataclass(frozen=True)
class Section:
    """What the side that the normal points to exerts on the other side, with the moment about the centroid.

    `membrane` is the mean normal stress (tension positive), `bending` the largest linear normal stress on top of it,
    and `von_mises` the largest over the outline once each component has been linearised. `displacement` and
    `rotation` are the section's mean motion.
    """

    area: float
    centroid: Vector
    force: Vector
    moment: Vector
    membrane: float
    bending: float
    von_mises: float
    displacement: Vector
    rotation: Vector


@dataclass(frozen=True)
class Contact:
    """`force` acts on the second solid. `error` and `state` are those of the peak pressure."""

    force: Vector
    area: float
    peak_pressure: float
    error: float
    state: State
    stuck_area: float | None = None  # with friction


@dataclass(frozen=True)
class WeldResult:
    """`force` acts on the second solid. The forces per length are means over `averaged_over`, by FE and as a group of lines.

    `utilisation` is the higher of theirs. `flush_length` is that along which the solids leave no corner for a fillet.
    """

    length: float
    force: Vector
    max_force_per_length: float
    hand_force_per_length: float
    averaged_over: float
    utilisation: float
    at: Vector
    error: float
    state: State
    flush_length: float = 0.0
    amplification: float = 1.0  # by second-order effects, which only its check includes


@dataclass(frozen=True)
class BoltForces:
    """`shears` has each shear plane's force on the side towards the head, and `bearings` the bolt's force on each ply.

    `moments` bend it at its two ends, and in each gap between plies.
    """

    tension: float
    shears: Sequence[Vector]
    bearings: Sequence[Vector]
    moments: Sequence[Vector]

    @property
    def shear(self) -> float:
        return max(math.hypot(*shear) for shear in self.shears)

    @property
    def bending(self) -> float:
        return max(math.hypot(*moment) for moment in self.moments)


@dataclass(frozen=True)
class SolvedBolt:
    """Its forces under the `working` loads, and under the `factored` ones for the check of its strength.

    Those are without preload and friction if it `is_snug`. `error` is a fraction of its highest force.
    """

    working: BoltForces
    factored: BoltForces
    factor: float
    is_snug: bool
    error: float
    state: State
    amplification: float = 1.0  # by second-order effects, which only its check includes


@dataclass(frozen=True)
class BoltedJoint:
    """The bolts of these numbers, which join the same two solids first, and all that they and the contact there carry.

    That is the `force` on the heads' side under the factored loads, and the `moment` about the bolts' `centre`.
    `pulls` has the net pull across each shear plane. `slip` is how far the faces have slid under the working loads,
    as a mean over their pressure.
    """

    bolts: Sequence[int]
    centre: Vector
    force: Vector
    moment: Vector
    pulls: Sequence[float]
    slip: float


@dataclass(frozen=True)
class Fatigue:
    """At the place that does most damage. `life` is in cycles, with the safety on the range, and None if unlimited.

    `needs_radius` marks a sharp machined corner that fails as a crack would, but might hold with its real radius.
    """

    range: float
    at: Vector
    life: float | None
    damage: float
    category: float
    allowed_range: float
    place: str
    error: float
    state: State
    needs_radius: bool = False
    amplification: float = 1.0  # of the range by second-order effects, which only its check includes
    bolt_range: float | None = None  # the highest of any bolt, whether that governs or not


@dataclass(frozen=True)
class Mates:
    """A joint as facets of the mesh. `stiffness` is pressure over penetration, and `sticking` shear over elastic slip."""

    slave: ndarray
    master: ndarray
    is_bonded: bool
    reach: float
    stiffness: float
    friction: float = 0.0
    sticking: float = 0.0


@dataclass(frozen=True)
class BoltModel:
    """The bolts as springs, for another solver. Each of the `rows` weighs the flattened displacements into a stretch, which
    adds to its gap. The gaps hold the preload, and the play and slip that the case has taken up. `forces` spread the holes.
    """

    rows: Any
    stiffness: ndarray
    gaps: ndarray
    forces: ndarray


@dataclass(frozen=True)
class Rope:
    """From the mean place of some nodes, which `weights` gives, to its hook."""

    weights: ndarray
    start: Vector
    to: Vector


@dataclass(frozen=True)
class NonlinearModel:
    """For another solver, at `factor` times the loads. `materials` has each element's row of `nonlinear.plasticity`.

    `pressures` pair facets with a pressure that follows them. Each row of `means` weighs the flattened displacements into
    one of the `mean_values`. `left_out` names what this record cannot hold.
    """

    points: ndarray
    tets: ndarray
    facets: ndarray
    facet_tet: ndarray
    materials: ndarray
    factor: float
    forces: ndarray
    pressures: Sequence[tuple[ndarray, float]]
    held_nodes: ndarray
    held: ndarray
    prescribed: ndarray
    means: Any
    mean_values: ndarray
    ropes: Sequence[Rope]
    mates: Sequence[Mates]
    left_out: Sequence[str]
    bolts: BoltModel | None = None


@dataclass(frozen=True)
class LoadSteps:
    """Frames of the stability analysis, on its own mesh. `factored` is the number of the one at the factored load."""

    mesh: Any  # without the imperfection
    model: NonlinearModel
    factors: Sequence[float]
    displacements: Sequence[ndarray]
    plastic_strains: Sequence[ndarray]
    factored: int
    failed: ndarray | None


@dataclass(frozen=True)
class Marker:
    """A load or support to draw: a label, and arrows as points with directions (zero for a support)."""

    kind: Literal["load", "support"]
    label: str
    points: Sequence[Vector]
    directions: Sequence[Vector]


@dataclass(frozen=True)
class Field:
    """Nodal arrays. Stress is xx, yy, zz, xy, yz, xz; `held` pairs `held_nodes` with unit directions."""

    points: ndarray
    tets: ndarray
    facets: ndarray
    facet_tet: ndarray
    displacement: ndarray
    stress: ndarray
    von_mises: ndarray
    singular_zone: ndarray
    plastic_zone: ndarray | None
    critical_section: ndarray  # its outline, as line segments
    shapes: Mapping[str, ndarray]
    forces: ndarray
    held_nodes: ndarray
    held: ndarray
    materials: Sequence[Elastic]  # of each body
    solid: ndarray  # each element's body, from 0
    contact_pressure: ndarray | None
    mates: Sequence[Mates]
    modes: int  # how many a deck can ask for on its own supports
    buckling: int
    life: ndarray | None = None  # in the cycles that start from this case
    plastic_strain: ndarray | None = None
    nonlinear: NonlinearModel | None = None  # if the fields come from it
    utilisation: ndarray | None = None  # the judged stress over its limit
    contact_status: ndarray | None = None  # a `ContactStatus` at each node, if there are bolts or friction
    bolts: BoltModel | None = None


@dataclass(frozen=True)
class HotSpots:
    """An entry for each place on a singular edge. `errors` are in MPa, and `walls` are the thicknesses there."""

    points: ndarray
    values: ndarray
    errors: ndarray
    utilisations: ndarray
    walls: ndarray


@dataclass(frozen=True)
class RegionPeak:
    """The judged stress of a body, or of a heat-affected zone, with the `limit` that holds there."""

    peak: Peak
    critical_section: CriticalSection | None
    limit: float


@dataclass(frozen=True)
class FreeMotions:
    """The directions of the rigid motions that the supports leave and the loads do not drive."""

    slides: Sequence[str] = ()
    turns: Sequence[str] = ()
    may_tip: bool = False  # on journals, under loads whose height is not known

    def __bool__(self) -> bool:
        return bool(self.slides or self.turns)

    def __str__(self) -> str:
        return " and ".join(
            [*(f"slide along {axis}" for axis in self.slides), *(f"turn about {axis}" for axis in self.turns)]
        )


@dataclass(frozen=True)
class Solved:
    """`peak` is that of the body nearest its limit. `deformation` is a fraction of the part's size."""

    unknowns: int
    imbalance: float
    max_displacement: float
    deformation: float
    peak: Peak
    watches: Mapping[str, Peak]
    singular_places: Sequence[SingularPlace]
    critical_section: CriticalSection | None
    bodies: Mapping[str, RegionPeak]
    heat_affected: Mapping[str, RegionPeak]  # by solid
    contacts: Mapping[tuple[str, str], Contact]
    limits: Limits | None
    probes: Mapping[str, Probe]
    sections: Mapping[str, Section]
    reactions: Mapping[str, Vector]
    reaction_moments: Mapping[str, Vector]
    sling_forces: Mapping[str, float]
    free_motions: FreeMotions
    frequencies: Sequence[float]
    buckling_factors: Sequence[float]
    mode_error: float
    mode_state: State
    markers: Sequence[Marker]
    field: Field
    welds: Mapping[str, WeldResult]
    fatigue: Mapping[str, Fatigue]
    analysis: Analysis = Analysis.LINEAR
    amplification: float = 1.0  # of the peak, by second-order effects
    permanent_set: float | None = None
    plastic_strain: float | None = None  # at the factored load and on this mesh, if the part may yield
    pulling_faces: Sequence[str] = ()  # sliding ones that are pressed as a whole
    is_yield_resolved: bool = True  # by the mesh
    cracking_corners: Sequence[SingularPlace] = ()  # sharp, in tension and brittle
    size: float = 0.0  # the diagonal of its bounding box
    hot_spots: HotSpots | None = None
    shape_errors: Sequence[ShapeError] = ()  # of the solids that gmsh could not mesh
    is_secondary: bool = False  # its peak counts as a secondary stress, and its bodies have the higher limit
    has_followed: bool = False  # it was read on another case's mesh, and has only bounds on collapse and stability
    bolts: Mapping[str, SolvedBolt] = attribute(default_factory=dict)
    bolted_joints: Sequence[BoltedJoint] = ()
    slides: bool = False  # friction cannot hold it, so its fields are those with no slip anywhere
    setbacks: Setbacks = attribute(default_factory=Setbacks)

    def mode(self, kind: str, number: int = 1) -> float:
        """One of the "frequencies" or "buckling_factors". Infinite if there is no such, and NaN if they are missing."""
        if kind in self.setbacks.modes:
            return math.nan
        return values[number - 1] if number <= len(values := getattr(self, kind)) else math.inf

    @property
    def governing(self) -> RegionPeak:
        return next(body for body in self.bodies.values() if body.peak == self.peak)
