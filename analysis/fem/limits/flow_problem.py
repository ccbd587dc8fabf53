"""A solved case, restated for limit analysis: what grows with the load, and what may redistribute."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..problem import SupportKind
from ..solvers.constraints import independent, redundant
from ..solvers.springs import Springs
from ..solving.rigid_motions import RigidMotions
from ..solving.solution import JointForces, Solution
from ..stress.bolt_bearing import bearing_gains
from ..stress.regions import element_strengths
from ..terms.bolts import Bolts
from ..terms.resting_supports import RestingSupport
from .plastic_flow import Plastic

_LIFTED = 1e-3  # of their stiffness, for bolted faces that have opened: stiff ones would take many steps to peel apart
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
    reference = domain.problem.strength.yield_strength
    joints, capacities = _links(solution)
    rigid = RigidMotions(domain.mesh, held, joints)
    equations = model.tangent(solution.iterate)
    is_rigid = np.array([row.support.kind != SupportKind.SLING for row in equations.tangent.constraints], bool)
    rows = domain.fold_rows(equations.whole_rows[is_rigid])
    patterns = redundant(rigid.motions, np.tensordot(independent(rows), rows, 1))
    strengths = element_strengths(domain.mesh, domain.problem) * bearing_gains(domain.mesh, solution) / reference
    return Plastic(
        domain.mesh,
        rigid.stopped,
        domain.fold(forces) / reference,
        patterns,
        domain.threads,
        joints,
        capacities / reference,
        strengths,
    )


def _links(solution: Solution) -> tuple[Springs, ndarray]:
    """Joints, floors and bolts, with the force that each can take."""
    model, domain = solution.model, solution.model.domain
    groups = [springs for joint in solution.joints for springs in _closed_at_collapse(joint, solution)]
    groups += [springs for floor in model.terms_of(RestingSupport) for springs in floor.of_unit_modulus()]
    capacities = [np.full(sum(map(len, groups)), np.inf)]
    for bolts in model.terms_of(Bolts):
        springs, strengths = bolts.links(solution.iterate)
        groups.append(springs)
        capacities.append(strengths)
    return Springs.joined(groups, domain.mesh.unknowns), np.concatenate(capacities)


def _closed_at_collapse(joint: JointForces, solution: Solution) -> list[Springs]:
    """About as stiff as their elements would be with a unit modulus.

    A pin beds into its hole. Faces that have lifted between their welds are not counted on to close again.
    """
    interface, springs = joint.term.interface, joint.term.springs
    size = (joint.term.domain.copies * interface.areas.sum()) ** 0.5
    closing = 0.0 if joint.joint.is_weld_root else _BEDDING * size
    is_closed = ~springs.presses | (springs.stretches(solution.iterate.displacement) < closing)
    stiffness, is_pressed = 8 * interface.areas / interface.sizes, joint.tensions < 0
    stiffness = np.where(is_pressed | (not joint.joint.is_bolted), stiffness, _LIFTED * stiffness)
    stuck = [
        replace(each, stiffness=np.repeat(stiffness[is_pressed], 2)) for each in joint.term.needed_friction(is_pressed)
    ]
    return [replace(springs, stiffness=stiffness)[is_closed], *stuck]
