"""The static solution of each load case on one mesh. One solid and an assembly take the same path."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ....design.errors import AnalysisError, refusal
from ....design.figures import kilo
from ...computer import require_memory
from ..elasticity.recovery import recover
from ..elasticity.stiffness import assemble
from ..element import unit
from ..meshing.mesh import Mesh
from ..problem import Case, Problem, Support
from ..results import FreeMotions
from ..solvers.block_matrix import BlockMatrix
from ..solvers.conjugate_gradients import TARGET
from ..solvers.constraints import balancing, left_free
from ..solvers.linear import LinearSolver, linear_solver
from ..solvers.springs import Springs
from ..terms.bolts import Bolts
from ..terms.domain import Domain
from ..terms.elastic_supports import ElasticSupport
from ..terms.joints import Contact, joint_terms
from ..terms.loads import AppliedLoad
from ..terms.mean_supports import MeanSupport, Sling
from ..terms.resting_supports import RestingSupport
from ..terms.term import Iterate, Term
from .balance import WholeBody, escape_of, require_seated
from .model import Model, support_terms
from .newton import Linearised, Links, equilibrium
from .rigid_motions import InertiaRelief, RigidBody, RigidMotions
from .sliding import Slides
from .solution import JointForces, Solution, StressField
from .superposition import Superposition

_MOST_TURNS = 8
_AT_REST = "\0at rest"  # a name that no case can have
_BYTES, _BYTES_IN_CASE = 2000, 300  # for each degree of freedom, beside the factor, which is checked by itself

# By case, and whether it is snug: the last mesh's contact points, and which were closed.
ContactMemory = dict[tuple[str, bool], tuple[ndarray, ndarray]]
Reactions = Mapping[Support, ndarray]


def solve_cases(
    mesh: Mesh, problem: Problem, threads: int, memory: ContactMemory | None = None, cases: Sequence[Case] = (),
    is_known_balanced: bool = False,
) -> Iterator[Solution]:  # fmt: skip
    """The problem's cases, unless others are given."""
    return Statics(mesh, problem, threads, memory).solve(cases or problem.cases, is_known_balanced)


class Statics:
    """Cases with the same nodal supports share one matrix and its factor, for as long as this is kept.

    `target` is the linear solver's, for the residual.
    """

    def __init__(
        self, mesh: Mesh, problem: Problem, threads: int, memory: ContactMemory | None = None, target: float = TARGET
    ) -> None:
        require_memory(mesh.unknowns * (_BYTES + _BYTES_IN_CASE * len(problem.cases)), "the mesh")
        self._target = target
        self.domain, self._body = Domain(mesh, problem, threads), RigidBody(mesh)
        self._joints, self._memory = joint_terms(self.domain), {} if memory is None else memory
        self._bolts = [Bolts.of(self.domain)] if problem.bolts else []
        is_rough = any(joint.is_bolted and joint.friction for joint in problem.joints)
        self._has_grip = is_rough or any(
            bolt.preload for bolt in problem.bolts
        )  # or else a snug case is like any other
        self._solvers: dict[tuple[tuple[Support, ...], bool], LinearSolver] = {}
        self._last: tuple[tuple[tuple[Support, ...], bool], list[Term], _Supported] | None = None

    def solve(self, cases: Sequence[Case], is_known_balanced: bool = False) -> Iterator[Solution]:
        """Once a good mesh has shown that the loads balance, a rough one's small errors must not refuse them."""
        return (self.solution(case, is_known_balanced) for case in _by_supports(cases))

    def solve_at_the_limit(self, cases: Sequence[Case]) -> Iterator[Solution]:
        return map(self.at_the_limit, _by_supports(cases))

    def solution(self, case: Case, is_known_balanced: bool = False) -> Solution:
        model, supported = self._supported(case)
        if not is_known_balanced:
            supported.require_equilibrium(model)
        if not model.terms_of(RestingSupport):
            # Supports that hold a mean movement are no part of the matrix.
            in_matrix = tuple(support for support in case.supports if not support.is_mean)
            key = in_matrix, case.is_snug and self._has_grip
            supported.solver = self._solvers[key] = self._solvers.get(key) or supported.solver
        model, at_rest = supported.tightened(supported.relying_on_friction(model), self._target)
        with suppress(Slides):
            return supported.solve(model, self._target, at_rest)
        # It has no solution. This one gives it fields to show, and the nonlinear analysis fails it.
        stuck = model.with_friction(lambda friction: replace(friction, coefficient=np.inf))
        return replace(supported.solve(stuck, self._target, at_rest), slides=True)

    def at_the_limit(self, case: Case) -> Solution:
        """Codes count on neither preload nor friction for a bolted joint's strength. Only what cannot stand so keeps them."""
        if not self._bolts:
            return self.solution(case, is_known_balanced=True)
        model, supported = self._supported(snug := replace(case, is_snug=True))
        if supported.is_seated(model):
            with suppress(AnalysisError):  # friction that has lost its pressure
                if not (solution := self.solution(snug, is_known_balanced=True)).slides:
                    return solution
        return self.solution(case, is_known_balanced=True)

    def free_motions(self, case: Case) -> FreeMotions:
        return self._supported(case)[1].free_motions

    def _supported(self, case: Case) -> tuple[Model, "_Supported"]:
        key = case.supports, case.is_snug
        last = self._last if self._last and self._last[0] == key else None
        terms = last[1] if last else support_terms(self.domain, case)
        model = Model.of(self.domain, case, self._joining(case), terms)
        supported = last[2] if last else _Supported(model, self._body, self._memory)
        self._last = None if model.terms_of(RestingSupport) else (key, terms, supported)
        if not supported.overturns(model):
            return model, supported
        model = _on_pulling_floors(model)
        return model, _Supported(model, self._body, self._memory)

    def _joining(self, case: Case) -> list[Term]:
        if not case.is_snug:
            return [*self._joints, *self._bolts]
        joints = [replace(term, friction=None) if term.joint.is_bolted else term for term in self._joints]
        return [*joints, *(bolts.snug() for bolts in self._bolts)]


