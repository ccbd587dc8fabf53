"""Parts whose uniform lengths get a swept mesh, and whose long edges are read at a few sampling points."""

import math

import cadquery as cq
import pytest
from liftwright.geometry.shapes import X, Y, box, centred, rod
from liftwright.geometry.uniform_lengths import uniform_lengths

ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}
INERTIA = (100 * 200**3 - 94.4 * 183**3) / 12


def ipe(length):
    gaps = (box((0, length), (2.8 * side, 60 * side), centred(183)) for side in (-1, 1))
    return box((0, length), centred(100), centred(200)).cut(*gaps)


def fixed_case(*loads, **keys):
    return [{"name": "c", "supports": [{"face": "root", "kind": "fixed"}], "loads": loads, **keys}]


def at_tip(*newtons):
    return {"face": "tip", "kind": "force", "force": [f"{component} N" for component in newtons]}


def test_a_hole_or_a_taper_ends_a_uniform_length():
    holed = ipe(6000).cut(rod(40, Y, centred(300), (2000, 0, 0))).rotate((0, 0, 0), (1, 2, 3), 40).Solids()[0]
    assert sorted(length.end - length.start for length in uniform_lengths(holed)) == pytest.approx(
        [1980, 3980], abs=0.1
    )
    assert uniform_lengths(cq.Workplane().rect(50, 50).extrude(3000, taper=0.01).val()) == []


@pytest.mark.long
def test_a_beam_ten_times_as_long_needs_few_more_dof(solve):
    dof = []
    for length in (4000, 40_000):
        probes = {"top": [f"{0.37 * length} mm", "30 mm", "100 mm"]}
        result = solve(ipe(length), ENDS, fixed_case(at_tip(0, 0, -2e5 / length)), probes=probes, tolerance=5)
        case = result.cases["part/c"]
        assert case.max_displacement == pytest.approx(2e5 * length**2 / (3 * 210e3 * INERTIA), rel=0.015)
        assert case.probes["top"].stress[0] == pytest.approx(0.63 * 2e5 * 100 / INERTIA, rel=0.02)
        dof.append(case.unknowns)
    assert dof[1] < 2 * dof[0]


@pytest.mark.parametrize("taper", [0, 0.002])
def test_a_twisted_flat_bar_is_not_too_stiff(solve, taper):
    """Saint-Venant's factor for sides of 4 to 1 is 0.282. The taper, of 0.04 mm, keeps layers out."""
    bar = cq.Workplane("YZ").rect(10, 40).extrude(600, taper=taper).val()
    twist = {"face": "tip", "kind": "moment", "moment": ["100 N*m", 0, 0]}
    case = solve(bar, ENDS, fixed_case(twist), probes={"side": ["300 mm", "4.989 mm", 0]}).cases["part/c"]
    probe = case.probes["side"]
    assert probe.von_mises == pytest.approx(3**0.5 * 1e5 / (0.282 * 40 * 10**2), rel=0.02)
    assert probe.state == "converged"


@pytest.mark.long
def test_the_middle_of_a_long_tube_is_found_to_govern(solve):
    tube, weight = rod(60, X, (0, 6000)).cut(rod(52, X, (0, 6000))), 7.85e-9 * 9810 * math.pi * (30**2 - 26**2)
    supports = [
        {"face": "root", "kind": "held", "along": ["x", "y", "z"]},
        {"face": "tip", "kind": "held", "along": ["y", "z"]},
    ]
    cases = [{"name": "c", "supports": supports, "loads": [{"kind": "gravity", "acceleration": [0, 0, "-9.81 m/s^2"]}]}]
    peak = solve(tube, ENDS, cases).cases["part/c"].peak
    assert peak.von_mises == pytest.approx(weight * 6000**2 / 8 / (math.pi * (30**4 - 26**4) / 4 / 30), rel=0.02)
    assert abs(peak.at[0] - 3000) < 500 and peak.state == "converged"


@pytest.mark.parametrize(("share", "passes"), [(1.0, False), (0.15, True)])
@pytest.mark.long
def test_layers_do_not_hide_a_wall_that_buckles(solve, share, passes):
    """A guided stub of 150 × 1.5 box section: its walls buckle at Bryan's 77 MPa, long before it does as a strut."""
    tube = box((0, 2000), centred(150), centred(150)).cut(box((0, 2000), centred(147), centred(147)))
    critical = 4 * math.pi**2 * 210e3 / (12 * 0.91) * (1.5 / 148.5) ** 2 * (150**2 - 147**2)
    result = solve(tube, ENDS, fixed_case(at_tip(-share * critical / 1.4, 0, 0)), tolerance=10)
    assert result.checks["part.c.stability"].passed == passes
    assert result.cases["part/c"].stability.factor < 1.4 / share


@pytest.mark.long
def test_a_tray_of_sheet_converges(solve):
    """42.3 MPa under the middle of the long side is model-computed with NGSolve, on hexahedra of order 4."""
    tray = box(centred(1500), centred(1000), (0, 60)).cut(box(centred(1494), centred(994), (3, 70)))
    faces = {"root": {"select": ">Z"}, "floor": {"near": [0, 0, "3 mm"]}}
    result = solve(tray, faces, fixed_case({"face": "floor", "kind": "pressure", "pressure": "1 kPa"}))
    assert result.passed and result.cases["part/c"].peak.von_mises == pytest.approx(42.3, rel=0.025)
