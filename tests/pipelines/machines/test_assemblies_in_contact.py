"""Several solids, each against statics, a closed form or the same thing in one piece."""

import math
import runpy

import cadquery as cq
import meshio
import numpy as np
import pytest
from liftwright.analysis.fem.elasticity.recovery import von_mises
from liftwright.design.machines import EXAMPLES
from liftwright.geometry.shapes import X, Y, box, centred, rod
from liftwright.pipelines import DesignError, run

ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}
CONTACT = {"touching": "contact", "gap": "0.5 mm"}


def pulled(*newtons, **keys):
    load = {"face": "tip", "kind": "force", "force": [f"{component} N" for component in newtons]}
    return [{"name": "c", "supports": [{"face": "root", "kind": "fixed"}], "loads": [load], **keys}]


def together(*solids):
    return cq.Compound.makeCompound(solids)


def clevis(**sizes):
    return runpy.run_path(str(EXAMPLES / "clevis.py"))["build"](**sizes).toCompound().Solids()


@pytest.mark.parametrize("gap", [0.0, 0.05, -0.05])
def test_a_bond_across_a_gap_joins_two_materials(solve, gap):
    shape = together(box((0, 200), centred(20), centred(20)), box((200 + gap, 400), centred(20), centred(20)))
    part = {"gap": "0.1 mm", "materials": {"2": "6082-T6"}}
    result = solve(shape, ENDS, pulled(0, 0, -400), part=part, probes={"end": ["400 mm", 0, 0]}, tolerance=5)
    case, inertia = result.cases["part/c"], 20**4 / 12
    sag = 400 / (3 * inertia) * ((400**3 - 200**3) / 210e3 + 200**3 / 70e3)
    assert case.probes["end"].displacement[2] == pytest.approx(-sag, rel=0.015)
    assert case.reaction_moments["root"][1] == pytest.approx(-400 * 400, rel=1e-3)
    assert [result.checks[solid.check].capacity for solid in case.solids.values()] == pytest.approx(
        [345 / 1.5, 240 / 1.5]
    )
    assert [solid.peak.von_mises for solid in case.solids.values()] == pytest.approx([120, 60], rel=0.12)


def test_a_block_presses_evenly_and_cannot_pull(solve):
    shape = together(box((0, 30), centred(40), centred(40)), box((30, 50), centred(20), centred(20)))
    contact = solve(shape, ENDS, pulled(-20_000, 0, 0), part=CONTACT, tolerance=5).cases["part/c"].contacts["1/2"]
    assert (*contact.force, contact.area) == pytest.approx((20_000, 0, 0, 400), rel=0.02, abs=1)
    for force, how in (((100, 0, 0), "away along x"), ((-20_000, 0, 2000), "away along z")):
        with pytest.raises(DesignError, match=f'would pull solid "2" {how}'):
            solve(shape, ENDS, pulled(*force), part=CONTACT, draft=True)


def test_the_order_of_the_solids_does_not_matter(solve):
    fork, eye, pin = clevis()
    first, second = (
        solve(together(*solids), ENDS, pulled(80_000, 0, 0), part=CONTACT, draft=True).cases["part/c"]
        for solids in ((fork, eye, pin), (pin, eye, fork))
    )
    assert first.contacts["2/3"].force == pytest.approx((80_000, 0, 0), abs=40)
    assert second.contacts["1/2"].force == pytest.approx((-80_000, 0, 0), abs=40)
    assert first.solids["2"].peak.von_mises == pytest.approx(second.solids["2"].peak.von_mises, rel=1e-3)
    assert first.max_displacement == pytest.approx(second.max_displacement, rel=1e-3)


@pytest.mark.long
def test_a_thin_pin_shears_off(solve):
    force = 2 * math.pi * 6**2 * 1.1 * 355 / 3**0.5 / 1.5
    shape = together(*clevis(pin=12, eye=8, cheek=6, width=60, play=0.5, clearance=0.1))
    result = solve(shape, ENDS, pulled(force, 0, 0), part=CONTACT, tolerance=10)
    assert not result.checks["part.c.3.peak_stress"].passed and not result.checks["part.c.collapse"].passed
    assert result.exit_status == 1


