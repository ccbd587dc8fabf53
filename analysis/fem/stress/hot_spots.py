"""The structural (hot-spot) stress, which stands in for the local one at a singular edge."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.spatial import KDTree

from ..elasticity.recovery import largest_tension, von_mises
from ..element import vector
from ..results import SingularPlace
from ..singularities.edges import EdgeKind
from ..singularities.mesh_queries import MeshQueries
from ..singularities.sampling import SampledEdge
from ..singularities.zones import FAR, NEAR, Zone, across
from ..solving.solution import StressField
from .candidates import Candidates
from .hertz_zone import towards_tension
from .local_stress import LocalStress
from .net_section import NetSection
from .next_sizes import sources_at
from .ranges import principal_range, weight

CORE = 0.4  # zone radii, within which the error never falls
_FINEST_AT_TOE = 0.1  # wall thicknesses


def extrapolated(at_near: ndarray, at_far: ndarray) -> ndarray:
    """The IIW's linear surface extrapolation. It is of the components, so von Mises is formed last."""
    return at_near + (at_near - at_far) * NEAR / (FAR - NEAR)


def hot_spots(field: StressField, zones: Sequence[Zone], local: LocalStress, queries: MeshQueries) -> Candidates:
    nodes, service = local.nodes, field.case.service
    owner = np.repeat(np.arange(len(zones)), [len(zone.toes) for zone in zones])
    if not len(owner):
        return nodes[owner]
    toes, near_points, far_points, along = (
        np.concatenate([getattr(zone, name) for zone in zones]) for name in ("toes", "near", "far", "tangents")
    )
    near, far = queries.located(near_points), queries.located(far_points)
    at_near = near.read(field.stress.nodal)
    at_toe = extrapolated(at_near, far.read(field.stress.nodal))
    hertz = np.zeros(len(owner)) if local.hertz is None else local.hertz[near.nodes].max(axis=1)
    gauge = principal_range if service else largest_tension if local.is_brittle else von_mises
    values = np.maximum(*(towards_tension(gauge(stress), stress, hertz) for stress in (at_toe, at_near)))
    values *= np.array([weight(service, zone.edge.kind) for zone in zones])[owner]

    thickness = np.array([zone.thickness for zone in zones])[owner]
    sizes = nodes.sizes[near.nodes].mean(axis=1)
    errors = np.hypot(FAR * near.read(nodes.errors), NEAR * far.read(nodes.errors)) / (FAR - NEAR)
    # Elements that reach from the edge to about the near point cannot show what the stress there is.
    raised = values * np.minimum(2 * across(at_near, along) / (von_mises(at_near) + 1e-300), 1)
    coarseness = np.maximum(sizes / (0.7 * NEAR * thickness), 1)
    errors = np.maximum(errors, 0.15 * raised * np.log2(coarseness))
    for number, zone in enumerate(zones):
        if zone.sampled:
            shielding = zone.sampled.shielding(zone.toes, _sizes_along(zone.sampled, nodes, queries))
            errors[owner == number] += raised[owner == number] * shielding

    averaging = sp.block_diag([zone.averaging for zone in zones if len(zone.toes)], "csr")
    finest = _FINEST_AT_TOE * NEAR * thickness
    return Candidates(
        toes, near_points - toes, averaging @ values, averaging @ errors, sizes, finest, owner, near.nodes[:, 3]
    )


def _sizes_along(edge: SampledEdge, nodes: Candidates, queries: MeshQueries) -> ndarray:
    return nodes.sizes[queries.located(edge.points).nodes].mean(axis=1)


def unshielding(rivals: Candidates, zones: Sequence[Zone], nodes: Candidates, queries: MeshQueries) -> list[ndarray]:
    """Coarse elements between a long edge's sampling points are too stiff, and take stress off these hot spots."""
    return [
        edge.unshielding_sizes(rivals.points[rivals.zone == number], _sizes_along(edge, nodes, queries))
        for number in np.unique(rivals.zone)
        if (edge := zones[number].sampled)
    ]


def even_held_lines(zones: Sequence[Zone]) -> list[ndarray]:
    """A held line is as stiff as its elements are large, so it supports evenly only on an even mesh."""
    held = [zone for zone in zones if zone.edge.kind == EdgeKind.HELD_LINE]
    return [sources_at(zone.line, CORE * NEAR * zone.thickness) for zone in held]


def worst_spots(zones: Sequence[Zone], spots: Candidates, sections: Sequence[NetSection]) -> list[SingularPlace]:
    """One for each named place. `sections` are in falling order of stress."""
    names = np.array([zone.place for zone in zones], object)
    worst = []
    for name in dict.fromkeys(names):
        here = spots[names[spots.zone] == name]
        nominal = next((section.nominal.stress for section in sections if section.zone.place == name), None)
        if len(here):
            top = here.values.argmax()
            value = float(here.values[top])
            error = float(here.errors[top]) / max(value, 1e-12)
            worst.append(SingularPlace(name, vector(here.points[top]), value, error, nominal))
        else:
            line = next(zone.line for zone in zones if zone.place == name)
            worst.append(SingularPlace(name, vector(line[0]), None, None, nominal))
    return worst


def with_hot_spots(local: LocalStress, spots: Candidates) -> ndarray:
    """The nodes' values, where each node in a singular zone has that of the nearest hot spot."""
    values, is_singular = local.nodes.values.copy(), local.in_singular_zone
    if len(spots):
        values[is_singular] = spots.values[KDTree(spots.points).query(local.nodes.points[is_singular])[1]]
    return values
