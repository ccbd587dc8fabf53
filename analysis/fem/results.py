"""What a solved case gives back, in N, mm, s and MPa."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from numpy import ndarray

from .model import Elastic, Vector

State = Literal["converged", "unconverged", "singular"]


@dataclass(frozen=True)
class Round:
    unknowns: int
    von_mises: float
    error: float


@dataclass(frozen=True)
class Peak:
    """`error` is a fraction. `judged_by` is "local stress" or, at a singular place, "hot-spot stress"."""

    von_mises: float
    at: Vector
    error: float
    state: State
    place: str
    judged_by: str
    history: Sequence[Round]


@dataclass(frozen=True)
class SingularPlace:
    """The worst spot of one kind of singular edge. `hot_spot` is None where no face beside it is wide enough."""

    place: str
    at: Vector
    hot_spot: float | None
    error: float | None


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
    displacement: ndarray
    stress: ndarray
    von_mises: ndarray
    singular_zone: ndarray
    shapes: Mapping[str, ndarray]
    forces: ndarray
    held_nodes: ndarray
    held: ndarray
    material: Elastic


@dataclass(frozen=True)
class Solved:
    unknowns: int
    imbalance: float
    max_displacement: float
    peak: Peak
    watches: Mapping[str, Peak]
    singular_places: Sequence[SingularPlace]
    probes: Mapping[str, Probe]
    sections: Mapping[str, Section]
    reactions: Mapping[str, Vector]
    frequencies: Sequence[float]
    buckling_factors: Sequence[float]
    mode_error: float
    mode_state: State
    markers: Sequence[Marker]
    field: Field
