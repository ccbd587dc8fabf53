"""One solid's stress in one case, from mesh to mesh. Each rule is in a file of its own, and this applies them in turn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..problem import Mirror, Solid
from ..results import Peak, Probe, SingularPlace
from ..singularities.critical_sections import Cuts, find_cuts
from ..singularities.mesh_queries import MeshQueries
from ..singularities.zones import Singularities, find_singularities, with_new_contact_edges
from ..solving.solution import StressField
from .candidates import Candidates
from .dual_error import far_errors
from .hot_spots import CORE, even_held_lines, hot_spots, unshielding, with_hot_spots, worst_spots
from .local_stress import LocalStress, hiding_a_peak, local_stress
from .net_section import FIRST_ERROR, RIVAL, NetSection, critical_section, net_sections, worth_following
from .next_sizes import AIM, evened_out, sources_at
from .peak import ErrorScale, JudgedPeak, PeakJudge, bounded, error_scale, for_the_verdict, is_inherited
from .probes import ProbePoint, locate_probe, read_probe, section_sizes
from .regions import Region, node_limits, regions_of

_RIVALLING = 0.85  # of the peak
_CROWDED = 500_000  # degrees of freedom in a first mesh


@dataclass(frozen=True, eq=False)
class SolidAssessment:
    """`peaks` has one for each of the `regions`. `wanted` are size sources for the next mesh."""

    regions: Sequence[Region]
    peaks: Sequence[JudgedPeak]
    watches: Mapping[str, Peak]
    probes: Mapping[str, Probe]
    singular_places: Sequence[SingularPlace]
    singular_zone: ndarray
    sections: Sequence[NetSection]
    wanted: Sequence[ndarray]
    probe_sizes: Sequence[ndarray]  # those of the wanted that the probes need
    judged: ndarray  # the stress at the nodes, or a cycle's range, with hot spots in the singular zones
    limits: ndarray  # at the nodes
    spots: Candidates


@dataclass(frozen=True, eq=False)
class Screened:
    """A region's utilisation on a coarse mesh, the `most` that this is with its error added, and where that lies."""

    utilisation: float
    most: float
    at: ndarray


@dataclass(frozen=True, eq=False)
class Survey:
    """All that could govern on one mesh."""

    field: StressField
    queries: MeshQueries
    local: LocalStress
    spots: Candidates
    sections: Sequence[NetSection]
    regions: Sequence[Region]
    scale: ErrorScale

    def candidates(self, has_node: ndarray, with_spots: bool = True) -> Candidates:
        """Where singular zones cover everything, their nodes have to do."""
        found = self.local.nodes[has_node & self.local.is_peak] + self.spots[has_node[self.spots.node] & with_spots]
        return found if len(found) else self.local.nodes[has_node]

    @cached_property
    def in_regions(self) -> list[Candidates]:
        return [self.candidates(region.has_node) for region in self.regions]

    def section_in(self, region: Region) -> NetSection | None:
        return next((section for section in self.sections if region in section.regions), None)

    def limit_in(self, region: Region) -> float:
        service = self.field.case.service
        return service.allowed(service.toe_category) if service else region.limit

    @cached_property
    def utilisations(self) -> ndarray:
        """Of each region."""
        sections = [section.nominal.stress if section else 0.0 for section in map(self.section_in, self.regions)]
        peaks = np.maximum([found.values.max() for found in self.in_regions], sections)
        return peaks / [self.limit_in(region) for region in self.regions]

    def on_face(self, name: str) -> Candidates:
        has_node = np.zeros(len(self.local.nodes), bool)
        has_node[self.field.mesh.nodes_of(name)] = True
        return self.candidates(has_node, with_spots=False)

    def highest(self) -> float:
        everywhere = self.candidates(np.ones(len(self.local.nodes), bool))
        sections = (section.nominal.stress for section in self.sections)
        return max(float(everywhere.values.max()), self.scale.noise, *sections)


