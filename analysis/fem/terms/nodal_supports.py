"""Supports that hold every node of a face: fixed, sliding and pinned."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy import ndarray

from ....design.errors import refusal
from ..elasticity.tractions import radial_offsets
from ..element import unit
from ..problem import Case, Support, SupportKind
from ..solvers.holds import projector_onto
from .domain import Domain
from .load_stiffness import pressed_by_a_pin
from .term import GeometricStiffness, Iterate, Prestress, Tangent, Term


@dataclass(frozen=True, eq=False)
class NodalSupports(Term):
    """One term for them all, since they share the nodes where they meet. Its arrays are on the whole mesh."""

    nodes: ndarray
    projectors: Mapping[Support, ndarray]  # over all the `nodes`

    @classmethod
    def of(cls, domain: Domain, case: Case) -> Self:
        pieces = {support: list(_held(domain, support, case)) for support in case.supports if support.is_nodal}
        nodes = np.unique(np.concatenate([np.empty(0, int), *(held for on in pieces.values() for held, _ in on)]))
        projectors = {support: np.zeros((len(nodes), 3, 3)) for support in pieces}
        for support, on_faces in pieces.items():
            for held, projector in on_faces:
                projectors[support][np.searchsorted(nodes, held)] += projector
        return cls(domain, nodes, projectors)

    def tangent(self, iterate: Iterate) -> Tangent:
        return Tangent(held=[self._held_on_domain])

    @cached_property
    def _held_on_domain(self) -> ndarray:
        return self.domain.restrict(self.held())

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        pinned = [support for support in self.projectors if support.kind == SupportKind.PINNED]
        pins = (pressed_by_a_pin(self.domain, support.face, prestress.reactions[support]) for support in pinned)
        return sum(pins, GeometricStiffness())

    def held(self, without: Collection[Support] = ()) -> ndarray:
        """A projector for every node."""
        return self._everywhere(projector_onto(self._sum(without)))

    def prescribed_displacement(self) -> ndarray:
        """Where a moved support meets another, the nodes go half way."""
        moves = (projector @ np.array(support.displacement) for support, projector in self.projectors.items())
        return self._everywhere(self._shared(sum(moves, np.zeros((len(self.nodes), 3))))[..., 0])

    def share(self, reactions: ndarray) -> dict[Support, ndarray]:
        """Each support's nodal forces. Where two supports meet, each takes the directions that it holds."""
        shared = self._shared(reactions[self.nodes])
        return {support: self._everywhere((onto @ shared)[..., 0]) for support, onto in self.projectors.items()}

    def _shared(self, vectors: ndarray) -> ndarray:
        return np.linalg.pinv(self._sum(), rcond=0.01, hermitian=True) @ vectors[..., None]

    def _sum(self, without: Collection[Support] = ()) -> ndarray:
        counted = (projector for support, projector in self.projectors.items() if support not in without)
        return sum(counted, np.zeros((len(self.nodes), 3, 3)))

    def _everywhere(self, values: ndarray) -> ndarray:
        whole = np.zeros((len(self.domain.whole.points), *values.shape[1:]))
        whole[self.nodes] = values
        return whole


def _outer(directions: ndarray) -> ndarray:
    return directions[..., :, None] * directions[..., None, :]


def _held(domain: Domain, support: Support, case: Case) -> Iterator[tuple[ndarray, ndarray]]:
    """Nodes with their projectors, for each CAD face whose normals matter."""
    mesh = domain.whole
    if support.kind in (SupportKind.FIXED, SupportKind.ALONG):
        nodes = mesh.nodes_of(support.face)
        if support.meeting:
            nodes = np.intersect1d(nodes, mesh.nodes_of(support.meeting))
        yield nodes, _outer(np.array(support.directions or np.eye(3))).sum(axis=0)
        return
    for face in mesh.named[support.face]:
        mark, facets = domain.problem.marks[face], mesh.facet_face == face
        nodes, position = np.unique(mesh.facets[facets], return_inverse=True)
        if mark.axis:
            normals = radial_offsets(mesh.points[nodes], mark)
        elif support.kind == SupportKind.PINNED:
            cause = f'"{support.face}" is not a round hole'
            raise refusal(f"{case.key}.supports", cause, "Pin a cylindrical face")
        else:
            normals = np.zeros((len(nodes), 3))
            np.add.at(normals, position.ravel(), mesh.facet_normals[facets].reshape(-1, 3))
        along = _outer(np.array(mark.axis)) if support.kind == SupportKind.PINNED else 0
        yield nodes, _outer(unit(normals)) + along
