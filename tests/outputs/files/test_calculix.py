import subprocess

import meshio
import numpy as np
import pytest
from liftwright.analysis.fem.elasticity.recovery import von_mises
from liftwright.analysis.fem.problem import Case, Force, Support, SupportKind
from liftwright.geometry.shapes import Z, box, centred, on_cylinder, on_plane, rod
from liftwright.outputs.files.calculix import write_deck
from liftwright.pipelines import run


@pytest.mark.long
def test_calculix_agrees_on_the_traverse(calculix, tmp_path):
    result = run("hook-block", part="traverse", tolerance=5, export="calculix", out=tmp_path)
    case = result.cases["traverse/design-load"]
    displacement, stress = calculix(tmp_path / case.deck)
    ours = meshio.read(tmp_path / case.field).point_data["displacement"]
    assert np.linalg.norm(displacement - ours, axis=1).max() < 1e-3 * case.max_displacement
    assert von_mises(stress).max() == pytest.approx(case.peak.von_mises, rel=0.02)


def test_a_deck_asks_for_the_case_s_modes(calculix, bench, tmp_path):
    faces = {"root": on_plane((-1, 0, 0), 0), "tip": on_plane((1, 0, 0), 200)}
    case = Case("c", [Force("tip", (-1000, 0, 0))], (Support("root", SupportKind.FIXED),), modes=1, buckling=1)
    solved = bench.solve(box((0, 200), centred(20), centred(10)), faces, case, draft=True)
    write_deck(solved.field, tmp_path / "bar.inp")
    calculix(tmp_path / "bar.inp")
    rows = [line.split() for line in (tmp_path / "bar.dat").read_text().splitlines() if line.split()[:1] == ["1"]]
    assert (float(rows[0][3]), float(rows[-1][1])) == pytest.approx(
        (*solved.frequencies, *solved.buckling_factors), rel=2e-3
    )


def test_oblique_supports_become_equations(calculix, bench, tmp_path):
    shape = box((-20, 100), centred(40), centred(10)).cut(rod(16, Z, centred(20)))
    faces = {"hole": on_cylinder(16, Z), "end": on_plane((1, 0, 0), 100), "side": on_plane((0, 1, 0), 20)}
    turned = Case(
        "lever",
        [Force("side", (0, -900, 50))],
        (Support("hole", SupportKind.PINNED), Support("end", SupportKind.SLIDING)),
    )
    field = bench.solve(shape, faces, turned, draft=True).field
    write_deck(field, tmp_path / "lever.inp")
    displacement, _ = calculix(tmp_path / "lever.inp")
    assert abs(displacement - field.displacement).max() < 1e-3 * abs(field.displacement).max()


@pytest.mark.long
def test_calculix_s_elastic_plastic_run_gives_way_at_our_collapse_load(program, bench, tmp_path):
    """The load rises until CalculiX finds no more equilibrium. Its own mesh is a little too stiff."""
    shape = box((0, 100), centred(40), centred(6)).cut(rod(14, Z, centred(20), (50, 6, 0)))
    faces = {"root": on_plane((-1, 0, 0), 0), "tip": on_plane((1, 0, 0), 100)}
    case = Case("pull", [Force("tip", (80_000, 0, 0))], (Support("root", SupportKind.FIXED),), collapse=True)
    collapse = bench.solve(shape, faces, case).limits.collapse
    deck = tmp_path / "plastic.inp"
    write_deck(bench.solve(shape, faces, case, draft=True).field, deck)
    text = deck.read_text().replace("*DENSITY", "*PLASTIC\n355,0\n*DENSITY")
    deck.write_text(text.replace("*STATIC", "*STATIC\n0.2,1,0.004,0.2").replace("*NODE FILE\nU\n*EL FILE\nS\n", ""))
    subprocess.run([program("ccx"), deck.stem], cwd=tmp_path, capture_output=True)
    increments = [line.split() for line in deck.with_suffix(".sta").read_text().splitlines()[2:]]
    reached = max(float(increment[4]) for increment in increments)
    assert collapse.kind == "converged" and collapse.factor == pytest.approx(reached, rel=0.03)
