"""One case's stress from the nonlinear analysis, from mesh to mesh, beside its linear stress."""

from dataclasses import replace

from numpy import ndarray

from ..states import State
from .nonlinear.record import model_of
from .nonlinear.service import at_its_load, stress_rise
from .problem import Accuracy, Case, Problem
from .readout import CaseModes, deformation, read_out
from .results import Analysis, Solved
from .singularities.mesh_queries import MeshQueries
from .solving.eigenproblems import Eigenproblems
from .solving.solution import Solution
from .stress.assembly import Assessment, CaseAssessor

LARGE_DISPLACEMENT = 0.02  # of the part's size: beyond this, linear theory is not trusted even if it seems right
_PEAK_RESULTS = "peak", "watches", "singular_places", "critical_section", "bodies", "heat_affected", "cracking_corners"


def is_large(solution: Solution) -> bool:
    return deformation(solution.mesh.points, solution.displacement, solution.bonded_groups) > LARGE_DISPLACEMENT


class SecondOrder:
    """It is followed if the case asks for it, or if a coarse mesh shows that it matters."""

    def __init__(self, problem: Problem, case: Case, accuracy: Accuracy) -> None:
        self._case, self._accuracy, self._assessor = case, accuracy, CaseAssessor(problem, accuracy)
        self.is_followed, self.has_no_equilibrium = case.nonlinear, False
        self._last: tuple[Solution, Assessment] | None = None
        self._model = None

    def screen(self, rough: Solution, problems: Eigenproblems) -> None:
        if self._case.nonlinear:
            return
        found = at_its_load(rough, problems, can_yield=False)
        self.has_no_equilibrium = found is None
        if found:
            self.is_followed = is_large(rough) or stress_rise(rough, found[0]) > 0.6 * self._accuracy.tolerance

    def assess(self, linear: Solution, linear_assessment: Assessment, queries: MeshQueries) -> None:
        self._last = None
        if not self.is_followed or self.has_no_equilibrium:
            return
        if not (found := at_its_load(linear, Eigenproblems(linear), can_yield=self._case.nonlinear)):
            self.has_no_equilibrium = True
            return
        solution, structure = found
        self._last = solution, self._assessor.assess(solution.field, queries)
        self._model = model_of(structure, 1.0) if self._case.nonlinear and structure else None
        if not self._case.nonlinear and not is_large(linear):
            self.is_followed = _highest_rise(linear_assessment, self._last[1]) > 0.6 * self._accuracy.tolerance

    @property
    def _has_yielded(self) -> bool:
        return bool(self._last and self._last[0].plastic_strain is not None and self._last[0].plastic_strain.any())

    def elastic_or(self, linear: Solution) -> Solution:
        """The nonlinear solution if it has stayed elastic, and otherwise the `linear` one."""
        return self._last[0] if self._last and not self._has_yielded else linear

    @property
    def is_converged(self) -> bool:
        if not self._last or not self.is_followed:
            return True
        if self._has_yielded:
            return all(probe.state != State.UNCONVERGED for probe in self._last[1].probes.values())
        return self._last[1].is_converged

    @property
    def wanted(self) -> list[ndarray]:
        if not self._last or not self.is_followed:
            return []
        return self._last[1].probe_sizes if self._has_yielded else self._last[1].wanted

    def merged(self, linear: Solved, modes: CaseModes) -> Solved:
        """Yielding caps a stress, so then the peak that is judged stays the elastic one."""
        if self.has_no_equilibrium:
            return replace(linear, analysis=Analysis.UNSOLVED)
        if not self.is_followed or not self._last:
            return linear
        solved = read_out(*self._last, modes, self._accuracy)
        peaks = {name: getattr(linear if self._has_yielded else solved, name) for name in _PEAK_RESULTS}
        rise = max(peaks["peak"].von_mises / max(linear.peak.von_mises, 1e-300), 1.0)
        if self._case.nonlinear:
            field = replace(solved.field, nonlinear=self._model, contact_pressure=linear.field.contact_pressure)
            solved = replace(solved, field=field, contacts=linear.contacts, deformation=linear.deformation, **peaks)
            return replace(solved, analysis=Analysis.NONLINEAR, amplification=rise)
        field = replace(linear.field, stress=solved.field.stress, von_mises=solved.field.von_mises)
        return replace(linear, field=field, analysis=Analysis.SECOND_ORDER, amplification=rise, **peaks)


def _highest_rise(linear: Assessment, second_order: Assessment) -> float:
    """Of any region's peak, as a share of itself or of the stress that its error is measured against."""
    pairs = zip(linear.region_peaks, second_order.region_peaks, strict=True)
    return max(
        (after.peak.von_mises - before.peak.von_mises) / (before.peak.error_of or before.peak.von_mises or 1.0)
        for (_, before), (_, after) in pairs
    )