class SolidAssessor:
    """The singular zones and their sections are chosen on the first mesh, so that what is read there can converge."""

    def __init__(self, solid: Solid, mirrors: Sequence[Mirror], tolerance: float) -> None:
        self._solid, self._mirrors, self._tolerance = solid, mirrors, tolerance
        self._chosen: tuple[Singularities, Cuts] | None = None
        self._has_hertz_zone = self._is_crowded = False
        self._last: SolidAssessment | None = None
        self._far_error = 0.0
        self._refined_at: ndarray | None = None  # as `PeakJudge` has it, on this case's first mesh

    def follower(self, is_alike: bool, leaders: "Sequence[SolidAssessor]") -> "SolidAssessor":
        """For another case, on the mesh that the `leaders` have refined. One that `is_alike` acts on this one's faces."""
        other = SolidAssessor(self._solid, self._mirrors, self._tolerance)
        refined = [nodes for leader in leaders if (nodes := leader._converged_nodes()) is not None]
        other._refined_at, other._is_crowded = np.any(refined, axis=0) if refined else None, self._is_crowded
        if is_alike:
            other._chosen, other._far_error = self._chosen, self._far_error
        return other

    def _converged_nodes(self) -> ndarray | None:
        """Those whose stress rivals the peak, since refinement has followed just those."""
        if not self._last or self._last.peaks[0].is_first_mesh:
            return None
        return self._last.judged >= _RIVALLING * max(judged.peak.von_mises for judged in self._last.peaks)

    @property
    def _is_refined(self) -> bool:
        return self._refined_at is not None

    def screen(self, field: StressField, queries: MeshQueries) -> list[Screened]:
        """Each region, quickly and without sections."""
        if not self._chosen:
            self._chosen = find_singularities(field, queries, self._mirrors, self._solid.toes), Cuts([], [])
        survey, screened = self.survey(field, queries), []
        for found, region, utilisation in zip(survey.in_regions, survey.regions, survey.utilisations, strict=True):
            most = (found.values + found.errors) / region.limit
            screened.append(Screened(float(utilisation), float(most.max()), found.points[most.argmax()]))
        return screened

    def survey(self, field: StressField, queries: MeshQueries) -> Survey:
        regions = regions_of(field.mesh, self._solid)
        if not self._chosen:
            singularities = find_singularities(field, queries, self._mirrors, self._solid.toes)
            self._chosen = singularities, find_cuts(field, queries, singularities.zones, node_limits(regions))
            self._is_crowded |= field.mesh.unknowns > _CROWDED and not self._is_refined
        else:
            self._chosen = with_new_contact_edges(self._chosen[0], field, queries, self._mirrors), self._chosen[1]
        strength, (singularities, cuts) = self._solid.strength, self._chosen
        local = local_stress(field, singularities, queries, strength, self._has_hertz_zone)
        self._has_hertz_zone = local.hertz is not None
        return Survey(
            field=field,
            queries=queries,
            local=local,
            spots=hot_spots(field, singularities, local, queries),
            sections=net_sections(field, cuts, singularities.zones, regions, queries),
            regions=regions,
            scale=error_scale(field, local, strength, self._is_crowded),
        )

    def assess(self, survey: Survey, governing: float, is_thorough: bool) -> SolidAssessment:
        """`governing` is the case's highest utilisation. Unless `is_thorough`, only what has it must converge."""
        assert self._chosen
        field, (singularities, cuts) = survey.field, self._chosen
        local, zones, highest = survey.local, singularities.zones, survey.highest()
        notable = max(highest, survey.scale.idle * self._is_crowded)
        followed = worth_following(survey.sections, notable)
        if notable > highest:  # a surface that stays coarse is noise, and would soon be the highest
            self._chosen = singularities, cuts.with_surfaces_of({section.number for section in followed})
        if not is_thorough:
            highest = max(highest, governing * min(map(survey.limit_in, survey.regions)))
        on_faces = {name: survey.on_face(name) for name in field.case.watches}
        points = {
            name: locate_probe(field, survey.queries, name, local.nodes, singularities, highest)
            for name in field.case.probes
        }
        ranked = np.argsort(-survey.utilisations)[: None if is_thorough else 1]
        goals = [survey.in_regions[k].top(max(notable, highest)) for k in ranked]
        goals += [found.top(survey.scale.noise) for found in on_faces.values()]
        goals += [(probe.point, probe.scale) for probe in points.values() if not probe.is_singular]
        is_clear = local.clearance[field.mesh.tets].max(axis=1) >= CORE
        shares = np.zeros(len(field.mesh.tets))
        if not self._takes_leaders_error(survey, ranked[0]):
            shares = far_errors(field, self._solid.material, self._mirrors, goals, is_clear)
            self._far_error = float(shares.sum())

        judge = PeakJudge(field.mesh, local, zones, self._tolerance, self._far_error, is_thorough, self._refined_at)
        peaks = [self._region_peak(judge, survey, k, highest, governing) for k in range(len(survey.regions))]
        watches = {
            name: judge.judged(found, survey.scale.idle, self._last and self._last.watches[name])
            for name, found in on_faces.items()
        }
        probes = {name: self._probe(field, name, point, judge) for name, point in points.items()}
        self._last = SolidAssessment(
            regions=survey.regions,
            peaks=peaks,
            watches={name: watch.peak for name, watch in watches.items()},
            probes={name: probe for name, (probe, _) in probes.items()},
            singular_places=worst_spots(zones, survey.spots, survey.sections),
            singular_zone=local.in_singular_zone,
            sections=survey.sections,
            wanted=[
                *(judged.wanted for judged in (*peaks, *watches.values())),
                *(wanted for _, wanted in probes.values()),
                evened_out(field.mesh, shares, self._tolerance),
                *self._other_sizes(survey, followed, highest, is_thorough),
            ],
            probe_sizes=[wanted for _, wanted in probes.values()],
            judged=with_hot_spots(local, survey.spots),
            limits=node_limits(survey.regions),
            spots=survey.spots,
        )
        return self._last

    def _takes_leaders_error(self, survey: Survey, region: int) -> bool:
        """The error from afar is about the same for a peak at the same place, which saves a solve."""
        if self._last or self._refined_at is None or not self._far_error:
            return False
        return is_inherited(survey.in_regions[region], self._refined_at)

    def _region_peak(
        self, judge: PeakJudge, survey: Survey, number: int, highest: float, governing: float
    ) -> JudgedPeak:
        """A region that is further from its limit than the solid's highest stress need be known only as well as that."""
        region, found = survey.regions[number], survey.in_regions[number]
        before = self._last and self._last.peaks[number]
        least_scale = max(survey.scale.idle, highest * min(region.limit / self._solid.strength.limit, 1))
        inside = survey.section_in(region)
        first_error = self._tolerance / 2 if self._is_refined else FIRST_ERROR  # equilibrium leaves little to the mesh
        section = inside and critical_section(inside, before and before.section, survey.scale.idle, first_error)
        edge = inside and inside.zone.edge.kind
        judged = judge.judged(
            found, least_scale, before and before.peak, section, edge, before.estimate if before else 0.0
        )
        if survey.utilisations[number] >= governing:
            return judged
        limit = survey.limit_in(region)
        judged = bounded(judged, limit)
        if judge.is_thorough:
            return judged
        enough = for_the_verdict(judged, found, limit, governing * limit, self._tolerance)
        # A follower's one mesh is too little to tell how much refinement would be enough.
        return judged if enough.is_open and self._is_refined and not before else enough

    def _probe(self, field: StressField, name: str, point: ProbePoint, judge: PeakJudge) -> tuple[Probe, ndarray]:
        before = self._last and self._last.probes[name]
        return read_probe(field, point, judge.far_error, self._tolerance, before, self._is_refined)

    def _other_sizes(
        self, survey: Survey, followed: Sequence[NetSection], highest: float, is_thorough: bool
    ) -> list[ndarray]:
        """Size sources for what could yet rival the peak, and for the user's sections."""
        assert self._chosen
        mesh, local, spots, zones = survey.field.mesh, survey.local, survey.spots, self._chosen[0].zones
        allowed = self._tolerance * max(highest, survey.scale.idle)
        is_rival = (spots.values + spots.errors > highest) & (spots.errors > AIM * allowed)
        necks = [section.nominal for section in followed if section.nominal.stress > RIVAL * highest]
        cut_nodes = [
            np.unique(mesh.tets[survey.queries.crossed(name, cut).tets])
            for name, cut in survey.field.case.sections.items()
        ]
        return [
            *unshielding(spots[is_rival], zones, local.nodes, survey.queries),
            *(sources_at(neck.spots, neck.size) for neck in necks),
            *even_held_lines(zones),
            hiding_a_peak(local, allowed, 0.0 if is_thorough else highest).refined(0.7),
            *(section_sizes(local.nodes[nodes], highest, self._tolerance) for nodes in cut_nodes),
        ]
