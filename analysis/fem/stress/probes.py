"""The stress at the user's probes and on their sections, and the mesh that those need."""

import math
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ....design.errors import refusal
from ....design.figures import figure
from ...states import State
from ..elasticity.recovery import von_mises
from ..element import vector
from ..meshing.locating import Located
from ..results import Probe
from ..singularities.mesh_queries import MeshQueries
from ..singularities.zones import Singularities
from ..solving.solution import StressField
from .candidates import Candidates
from .next_sizes import shrinking, sources_at


@dataclass(frozen=True, eq=False)
class ProbePoint:
    point: ndarray
    found: Located
    around: Candidates
    scale: float  # of its error
    is_singular: bool


def locate_probe(
    field: StressField, queries: MeshQueries, name: str, nodes: Candidates, singularities: Singularities, peak: float
) -> ProbePoint:
    mesh, point = field.mesh, np.array(field.case.probes[name], float)
    found = queries.inside(field.case.probes[name])
    around = nodes[found.nodes[0]]
    if found.distance[0] > max(0.03 * around.sizes.mean(), 1e-4 * mesh.diagonal):
        cause = f"the point lies about {figure(found.distance[0], 3)} mm outside the part"
        raise refusal(f"probes.{name}", cause, "Move it onto or into the material")
    # A probe with next to no stress has its error measured against the peak.
    scale = max(float(von_mises(found.read(field.stress.nodal)[0])), 0.1 * peak)
    return ProbePoint(point, found, around, scale, bool(singularities.clearance(point[None])[0] < 0.15))


def read_probe(
    field: StressField,
    probe: ProbePoint,
    far_error: float,
    tolerance: float,
    before: Probe | None,
    is_refined: bool = False,
) -> tuple[Probe, ndarray]:
    """With the size source that it needs. Its error is estimated as a peak's is."""
    stress = probe.found.read(field.stress.nodal)[0]
    local_error = float(probe.around.errors.max()) / probe.scale
    change = float(abs(stress - before.stress).max()) / probe.scale if before else 0.0
    error = max(math.hypot(local_error, far_error), change / 2)
    size = max(probe.around.sizes.mean() * shrinking(np.array(local_error), tolerance), probe.around.finest[0])
    state, wanted = (
        State.CONVERGED if (before or is_refined) and error <= tolerance else State.UNCONVERGED,
        sources_at(probe.point[None], size),
    )
    if probe.is_singular:
        state, wanted = State.SINGULAR, wanted[:0]
    displacement = vector(probe.found.read(field.stress.displacement)[0])
    return Probe(vector(probe.point), displacement, stress.tolist(), float(von_mises(stress)), error, state), wanted


def section_sizes(section: Candidates, peak: float, tolerance: float) -> ndarray:
    """Errors mostly cancel in a section's integrals, so the stress on it need only be as good as the peak."""
    allowed = tolerance * max(np.quantile(section.values, 0.9), 0.05 * peak)
    rough = section[(section.errors > allowed) & (np.median(section.errors) > allowed)]
    return rough.refined(np.maximum(shrinking(rough.errors, allowed), 0.55))
