"""A motion that the supports leave free is no error, unless the loads drive it."""

import math

import numpy as np
from numpy import ndarray
from scipy.optimize import nnls

from ....design.errors import refusal
from ....design.figures import figure, kilo
from ..problem import BodyLoad, Load, Moment, Support, SupportKind, point_of_action
from ..solvers.constraints import balancing, left_free, products
from ..solvers.springs import Springs
from ..terms.elastic_supports import ElasticSupport
from ..terms.load_stiffness import rotational_stiffness
from ..terms.loads import AppliedLoad
from ..terms.mean_supports import Sling
from ..terms.resting_supports import RestingSupport
from .model import Equations, Model
from .rigid_motions import RigidBody, direction_name, motion_names, unheld_motions

_MOST_IMBALANCE = 0.01
_MOST_DRIVE = 0.002  # of the loads' work in that motion, whatever its sign
_MOST_PULL = 0.005  # of the loads, on a solid that contact cannot hold
_NO_LEVER = 1e-3  # of a motion, for the springs' mean stretch in it


class WholeBody:
    """All solids as one rigid body on their supports. `free` are the motions that no support resists."""

    def __init__(self, model: Model, equations: Equations, body: RigidBody) -> None:
        self._equations, self._body = equations, body
        sprung = [*model.terms_of(ElasticSupport), *model.terms_of(RestingSupport)]
        held = sum((term.held() for term in sprung), model.nodal_supports.held())
        self._unheld = unheld_motions(model.domain.whole.points, held)
        self.free = left_free(self._unheld, equations.whole_rows)
        self.free_names = motion_names(body.mixtures(self.free))

    def require_balance(self, model: Model) -> None:
        if model.case.supports:
            self._require_undriven(model)
        else:
            self._require_balanced_loads(model)

    def _require_balanced_loads(self, model: Model) -> None:
        imbalance, left = self._body.imbalance(model.load_forces)
        if imbalance <= _MOST_IMBALANCE:
            return
        force, moment = float(np.linalg.norm(left[:3])), float(np.linalg.norm(left[3:])) / 1e3
        texts = {
            f"{kilo(force, 'N')} along {direction_name(left[:3])}": force,
            f"{kilo(moment, 'N·m')} about {direction_name(left[3:])}": moment,
        }
        leftovers = " and ".join(text for text, size in texts.items() if size > 1e-4 * max(force, moment))
        cause = f"there is no support and the loads do not balance: the part is free to move under {leftovers}"
        raise refusal(model.case.key, cause, "Add a support, or the missing load")

    def _require_undriven(self, model: Model) -> None:
        loads = model.load_forces
        drive = np.tensordot(self.free, np.sum(loads, axis=0), 2)
        driven = np.tensordot(drive, self.free, 1)
        if drive @ drive <= _MOST_DRIVE * sum(_gross_work(term, driven) for term in model.terms_of(AppliedLoad)):
            return
        cause = f"the part is free to {self.free_names}, and the loads drive it"
        if not any(isinstance(load, Moment) for load in model.case.loads):
            tangent, is_top_heavy = self._turn_to_rest(model, drive)
            if angle := math.degrees(math.atan(np.linalg.norm(tangent))):
                tilt = 180 - angle if is_top_heavy else angle
                cause += f": it would hang tilted by {figure(tilt, 3)}° about {direction_name(tangent)}"
        remedy = "Add a support that stops this, or move the loads until they balance"
        if all(support.kind == SupportKind.SLING for support in model.case.supports):
            remedy = "Give each sling its `length` in place of `to`, and the part tilts as it would"
        raise refusal(f"{model.case.key}.supports", cause, remedy)

    def _turn_to_rest(self, model: Model, drive: ndarray) -> tuple[ndarray, bool]:
        """As a pendulum: the tangent of its turn, as a vector, and whether it is top-heavy."""
        body, free, loader = self._body, self.free, model.domain.loader
        sizes = balancing(self._unheld, self._equations.whole_rows, np.sum(model.load_forces, axis=0))
        reactions = self._equations.reactions(sizes)

        def place(action: Load | Support) -> ndarray:
            if isinstance(action, BodyLoad):
                return body.centre
            at = None if isinstance(action, Support) else point_of_action(action)
            return np.array(at) if at else loader.patch(action.face).centre

        pivots = [
            support.to if support.kind == SupportKind.SLING else place(support) for support in model.case.supports
        ]
        arms = np.array([place(action) for action in (*model.case.loads, *reactions)]) - np.array(pivots).mean(axis=0)
        forces = np.array([*(load.sum(axis=0) for load in model.load_forces), *reactions.values()])
        slides, turns = np.split(body.mixtures(free), 2, axis=1)
        stiffness = turns @ rotational_stiffness(arms.T @ forces) @ turns.T
        for sling in model.terms_of(Sling):
            rope = sling.sideways_stiffness(reactions[sling.support])
            stiffness += products(free, np.array([rope @ motion for motion in free]))
        # Nothing rights a turn about the vertical, and only round-off drives it.
        rest = np.linalg.lstsq(
            stiffness + 1e-7 * np.linalg.norm(drive) / body.size * np.eye(len(free)), drive, rcond=1e-4
        )[0]
        only_slides = np.linalg.norm(rest @ turns) * body.size < 1e-3 * np.linalg.norm(rest @ slides)
        return rest @ turns * (not only_slides), bool(rest @ drive < 0)


