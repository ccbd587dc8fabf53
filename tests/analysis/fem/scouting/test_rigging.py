"""A rigid part under one hook, against statics."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from liftwright.analysis.fem.scouting.rigging import CannotHang, Rig, hang, with_short_legs

CORNERS = np.array([(800, 500, 0), (-800, 500, 0), (-800, -500, 0), (800, -500, 0)], float)
LENGTH = math.sqrt(800**2 + 500**2 + 1500**2)
WEIGHT = 1e4


def rig(centre, ends=CORNERS, lengths=LENGTH, stiffness=math.inf):
    lengths = np.broadcast_to(lengths, len(ends)).astype(float)
    return Rig(
        np.array(ends, float), lengths, lengths / stiffness, np.array([centre], float), np.array([[0, 0, -WEIGHT]])
    )


def tilt(rest):
    return math.acos(rest.turn[2, 2])


def test_four_equal_legs_tilt_until_the_hook_is_over_the_centre_of_gravity():
    rest = hang(rig((200, -100, 300)))
    up = np.array([-200, 100, 1200]) / math.hypot(200, 100, 1200)
    assert rest.hook == pytest.approx([0, 0, 1500], abs=0.01) and tilt(rest) == pytest.approx(
        math.acos(up[2]), rel=1e-4
    )
    known = WEIGHT * LENGTH / 4 * (up[2] / 1500 - up[0] / CORNERS[:, 0] - up[1] / CORNERS[:, 1])
    assert rest.tensions == pytest.approx(known, rel=1e-3)


def test_two_unequal_legs_meet_where_their_circles_do():
    rest = hang(rig((0, 0, -100), [(-500, 0, 0), (500, 0, 0)], [800, 600]))
    assert rest.hook == pytest.approx([140, 0, 480], abs=0.01)
    assert tilt(rest) == pytest.approx(math.atan2(140, 580), rel=1e-4)


def test_a_long_leg_hangs_slack_until_the_others_stretch():
    lengths = [LENGTH, LENGTH, LENGTH + 2, LENGTH]
    assert list(hang(rig((100, 50, 0), lengths=lengths)).is_taut) == [True, True, False, True]
    soft = hang(rig((0, 0, 0), lengths=lengths, stiffness=1e6))
    # A misfit δ in one leg of stiffness k takes k δ / 4 from its diagonal, and gives it to the other.
    assert (soft.tensions[1] - soft.tensions[0]) / 2 == pytest.approx(1e6 / LENGTH * 2 / 4, rel=0.02)


def test_a_high_load_falls_off_a_diagonal_onto_a_third_leg():
    rest = hang(rig((0, 0, 400), lengths=[LENGTH, LENGTH + 30, LENGTH, LENGTH + 30]))
    assert rest.is_taut.sum() == 3 and tilt(rest) > 0.01


def test_a_top_heavy_part_turns_over_and_short_legs_are_refused():
    assert tilt(hang(rig((0, 0, 100), CORNERS[::2]))) == pytest.approx(math.pi, abs=0.01)
    with pytest.raises(CannotHang, match="too short"):
        hang(rig((0, 0, 0), lengths=900))


def test_skew_moves_load_from_one_diagonal_to_the_other():
    rest = hang(rig((0, 0, -50)))
    states = [state.tensions / rest.tensions for state in with_short_legs(rest, 1.25).values()]
    assert np.array(sorted(map(list, states))) == pytest.approx(
        np.array([[0.75, 1.25] * 2, [1.25, 0.75] * 2]), rel=1e-4
    )
    assert not with_short_legs(hang(rig((100, 100, -50), CORNERS[:3])), 1.25)


@settings(max_examples=25)
@given(st.tuples(*[st.floats(-400, 400)] * 3), st.tuples(*[st.floats(-150, 150)] * 4), st.floats(5e5, 1e9))
def test_any_rest_is_in_balance_and_fits_its_legs(centre, errors, stiffness):
    rest = hang(given_rig := rig(centre, lengths=LENGTH + np.array(errors), stiffness=stiffness))
    assert rest.turn @ (rest.tensions @ rest.directions) == pytest.approx([0, 0, WEIGHT], abs=3e-4 * WEIGHT)
    assert (rest.turn @ (centre - rest.hook))[:2] == pytest.approx([0, 0], abs=0.01)
    slack = given_rig.lengths * (1 + rest.tensions / stiffness) - np.linalg.norm(rest.hook - CORNERS, axis=1)
    assert slack.min() > -0.01 and abs(slack[rest.is_taut]).max() < 0.01
