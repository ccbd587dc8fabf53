"""Each rule of the stress assessment by itself, on numbers that can be followed by hand."""

from types import SimpleNamespace

import numpy as np
import pytest
from liftwright.analysis.fem.durability.fatigue import in_the_metal
from liftwright.analysis.fem.problem import Case, Strength
from liftwright.analysis.fem.results import CriticalSection, JudgedBy, Peak
from liftwright.analysis.fem.singularities.critical_sections import carries_the_load
from liftwright.analysis.fem.singularities.edges import EdgeKind
from liftwright.analysis.fem.singularities.linearisation import DEPTHS, LINES, linearised
from liftwright.analysis.fem.stress.candidates import Candidates
from liftwright.analysis.fem.stress.hertz_zone import towards_tension
from liftwright.analysis.fem.stress.hot_spots import even_held_lines, with_hot_spots
from liftwright.analysis.fem.stress.local_stress import LocalStress, hiding_a_peak, is_clear_of_singularities
from liftwright.analysis.fem.stress.net_section import critical_section, worth_following
from liftwright.analysis.fem.stress.peak import (
    JudgedPeak,
    PeakJudge,
    error_scale,
    estimated_error,
    peak_error,
    peak_state,
    rival_sizes,
)
from liftwright.analysis.fem.stress.probes import section_sizes
from liftwright.analysis.hand.codes.fatigue import Service
from liftwright.analysis.states import State
from liftwright.design.duty import Cycling


def candidates(values, errors, zone=-1):
    """In a row along x, on elements of size one."""
    count = len(values)
    points = np.outer(np.arange(count), (1.0, 0, 0))
    columns = np.array(values, float), np.array(errors, float), np.ones(count), np.zeros(count)
    return Candidates(points, 0 * points, *columns, np.full(count, zone), np.arange(count))


def local(nodes, clearance):
    everywhere = np.ones(len(nodes), bool)
    return LocalStress(nodes, np.array(clearance, float), None, everywhere, everywhere, ~everywhere)


def peak(value, judged_by=JudgedBy.LOCAL):
    return Peak(value, (0, 0, 0), 0.01, State.CONVERGED, "here", judged_by, [])


def test_on_a_singularitys_flank_only_a_summit_counts():
    clearance, is_summit = np.array([0.5, 1.5, 1.5, 3.0]), np.array([True, False, True, False])
    assert is_clear_of_singularities(clearance, is_summit).tolist() == [False, False, True, True]


def test_a_large_error_is_refined_unless_it_is_a_singularitys():
    rough = hiding_a_peak(local(candidates([9, 9, 9], [20, 20, 5]), [0.5, 4, 4]), allowed_error=2)
    assert rough.node.tolist() == [1]


def bent_wall(at_toe, slope):
    """Membrane and bending stress along x, which changes linearly away from the toe."""
    stress = np.zeros((1, len(LINES), len(DEPTHS), 6))
    stress[..., 0] = 20 + (at_toe - 20 + slope * LINES[:, None]) * (1 - 2 * DEPTHS)
    return stress


def test_a_hot_spot_is_the_surface_stress_at_the_toe():
    stress, normals = bent_wall(100, -30), np.broadcast_to([0.0, 0, 1], (1, len(LINES), 3))
    stress[..., 2] = 7  # cannot be, on a free surface
    at_toe, at_near = linearised(stress, np.ones(stress.shape[:3], bool), normals)
    assert (at_toe[0], at_near[0]) == (pytest.approx([100, 0, 0, 0, 0, 0]), pytest.approx([88, 0, 0, 0, 0, 0]))


def test_a_hot_spot_fades_to_the_nearest_reading_as_its_face_gets_shorter():
    stress, values = bent_wall(100, -30), []
    for length in LINES:
        is_in_wall = np.broadcast_to((length >= LINES)[:, None], stress.shape[:3])
        values.append(linearised(stress, is_in_wall, np.zeros((1, len(LINES), 3)))[0][0, 0])
    assert (values[0], values[-1]) == pytest.approx((94, 100))
    assert min(values) > 100 - 30 * LINES.mean() and abs(np.diff(values)).max() < 30 * 0.2  # the change over one line


def test_a_sliver_that_the_load_goes_round_is_no_critical_section():
    sliver, neck = (SimpleNamespace(stress=stress, area=0.013) for stress in (378, 15_000))
    assert [carries_the_load(section, 2.0, 200.0) for section in (sliver, neck)] == [False, True]


def test_a_singular_zone_shows_its_hot_spots_range():
    values = with_hot_spots(local(candidates([900, 50], [0, 0]), [0.1, 4]), candidates([120], [0], zone=0))
    assert values.tolist() == [120, 50]


def test_only_a_held_line_gets_an_even_mesh():
    zones = [SimpleNamespace(edge=SimpleNamespace(kind=kind), line=np.zeros((2, 3)), thickness=10) for kind in EdgeKind]
    (sources,) = even_held_lines(zones)
    assert sources[:, 3] == pytest.approx([1.6, 1.6])