@pytest.mark.long
def test_a_range_beside_a_hard_contact_does_not_depend_on_the_cases_order(solve):
    cases = [*pulled(60_000, 0, 0), pulled(6_000, 0, 0)[0] | {"name": "low"}]
    cycles = [{"name": a, "between": [a, b], "cycles": 1e5} for a, b in (("c", "low"), ("low", "c"))]
    shape, part = together(*clevis(clearance=2)), CONTACT | {"gap": "1.2 mm"}
    found = solve(shape, ENDS, cases, part=part, fatigue=cycles, draft=True).fatigue
    assert found["c"].range == pytest.approx(found["low"].range, rel=1e-6)


@pytest.mark.long
def test_a_hertz_peak_above_yield_is_no_failure(solve):
    result = solve(
        together(*clevis(clearance=2)), ENDS, pulled(60_000, 0, 0), part=CONTACT | {"gap": "1.2 mm"}, tolerance=5
    )
    hertz = 0.591 * math.sqrt(210e3 * 60_000 * 2 / (40 * 42 * 30))
    assert hertz > 355 and 0.85 * hertz < result.cases["part/c"].contacts["2/3"].peak_pressure < 1.3 * hertz
    assert result.passed


def test_a_slender_body_in_an_assembly_buckles(solve):
    shape = together(box((0, 30), centred(60), centred(60)), box((30, 1030), centred(20), centred(10)))
    result = solve(shape, ENDS, pulled(-2000, 0, 0), part={"materials": {"2": "S235"}}, tolerance=10)
    euler = math.pi**2 * 210e3 * 20 * 10**3 / 12 / 2000**2
    assert result.cases["part/c"].stability.linear_factor == pytest.approx(euler / 2000, rel=0.03)
    assert not result.checks["part.c.stability"].passed


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"part": {"touching": "bonded"}}, "loose, 0.1 mm from the rest"),
        ({"part": CONTACT | {"materials": {"pim": "S235"}}}, 'there is no solid "pim"'),
        ({"part": CONTACT, "joints": [{"solids": [1, 2], "kind": "bonded"}]}, "do not touch"),
    ],
)
def test_what_does_not_join_up_is_refused(solve, keys, cause):
    with pytest.raises(DesignError, match=cause):
        solve(together(*clevis()), ENDS, pulled(1, 0, 0), **keys)


def test_solids_that_run_into_each_other_are_no_fit(solve):
    with pytest.raises(DesignError, match="too deep for a fit"):
        solve(together(rod(20, X, (0, 50)), rod(20, Y, centred(60), (50, 0, 0))), {}, None, part=CONTACT)


@pytest.mark.long
def test_the_clevis_agrees_with_calculix(calculix, tmp_path):
    result = run("clevis", export="calculix", draft=True, out=tmp_path)
    case = result.cases["part/pull"]
    ours, deck = meshio.read(tmp_path / case.field), tmp_path / case.deck
    assert ours.point_data["contact_pressure"].min() == 0 and list(case.solids) == ["fork", "eye", "pin"]
    displacement, stress = (values[: len(ours.points)] for values in calculix(deck))
    assert np.linalg.norm(displacement - ours.point_data["displacement"], axis=1).max() < 0.03 * case.max_displacement
    eye = np.unique(ours.cells[0].data[ours.cell_data["solid"][0] == 2])
    # On so coarse a mesh, the stress under the pin is that of the contact's singular edge.
    eye = eye[(ours.point_data["singular_zone"][eye] == 0) & (ours.point_data["contact_pressure"][eye] == 0)]
    assert von_mises(stress[eye]).max() == pytest.approx(ours.point_data["von_mises"][eye].max(), rel=0.05)


@pytest.mark.long
def test_a_buckling_factors_error_counts_the_metal_under_a_contact(solve):
    """The mode lies at the pin, and its factor falls by more than half on a finer mesh."""
    result = solve(together(*clevis()), ENDS, pulled(60_000, 0, 0, buckling=1), part=CONTACT, tolerance=10)
    assert result.cases["part/c"].mode_state == "unconverged"
    assert any("not refined for buckling" in warning for warning in result.warnings)