def _by_supports(cases: Sequence[Case]) -> list[Case]:
    order = list(dict.fromkeys(case.supports for case in cases))
    return sorted(cases, key=lambda case: order.index(case.supports))


def _on_pulling_floors(model: Model) -> Model:
    """A part that overturns has no solution. This one gives it fields to show, and the nonlinear analysis fails it."""
    return replace(model, terms=[term.pulling() if isinstance(term, RestingSupport) else term for term in model.terms])


class _Supported:
    """What the cases on one set of supports share."""

    def __init__(self, model: Model, body: RigidBody, memory: ContactMemory) -> None:
        self._domain, self._body, self._memory = model.domain, body, memory
        domain, self._held_nodes = model.domain, model.nodal_supports.nodes
        self._start = domain.restrict(model.nodal_supports.prescribed_displacement())
        self._equations = equations = model.tangent(Iterate(self._start))
        self._whole_body = WholeBody(model, equations, body)
        self.free_motions = self._whole_body.free_names
        self._links = Links(equations.springs, model.sliders(Iterate(self._start)))
        self._rigid = RigidMotions(domain.mesh, equations.held, self._links.together)
        self._at_rest: ndarray | None = None
        self._rows = np.reshape(
            [row for row in domain.fold_rows(equations.whole_rows) if row.any()], (-1, *self._start.shape)
        )
        free = left_free(self._rigid.motions, self._rows)
        self._relief = InertiaRelief(domain.mesh, domain.mesh.densities(domain.problem.materials), free)
        is_one_sided = model.has_one_sided_terms or any(term.presses for term in model.terms_of(MeanSupport))
        is_proportional = not (is_one_sided or self._start.any() or equations.springs.gaps.any())
        self._solved = Superposition() if is_proportional and not equations.given_sling_forces else None

    @cached_property
    def solver(self) -> LinearSolver:
        domain, equations, rigid = self._domain, self._equations, self._rigid
        return linear_solver(
            domain.mesh,
            equations.matrix,
            self._links.together,
            rigid.stopped,
            rigid.tethered,
            domain.threads,
            domain.problem.is_frame,
            bool(len(self._links.sliders)),
        )

    @cached_property
    def _around_supports(self) -> BlockMatrix | None:
        """The stiffness of the elements at the held nodes."""
        mesh = self._domain.whole
        if not len(self._held_nodes):
            return None
        return assemble(
            mesh, self._domain.problem.materials, which=np.unique(mesh.tets_around[self._held_nodes].indices)
        )

    def _applied(self, model: Model) -> ndarray:
        return self._domain.fold(np.sum(model.load_forces, axis=0))

    def require_equilibrium(self, model: Model) -> None:
        self._whole_body.require_balance(model)
        if model.terms_of(Contact) or model.terms_of(Bolts):
            require_seated(model, self._applied(model), self._holding(self._links.sliders.springs), self._loose())

    def _holding(self, *sliders: Springs) -> Springs:
        """All that can hold a solid by pressing on it. A slider does so either way."""
        opposite = [replace(springs, rows=-springs.rows) for springs in sliders]
        return Springs.joined([self._equations.springs, *sliders, *opposite], self._domain.mesh.unknowns)

    def is_seated(self, model: Model) -> bool:
        return escape_of(self._applied(model), self._holding(self._links.sliders.springs), self._loose()) is None

    def relying_on_friction(self, model: Model) -> Model:
        """With the friction marked that the loads need. A pin's comes last, since a strut must buckle as pinned."""
        if not model.frictions:
            return model
        bolts = [sliders.springs for term in model.terms_of(Bolts) for sliders in term.sliders(Iterate(self._start))]
        of_pins = [term.friction for term in model.terms_of(Contact) if term.pin_faces()]
        needed = model.frictions
        for enough in ([], [friction for friction in model.frictions if friction not in of_pins]):
            holding = self._holding(*bolts, *(friction.springs for friction in enough))
            if escape_of(self._applied(model), holding, self._loose()) is None:
                needed = enough
                break
        return model.with_friction(lambda friction: replace(friction, is_relied_on=friction in needed))

    def overturns(self, model: Model) -> bool:
        if not model.terms_of(RestingSupport):
            return False
        forces = self._applied(model) + self._relief.inertia_forces(self._applied(model))
        return escape_of(forces, self._holding(self._links.sliders.springs), self._loose(), 1e-8) is not None

    def _loose(self) -> ndarray:
        return left_free(self._rigid.with_contacts_open, self._rows)

    def tightened(self, model: Model, target: float) -> tuple[Model, ndarray | None]:
        """The model and its displacement after the first step, in which bolts are tightened and press fits made.

        Without preload or friction the order makes no difference, and there is no such step.
        """
        problem = self._domain.problem
        is_preloaded = any(bolt.preload for bolt in problem.bolts) and not model.case.is_snug
        if not is_preloaded and not (model.frictions and any(joint.is_press_fit for joint in problem.joints)):
            return model, None
        model = replace(model, terms=[term.tightening() for term in model.terms]) if is_preloaded else model
        if self._at_rest is None:
            unloaded = [term for term in model.terms if not isinstance(term, AppliedLoad)]
            self._at_rest = self._unloaded(Model(self._domain, replace(model.case, name=_AT_REST), unloaded), target)
        return replace(model, terms=[term.settled(Iterate(self._at_rest)) for term in model.terms]), self._at_rest

    def _unloaded(self, model: Model, target: float) -> ndarray:
        start, guess = Iterate(0 * self._start), self._links.guessed(self._first_closed(model))
        system = Linearised(model.tangent(start), self._rigid, self.solver, guess, target)
        try:
            displacement, _, system = equilibrium(model, system, start, 0 * self._start)
        except Slides:
            raise AnalysisError("the preload or the press fit by itself pushes a solid out of its seat") from None
        self._remember(model, system)
        return self._relief.without_drift(displacement)

    def solve(self, model: Model, target: float, at_rest: ndarray | None = None) -> Solution:
        """A pin presses on the side of its hole that its reaction comes from, so this goes on until no reaction turns."""
        applied = self._applied(model)
        relief = self._relief.inertia_forces(applied)
        guess = self._links.guessed(self._first_closed(model, at_rest))
        system = Linearised(self._equations, self._rigid, self.solver, guess, target)
        solved = self._solved if model.case.shares else None
        if solved and (known := solved.under(applied)):
            iterate = Iterate(known[0], _notable(self._equations.reactions(known[1]), 1e-7))
            return self._solution(model, iterate, system, known[1], applied + relief)
        determinate = balancing(self._rigid.motions, system.rows, applied + relief)
        reactions = self._equations.reactions(system.constraint_sizes(determinate))
        for _ in range(_MOST_TURNS):
            start = Iterate(self._start + (0 if at_rest is None else at_rest), _notable(reactions, 1e-7))
            system = replace(system, equations=model.tangent(start))
            displacement, sizes, system = equilibrium(model, system, start, relief)
            before, reactions = reactions, system.equations.reactions(sizes)
            if not _have_turned(model, before, reactions) and not _shares_have_moved(model, before, reactions):
                self._remember(model, system)
                iterate = replace(start, displacement=self._relief.without_drift(displacement))
                if solved:
                    solved.add(applied, iterate.displacement, self._sizes_for(reactions))
                solution = self._solution(model, iterate, system, sizes, applied + relief)
                return replace(solution, at_rest=None if at_rest is None else self._domain.unfold(at_rest))
        raise AnalysisError(f"{model.case.name}: the bearings' reactions keep changing side. Check the supports")

    def _sizes_for(self, reactions: Reactions) -> ndarray:
        """Of the constraints as they are before any has turned to follow its reaction."""
        return np.array([each.direction @ reactions[each.support] for each in self._equations.tangent.constraints])

    def _first_closed(self, model: Model, at_rest: ndarray | None = None) -> ndarray:
        """As on the last mesh, or else as at rest, or else where the solids are nearest to touching."""
        last, closed = self._memory.get((model.case.name, model.case.is_snug)), []
        for term in (term for term in model.terms if isinstance(term, Contact | RestingSupport | Bolts)):
            if isinstance(term, Bolts):
                closed.append(term.first_closed())
            elif last and len(last[0]):
                points = self._domain.mesh.points[term.springs.nodes[term.springs.presses]]
                closed.append(last[1][KDTree(last[0]).query(points)[1]])
            elif at_rest is not None:
                closed.append((term.springs.stretches(at_rest) < 0)[term.springs.presses])
            else:
                closed.append(term.first_closed())
        presses = self._equations.springs.presses
        is_closed = ~presses
        is_closed[presses] = np.concatenate([np.empty(0, bool), *closed])
        return is_closed

    def _remember(self, model: Model, system: Linearised) -> None:
        springs = self._equations.springs
        self._memory[model.case.name, model.case.is_snug] = (
            self._domain.mesh.points[springs.nodes[springs.presses]],
            system.acting.shares[: len(springs)][springs.presses] > 0,
        )

    def _solution(
        self, model: Model, iterate: Iterate, system: Linearised, sizes: ndarray, applied: ndarray
    ) -> Solution:
        domain, case = self._domain, model.case
        displacement = domain.unfold(iterate.displacement)
        joints = [JointForces.of(term, iterate) for term in model.joints]
        reactions = system.equations.nodal_reactions(sizes)
        reactions |= {term.support: term.reaction(displacement) for term in model.terms_of(ElasticSupport)}
        reactions |= {term.support: term.reaction(iterate) for term in model.terms_of(RestingSupport)}
        forces = sum(reactions.values(), domain.unfold_forces(applied))
        if self._around_supports is not None:  # what the elements there need beyond the other forces
            external = sum((joint.forces for joint in joints), forces)
            external = external - sum(domain.unfold_forces(term.residual(iterate)) for term in model.terms_of(Bolts))
            reactions = model.nodal_supports.share(self._around_supports @ displacement - external) | reactions
        totals = system.equations.reactions(sizes)
        notable = _notable(totals, 1e-3)
        as_loads = [
            term.as_load(totals[term.support]) for term in model.terms_of(MeanSupport) if term.support in notable
        ]
        field = StressField(
            case=case,
            mesh=domain.whole,
            loader=domain.loader,
            loads=[*case.loads, *as_loads],
            stress=recover(domain.whole, domain.problem.materials, displacement),
            pressures=[joint.pressure() for joint in joints],
            solve=lambda load, target: domain.unfold(system.solve(domain.fold(load), target=target)[0]),
            bolts=domain.problem.bolts,
        )
        imbalance = self._body.imbalance([*model.load_forces, *reactions.values()])[0] if case.loads else 0.0
        tensions = _sling_tensions(model, totals)
        return Solution(model, iterate, field, forces, reactions, joints, imbalance, tensions, self.free_motions)


