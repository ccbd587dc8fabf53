"""Each term of a case's model, in its form for large displacement. All are on the whole mesh."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..elasticity.tractions import Patch
from ..problem import Moment, Pressure, Support, SupportKind
from ..solvers.holds import held_directions
from ..solvers.springs import Springs
from ..solving.solution import Solution
from ..terms.bolts import Bolts
from ..terms.domain import Domain
from ..terms.joints import Contact, JointTerm
from ..terms.load_stiffness import arms_from_axes
from ..terms.loads import AppliedLoad
from ..terms.mean_supports import MeanSupport, Sling
from ..terms.pins import LoadedPin
from ..terms.resting_supports import RestingSupport
from ..terms.term import GeometricStiffness, Prestress, SpringTerm
from .friction import Rubbing
from .loads import DeadLoad, FollowerLoad, Lever
from .overturning import Unfactored
from .springs import BoltShanks, SlidingContact, StraightSprings, TurningSprings, softened
from .stiffness import Stiffness

_RIGID = 100.0  # times the stiffness of the metal under a support


class LargeTerm(Protocol):
    def forces(self, displacement: ndarray, factor: float) -> ndarray:
        """Internal less external nodal forces."""
        ...

    def stiffness(self, displacement: ndarray, factor: float) -> Stiffness: ...


def load_terms(
    solution: Solution, imperfection: ndarray, flat_faces_follow: bool, unfactored: Unfactored
) -> Iterator[LargeTerm]:
    """What is `unfactored` grows only up to its given size."""
    model, prestress = solution.whole_model, solution.prestress
    dead = {most: np.zeros_like(imperfection) for most in (np.inf, 1.0)}
    for number, term in enumerate(model.terms_of(AppliedLoad)):
        if isinstance(term.load, Pressure) and (flat_faces_follow or not term.is_on_a_flat_face):
            yield FollowerLoad(replace(term.following(), points=solution.mesh.points + imperfection))
            continue
        kept = unfactored.get(number, np.zeros((3, 3)))
        for most, part in ((np.inf, np.eye(3) - kept), (1.0, kept)):
            if abs(part).max() > 1e-9:
                dead[most] += term.forces @ part
                yield from _turning_of(replace(term, forces=term.forces @ part), prestress, most)
    for pin in model.terms_of(LoadedPin):
        yield from _levers(pin.geometric_stiffness(prestress), np.inf)
    yield from (DeadLoad(forces, most) for most, forces in dead.items())


def _turning_of(term: AppliedLoad, prestress: Prestress, most: float) -> Iterator[Lever]:
    if isinstance(term.load, Moment):
        sines = term.domain.loader.patch(term.load.face).rotation(np.eye(3))
        yield Lever(sines, np.zeros((3, 3)), np.array(term.load.moment), most)
    yield from _levers(term.geometric_stiffness(prestress), most)


def _levers(stiffness: GeometricStiffness, most: float) -> Iterator[Lever]:
    for rows, coupling in zip(stiffness.rows, stiffness.couplings, strict=True):
        yield Lever(rows, coupling, np.zeros(len(coupling)), most)


def joint_term(term: JointTerm) -> StraightSprings:
    springs, domain = softened(term.springs, term.joint), term.domain
    if not isinstance(term, Contact) or term.joint.is_weld_root:
        return StraightSprings(springs)
    if sides := term.pin_faces():
        return _turning(domain, springs, sides)
    return SlidingContact(springs, contact=term, paired_at=np.zeros_like(domain.whole.points))


def rubbing_of(term: SpringTerm, coefficient: float, solution: Solution, is_unfactored: bool) -> Rubbing | None:
    """The `coefficient` is the given one, which a part that slides has lost in its linear solution."""
    if not term.friction:
        return None
    is_kept = is_unfactored and any(friction.is_relied_on for friction in solution.model.frictions)
    pressing = np.maximum(-term.tensions(solution.prestress.iterate), 0)
    return Rubbing(replace(term.friction, coefficient=coefficient), pressing, pressing.sum() if is_kept else None)


def bolt_terms(term: Bolts) -> list[StraightSprings]:
    """A bolt's tension turns with it."""
    grips = np.array([bolt.grip for bolt in term.domain.problem.bolts])
    sines = sp.csr_matrix(sp.vstack([bolt.sway / grip for bolt, grip in zip(term.each, grips, strict=True)]))
    axial = TurningSprings(term.axial, sines=sines, radii=-np.repeat(np.diag(grips), 2, axis=1))
    return [axial, BoltShanks(term.bending, bolts=term)]


def _turning(
    domain: Domain, springs: Springs, sides: Sequence[Sequence[int]], is_dense: bool = False
) -> TurningSprings:
    """On round faces, each side of which may turn about their axis."""
    mesh, axis = domain.whole, np.array([domain.problem.marks[sides[0][0]].axis])
    sines = [Patch(mesh, np.flatnonzero(np.isin(mesh.facet_face, faces))).rotation(axis) for faces in sides]
    radii = np.column_stack([springs.rows @ arms_from_axes(domain, faces).ravel() for faces in sides])
    return TurningSprings(springs, is_dense=is_dense, sines=sp.csr_matrix(sp.vstack(sines)), radii=radii)


