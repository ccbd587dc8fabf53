"""Reduced parts on ideal joints, against beam theory and rigid-body statics."""

import math

import numpy as np
import pytest
from liftwright.analysis.fem.multibody.equilibrium import Machine
from liftwright.analysis.fem.multibody.model import (
    AXES,
    Anchor,
    Body,
    Circuit,
    Joint,
    PointLoad,
    Port,
    Pose,
    Strut,
    clamp,
    hinge,
)
from liftwright.analysis.fem.multibody.reduction import reduce_part
from liftwright.analysis.fem.problem import ZERO, BodyLoad
from liftwright.design.errors import AnalysisError
from liftwright.geometry.shapes import X, Y, Z, box, centred, on_plane

LENGTH, WIDTH, DEPTH, MODULUS = 1000.0, 10.0, 40.0, 210e3
WEAK, STRONG = MODULUS * DEPTH * WIDTH**3 / 12, MODULUS * WIDTH * DEPTH**3 / 12
LEVEL, UPRIGHT = np.eye(3, 4), np.array([[0, 0, -1, 0], [0, 1, 0, 0], [1, 0, 0, 0.0]])


@pytest.fixture(scope="module")
def parts(bench):
    faces = {"start": on_plane((-1, 0, 0), 0), "end": on_plane(X, LENGTH)}
    problem = bench.problem(box((0, LENGTH), centred(WIDTH), centred(DEPTH)), faces)
    return {"bar": reduce_part("bar", bench.mesh(problem, 25), problem.materials[0], [*map(Port, faces)], 1)}


def ends(body, name="bar"):
    return [
        Anchor(tuple(body.placed(np.array([x, 0, 0]))), name, Port(face)) for face, x in (("start", 0), ("end", LENGTH))
    ]


def solved(parts, body, joints, *loads, gravity=ZERO, **more):
    return Machine(Pose({"bar": body}, joints, loads, gravity, **more), parts)


def test_a_cantilever_sags_and_buckles_sideways_as_prandtl_has_it(parts):
    root, tip = ends(body := Body("bar", LEVEL))
    machine = solved(parts, body, [clamp("root", root)], PointLoad(tip, (0, 0, -100)))
    assert machine.forces["root"] == pytest.approx([0, 0, 100, 0, -100 * LENGTH, 0], abs=1e-3)
    assert machine.movement(tip)[2] == pytest.approx(-100 * LENGTH**3 / (3 * STRONG), rel=0.01)
    torsion = MODULUS / 2.6 * 0.281 * DEPTH * WIDTH**3
    assert 100 * machine.buckling()[0] == pytest.approx(4.013 * math.sqrt(WEAK * torsion) / LENGTH**2, rel=0.05)


@pytest.mark.parametrize(("is_pinned", "length"), [(True, LENGTH), (False, 2 * LENGTH)])
def test_a_column_has_eulers_load(parts, is_pinned, length):
    foot, head = ends(body := Body("bar", UPRIGHT))
    pinned = [Joint("foot", foot, Anchor(foot.at), AXES, [Z]), Joint("head", head, Anchor(head.at), [X, Y])]
    machine = solved(parts, body, pinned if is_pinned else [clamp("foot", foot)], PointLoad(head, (0, 0, -1)))
    assert machine.buckling()[0] == pytest.approx(math.pi**2 * WEAK / length**2, rel=0.01)


def test_a_load_on_a_rigid_lever_buckles_a_column_sooner(parts):
    """k l tan(k l) = l / a (Timoshenko and Gere), which for a = l is at k l = 0.8603."""
    foot, head = ends(body := Body("bar", UPRIGHT))
    lever = Anchor((0, 0, 2 * LENGTH), "bar", head.port)
    machine = solved(parts, body, [clamp("foot", foot)], PointLoad(lever, (0, 0, -1)))
    assert machine.buckling()[0] == pytest.approx(0.8603**2 * WEAK / LENGTH**2, rel=0.01)


def test_a_cylinder_that_leans_on_a_column_buckles_it_sooner(parts):
    """A pinned strut as long as the column: tan(k l) = 2 k l, at k l = 1.1656."""
    foot, head = ends(body := Body("bar", UPRIGHT))
    ram = Circuit([Strut("ram", head, Anchor((0, 0, 2 * LENGTH)))], force=1.0)
    machine = solved(parts, body, [clamp("foot", foot), ram])
    assert machine.forces["foot"][:3] == pytest.approx([0, 0, 1], abs=1e-6)
    assert machine.buckling()[0] == pytest.approx(1.1656**2 * WEAK / LENGTH**2, rel=0.01)


def test_a_hinged_bar_on_a_strut_carries_its_weight_and_its_spin(parts):
    root, tip = ends(body := Body("bar", LEVEL, mass=0.01))
    joints = [hinge("pivot", root, Anchor(root.at)), Circuit([Strut("ram", tip, Anchor((0, 0, -LENGTH)))])]
    machine = solved(parts, body, joints, motions={"bar": BodyLoad((0, 0, -1e4), (0, 2, 0))})
    assert machine.forces["ram"][:3] == pytest.approx([50, 0, 50], abs=1e-4)
    assert machine.forces["pivot"][:3] == pytest.approx([-50 - 0.01 * 4 * LENGTH / 2, 0, 50], abs=1e-4)


def test_a_mechanism_is_refused(parts):
    root, tip = ends(body := Body("bar", LEVEL))
    with pytest.raises(AnalysisError, match="mechanism"):
        solved(parts, body, [hinge("pivot", root, Anchor(root.at))], PointLoad(tip, (0, 0, -1)))