def _largest(reactions: Reactions) -> float:
    return max((abs(force).max() for force in reactions.values()), default=0.0)


def _notable(reactions: Reactions, share: float) -> Reactions:
    least = share * _largest(reactions)
    return {support: force for support, force in reactions.items() if np.linalg.norm(force) > least}


def _have_turned(model: Model, before: Reactions, after: Reactions) -> bool:
    for support in (term.support for term in model.terms_of(MeanSupport) if term.presses):
        unturned = unit(before[support]) * np.linalg.norm(after[support])
        if np.linalg.norm(after[support] - unturned) > 0.01 * _largest(after):
            return True
    return False


def _shares_have_moved(model: Model, before: Reactions, after: Reactions) -> bool:
    """Slings are given their tensions with the contacts as they were guessed, so those must have stayed."""
    given = [support for support in after if support.tension is not None and model.has_one_sided_terms]
    off = [np.linalg.norm(after[support]) - (support.tension or 0.0) for support in given]
    moves = [np.linalg.norm(after[support] - before[support]) for support in given]
    return min(np.abs(off).max(initial=0), max(moves, default=0)) > 0.005 * _largest(after)


def _sling_tensions(model: Model, reactions: Reactions) -> dict[str, float]:
    tensions: dict[str, float] = {}
    for sling in model.terms_of(Sling):
        face, tension = sling.support.face, sling.tension(reactions[sling.support])
        if tension < -1e-4 * _largest(reactions):
            cause = f'the sling on "{face}" would have to push, with {kilo(-tension, "N")}'
            raise refusal(f"{model.case.key}.supports", cause, "It hangs slack: leave it out, or move its end")
        tensions[face] = tensions.get(face, 0.0) + max(tension, 0.0)
    return tensions