def _springs(rows: sp.csr_matrix | ndarray, stiffness: ndarray | float, presses: bool = False) -> Springs:
    rows = sp.csr_matrix(rows.reshape(len(rows), -1) if isinstance(rows, ndarray) else rows)
    count = len(rows.indptr) - 1
    return Springs(rows, np.full(count, stiffness), np.full(count, presses), np.zeros(count, int), np.zeros(count))


def _modulus(domain: Domain) -> float:
    return max(material.modulus for material in domain.problem.materials)


def mean_support_term(term: MeanSupport, solution: Solution) -> StraightSprings:
    domain, face = term.domain, term.support.face
    rows = np.array([constraint.row for constraint in term.tangent(solution.iterate).constraints])
    stiffness = _RIGID * _modulus(domain) * domain.loader.patch(face).area ** 0.5
    if isinstance(term, Sling):  # whose row points to the hook, whichever way its reaction of next to nothing does
        rows *= np.sign(rows[0].sum(axis=0) @ term.directions[0])
        stiffness = min(stiffness, _RIGID * _stiffness_at_slings(solution))
    springs = _springs(rows, stiffness, presses=isinstance(term, Sling))
    on_pin = _turning(domain, springs, [domain.whole.named[face]], True) if term.presses else None
    if not isinstance(term, Sling):
        return on_pin or StraightSprings(springs, is_dense=True)
    sines, radii = term.sideways_rows / term.length, np.full((1, 2), -term.length)
    if on_pin:
        sines, radii = sp.vstack([sines, on_pin.sines]), np.hstack([radii, on_pin.radii])
    # Shortened by its own stretch, it is as rigid as in the linear solution, and gives way as much as it does there.
    growth = -max(term.tension(solution.reactions[term.support].sum(axis=0)), 0.0) / stiffness
    growth -= float(np.vdot(rows[0], solution.displacement))
    return TurningSprings(springs, growth, is_dense=True, sines=sp.csr_matrix(sines), radii=radii)


def _stiffness_at_slings(solution: Solution) -> float:
    """The part's own. A rope that is stiffer by very much goes slack at the least error of an iteration."""
    work = float(np.vdot(solution.forces, solution.displacement))
    squares = sum(tension**2 for tension in solution.sling_tensions.values())
    return squares / work if squares and work > 0 else np.inf


def floor_term(term: RestingSupport, is_soft: bool) -> StraightSprings:
    springs = replace(term.springs, presses=np.ones(len(term.springs), bool))
    return StraightSprings(softened(springs) if is_soft and not term.friction else springs)


def can_turn_in(support: Support, domain: Domain) -> bool:
    """In a round seat, or as a flat face that is held only within its plane. To hold each node would then stretch the face."""
    if support.kind == SupportKind.ALONG and not support.meeting:
        patch = domain.loader.patch(support.face)
        out_of_plane = np.array(support.directions) @ patch.normals.reshape(-1, 3)[0]
        return patch.is_flat and bool(abs(out_of_plane).max() < 1e-4)
    is_round = all(mark.axis for mark in domain.loader.marks(support.face))
    return is_round and support.kind in (SupportKind.PINNED, SupportKind.SLIDING)


def seat_term(support: Support, solution: Solution) -> TurningSprings:
    domain, supports = solution.whole_model.domain, solution.whole_model.nodal_supports
    directions, is_held = held_directions(supports.projectors[support])
    nodes, patch = supports.nodes[np.nonzero(is_held)[0]], domain.loader.patch(support.face)
    columns, starts = (3 * nodes[:, None] + np.arange(3)).ravel(), np.arange(0, 3 * len(nodes) + 1, 3)
    rows = sp.csr_matrix((directions[is_held].ravel(), columns, starts), shape=(len(nodes), domain.whole.unknowns))
    springs = _springs(rows, _RIGID * _modulus(domain) * (patch.area / len(nodes)) ** 0.5)
    if support.kind != SupportKind.ALONG:
        return _turning(domain, springs, [domain.whole.named[support.face]])
    held = np.array(support.directions)
    reaches = (domain.whole.points[nodes] - patch.centre) @ held.T
    return TurningSprings(
        springs,
        growth=-directions[is_held] @ support.displacement,
        sines=patch.rotation(np.cross(patch.normals.reshape(-1, 3)[0], held)),
        radii=reaches * (directions[is_held] @ held.T),
    )


def holding_term(rows: ndarray, solution: Solution) -> StraightSprings:
    """Keeps these mean movements as the linear solution has them."""
    rows = rows / np.linalg.norm(rows, axis=2).sum(axis=1)[:, None, None]
    springs = _springs(rows, _RIGID * _modulus(solution.model.domain) * solution.mesh.diagonal)
    return StraightSprings(springs, -springs.rows @ solution.displacement.ravel(), is_dense=True)