def test_in_a_hertz_zone_only_tension_counts():
    stress = np.tile([-900.0, -300, 100, 0, 0, 0], (3, 1))
    assert towards_tension(np.full(3, 800.0), stress, np.array([0, 0.5, 1])) == pytest.approx([800, 450, 100])


def section(stress):
    nominal = SimpleNamespace(stress=stress, area=10.0, at=np.zeros(3), normal=np.eye(3)[0])
    return SimpleNamespace(nominal=nominal, zone=SimpleNamespace(place="neck"))


def test_a_sections_error_is_half_its_change():
    first = critical_section(section(96.0), None, 1.0)
    assert (first.error, critical_section(section(100.0), first, 1.0).error) == pytest.approx((0.1, 0.02))


def test_the_highest_section_and_its_rivals_are_followed():
    sections = [section(stress) for stress in (70, 65, 50)]
    assert worth_following(sections, 100) == sections[:2] and worth_following(sections, 500) == sections[:1]


@pytest.mark.parametrize(
    ("on_section", "value", "judged_by"), [(150, 150, JudgedBy.CRITICAL_SECTION), (80, 100, JudgedBy.HOT_SPOT)]
)
def test_the_judged_stress_is_never_below_the_sections(on_section, value, judged_by):
    zone = SimpleNamespace(place="corner", edge=SimpleNamespace(kind=EdgeKind.REENTRANT_CORNER))
    judge = PeakJudge(SimpleNamespace(unknowns=9), None, [zone], tolerance=0.02, far_error=0.0)
    neck = CriticalSection(on_section, 10, (0, 0, 0), (1, 0, 0), "neck", 0.0)
    judged = judge.judged(candidates([100], [1], zone=0), 10.0, peak(value), neck).peak
    assert (judged.von_mises, judged.judged_by, judged.state) == (value, judged_by, State.SINGULAR)


def test_a_peaks_error_counts_its_rivals_the_far_field_and_the_last_change():
    found = candidates([100, 97], [1, 6])
    assert [estimated_error(found, 100, 100, far) for far in (0.0, 0.04)] == pytest.approx([0.03, 0.05])
    assert peak_error(0.05, 100, 100, peak(98)) == pytest.approx(0.05)
    assert peak_error(0.05, 100, 100, peak(80)) == pytest.approx(0.1)
    assert peak_error(0.01, 100, 100, peak(80), last_estimate=0.25) == pytest.approx(0.016)


def test_one_mesh_alone_never_claims_a_small_error():
    assert peak_error(0.001, 100, 100, None) == pytest.approx(0.1)


def test_a_peak_converges_only_on_a_second_mesh_and_within_the_tolerance():
    assert peak_state(0.01, 0.02, JudgedBy.LOCAL, is_first_mesh=False) == State.CONVERGED
    assert peak_state(0.01, 0.02, JudgedBy.LOCAL, is_first_mesh=True) == State.UNCONVERGED
    assert peak_state(0.03, 0.02, JudgedBy.LOCAL, is_first_mesh=False) == State.UNCONVERGED
    assert peak_state(0.01, 0.02, JudgedBy.ZONE_BORDER, is_first_mesh=False) == State.SINGULAR


def test_the_top_and_its_rivals_are_refined_but_not_a_low_rough_place():
    sources = rival_sizes(candidates([100, 95, 20], [0.1, 8, 8]), allowed_error=2, section_stress=0)
    assert sources[:, 0].tolist() == [0, 1] and sources[1, 3] < sources[0, 3] < 1


@pytest.mark.parametrize(("pressure", "is_crowded", "idle"), [(0, False, 10), (0, True, 50), (90, False, 90)])
def test_a_stress_that_cannot_matter_has_its_error_measured_against_a_floor(pressure, is_crowded, idle):
    stress = SimpleNamespace(nodal=np.array([[-pressure] * 3 + [0] * 3]))
    field = SimpleNamespace(case=Case("c", []), stress=stress, pressures=[], bolts=[])
    scale = error_scale(field, local(candidates([0], [0]), [9]), Strength(300, 200, 1.5), is_crowded)
    assert scale.idle == pytest.approx(idle)


def test_a_users_section_is_refined_only_if_most_of_it_is_rough():
    assert not len(section_sizes(candidates([100] * 3, [9, 1, 1]), 100, 0.02))
    assert section_sizes(candidates([100] * 3, [9, 9, 1]), 100, 0.02)[:, 0].tolist() == [0, 1]


@pytest.mark.parametrize(("edge", "category"), [(EdgeKind.BOND, 90), (EdgeKind.LOAD, 160), (None, 160)])
def test_only_a_welds_toe_has_the_toes_category(edge, category):
    service = Service.of(Cycling(cycles=2e6), 90)
    found = in_the_metal(service, JudgedPeak(peak(45.0), edge, None, np.empty((0, 4))))
    assert (found.category, found.range) == pytest.approx((category, 45 * category / 90))
