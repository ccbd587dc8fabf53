"""Equilibrium: the judged stress is never below the nominal stress on a section that singular zones may hide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..element import vector
from ..meshing.mesh import Mesh
from ..results import CriticalSection
from ..singularities.critical_sections import Cuts
from ..singularities.mesh_queries import MeshQueries
from ..singularities.nominal import Nominal
from ..singularities.zones import Zone
from ..solving.solution import StressField
from .ranges import weight
from .regions import Region

RIVAL = 0.6  # of the judged stress
FIRST_ERROR = 0.1  # at the least, where no second mesh has shown more
_MOST_SPOTS = 200


@dataclass(frozen=True, eq=False)
class NetSection:
    number: int  # of its zone
    zone: Zone
    nominal: Nominal
    regions: Sequence[Region]  # whose strength it is judged by


def net_sections(
    field: StressField, cuts: Cuts, zones: Sequence[Zone], regions: Sequence[Region], queries: MeshQueries
) -> list[NetSection]:
    """In falling order of stress."""
    sections = []
    for number, nominal in cuts.read(field, queries):
        stress = nominal.stress * weight(field.case.service, zones[number].edge.kind)
        holding = _regions_holding(field.mesh, nominal, regions)
        sections.append(NetSection(number, zones[number], replace(nominal, stress=stress), holding))
    return sorted(sections, key=lambda section: -section.nominal.stress)


def _regions_holding(mesh: Mesh, section: Nominal, regions: Sequence[Region]) -> list[Region]:
    """The body that has most of it, and each region with half as much. A section in a joint's face lies in both bodies."""
    nodes = _nearest_nodes(mesh, section.spots[:: 1 + len(section.spots) // _MOST_SPOTS])
    counts = {region: int(region.has_node[nodes].sum()) for region in regions}
    most = max(count for region, count in counts.items() if region.body)
    return [region for region in regions if 2 * counts[region] >= most]


def _nearest_nodes(mesh: Mesh, points: ndarray) -> ndarray:
    around = mesh.tets[mesh.centre_tree.query(points, min(4, len(mesh.tets)))[1]].reshape(len(points), -1)
    distances = np.linalg.norm(mesh.points[around] - points[:, None], axis=2)
    return around[np.arange(len(points)), distances.argmin(axis=1)]


def critical_section(
    section: NetSection, before: CriticalSection | None, least_scale: float, first_error: float = FIRST_ERROR
) -> CriticalSection:
    """Its error is half the change since the mesh before."""
    nominal = section.nominal
    error = abs(nominal.stress - before.stress) / max(nominal.stress, least_scale) / 2 if before else first_error
    return CriticalSection(
        nominal.stress, nominal.area, vector(nominal.at), vector(nominal.normal), section.zone.place, error
    )


def worth_following(sections: Sequence[NetSection], stress: float) -> list[NetSection]:
    """The highest, and any that a finer mesh could raise to this stress."""
    return [*sections[:1], *(section for section in sections[1:] if section.nominal.stress > RIVAL * stress)]
