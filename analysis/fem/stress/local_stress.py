"""The local stress at the nodes, and those of them at which it is a real peak."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import largest_tension, von_mises
from ..meshing.mesh import Mesh
from ..problem import Strength
from ..singularities.bolt_zones import in_bolt_zones
from ..singularities.mesh_queries import MeshQueries
from ..singularities.zones import FLANK, Singularities
from ..solving.solution import StressField
from .candidates import Candidates
from .hertz_zone import hertz_share, towards_tension
from .next_sizes import node_sizes
from .ranges import local_range, weight

# Averaging cancels part of the elements' disagreement. docs/verification.md sets this estimate beside true errors.
_ERROR_SHARE = 0.5
_BACKGROUND = 5.0  # tolerances
HIDDEN = 3.0  # times its error


@dataclass(frozen=True, eq=False)
class LocalStress:
    """Each array has a value for every node."""

    nodes: Candidates
    clearance: ndarray  # from the singular edges, in zone radii
    hertz: ndarray | None  # the share to which tension stands in for von Mises
    is_resolved: ndarray  # false between a long edge's sampling points
    is_peak: ndarray  # may stand as a peak
    is_at_border: ndarray  # of a singular zone, with the stress still rising into it
    is_brittle: bool = False

    @property
    def in_singular_zone(self) -> ndarray:
        return self.clearance < 1


def local_stress(
    field: StressField, singularities: Singularities, queries: MeshQueries, strength: Strength, had_hertz_zone: bool
) -> LocalStress:
    """By von Mises, or by Rankine if the material is brittle, or the range of a cycle."""
    mesh, service, count = field.mesh, field.case.service, len(field.mesh.points)
    gauge = largest_tension if strength.metal.is_brittle else von_mises
    values = (local_range if service else gauge)(field.stress.nodal)
    errors, clearance = _ERROR_SHARE * field.stress.error, singularities.node_clearance(queries)
    # A crack can start there, so fatigue and a brittle solid have that metal judged like any other.
    is_clamped = in_bolt_zones(mesh.points, () if service or strength.metal.is_brittle else field.bolts)
    hertz = hertz_share(field, (clearance >= 1) & ~is_clamped, strength.limit, had_hertz_zone)
    if hertz is not None:
        values, errors = towards_tension(values, field.stress.nodal, hertz), errors * (1 - 0.7 * hertz)
        clearance = singularities.node_clearance(queries, hertz >= 1)
    clearance = np.where(is_clamped, 0.0, clearance)
    nodes = Candidates(
        points=mesh.points,
        reach=np.zeros((count, 3)),
        values=values * weight(service),
        errors=errors * weight(service),
        sizes=node_sizes(mesh),
        finest=np.full(count, 1e-5 * mesh.diagonal),
        zone=np.full(count, -1),
        node=np.arange(count),
    )
    is_resolved = ~singularities.unsampled_nodes(queries, nodes.sizes)
    is_summit = values >= highest_neighbour(mesh, values)
    if hertz is None:
        buried = np.setdiff1d(np.flatnonzero(is_summit & (clearance < FLANK)), _outer_facets(field))
        is_summit[buried] = ~singularities.is_linearised(mesh.points[buried])
    is_peak = is_resolved & is_clear_of_singularities(clearance, is_summit)
    is_at_border = ~is_summit & (highest_neighbour(mesh, 1.0 * (~is_peak & ~is_clamped)) > 0)
    return LocalStress(nodes, clearance, hertz, is_resolved, is_peak, is_at_border, strength.metal.is_brittle)


def _outer_facets(field: StressField) -> ndarray:
    """A tied face lies inside the metal, as it would in one mesh."""
    return field.mesh.facets[~np.isin(field.mesh.facet_face, field.tied_faces)]


def is_clear_of_singularities(clearance: ndarray, is_summit: ndarray) -> ndarray:
    """Saint-Venant's principle: a singularity dies out within a wall thickness. On its flank only a summit is real."""
    return (clearance >= FLANK) | ((clearance >= 1) & is_summit)


def hiding_a_peak(local: LocalStress, allowed_error: float, peak: float = 0.0) -> Candidates:
    """A stress with a large error may be much higher than it shows, wherever it is, or if it could reach a `peak`."""
    nodes = local.nodes
    is_rough = (nodes.errors > _BACKGROUND * allowed_error) & (nodes.values + HIDDEN * nodes.errors > peak)
    return local.nodes[local.is_resolved & (local.clearance >= FLANK) & is_rough]


def highest_neighbour(mesh: Mesh, values: ndarray) -> ndarray:
    around = mesh.tets_around
    return np.maximum.reduceat(values[mesh.tets].max(axis=1)[around.indices], around.indptr[:-1])
