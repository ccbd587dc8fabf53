"""Newton's method on a model's residual. Without contact the first step is the answer.

With contact the energy is convex, so an exact search along each step makes it converge. It stays convex with friction
if each step takes the limits of that as fixed, so they follow the contact pressure from one step to the next.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray
from scipy.optimize import brentq

from ....design.errors import AnalysisError
from ..solvers.constraints import Constrained, independent, products
from ..solvers.holds import NodalHolds
from ..solvers.linear import LinearSolver
from ..solvers.sliders import Sliders
from ..solvers.springs import Acting, Springs
from ..terms.term import Iterate
from .model import Equations, Model
from .rigid_motions import RigidMotions
from .sliding import Slides, SlidingWatch

_MOST_STEPS, _MOST_WITH_FRICTION = 60, 200
_FIRST_STEP, _LATER_STEPS = 1e-4, 1e-2  # the linear solver's target while the contacts still change
_ROUGH_STEPS = 0.2  # the same with sliders, which change again anyway
_CONVERGED = 1e-6  # of the forces, for the residual
_NEARLY, _IDLE_WORK = 1e-4, 1e-9  # the same, where a step would do no more than this share of the work
_WITH_FRICTION = 2e-4  # in place of the first: at the rim of a contact its limits never quite come to rest
_PATIENCE, _SLOWEST = 4, 0.125  # steps without a gain, and the least share of a limit's change that is taken


@dataclass(frozen=True, eq=False)
class Linearised:
    """The equations with their springs, and then their sliders' springs, `acting` in some way. Ready to solve."""

    equations: Equations
    rigid: RigidMotions
    solver: LinearSolver
    acting: Acting
    target: float

    @cached_property
    def _independent(self) -> tuple[ndarray, ndarray]:
        folded = self.equations.domain.fold_rows(self.equations.whole_rows)
        mixtures = independent(folded)
        return mixtures, np.tensordot(mixtures, folded, 1)

    @property
    def rows(self) -> ndarray:
        """The independent constraints on the mesh that is solved."""
        return self._independent[1]

    def constraint_sizes(self, reactions: ndarray) -> ndarray:
        """From the reactions of the `rows`, those of the supports' constraints."""
        return reactions @ self._independent[0]

    @cached_property
    def _constrained(self) -> Constrained:
        solver, target, acting = self.solver, self.target, self.acting  # a reference to self would keep its factor
        return Constrained(lambda forces: solver.solve(forces, target, acting), self.rigid.motions, self.rows)

    @property
    def given_reactions(self) -> ndarray | None:
        """Those of the `rows`, if the slings' tensions are given."""
        if not (forces := self.equations.given_sling_forces):
            return None
        return np.tensordot(self.rows, self.equations.domain.fold(np.sum(forces, axis=0)), 2)

    def solve(
        self, forces: ndarray, start: ndarray | float = 0.0, target: float = 0.0, wanted: ndarray | None = None
    ) -> tuple[ndarray, ndarray]:
        """The displacement after a step from `start`, and the reactions of the `rows`."""
        return self._constrained.with_reactions(
            forces, lambda load: start + self.solver.solve(load, target or self.target, self.acting), wanted
        )


@dataclass(frozen=True, eq=False)
class Links:
    """A model's springs and sliders, as one list of stretches."""

    springs: Springs
    sliders: Sliders

    @cached_property
    def together(self) -> Springs:
        if not len(self.sliders):
            return self.springs
        return Springs.joined([self.springs, self.sliders.springs], self.springs.rows.get_shape()[1])

    def tensions(self, stretches: ndarray) -> ndarray:
        own, sliding = np.split(stretches, [len(self.springs)])
        return np.concatenate([self.springs.tensions(own), self.sliders.tensions(sliding)])

    def acting(self, stretches: ndarray) -> Acting:
        own, sliding = np.split(stretches, [len(self.springs)])
        shares = 1.0 * self.springs.closed(own)
        return self.sliders.acting(sliding).after(shares) if len(self.sliders) else Acting(shares)

    def guessed(self, is_closed: ndarray) -> Acting:
        """With these of the springs closed, and no slip there."""
        sticks = np.isin(self.sliders.springs.nodes[::2], self.springs.nodes[is_closed]) & (self.sliders.play == 0)
        return Acting(1.0 * np.concatenate([is_closed, np.repeat(sticks, 2)]))


