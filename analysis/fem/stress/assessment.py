"""One solid's stress in one case, from mesh to mesh. Each rule is in a file of its own, and this applies them in turn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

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
from .net_section import RIVAL, NetSection, critical_section, net_sections, worth_following
from .next_sizes import AIM, evened_out, sources_at
from .peak import ErrorScale, JudgedPeak, PeakJudge, error_scale
from .probes import ProbePoint, locate_probe, read_probe, section_sizes
from .regions import Region, regions_of
from .sections import crossed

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
    ranges: ndarray | None  # of a cycle, at the nodes


@dataclass(frozen=True, eq=False)
class _Survey:
    """All that could govern on one mesh."""

    field: StressField
    local: LocalStress
    spots: Candidates
    sections: Sequence[NetSection]
    regions: Sequence[Region]
    scale: ErrorScale

    def candidates(self, has_node: ndarray, with_spots: bool = True) -> Candidates:
        """Where singular zones cover everything, their nodes have to do."""
        found = self.local.nodes[has_node & self.local.is_peak] + self.spots[has_node[self.spots.node] & with_spots]
        return found if len(found) else self.local.nodes[has_node]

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

    def assess(self, field: StressField, queries: MeshQueries) -> SolidAssessment:
        if not self._chosen:
            singularities = find_singularities(field, queries, self._mirrors)
            self._chosen = singularities, find_cuts(field, queries, singularities.zones)
            self._is_crowded = field.mesh.unknowns > _CROWDED
        else:
            self._chosen = with_new_contact_edges(self._chosen[0], field, queries, self._mirrors), self._chosen[1]
        singularities, cuts = self._chosen
        survey = self._survey(field, queries, singularities, cuts)
        local, zones, highest = survey.local, singularities.zones, survey.highest()
        notable = max(highest, survey.scale.idle * self._is_crowded)
        followed = worth_following(survey.sections, notable)
        if notable > highest:  # a surface that stays coarse is noise, and would soon be the highest
            self._chosen = singularities, cuts.with_surfaces_of({section.number for section in followed})

        in_regions = [survey.candidates(region.has_node) for region in survey.regions]
        on_faces = {name: survey.on_face(name) for name in field.case.watches}
        points = {name: locate_probe(field, name, local.nodes, singularities, highest) for name in field.case.probes}
        goals = [found.top(notable) for found in in_regions]
        goals += [found.top(survey.scale.noise) for found in on_faces.values()]
        goals += [(probe.point, probe.scale) for probe in points.values() if not probe.is_singular]
        is_clear = local.clearance[field.mesh.tets].max(axis=1) >= CORE
        shares = far_errors(field, self._solid.material, self._mirrors, goals, is_clear)

        judge = PeakJudge(field.mesh, local, zones, self._tolerance, float(shares.sum()))
        peaks = [self._region_peak(judge, survey, k, found, highest) for k, found in enumerate(in_regions)]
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
                *self._other_sizes(survey, queries, followed, highest),
            ],
            probe_sizes=[wanted for _, wanted in probes.values()],
            ranges=with_hot_spots(local, survey.spots) if field.case.service else None,
        )
        return self._last

    def _survey(self, field: StressField, queries: MeshQueries, singularities: Singularities, cuts: Cuts) -> _Survey:
        strength, zones = self._solid.strength, singularities.zones
        local = local_stress(field, singularities, queries, strength, self._has_hertz_zone)
        self._has_hertz_zone = local.hertz is not None
        return _Survey(
            field=field,
            local=local,
            spots=hot_spots(field, zones, local, queries),
            sections=net_sections(field, cuts, zones, queries),
            regions=regions_of(field.mesh, self._solid),
            scale=error_scale(field, local, strength, self._is_crowded),
        )

    def _region_peak(
        self, judge: PeakJudge, survey: _Survey, number: int, found: Candidates, highest: float
    ) -> JudgedPeak:
        """A region that is further from its limit than the solid's highest stress need be known only as well as that."""
        region, before = survey.regions[number], self._last and self._last.peaks[number]
        least_scale = max(survey.scale.idle, highest * min(region.limit / self._solid.strength.limit, 1))
        inside = next((section for section in survey.sections if region.has_node[section.node]), None)
        if not inside:
            return judge.judged(found, least_scale, before and before.peak)
        section = critical_section(inside, before and before.section, survey.scale.idle)
        return judge.judged(found, least_scale, before and before.peak, section, inside.zone.edge.kind)

    def _probe(self, field: StressField, name: str, point: ProbePoint, judge: PeakJudge) -> tuple[Probe, ndarray]:
        return read_probe(field, point, judge.far_error, self._tolerance, self._last and self._last.probes[name])

    def _other_sizes(
        self, survey: _Survey, queries: MeshQueries, followed: Sequence[NetSection], highest: float
    ) -> list[ndarray]:
        """Size sources for what could yet rival the peak, and for the user's sections."""
        assert self._chosen
        mesh, local, spots, zones = survey.field.mesh, survey.local, survey.spots, self._chosen[0].zones
        allowed = self._tolerance * max(highest, survey.scale.idle)
        is_rival = (spots.values + spots.errors > highest) & (spots.errors > AIM * allowed)
        necks = [section.nominal for section in followed if section.nominal.stress > RIVAL * highest]
        cut_nodes = [
            np.unique(mesh.tets[crossed(mesh, name, cut).tets]) for name, cut in survey.field.case.sections.items()
        ]
        return [
            *unshielding(spots[is_rival], zones, local.nodes, queries),
            *(sources_at(neck.spots, neck.size) for neck in necks),
            *even_held_lines(zones),
            hiding_a_peak(local, allowed).refined(0.7),
            *(section_sizes(local.nodes[nodes], highest, self._tolerance) for nodes in cut_nodes),
        ]
