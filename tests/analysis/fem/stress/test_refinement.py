import math
from dataclasses import replace

import pytest
from liftwright.analysis.fem.meshing import mesher
from liftwright.analysis.fem.problem import Accuracy, Case, Cut, Force, Support, SupportKind
from liftwright.analysis.fem.study import solve_study
from liftwright.analysis.worker import Worker, WorkerError
from liftwright.geometry.shapes import X, Y, box, centred, on_plane, rod
from liftwright.pipelines import AnalysisError
from liftwright.pipelines.stages.solve import GMSH_JOB
from liftwright.pipelines.verify.bolt_answers import BOLT_BENCHMARKS
from liftwright.pipelines.verify.comparison import verify_installation
from liftwright.pipelines.verify.contact_answers import CONTACT_BENCHMARKS
from liftwright.pipelines.verify.limit_answers import LIMIT_BENCHMARKS
from liftwright.pipelines.verify.nonlinear_answers import NONLINEAR_BENCHMARKS, STABILITY_BENCHMARKS
from liftwright.pipelines.verify.stress_answers import BENCHMARKS

BAR = box((0, 200), centred(20), centred(40))
ENDS = {"root": on_plane((-1, 0, 0), 0), "tip": on_plane(X, 200)}
CLAMP = (Support("root", SupportKind.FIXED),)


@pytest.mark.long
def test_every_known_answer_is_met_and_its_error_estimate_holds():
    rows = verify_installation([*BENCHMARKS, *LIMIT_BENCHMARKS, *CONTACT_BENCHMARKS], 0.5, None, lambda _: None)
    assert len(rows) == len(BENCHMARKS) + len(LIMIT_BENCHMARKS) + len(CONTACT_BENCHMARKS)
    assert [
        row for row in rows if not row.passed or abs(row.error or 0) > (0.01 if row.name in BENCHMARKS else 0.03)
    ] == []


@pytest.mark.long
@pytest.mark.parametrize(
    "name", sorted({*NONLINEAR_BENCHMARKS, *STABILITY_BENCHMARKS, *BOLT_BENCHMARKS} - {"beam-medium", "beam-slender"})
)
def test_a_nonlinear_known_answer_is_met(name):
    """The two slowest are left to the command."""
    assert [row for row in verify_installation([name], 0.5, None, lambda _: None) if not row.passed] == []


def test_a_sharp_corner_is_judged_by_a_stress_that_does_not_follow_the_mesh(bench):
    bracket = BENCHMARKS["sharp-bracket"]()
    coarse, fine = (bench.solve(bracket.shape, bracket.faces, bracket.case, tolerance=share) for share in (0.03, 0.003))
    beam_theory = 1000 * 80 / (20 * 20**2 / 6) + 1000 / 400
    assert (fine.peak.state, fine.peak.place) == ("singular", "sharp inner corner")
    assert (fine.singular_places[0].hot_spot, fine.critical_section.stress) == (
        pytest.approx(beam_theory, rel=0.06),
        pytest.approx(math.hypot(beam_theory, 3**0.5 * 1000 / 400), rel=0.005),
    )
    assert fine.field.von_mises.max() > 1.3 * coarse.field.von_mises.max()
    assert coarse.peak.von_mises == pytest.approx(fine.peak.von_mises, rel=2 * coarse.peak.error)
    assert fine.peak.von_mises == pytest.approx(beam_theory, rel=0.05)


def test_a_clamped_cantilever_is_judged_by_its_root_stress(bench):
    case = Case("bend", [Force("tip", (0, 0, -2000))], CLAMP, sections={"middle": Cut((100, 0, 0), X)})
    solved = bench.solve(BAR, ENDS, case)
    modulus, middle = 20 * 40**2 / 6, solved.sections["middle"]
    assert (solved.peak.state, solved.peak.place) == ("singular", 'edge of the clamp "root"')
    assert solved.peak.von_mises == pytest.approx(2000 * 200 / modulus, rel=0.04)
    assert (middle.area, middle.bending) == pytest.approx((800, 2000 * 100 / modulus), rel=0.005)
    assert middle.moment == pytest.approx((0, 2e5, 0), abs=1e3)
    assert middle.force == pytest.approx((0, 0, -2000), abs=40)


@pytest.mark.parametrize("distance", [100, 7])
def test_a_clamp_hides_no_hole(bench, distance):
    holed = BAR.cut(rod(4, Y, centred(30), (distance, 0, 0)))
    peak = bench.solve(holed, ENDS, Case("pull", [Force("tip", (8e4, 0, 0))], CLAMP)).peak
    assert peak.state == "converged"
    assert math.hypot(peak.at[0] - distance, peak.at[2]) == pytest.approx(2, abs=0.01)
    assert 240 < peak.von_mises < 320  # Kirsch: about three times the 100 MPa around it


def test_the_same_input_gives_the_same_numbers(bench):
    bracket = BENCHMARKS["filleted-bracket"]()
    first, second = (bench.solve(bracket.shape, bracket.faces, bracket.case).peak for _ in range(2))
    assert first == second


def test_a_budget_ends_the_refinement_as_unconverged(bench):
    bracket = BENCHMARKS["filleted-bracket"]()
    solved = bench.solve(bracket.shape, bracket.faces, bracket.case, tolerance=0.001, budget=20_000)
    assert solved.peak.state == "unconverged"
    assert solved.unknowns <= 20_000
    with pytest.raises(AnalysisError, match="piece: even the coarsest mesh"):
        bench.solve(bracket.shape, bracket.faces, bracket.case, budget=1000)


def test_a_meshing_failure_or_hang_names_the_part(bench, monkeypatch):
    problem = bench.problem(BAR)
    (solid,) = problem.solids
    broken = replace(solid, piece=replace(solid.piece, brep=b"not a solid"))
    with Worker(GMSH_JOB) as worker:
        with pytest.raises(AnalysisError, match="piece: meshing failed"):
            solve_study(replace(problem, solids=[broken]), Accuracy(), worker, lambda: 1, print)
        working = mesher.Mesher(problem, solid.piece, worker)
        monkeypatch.setattr(mesher, "TIME_LIMIT", 0.2)
        with pytest.raises(AnalysisError, match="meshing failed.*did not finish"):
            working.mesh(mesher.Sizing(0.05), 10**12)


def test_a_worker_survives_a_crash():
    with Worker("os") as worker:
        with pytest.raises(WorkerError, match="crashed"):
            worker.call("_exit", 9, seconds=30)
        assert worker.call("strerror", 2, seconds=30) == "No such file or directory"
