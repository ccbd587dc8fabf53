"""Many thin rods or tubes between two plates."""

import math

import pytest
from liftwright.geometry.shapes import X, box, centred, rod
from liftwright.geometry.slender_members import cut_slender_members

ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}
LENGTH, PITCH, MODULUS = 1400, 60, 210e3
TUBE, SQUARE = rod(8, X, (0, LENGTH), bore=6), box((0, LENGTH), centred(6), centred(6))
TUBE_INERTIA = math.pi * (4**4 - 3**4) / 4


def bundle(bar, middle=None):
    """So far apart that the free plate sways without turning, to within 1 %."""
    bars = [bar.translate((0, PITCH * i, PITCH * j)) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]
    plates = (box((start, start + 30), centred(150), centred(150)) for start in (-30, LENGTH))
    return (middle or bar).fuse(*bars, *plates).clean().Solids()[0]


def fixed_case(*newtons, **keys):
    load = {"face": "tip", "kind": "force", "force": [f"{component} N" for component in newtons]}
    return {"name": "c", "supports": [{"face": "root", "kind": "fixed"}], "loads": [load], **keys}


def test_a_tilted_bundle_loses_its_tubes_and_nothing_else():
    split = cut_slender_members((solid := bundle(TUBE)).rotate((0, 0, 0), (1, 2, 3), 40))
    assert len(split.members) == 9 and len(split.rest) == 2
    cut = sum(member.ends[0].Area() * member.shift.Length for member in split.members)
    assert cut + sum(piece.Volume() for piece in split.rest) == pytest.approx(solid.Volume(), rel=1e-6)


@pytest.mark.parametrize(
    "flaw",
    [box(centred(2), centred(2), centred(2)), box(centred(2), centred(9), (1, 9)), rod(4, X, (-700, 0))],
    ids=["void", "notch", "blind bore"],
)
def test_layers_never_bridge_a_flaw(flaw):
    solid = bundle(bar := rod(6, X, (0, LENGTH)), bar.cut(flaw.translate((700, 0, 0))))
    split = cut_slender_members(solid)
    assert len(split.members) >= 8
    cut = sum(member.ends[0].Area() * member.shift.Length for member in split.members)
    assert cut + sum(piece.Volume() for piece in split.rest) == pytest.approx(solid.Volume(), abs=0.5)


@pytest.mark.long
@pytest.mark.parametrize(("bar", "inertia"), [(TUBE, TUBE_INERTIA), (SQUARE, 6**4 / 12)], ids=["tubes", "square bars"])
def test_a_bundle_sways_and_buckles_as_its_bars_do(solve, bar, inertia):
    euler = 9 * math.pi**2 * MODULUS * inertia / LENGTH**2
    cases = [fixed_case(-euler / 3, 0, 0, buckling=1), fixed_case(0, 0, -9, name="side")]
    result = solve(bundle(bar), ENDS, cases, draft=True)
    assert result.cases["part/c"].buckling_factors == [pytest.approx(3, rel=0.03)]
    assert result.cases["part/side"].max_displacement == pytest.approx(LENGTH**3 / (12 * MODULUS * inertia), rel=0.03)


@pytest.mark.long
def test_a_tube_360_diameters_long_buckles_as_euler_says(solve):
    euler = math.pi**2 * MODULUS * TUBE_INERTIA / (2 * 2900) ** 2
    result = solve(rod(8, X, (0, 2900), bore=6), ENDS, [fixed_case(-euler / 2.1, 0, 0)])
    assert result.cases["part/c"].stability.factor < 2.1 < 1.001 * result.cases["part/c"].stability.linear_factor
    assert result.passed


@pytest.mark.long
def test_one_tube_that_buckles_fails_a_stiff_frame(solve):
    """The plates are pushed together, so each tube is fixed at both ends, and buckles at 1.3 times this travel."""
    travel = 4 * math.pi**2 * TUBE_INERTIA / (7 * math.pi * LENGTH) / 1.3
    supports = [
        {"face": "root", "kind": "fixed"},
        {"face": "tip", "kind": "fixed", "displacement": [f"{-travel} mm", 0, 0]},
    ]
    cases = [{"name": "c", "supports": supports}]
    result = solve(bundle(TUBE), ENDS, cases, probes={"wall": ["500 mm", 0, "3.9 mm"]}, tolerance=25)
    case = result.cases["part/c"]
    assert case.probes["wall"].stress[0] == pytest.approx(-MODULUS * travel / LENGTH, rel=0.03)
    assert case.stability.linear_factor == pytest.approx(1.3, rel=0.04)
    assert not result.checks["part.c.stability"].passed


@pytest.mark.long
def test_a_crowded_part_far_below_its_limit_converges_and_one_above_it_fails(solve, monkeypatch):
    monkeypatch.setattr("liftwright.analysis.fem.stress.assessment._CROWDED", 1000)
    area = 9 * 7 * math.pi
    result = solve(bundle(TUBE), ENDS, [fixed_case(area, 0, 0)])
    peak = result.cases["part/c"].peak
    assert result.passed and peak.error_of == pytest.approx(355 / 1.5 / 4, rel=0.05)
    assert 1 <= peak.von_mises < 2
    assert not solve(bundle(TUBE), ENDS, [fixed_case(250 * area, 0, 0)], draft=True).checks["part.c.peak_stress"].passed