def _gross_work(term: AppliedLoad, motion: ndarray) -> float:
    """What a load does in a rigid motion, whatever its sign.

    Only its resultants count. A couple on a small face, or the pressure in a tank, is made of forces that are far larger,
    and would hide a real imbalance. Those serve only as the scale of a mesh's errors.
    """
    sizes, force = np.linalg.norm(term.forces, axis=1), term.forces.sum(axis=0)
    if isinstance(term.load, BodyLoad):
        spread, scale = abs(np.sum(motion * term.forces, axis=1)).sum(), sizes.sum()
    else:
        spread, scale = abs(motion @ force) @ sizes / (sizes.sum() or 1.0), np.linalg.norm(force) + 0.02 * sizes.sum()
    return float(max(spread, abs(np.vdot(motion, term.forces))) + 0.02 * np.linalg.norm(motion, axis=1).mean() * scale)


def escape_of(forces: ndarray, springs: Springs, motions: ndarray, allowed: float = _MOST_PULL) -> ndarray | None:
    """The motion in which no contact pressure can hold the forces. `motions` are free with all contacts open."""
    if not len(motions) or not forces.any():
        return None
    drive, levers = np.tensordot(motions, forces, 2), springs.rows @ motions.reshape(len(motions), -1).T
    # A mesh's errors give a round pin a lever against turning, with which a high enough pressure would hold anything.
    strengths, mixtures = np.linalg.eigh(levers.T @ levers)
    resisted = mixtures[:, strengths > _NO_LEVER**2 * len(levers)]
    levers = levers @ resisted @ resisted.T
    left = drive + levers.T @ nnls(levers.T, -drive, maxiter=100 * len(levers))[0] if len(levers) else drive
    escape = np.tensordot(left, motions, 1)
    is_held = left @ left <= allowed * np.linalg.norm(forces, axis=1).sum() * np.linalg.norm(escape, axis=1).max()
    return None if is_held else escape


def require_seated(model: Model, forces: ndarray, springs: Springs, motions: ndarray) -> None:
    if (escape := escape_of(forces, springs, motions)) is None:
        return
    mesh = model.domain.mesh
    moves = [escape[mesh.nodes_in(k)] for k in range(len(mesh.solids))]
    sizes = [np.linalg.norm(move, axis=1).mean() for move in moves]
    problem, loose = model.domain.problem, [k for k, size in enumerate(sizes) if size > 0.2 * max(sizes)]
    names = " and ".join(f'"{problem.solids[k].name}"' for k in loose)
    way = moves[int(np.argmax(sizes))].mean(axis=0)
    how = f"away along {direction_name(way)}" if np.linalg.norm(way) > 0.7 * max(sizes) else "round"
    for joint in problem.joints:
        if joint.is_weld_root and len(set(joint.solids) & set(loose)) == 1:
            cause = 'the loads would pull solid {} {}, since no fillet counts between "{}" and "{}"'
            remedy = "A run needs six throats and 30 mm, and room for a torch. Lengthen it, or check its `sides`"
            raise refusal("welds", cause.format(names, how, *joint.bodies), remedy)
    raise refusal(
        model.case.key,
        f"the loads would pull solid {names} {how}, since contact can only press, and nothing else holds it",
        "If it should first close a clearance, raise part.gap to that. Otherwise add a support, bolts, friction "
        "or a bonded joint, or check the loads' directions",
    )
