"""The structural (hot-spot) stress, which stands in for the local one at a singular edge."""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..elasticity.recovery import largest_tension, von_mises
from ..element import vector
from ..meshing.element_search import InElements
from ..results import SingularPlace
from ..singularities.edges import EdgeKind
from ..singularities.linearisation import NEAR, linearised
from ..singularities.mesh_queries import MeshQueries
from ..singularities.sampling import SampledEdge
from ..singularities.zones import Singularities, Zone, across
from ..solving.solution import StressField
from .candidates import Candidates
from .hertz_zone import towards_tension
from .local_stress import LocalStress
from .net_section import NetSection
from .next_sizes import hot_spot_error, sources_at
from .ranges import principal_range, weight

CORE = 0.4  # zone radii, within which the error never falls
_FINEST = 0.04  # wall thicknesses
_ERROR_SHARE, _LEAST_ERROR = 0.6, 0.15


def hot_spots(field: StressField, singularities: Singularities, local: LocalStress, queries: MeshQueries) -> Candidates:
    zones, nodes, service = singularities.zones, local.nodes, field.case.service
    owner = np.repeat(np.arange(len(zones)), [len(zone.toes) for zone in zones])
    if not len(owner):
        return nodes[owner]
    toes, near_points, along = (_joined(zones, name) for name in ("toes", "near", "tangents"))
    near, (at_toe, at_near, disagreement) = queries.located(near_points), _read(field, zones, queries)
    hertz = np.zeros(len(owner)) if local.hertz is None else local.hertz[near.nodes].max(axis=1)
    gauge = principal_range if service else largest_tension if local.is_brittle else von_mises
    values = np.maximum(*(towards_tension(gauge(stress), stress, hertz) for stress in (at_toe, at_near)))
    weights = np.array([weight(service, zone.edge.kind) for zone in zones])[owner]
    thickness = np.array([zone.thickness for zone in zones])[owner]
    sizes = nodes.sizes[near.nodes].mean(axis=1)
    # Stress that merely runs along the edge is not raised by it.
    raised = values * np.minimum(2 * across(at_near, along) / (von_mises(at_near) + 1e-300), 1)
    errors = _errors(raised, sizes / thickness, disagreement)
    for number, zone in enumerate(zones):
        if zone.sampled:
            shielding = zone.sampled.shielding(zone.toes, _sizes_along(zone.sampled, nodes, queries))
            errors[owner == number] += raised[owner == number] * shielding
    values, errors = (singularities.averaging @ (weights * column) for column in (values, errors))
    # Beside a step in pressure the stress is finite, and may be higher at the surface than through the wall.
    at_surface = near.read(nodes.values) * np.array([zone.is_bounded for zone in zones])[owner]
    upper = np.maximum(values + errors, at_surface + near.read(nodes.errors) * (at_surface > 0))
    values = np.maximum(values, at_surface)
    errors = upper - values
    return Candidates(toes, near_points - toes, values, errors, sizes, _FINEST * thickness, owner, near.nodes[:, 3])


def _joined(zones: Sequence[Zone], name: str) -> ndarray:
    return np.concatenate([getattr(zone, name) for zone in zones])


def _read(field: StressField, zones: Sequence[Zone], queries: MeshQueries) -> tuple[ndarray, ndarray, ndarray]:
    """The structural stress at the toes and at the near points, and the mean disagreement of the elements it is from."""
    found, is_in_wall = (
        InElements.joined([queries.in_elements(zone.samples) for zone in zones]),
        _joined(zones, "is_in_wall"),
    )
    tets = found.tets.reshape(is_in_wall.shape)
    is_in_wall &= tets >= 0
    free_normals = _joined(zones, "down") * _joined(zones, "is_unloaded")[:, None, None]
    at_toe, at_near = linearised(found.read(field.stress.gauss).reshape(*tets.shape, 6), is_in_wall, free_normals)
    disagreement = (field.stress.disagreement[tets] * is_in_wall).sum(axis=(1, 2))
    return at_toe, at_near, disagreement / np.maximum(is_in_wall.sum(axis=(1, 2)), 1)


def _errors(raised: ndarray, relative_sizes: ndarray, disagreement: ndarray) -> ndarray:
    """A share of the elements' disagreement. The longer they are than the wall is thick, the more they all miss alike."""
    at_most = raised * hot_spot_error(relative_sizes)
    share = _ERROR_SHARE * np.maximum(relative_sizes, 1) ** 1.2
    return np.clip(share * disagreement, _LEAST_ERROR * at_most, np.maximum(at_most, _LEAST_ERROR * disagreement))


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
            value, error = float(here.values[top]), float(here.errors[top])
            # A brittle corner in compression has a stress of 0, of which no error is a fraction.
            error_of = error if error > value else None
            share = error / (error_of or value) if error else 0.0
            worst.append(SingularPlace(name, vector(here.points[top]), value, share, nominal, error_of))
        else:
            line = next(zone.line for zone in zones if zone.place == name)
            worst.append(SingularPlace(name, vector(line[0]), None, None, nominal))
    return worst


def with_hot_spots(local: LocalStress, spots: Candidates) -> ndarray:
    """The nodes' values, where each node in a singular zone has that of the nearest hot spot.

    A toe has one on each of its faces, so they are told apart by where they are read.
    """
    values, is_singular = local.nodes.values.copy(), local.in_singular_zone
    if len(spots):
        values[is_singular] = spots.values[KDTree(spots.points + spots.reach).query(local.nodes.points[is_singular])[1]]
        np.maximum.at(values, spots.node, spots.values)
    return values
