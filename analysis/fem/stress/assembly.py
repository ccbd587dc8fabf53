"""One case's stress, from mesh to mesh: each solid is assessed like a part by itself, and each contact by its pressure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ...states import State
from ..elasticity.recovery import von_mises
from ..meshing.locating import in_volume
from ..meshing.mesh import Mesh
from ..problem import Accuracy, BodyLoad, Cut, Problem
from ..results import Contact, Peak, Probe, SingularPlace
from ..singularities.mesh_queries import MeshQueries
from ..solving.solution import JointForces, StressField
from .assessment import Screened, SolidAssessment, SolidAssessor
from .contact_pressure import judge_pressure
from .peak import JudgedPeak
from .regions import Region


@dataclass(frozen=True, eq=False)
class Assessment:
    solids: Mapping[str, SolidAssessment]
    contacts: Mapping[tuple[str, str], Contact]
    contact_sizes: Sequence[ndarray]
    queries: MeshQueries  # of its mesh
    has_open_contacts: bool = False

    @property
    def region_peaks(self) -> list[tuple[Region, JudgedPeak]]:
        return [pair for solid in self.solids.values() for pair in zip(solid.regions, solid.peaks, strict=True)]

    @property
    def governing(self) -> JudgedPeak:
        """That of the body nearest its limit."""
        bodies = [(region, judged) for region, judged in self.region_peaks if region.body]
        return max(bodies, key=lambda pair: pair[1].peak.von_mises / pair[0].limit)[1]

    @property
    def watches(self) -> dict[str, Peak]:
        return {name: peak for solid in self.solids.values() for name, peak in solid.watches.items()}

    @property
    def probes(self) -> dict[str, Probe]:
        return {name: probe for solid in self.solids.values() for name, probe in solid.probes.items()}

    @property
    def singular_places(self) -> list[SingularPlace]:
        return [
            replace(place, place=f"{name}: {place.place}") if len(self.solids) > 1 else place
            for name, solid in self.solids.items()
            for place in solid.singular_places
        ]

    @property
    def singular_zone(self) -> ndarray:
        return np.concatenate([solid.singular_zone for solid in self.solids.values()])

    @property
    def wanted(self) -> list[ndarray]:
        """Size sources for the next mesh."""
        return [*(sources for solid in self.solids.values() for sources in solid.wanted), *self.contact_sizes]

    @property
    def probe_sizes(self) -> list[ndarray]:
        return [sources for solid in self.solids.values() for sources in solid.probe_sizes]

    @property
    def is_converged(self) -> bool:
        if self.has_open_contacts or any(judged.is_open for _, judged in self.region_peaks):
            return False
        return all(goal.state != State.UNCONVERGED for goal in (*self.watches.values(), *self.probes.values()))


class CaseAssessor:
    def __init__(self, problem: Problem, accuracy: Accuracy) -> None:
        self._problem, self._accuracy = problem, accuracy
        self._assessors = [SolidAssessor(solid, problem.mirrors, accuracy.tolerance) for solid in problem.solids]
        self._probe_solids: dict[str, int] = {}
        self._contacts: dict[tuple[str, str], Contact] = {}

    def follower(self, is_alike: bool, leaders: "Sequence[CaseAssessor]") -> "CaseAssessor":
        """As `SolidAssessor.follower`."""
        other = CaseAssessor(self._problem, self._accuracy)
        other._assessors = [
            assessor.follower(is_alike, [leader._assessors[k] for leader in leaders])
            for k, assessor in enumerate(self._assessors)
        ]
        return other

    def screen(self, field: StressField, queries: MeshQueries) -> list[Screened]:
        """As `SolidAssessor.screen`, for all solids. The cases of one assessor must act on the same faces."""
        solids = enumerate(self._assessors)
        return [found for k, each in solids for found in each.screen(self._share_of(field, k), queries.solids[k])]

    def assess(
        self, field: StressField, queries: MeshQueries, joints: Sequence[JointForces] = (), is_thorough: bool = True,
        elsewhere: float = 0.0,
    ) -> Assessment:  # fmt: skip
        """Unless `is_thorough`, what does not govern is refined only until it is safely below its limit.

        `elsewhere` is the highest utilisation of the other cases, if this one need not converge below that.
        """
        surveys = [each.survey(self._share_of(field, k), queries.solids[k]) for k, each in enumerate(self._assessors)]
        governing = max(
            survey.utilisations[: len(solid.bodies)].max()
            for survey, solid in zip(surveys, self._problem.solids, strict=True)
        )
        governing = max(governing, elsewhere)
        solids = {
            solid.name: assessor.assess(survey, governing, is_thorough)
            for solid, assessor, survey in zip(self._problem.solids, self._assessors, surveys, strict=True)
        }
        singular_zone, sizes, is_open = np.concatenate([solid.singular_zone for solid in solids.values()]), [], False
        for forces in (each for each in joints if not each.joint.is_bonded and not each.joint.is_weld_root):
            pair = forces.joint.bodies
            contact, wanted, is_bound = judge_pressure(
                forces, singular_zone, self._accuracy, self._contacts.get(pair), field.case.reads_joints
            )
            is_bound |= forces.joint.is_bolted  # the bolts refine it as far as their prying needs
            if field.case.reads_joints or not is_bound or (is_thorough and not forces.joint.is_bolted):
                sizes.append(wanted)
                is_open |= contact.state == State.UNCONVERGED
            is_unconverged = contact.state == State.UNCONVERGED
            self._contacts[pair] = replace(contact, state=State.AT_MOST) if is_bound and is_unconverged else contact
        return Assessment(solids, dict(self._contacts), sizes, queries, is_open)

    def _share_of(self, field: StressField, solid: int) -> StressField:
        """The field as if this solid were the whole part."""
        mesh, case = field.mesh, field.case
        if len(mesh.solids) == 1:
            return field
        part, nodes = mesh.solids[solid], mesh.nodes_in(solid)
        self._probe_solids = self._probe_solids or {name: _solid_at(mesh, at) for name, at in case.probes.items()}

        def solve(forces: ndarray, target: float) -> ndarray:
            everywhere = np.zeros_like(mesh.points)
            everywhere[nodes] = forces
            return field.solve(everywhere, target)[nodes]

        def is_on_part(name: str) -> bool:
            return bool(len(part.facets_of(name)))

        return StressField(
            case=replace(
                case,
                loads=[load for load in case.face_loads if is_on_part(load.face)],
                supports=tuple(support for support in case.supports if is_on_part(support.face)),
                probes={name: at for name, at in case.probes.items() if self._probe_solids[name] == solid},
                sections={name: cut for name, cut in case.sections.items() if _is_cut(part, cut)},
                watches=list(filter(is_on_part, case.watches)),
            ),
            mesh=part,
            loader=field.loader,
            loads=[load for load in field.loads if not isinstance(load, BodyLoad) and is_on_part(load.face)],
            stress=field.stress.within(mesh.tets_of(solid), nodes),
            pressures=[
                replace(contact, pressure=contact.pressure[nodes])
                for contact in field.pressures
                if solid in contact.joint.solids
            ],
            solve=solve,
            bolts=field.bolts,
        )


def _solid_at(mesh: Mesh, point: Sequence[float]) -> int:
    return int(np.argmin([in_volume(solid, np.array(point, float)).distance[0] for solid in mesh.solids]))


def _is_cut(mesh: Mesh, cut: Cut) -> bool:
    offsets = mesh.points - cut.at
    heights = offsets[np.linalg.norm(offsets, axis=1) < 0.7 * cut.reach] @ cut.normal
    return bool(heights.min(initial=0) < 0 < heights.max(initial=0))


def details_that_matter(details: ndarray, field: StressField, peak: float) -> ndarray:
    """A first mesh may skim over small holes and fillets, and then shows only about half of their peaks."""
    mesh, count = field.mesh, min(4, len(field.mesh.tets))
    around = np.reshape(mesh.centre_tree.query(details[:, :3], count)[1], (len(details), count))
    stress = von_mises(field.stress.nodal)[mesh.tets[around]].max(axis=(1, 2), initial=0)
    return details[stress > 0.5 * peak]
