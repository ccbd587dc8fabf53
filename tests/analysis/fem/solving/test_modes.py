import math
import tracemalloc

import numpy as np
import pytest
import scipy.sparse as sp
from liftwright.analysis.fem.problem import Case, Force, Mass, Support, SupportKind
from liftwright.analysis.fem.solvers import davidson
from liftwright.analysis.fem.solvers.davidson import MOST_STEPS, largest
from liftwright.analysis.fem.solving.eigenproblems import Eigenproblems
from liftwright.geometry.shapes import X, box, centred, joined, on_plane
from scipy.sparse.linalg import splu

LENGTH, STIFFNESS, MASS = 600.0, 210e3 * 20 * 10**3 / 12, 7850e-12 * 200
BAR = box(centred(LENGTH), centred(20), centred(10))
ENDS = {"left": on_plane((-1, 0, 0), LENGTH / 2), "right": on_plane(X, LENGTH / 2)}
CLAMP = (Support("left", SupportKind.FIXED),)


@pytest.mark.long
def test_a_free_bar_rings_and_buckles_as_a_pinned_one(bench):
    loads = [Force("left", (1000, 0, 0)), Force("right", (-1000, 0, 0))]
    solved = bench.solve(BAR, ENDS, Case("case", loads, modes=2, buckling=2))
    first = 4.7300**2 / (math.tau * LENGTH**2) * math.sqrt(STIFFNESS / MASS)
    euler = math.pi**2 * STIFFNESS / LENGTH**2 / 1000
    assert solved.frequencies == pytest.approx([first, 2 * first], rel=0.01)
    assert solved.buckling_factors == pytest.approx([euler, 4 * euler], rel=0.01)
    assert sorted(solved.field.shapes) == ["buckling_1", "buckling_2", "mode_1", "mode_2"]
    assert solved.mode_state == "converged"


def test_an_added_mass_lowers_the_frequency_as_rayleigh_says(bench):
    end_mass = 10 * MASS * LENGTH
    solved = bench.solve(BAR, ENDS, Case("case", [], CLAMP, modes=1, masses=[Mass(end_mass, {"right": 1})]))
    known = math.sqrt(3 * STIFFNESS / LENGTH**3 / (end_mass + 33 / 140 * MASS * LENGTH)) / math.tau
    assert solved.frequencies == pytest.approx([known], rel=0.01)


@pytest.mark.long
def test_a_bar_in_tension_has_no_low_buckling_factor(bench):
    solved = bench.solve(BAR, ENDS, Case("case", [Force("right", (1000, 0, 0))], CLAMP, buckling=1), draft=True)
    assert all(factor > 100 for factor in solved.buckling_factors)
    assert solved.mode_state == "unconverged"


@pytest.mark.long
def test_a_short_compressed_end_is_found_beside_much_tension(bench):
    """Reversed, the loads would buckle the long bar at a far lower factor."""
    shape = joined(box((-500, 0), centred(20), centred(10)), box((0, 60), centred(20), centred(2)))
    faces = {"left": on_plane((-1, 0, 0), 500), "shoulder": on_plane(X, 0), "right": on_plane(X, 60)}
    loads = [Force("shoulder", (20_000, 0, 0)), Force("right", (-500, 0, 0))]
    solved = bench.solve(shape, faces, Case("case", loads, CLAMP, buckling=1), tolerance=0.05)
    assert solved.buckling_factors == pytest.approx([math.pi**2 * 210e3 * 20 * 2**3 / 12 / 120**2 / 500], rel=0.1)


@pytest.mark.parametrize("supports", [CLAMP, ()], ids=["clamped", "free"])
@pytest.mark.long
def test_a_search_that_tension_holds_up_goes_on_under_load_and_finds_the_same(
    bench, monkeypatch, coarse_limits, supports
):
    shape = joined(box((-500, 0), centred(20), centred(10)), box((0, 60), centred(20), centred(2)))
    faces = {"left": on_plane((-1, 0, 0), 500), "shoulder": on_plane(X, 0), "right": on_plane(X, 60)}
    loads = [Force("left", (-18_000, 0, 0)), Force("shoulder", (20_000, 0, 0)), Force("right", (-2000, 0, 0))]
    case, loaded, shifts = Case("case", loads, supports), Eigenproblems.solver_under_load, []
    monkeypatch.setattr(Eigenproblems, "solver_under_load", lambda *given: shifts.append(1) or loaded(*given))
    factors = []
    for patience in (MOST_STEPS, 0):
        monkeypatch.setattr("liftwright.analysis.fem.solving.buckling._PATIENCE", patience)
        factors.append(bench.solve(shape, faces, case, tolerance=0.25).limits.stability.linear_factor)
        assert bool(shifts) == (not patience)
    assert factors[1] == pytest.approx(factors[0], rel=0.01)
    if supports:
        assert factors[1] == pytest.approx(math.pi**2 * 210e3 * 20 * 2**3 / 12 / 120**2 / 2000, rel=0.15)


def test_a_search_that_is_still_open_never_says_that_there_is_nothing():
    values = np.r_[-np.linspace(0, 1e6, 2999), 1].reshape(-1, 3)
    assert largest(lambda x: values * x, np.copy, np.copy, len(values), 1, 0.01, 0) is None


def test_many_modes_are_found_within_a_small_basis(monkeypatch):
    """A chain of unit springs and masses, whose search takes more vectors than the basis has room for."""
    size, count, restarts, restart = 3000, 30, [], davidson._restart
    monkeypatch.setattr(davidson, "_restart", lambda *given: restarts.append(1) or restart(*given))
    stiffness = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (size, size), "csc")
    factor = splu(stiffness + 1e-2 * sp.eye(size, format="csc"))

    def solve(load):
        return factor.solve(load.ravel()).reshape(-1, 3)

    tracemalloc.start()
    found = largest(np.copy, lambda x: (stiffness @ x.ravel()).reshape(-1, 3), solve, size // 3, count, 0, 0)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    known = 4 * np.sin(np.pi * np.arange(1, count + 1) / (2 * size + 2)) ** 2
    assert [1 / value for value, _ in found] == pytest.approx(known, rel=1e-3)
    assert restarts and most / size < 5000  # bytes
