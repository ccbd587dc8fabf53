"""Each term's tangent is the derivative of its residual, and its load stiffness that of a rigid body."""

import cadquery as cq
import numpy as np
import pytest
from liftwright.analysis.fem.meshing.meshers import Meshers
from liftwright.analysis.fem.problem import Bearing, Case, Force, Support, SupportKind
from liftwright.analysis.fem.solving.statics import solve_cases
from liftwright.analysis.fem.terms.elastic_supports import ElasticSupport
from liftwright.analysis.fem.terms.joints import Contact, Tie
from liftwright.analysis.fem.terms.term import Iterate
from liftwright.design.catalogues.materials import Material
from liftwright.geometry.dividing import Divided
from liftwright.geometry.joints import find_joints
from liftwright.geometry.model import STEEL, Body, JointKind, Part
from liftwright.geometry.shapes import Y, box, centred, on_plane, rod
from liftwright.pipelines.planning.plan import CasePlan, PartPlan
from liftwright.pipelines.planning.problems import make_problem
from liftwright.pipelines.verify.stress_answers import STRENGTH


@pytest.fixture(scope="module")
def stack(bench):
    """On springs: a block, a second one welded to it, and a third that only lies on that."""
    solids = [box(centred(side), centred(side), (20 * k, 20 * k + 20)) for k, side in enumerate((60, 40, 30))]
    parts = Divided(solids, {"foot": solids[0].faces("<Z").Faces(), "top": solids[2].faces(">Z").Faces()})
    joints = find_joints(parts, "abc", 0.0, lambda pair: JointKind.BUTT if pair == (0, 1) else JointKind.CONTACT)
    steel = Material(name="S355")
    bodies = [Body(name, solid, steel) for name, solid in zip("abc", parts.solids, strict=True)]
    part = Part("stack", cq.Compound.makeCompound(parts.solids), STEEL, "", 0.0, parts.named, bodies, joints)
    case = Case("c", [Force("top", (0, 0, -9e3))], (Support("foot", SupportKind.ELASTIC, stiffness=(1e5, 1e5, 1e6)),))
    problem = make_problem(PartPlan(part, steel, STRENGTH, [CasePlan(case, "")], [STRENGTH] * 3), is_plain=True)
    (solution,) = solve_cases(Meshers(problem, bench.worker).rough(10**6), problem, 1)
    assert len(problem.mirrors) == 2 and all(solution.model.terms_of(kind) for kind in (Tie, Contact, ElasticSupport))
    return solution


def test_each_tangent_is_the_derivative_of_its_residual(stack):
    at = stack.iterate.displacement
    step = 1e-10 * np.random.default_rng(0).normal(size=at.shape)
    for term in stack.model.terms:
        change = term.residual(Iterate(at + step)) - term.residual(Iterate(at)) + 0 * step
        tangent = term.tangent(stack.iterate)
        expected = sum((matrix @ step for matrix in tangent.matrices), 0 * step)
        for springs in tangent.springs:
            stiffness = springs.closed(springs.stretches(at)) * springs.stiffness
            expected += springs.on_nodes(stiffness * (springs.rows @ step.ravel()))
        assert np.linalg.norm(change - expected) <= 1e-4 * np.linalg.norm(expected), type(term)


def test_the_symmetry_models_solution_balances_the_whole_models_terms(stack):
    residual = stack.whole_model.residual(stack.prestress.iterate)
    assert stack.whole_model.domain.mesh is stack.mesh and np.linalg.norm(residual) < 1e-5 * 9e3


def righting_moments(bench, load, support):
    """Per radian about x and y, of a plate that hangs by a hole of radius 10 at the origin."""
    plate = box(centred(80), centred(10), (-140, 40)).cut(*(rod(20, Y, centred(20), (0, 0, z)) for z in (0, -100)))
    faces = {
        "top": lambda face: face.geomType() == "CYLINDER" and face.Center().z > -50,
        "low": lambda face: face.geomType() == "CYLINDER" and face.Center().z < -50,
        "end": on_plane((0, 0, -1), 140),
    }
    problem = bench.problem(plate, faces, Case("c", [load], (support,)))
    (solution,) = solve_cases(bench.mesh(problem, 6), problem, 1)
    geometric = solution.whole_model.geometric_stiffness(solution.prestress)
    turns = [np.cross(axis, solution.mesh.points) for axis in np.eye(3)[:2]]
    return [np.vdot(turn, geometric @ turn) for turn in turns]


DOWN, RIM = (0, 0, -1.0), 10 * 8 / (3 * np.pi)  # the height at which a cosine pressure acts


@pytest.mark.parametrize(
    ("load", "kind", "levers"),
    [
        (Force("end", DOWN), SupportKind.BEARING, (140 + RIM, 140)),
        (Force("end", DOWN, at=(0, 0, 30)), SupportKind.BEARING, (RIM - 30, -30)),
        (Bearing("low", DOWN), SupportKind.BEARING, (100 + 2 * RIM, 100)),
        (Force("end", DOWN), SupportKind.PINNED, (None, 140)),
    ],
)
def test_a_pendulums_righting_moment_is_its_load_times_its_lever(bench, load, kind, levers):
    """Round a pin the force passes through its axis. Sideways the plate rocks on the line where it bears."""
    sideways, round_the_pin = righting_moments(bench, load, Support("top", kind, is_hole=True))
    assert round_the_pin == pytest.approx(levers[1], abs=0.1)
    assert levers[0] is None or sideways == pytest.approx(levers[0], abs=0.1)
