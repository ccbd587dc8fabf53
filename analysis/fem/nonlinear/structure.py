"""A case's model at large displacement: its out-of-balance forces, and the inverse of its tangent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..problem import Brace, Support
from ..solvers.block_matrix import BlockMatrix
from ..solvers.cholesky import Factor, NotDefinite
from ..solvers.holds import NodalHolds, constrain
from ..solvers.ordering import fronts_on
from ..solving.restraint import Restraint
from ..terms.bolts import Bolts
from ..terms.elastic_supports import ElasticSupport
from ..terms.mean_supports import MeanSupport
from ..terms.resting_supports import RestingSupport
from ..terms.term import SpringTerm
from . import conversion
from .loads import Lever
from .overturning import Unfactored
from .solids import ElasticPlasticSolids, Response, element_materials
from .springs import LARGEST_SINE, SlidingContact, StraightSprings, TurningSprings
from .stiffness import BorderedInverse, Stiffness

_TETHER = 1e-4  # of the loads over the part's size: what is left of an anchor, so that a neutral motion is no failure


@dataclass(frozen=True)
class Options:
    """Without `flat_faces_follow`, a pressure on one flat face keeps its direction, as under a platen.

    A soft floor takes fewer iterations, but blurs the stress on it. Friction that is `unfactored` does not grow with the load.
    """

    can_yield: bool = True
    use_symmetry: bool = False
    flat_faces_follow: bool = False
    is_floor_soft: bool = True
    is_friction_unfactored: bool = True
    unfactored: Unfactored = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Tangent:
    """`solve` is its inverse if it is stable, and otherwise that of a stable matrix like it."""

    times: Callable[[ndarray], ndarray]
    solve: Callable[[ndarray], ndarray]
    is_stable: bool


class Structure:
    """Displacements are on the mesh that is solved, which may be a symmetry model. The imperfection is free of stress,
    and faces that touch without it still touch with it.
    """

    def __init__(self, restraint: Restraint, options: Options, imperfection: ndarray | None = None) -> None:
        self.solution = solution = restraint.solution
        self.restraint, self.options, model = restraint, options, solution.whole_model
        self.domain = domain = solution.model.domain if options.use_symmetry else model.domain
        self.imperfection = np.zeros_like(domain.whole.points) if imperfection is None else imperfection
        mesh = replace(domain.mesh, points=domain.mesh.points + domain.restrict(self.imperfection))
        materials = element_materials(domain.mesh, solution, options.can_yield)
        self.solids = ElasticPlasticSolids(mesh, materials, domain.threads)
        seats = [support for support in model.nodal_supports.projectors if conversion.can_turn_in(support, domain)]
        self.holds = NodalHolds(domain.restrict(model.nodal_supports.held(without=seats)) + domain.on_mirrors)
        moved = domain.restrict(model.nodal_supports.prescribed_displacement())
        self.prescribed = moved - self.holds.released(moved)
        self.joints = [
            self._with_friction(conversion.joint_term(term), term, term.joint.friction) for term in model.joints
        ]
        self.bolts = [large for term in model.terms_of(Bolts) for large in conversion.bolt_terms(term)]
        self.supports: dict[Support, StraightSprings] = {
            **{support: conversion.seat_term(support, solution) for support in seats},
            **{term.support: conversion.mean_support_term(term, solution) for term in model.terms_of(MeanSupport)},
            **{term.support: StraightSprings(term.springs) for term in model.terms_of(ElasticSupport)},
            **{
                term.support: self._with_friction(
                    conversion.floor_term(term, options.is_floor_soft), term, term.support.friction
                )
                for term in model.terms_of(RestingSupport)
            },
        }
        self.loads = list(
            conversion.load_terms(solution, self.imperfection, options.flat_faces_follow, options.unfactored)
        )
        self.holding = [conversion.holding_term(restraint.held, solution)] if len(restraint.held) else []
        self._turning = [term for term in self.terms if isinstance(term, TurningSprings | Lever)]
        for term in self._turning:
            term.at_rest = term.sines @ self.imperfection.ravel()

    def _with_friction(self, large: StraightSprings, term: SpringTerm, coefficient: float) -> StraightSprings:
        rubbing = conversion.rubbing_of(term, coefficient, self.solution, self.options.is_friction_unfactored)
        return replace(large, rubbing=rubbing)

    @property
    def terms(self) -> list[conversion.LargeTerm]:
        return [*self.joints, *self.bolts, *self.supports.values(), *self.holding, *self.loads]

    @cached_property
    def at_rest(self) -> ndarray:
        """The displacement from preload alone."""
        at_rest = self.solution.at_rest
        return np.zeros_like(self.domain.mesh.points) if at_rest is None else self.domain.restrict(at_rest)

    @cached_property
    def linear(self) -> ndarray:
        """The displacement that the loads add in the linear solution."""
        return self.domain.restrict(self.solution.displacement) - self.at_rest

    @cached_property
    def play(self) -> float:
        """How far bolted plates may slip before they bear."""
        return max((float(term.shear.play.max()) for term in self.solution.model.terms_of(Bolts)), default=0.0)

    @cached_property
    def has_gaps(self) -> bool:
        """Whether the linear solution has a part that does not grow with the load: a clearance, or a press fit."""
        solution, gaps = self.solution, []
        for joint in solution.joints:
            closed = joint.term.springs[joint.tensions < 0]
            if solution.at_rest is None:
                gaps.append(abs(closed.gaps).max(initial=0))
            else:
                gaps.append(closed.stretches(joint.term.domain.restrict(solution.at_rest)).max(initial=0))
        return max(gaps, default=0.0) > 0.01 * abs(self.linear).max()

    def admissible(self, displacement: ndarray, factor: float) -> ndarray:
        return self.holds.released(displacement) + factor * self.prescribed

    def residual(self, displacement: ndarray, factor: float, history: ndarray) -> tuple[ndarray, Response]:
        response, whole = self.solids.respond(displacement, history), self.domain.unfold(displacement)
        others = np.zeros_like(whole)
        for term in self.terms:
            others += term.forces(whole, factor)
        return self.holds.released(response.forces + self.domain.fold(others)), response

    def on_its_supports(
        self, guess: ndarray, factor: float, last: ndarray, last_factor: float, tangent: Tangent
    ) -> ndarray:
        """Pins and ropes are so stiff that the least error of a guess slackens or overloads them, and spoils its tangent.

        So it is moved until their forces are in step with the `last` equilibrium's, which has this tangent.
        """
        terms = [term for term in self.supports.values() if isinstance(term, TurningSprings)]
        if not terms:
            return guess
        before, after = self.domain.unfold(last), self.domain.unfold(guess)
        forces = np.zeros_like(before)
        for term in terms:
            stretches = term.stretches(before, last_factor)
            excess = term.stretches(after, factor) - stretches * factor / last_factor
            forces += term.pull(before, term.springs.stiffness * excess * term.springs.closed(stretches))
        return guess - tangent.solve(self.holds.released(self.domain.fold(forces)))

    def follow_contacts(self, displacement: ndarray) -> bool:
        """Pairs the faces that have slid again, and says whether there were any."""
        whole, before = self.domain.unfold(displacement), self.joints
        self.joints = [term.paired_again(whole) if isinstance(term, SlidingContact) else term for term in before]
        return self.joints != before

    def follow_friction(self, displacement: ndarray, factor: float, share: float) -> bool:
        """Takes all friction this share of the way to its present pressure, and says whether any has changed."""
        rubbing = [term for term in (*self.joints, *self.supports.values()) if term.rubbing]
        changes = [term.follow_friction(self.domain.unfold(displacement), factor, share) for term in rubbing]
        return any(changes)

    def has_turned_too_far(self, displacement: ndarray) -> bool:
        """Pins, ropes and levers know their turn by its sine, so only up to nearly a right angle."""
        whole = self.domain.unfold(displacement).ravel()
        return any(abs(term.sines @ whole).max() >= LARGEST_SINE for term in self._turning)

    def tangent(self, displacement: ndarray, factor: float, history: ndarray, leap: ndarray) -> Tangent:
        whole, unknowns = self.domain.unfold(displacement), self.domain.whole.unknowns
        others = sum((term.stiffness(whole, factor) for term in self.terms), Stiffness())
        rows, coupling = others.stacked(unknowns)
        rows, coupling = sp.csr_matrix(rows @ self._spread), coupling / self.domain.copies
        matrix = self._summed(self.solids.tangent(displacement, history, leap), others)
        anchors, springs = self._anchored, self._anchor_springs(factor)

        def times(x: ndarray) -> ndarray:
            return self.holds.released(matrix @ x + (rows.T @ (coupling @ (rows @ x.ravel()))).reshape(-1, 3))

        try:
            factorised, is_exact = self._factorised(matrix, anchors, springs[0]), True
        except NotDefinite:
            guide = self._guide(displacement, factor, history, leap)
            factorised, is_exact = self._factorised(guide, anchors, springs[0]), False
        held_rows = sp.csr_matrix(self._release[anchors])
        border = Stiffness(rows=[rows, held_rows], couplings=[coupling, np.diag(springs[1] - springs[0])])
        inverse = BorderedInverse(factorised, *border.stacked(displacement.size))
        return Tangent(times, lambda forces: self.holds.released(inverse(forces)), is_exact and inverse.is_stable)

    def _guide(self, displacement: ndarray, factor: float, history: ndarray, leap: ndarray) -> BlockMatrix:
        """A matrix that cannot be indefinite."""
        whole = self.domain.unfold(displacement)
        springs = [term for term in self.terms if isinstance(term, StraightSprings)]
        matrix = self.solids.tangent(displacement, history, leap, is_exact=False)
        return self._summed(matrix, sum((term.stiffness(whole, factor) for term in springs), Stiffness()))

    def _summed(self, matrix: BlockMatrix, others: Stiffness) -> BlockMatrix:
        if not others.matrices:
            return matrix
        total = sum(others.matrices[1:], others.matrices[0])
        return matrix.plus(self._spread.T @ total @ self._spread / self.domain.copies)

    def _factorised(self, matrix: BlockMatrix, anchors: ndarray, springs: ndarray) -> Factor:
        matrix = replace(matrix, blocks=matrix.blocks.copy())
        nodes, axes = np.divmod(anchors, 3)
        matrix.blocks[matrix.starts[nodes], axes, axes] += springs
        constrain(matrix, self.holds.nodes, self.holds.projectors)
        return Factor(matrix, fronts_on(self.domain.mesh, matrix), self.domain.threads)

    @cached_property
    def _release(self) -> sp.csr_matrix:
        """Takes the held components out of a flattened field."""
        count = len(self.domain.mesh.points)
        blocks = np.tile(np.eye(3), (count, 1, 1))
        blocks[self.holds.nodes] -= self.holds.projectors
        release = sp.csr_matrix(sp.bsr_matrix((blocks, np.arange(count), np.arange(count + 1))))
        release.eliminate_zeros()
        return release

    @cached_property
    def _spread(self) -> sp.csr_matrix:
        """From the free components on the solved mesh to the whole mesh."""
        return sp.csr_matrix(self.domain.spread @ self._release)

    def _anchor_springs(self, factor: float) -> tuple[ndarray, ndarray]:
        """Without its dense rows the matrix has no supports. So it is factorised with springs at a few degrees of
        freedom, and those are taken out again with the rows. Their stiffness in the factor, and what is left of it.
        """
        anchors = self._anchored
        stiffness = self.solids.materials[:, 1].max() * np.median(self.domain.mesh.longest_edges)
        tether = max(_TETHER * factor * self._load_size / self.domain.whole.diagonal, 1e-11 * stiffness)
        return np.full(len(anchors), stiffness), np.full(len(anchors), tether)

    @cached_property
    def _load_size(self) -> float:
        return float(np.linalg.norm(np.sum(self.solution.model.load_forces, axis=0), axis=1).sum()) / self.domain.copies

    @cached_property
    def _anchored(self) -> ndarray:
        mesh = self.domain.mesh
        vertices = [_far_apart(mesh.points, nodes[mesh.edge_lengths[nodes] == 0]) for nodes in self._loose_places()]
        return (3 * np.unique(np.concatenate([np.empty(0, int), *vertices]))[:, None] + np.arange(3)).ravel()

    def _loose_places(self) -> Iterator[ndarray]:
        """The nodes of each solid that only contact or dense rows hold, and of each face that has such rows."""
        mesh, model = self.domain.mesh, self.solution.whole_model
        loose = abs(self.restraint.loose_motions).sum(axis=(0, 2))
        solids = np.unique(self.domain.whole.node_solid[loose > 1e-6 * loose.max(initial=0)])
        yield from (np.flatnonzero(mesh.node_solid == solid) for solid in solids)
        faces = [term.support.face for term in model.terms_of(MeanSupport)]
        faces += [brace.face for brace in model.case.braces if isinstance(brace, Brace)]
        if len(self.restraint.held):
            faces += [load.face for load in model.case.face_loads]
        for face in dict.fromkeys(faces):
            yield np.unique(mesh.facets[np.isin(mesh.facet_face, self.domain.whole.named[face])])


def _far_apart(points: ndarray, nodes: ndarray) -> ndarray:
    """Three of the nodes, which span a large triangle."""
    if not len(nodes):
        return nodes
    places = points[nodes]
    first = np.linalg.norm(places - places.mean(axis=0), axis=1).argmax()
    second = np.linalg.norm(places - places[first], axis=1).argmax()
    third = np.linalg.norm(np.cross(places - places[first], places[second] - places[first]), axis=1).argmax()
    return nodes[[first, second, third]]