def equilibrium(
    model: Model, system: Linearised, start: Iterate, relief: ndarray
) -> tuple[ndarray, ndarray, Linearised]:
    """The displacement, the constraints' reactions and the last linear system. `relief` adds to the loads.

    The first step takes the springs as they act in `system` for a guess.
    """
    links = Links(system.equations.springs, model.sliders(start))
    springs, stretches = links.together, links.together.stretches(start.displacement)
    has_contact = springs.presses.any()
    system = replace(system, target=_LATER_STEPS if len(links.sliders) else _FIRST_STEP) if has_contact else system
    acting = system.acting.of(springs)
    turned = stretches if system.acting.turns is None else system.acting.turns @ stretches
    guessed = acting.on_nodes(acting.stiffness * turned) - springs.on_nodes(links.tensions(stretches))
    forces = relief - model.residual(start) - guessed
    displacement, reactions = system.solve(forces, start.displacement, wanted=system.given_reactions)
    if has_contact:
        iterate, reactions = _with_contact(model, system, replace(start, displacement=displacement), relief)
        displacement, links = iterate.displacement, replace(links, sliders=model.sliders(iterate))
        system = replace(system, acting=links.acting(springs.stretches(displacement)))
    return displacement, system.constraint_sizes(reactions), system


def _with_contact(model: Model, system: Linearised, iterate: Iterate, relief: ndarray) -> tuple[Iterate, ndarray]:
    equations, has_friction, lagging = system.equations, bool(model.frictions), _LaggingLimits()
    released = NodalHolds(equations.held).released
    rows = np.reshape([released(row) for row in system.rows], system.rows.shape)
    to_reactions = np.linalg.pinv(products(rows, rows))
    loads = model.domain.fold(np.sum(model.load_forces, axis=0))
    load_size, watch = (
        np.linalg.norm(loads),
        SlidingWatch(model, equations, model.sliders(iterate), system.rows, loads + relief),
    )
    for _ in range(_MOST_WITH_FRICTION if has_friction else _MOST_STEPS):
        displacement, links = iterate.displacement, Links(equations.springs, model.sliders(iterate))
        watch.require_holding(links.sliders, displacement)
        stretches, left = links.together.stretches(displacement), relief - model.residual(iterate)
        reactions = -to_reactions @ np.tensordot(rows, left, 2)
        left += np.tensordot(reactions, system.rows, 1)
        in_links = links.together.on_nodes(links.tensions(stretches))
        unbalanced = np.linalg.norm(released(left)) / max(load_size, np.linalg.norm(in_links), 1e-3)
        if unbalanced <= (_WITH_FRICTION if has_friction else _CONVERGED):
            return iterate, reactions
        if has_friction:
            links = replace(links, sliders=lagging.of(links.sliders, float(unbalanced)))
            left += in_links - links.together.on_nodes(links.tensions(stretches))
        step = replace(
            system, acting=links.acting(stretches), target=_ROUGH_STEPS if len(links.sliders) else _LATER_STEPS
        ).solve(left)[0]
        work = float(np.vdot(left, step))
        # Round-off makes a solid creep for ever where it has play, with no effect on any stress.
        if unbalanced < _NEARLY and work < _IDLE_WORK * np.vdot(displacement, equations.matrix @ displacement):
            return iterate, reactions
        length = _best_length(equations, links, step, stretches, work)
        iterate = replace(iterate, displacement=displacement + length * step)
    if watch.barely_holds:
        raise Slides
    raise AnalysisError("the contact did not converge. Check that the loads press every solid into its seat")


class _LaggingLimits:
    """Friction that follows its pressure at once can go round in a circle. Where the search stalls, it follows more slowly."""

    def __init__(self) -> None:
        self._limits: ndarray | None = None
        self._share, self._best, self._stalled = 1.0, np.inf, 0

    def of(self, sliders: Sliders, unbalanced: float) -> Sliders:
        self._stalled = 0 if unbalanced < 0.9 * self._best else self._stalled + 1
        self._best = min(self._best, unbalanced)
        if self._stalled == _PATIENCE:
            self._share, self._stalled = max(self._share / 2, _SLOWEST), 0
        if self._limits is None or self._share == 1:
            self._limits = sliders.limits
        else:
            self._limits = self._share * sliders.limits + (1 - self._share) * self._limits
        return replace(sliders, limits=self._limits)


def _best_length(equations: Equations, links: Links, step: ndarray, stretches: ndarray, work: float) -> float:
    """Where the energy is least along the step. `work` is that of the residual forces in it."""
    change, before = links.together.rows @ step.ravel(), links.tensions(stretches)
    elastic = np.vdot(step, equations.matrix @ step)

    def slope(length: float) -> float:
        return float(length * elastic - work + (links.tensions(stretches + length * change) - before) @ change)

    far = next((length for length in (1.0, 10.0, 1e3, 1e6) if slope(length) > 0), None)
    return float(brentq(slope, 0, far, xtol=1e-14)) if far and work > 0 else 1.0  # type: ignore
