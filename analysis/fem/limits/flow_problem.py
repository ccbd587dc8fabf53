"""A solved case, restated for limit analysis: what grows with the load, and what may redistribute."""

from dataclasses import replace

import numpy as np

from ..problem import SupportKind
from ..solvers.constraints import independent, redundant
from ..solvers.springs import Springs
from ..solving.rigid_motions import RigidMotions
from ..solving.solution import JointForces, Solution
from ..stress.regions import element_strengths
from ..terms.resting_supports import RestingSupport
from .plastic_flow import Plastic

_BEDDING = 0.01  # of a joint's size: a gap that yielding closes before anything collapses


def flow_problem(solution: Solution) -> Plastic | None:
    """None where no force grows, as under a press fit alone.

    Slings and elastic supports keep their shares of the load, which by the lower-bound theorem is safe.
    """
    model, domain = solution.model, solution.model.domain
    # A prescribed displacement collapses nothing, so there the force that it takes is what is multiplied.
    moved = [support for support in solution.case.supports if any(support.displacement)]
    forces = sum((solution.reactions[support] for support in moved), solution.forces)
    floors = model.terms_of(RestingSupport)
    forces = forces - sum(solution.reactions[floor.support] for floor in floors)
    if not (moved or solution.case.loads) or not forces.any():
        return None
    held = domain.restrict(model.nodal_supports.held(without=moved)) + domain.on_mirrors
    closed = [_closed_at_collapse(joint, solution) for joint in solution.joints]
    joints = Springs.joined([*closed, *(floor.of_unit_modulus() for floor in floors)], domain.mesh.unknowns)
    rigid = RigidMotions(domain.mesh, held, joints)
    equations = model.tangent(solution.iterate)
    is_rigid = np.array([row.support.kind != SupportKind.SLING for row in equations.tangent.constraints], bool)
    rows = domain.fold_rows(equations.whole_rows[is_rigid])
    patterns = redundant(rigid.motions, np.tensordot(independent(rows), rows, 1))
    reference = domain.problem.strength.yield_strength
    strengths = element_strengths(domain.mesh, domain.problem) / reference
    return Plastic(
        domain.mesh, rigid.stopped, domain.fold(forces) / reference, patterns, domain.threads, joints, strengths
    )


def _closed_at_collapse(joint: JointForces, solution: Solution) -> Springs:
    """About as stiff as their elements would be with a unit modulus.

    A pin beds into its hole. Faces that have lifted between their welds are not counted on to close again.
    """
    interface, springs = joint.term.interface, joint.term.springs
    size = (joint.term.domain.copies * interface.areas.sum()) ** 0.5
    closing = 0.0 if joint.joint.is_weld_root else _BEDDING * size
    is_closed = ~springs.presses | (springs.stretches(solution.iterate.displacement) < closing)
    return replace(springs, stiffness=8 * interface.areas / interface.sizes)[is_closed]
