import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from liftwright.analysis.hand.machines.jib_crane import statics as jib_crane_statics
from liftwright.analysis.hand.machines.scissor_lift import statics as scissor_lift_statics
from liftwright.analysis.hand.statics.planar import GROUND, Mechanism, Member
from liftwright.design.units import GRAVITY
from liftwright.pipelines import DesignError, check, load

STEP = 1e-6


def virtual_work(pose_at, energy, angle):
    """The cylinder's force is the potential energy gained for each millimetre of its stroke."""
    low, high = pose_at(angle - STEP), pose_at(angle + STEP)
    return (energy(high) - energy(low)) / (high.cylinder_length - low.cylinder_length)


@given(
    st.integers(1, 4),
    st.floats(0.05, 0.45),
    st.floats(0.05, 0.45),
    st.floats(800, 3000),
    st.floats(8, 60),
    st.floats(-100, 1600),
)
def test_scissor_cylinder_force_equals_virtual_work(stages, lower, upper, length, degrees, load_at):
    upper = upper if stages > 1 else 1 - upper
    changes = {"arms.length": length, "cylinder.lower_at": lower * length, "cylinder.upper_at": upper * length}
    lift = load(
        "scissor-lift", set={key: f"{size:.2f} mm" for key, size in changes.items()} | {"arms.stages": stages}
    ).spec

    def energy(pose):
        height = stages * lift.arms.length * math.sin(pose.angle)
        arms = 2 * stages * lift.arms.mass_per_length * lift.arms.length
        return GRAVITY * height * (lift.load.rated + lift.platform.mass + arms) / 2

    def pose_at(angle):
        return scissor_lift_statics.Posed(lift, angle, load_at)

    angle = math.radians(degrees)
    if abs(expected := virtual_work(pose_at, energy, angle)) < 1e7:  # beyond that, a dead centre is near
        assert pose_at(angle).solve().sizes["cylinder"] == pytest.approx(expected, rel=1e-5)


@given(st.floats(200, 1200), st.floats(500, 1900), st.floats(20, 160), st.floats(0, 900))
def test_crane_cylinder_force_equals_virtual_work(on_boom, on_column, degrees, extension):
    crane = load(
        "jib-crane", set={"boom.cylinder_at": f"{on_boom:.2f} mm", "column.cylinder_at": f"{on_column:.2f} mm"}
    ).spec

    def energy(pose):
        return (
            -GRAVITY
            * math.cos(pose.angle)
            * pose.reach
            * (pose.rated + (pose.mass("boom") + pose.mass("extension")) / 2)
        )

    def pose_at(angle):
        return jib_crane_statics.Posed(crane, angle, extension)

    angle = math.radians(degrees)
    assert pose_at(angle).one_beam().sizes["cylinder"] == pytest.approx(virtual_work(pose_at, energy, angle), rel=1e-5)


def beam(*supports):
    frame = Mechanism("test")
    frame.pin("left", "beam", GROUND, 0j)
    for k, at in enumerate(supports):
        frame.roller(f"roller_{k}", "beam", GROUND, at + 0j, 1j)
    frame.load("beam", 0j, -800j, 1000 + 0j)
    return frame


def test_section_forces_of_a_simple_beam():
    axial, shear, moment = beam(1000).solve().section_forces(Member("beam", 0j, 1), np.array([250.0, 500.0]))
    assert axial == pytest.approx([0, 0])
    assert abs(shear) == pytest.approx([200, 0])
    assert moment == pytest.approx([3 * 800 * 1000 / 32, 800 * 1000 / 8])


@pytest.mark.parametrize(
    ("supports", "named"), [((), "mechanism"), ((500, 1000), "indeterminate"), ((0,), "dead centre")]
)
def test_what_is_no_structure_is_named(supports, named):
    with pytest.raises(DesignError, match=named):
        beam(*supports).solve()


def test_a_dead_centre_within_the_travel_is_refused_with_its_pose():
    changes = {"arms.stages": 1, "cylinder.lower_at": "375 mm", "cylinder.upper_at": "750 mm"}
    with pytest.raises(DesignError, match="cylinder.upper_at.*(mechanism|dead centre)"):
        check("scissor-lift", set=changes)
