"""The static solution of each load case on one mesh. One solid and an assembly take the same path."""

from collections.abc import Iterator, Mapping, Sequence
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
from ..terms.domain import Domain
from ..terms.elastic_supports import ElasticSupport
from ..terms.joints import Contact, joint_terms
from ..terms.mean_supports import MeanSupport, Sling
from ..terms.resting_supports import RestingSupport
from ..terms.term import Iterate, Term
from .balance import WholeBody, escape_of, require_seated
from .model import Model, support_terms
from .newton import Linearised, equilibrium
from .rigid_motions import InertiaRelief, RigidBody, RigidMotions
from .solution import JointForces, Solution, StressField
from .superposition import Superposition

_MOST_TURNS = 8
_BYTES, _BYTES_IN_CASE = 2000, 300  # for each degree of freedom, beside the factor, which is checked by itself

ContactMemory = dict[str, tuple[ndarray, ndarray]]  # by case: the last mesh's contact points, and which were closed
Reactions = Mapping[Support, ndarray]


def solve_cases(
    mesh: Mesh, problem: Problem, threads: int, memory: ContactMemory | None = None, cases: Sequence[Case] = (),
    is_known_balanced: bool = False,
) -> Iterator[Solution]:  # fmt: skip
    """The problem's cases, unless others are given."""
    cases = cases or problem.cases
    require_memory(mesh.unknowns * (_BYTES + _BYTES_IN_CASE * len(cases)), "the mesh")
    return Statics(mesh, problem, threads, memory).solve(cases, is_known_balanced)


class Statics:
    """Cases with the same nodal supports share one matrix and its factor, for as long as this is kept.

    `target` is the linear solver's, for the residual.
    """

    def __init__(
        self, mesh: Mesh, problem: Problem, threads: int, memory: ContactMemory | None = None, target: float = TARGET
    ) -> None:
        self._target = target
        self.domain, self._body = Domain(mesh, problem, threads), RigidBody(mesh)
        self._joints, self._memory = joint_terms(self.domain), {} if memory is None else memory
        self._solvers: dict[tuple[Support, ...], LinearSolver] = {}
        self._last: tuple[tuple[Support, ...], list[Term], _Supported] | None = None

    def solve(self, cases: Sequence[Case], is_known_balanced: bool = False) -> Iterator[Solution]:
        """Once a good mesh has shown that the loads balance, a rough one's small errors must not refuse them."""
        for supports in dict.fromkeys(case.supports for case in cases):
            yield from (self.solution(case, is_known_balanced) for case in cases if case.supports == supports)

    def solution(self, case: Case, is_known_balanced: bool = False) -> Solution:
        model, supported = self._supported(case)
        if not is_known_balanced:
            supported.require_equilibrium(model)
        if not model.terms_of(RestingSupport):
            # Supports that hold a mean movement are no part of the matrix.
            in_matrix = tuple(support for support in case.supports if not support.is_mean)
            supported.solver = self._solvers[in_matrix] = self._solvers.get(in_matrix) or supported.solver
        return supported.solve(model, self._target)

    def free_motions(self, case: Case) -> FreeMotions:
        return self._supported(case)[1].free_motions

    def _supported(self, case: Case) -> tuple[Model, "_Supported"]:
        last = self._last if self._last and self._last[0] == case.supports else None
        terms = last[1] if last else support_terms(self.domain, case)
        model = Model.of(self.domain, case, self._joints, terms)
        supported = last[2] if last else _Supported(model, self._body, self._memory)
        self._last = None if model.terms_of(RestingSupport) else (case.supports, terms, supported)
        if not supported.overturns(model):
            return model, supported
        model = _on_pulling_floors(model)
        return model, _Supported(model, self._body, self._memory)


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
        self._rigid = RigidMotions(domain.mesh, equations.held, equations.springs)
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
            equations.springs,
            rigid.stopped,
            rigid.tethered,
            domain.threads,
            domain.problem.is_frame,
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
        if model.terms_of(Contact):
            require_seated(model, self._applied(model), self._equations.springs, self._loose())

    def overturns(self, model: Model) -> bool:
        if not model.terms_of(RestingSupport):
            return False
        forces = self._applied(model) + self._relief.inertia_forces(self._applied(model))
        return escape_of(forces, self._equations.springs, self._loose(), 1e-8) is not None

    def _loose(self) -> ndarray:
        return left_free(self._rigid.with_contacts_open, self._rows)

    def solve(self, model: Model, target: float) -> Solution:
        """A pin presses on the side of its hole that its reaction comes from, so this goes on until no reaction turns."""
        applied = self._applied(model)
        relief = self._relief.inertia_forces(applied)
        system = Linearised(self._equations, self._rigid, self.solver, self._first_closed(model), target)
        solved = self._solved if model.case.shares else None
        if solved and (known := solved.under(applied)):
            iterate = Iterate(known[0], _notable(self._equations.reactions(known[1]), 1e-7))
            return self._solution(model, iterate, system, known[1], applied + relief)
        determinate = balancing(self._rigid.motions, system.rows, applied + relief)
        reactions = self._equations.reactions(system.constraint_sizes(determinate))
        for _ in range(_MOST_TURNS):
            start = Iterate(self._start, _notable(reactions, 1e-7))
            system = replace(system, equations=model.tangent(start))
            displacement, sizes, system = equilibrium(model, system, start, relief)
            before, reactions = reactions, system.equations.reactions(sizes)
            if not _have_turned(model, before, reactions) and not _shares_have_moved(model, before, reactions):
                self._remember(model, system.is_closed)
                iterate = replace(start, displacement=self._relief.without_drift(displacement))
                if solved:
                    solved.add(applied, iterate.displacement, self._sizes_for(reactions))
                return self._solution(model, iterate, system, sizes, applied + relief)
        raise AnalysisError(f"{model.case.name}: the bearings' reactions keep changing side. Check the supports")

    def _sizes_for(self, reactions: Reactions) -> ndarray:
        """Of the constraints as they are before any has turned to follow its reaction."""
        return np.array([each.direction @ reactions[each.support] for each in self._equations.tangent.constraints])

    def _first_closed(self, model: Model) -> ndarray:
        """As on the last mesh, or else where the solids are nearest to touching."""
        springs, last = self._equations.springs, self._memory.get(model.case.name)
        is_closed = ~springs.presses
        if last and len(last[0]):
            nearest = KDTree(last[0]).query(self._domain.mesh.points[springs.nodes[springs.presses]])[1]
            is_closed[springs.presses] = last[1][nearest]
        else:
            closed = [term.first_closed() for term in model.terms if isinstance(term, Contact | RestingSupport)]
            is_closed[springs.presses] = np.concatenate([np.empty(0, bool), *closed])
        return is_closed

    def _remember(self, model: Model, is_closed: ndarray) -> None:
        springs = self._equations.springs
        self._memory[model.case.name] = (
            self._domain.mesh.points[springs.nodes[springs.presses]],
            is_closed[springs.presses],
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
