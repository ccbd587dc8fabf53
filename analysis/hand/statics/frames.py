"""Space frames of Euler–Bernoulli members by the stiffness method, for many load cases at once."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ....design.catalogues.materials import Material
from ....design.catalogues.sections import HollowSection, RoundSection, Tube
from ..sheet import Sheet, evaluated

EQUIVALENT = "sigma = sqrt((N / A + M_y / W + M_z / W_z)**2 + 3 * (T / W_t)**2)"


@dataclass(frozen=True)
class Bar:
    section: HollowSection | RoundSection
    material: Material
    mass_per_length: float = 0.0


@dataclass(frozen=True)
class Beam:
    """From node `start` to node `end`. Its own x runs along it, y along `across` (the section's width), z in its depth."""

    start: int
    end: int
    tube: Tube | Bar
    across: Sequence[float]
    is_hinge: bool = False  # it carries no torque


class Frame:
    """Nodes have six freedoms: three moves, then three turns. `gravity` gives the members their weight.

    `held` has nodes with one of their freedoms.
    """

    def __init__(
        self,
        nodes: Sequence[Sequence[float]],
        beams: Sequence[Beam],
        clamped: Collection[int],
        gravity: Sequence[float],
        held: Collection[tuple[int, int]] = (),
    ) -> None:
        self._nodes = np.array(nodes, float)
        self.lengths = [math.dist(nodes[beam.start], nodes[beam.end]) for beam in beams]
        self._members = [self._member(beam, np.array(gravity)) for beam in beams]
        self._stiffness, self._weight = np.zeros((6 * len(nodes),) * 2), np.zeros(6 * len(nodes))
        for freedoms, turn, stiffness, _, end_loads in self._members:
            self._stiffness[np.ix_(freedoms, freedoms)] += turn.T @ stiffness @ turn
            self._weight[freedoms] += turn.T @ end_loads
        self._free = np.repeat([k not in clamped for k in range(len(nodes))], 6)
        self._free[[6 * node + freedom for node, freedom in held]] = False

    def _member(self, beam: Beam, gravity: ndarray) -> tuple[ndarray, ndarray, ndarray, ndarray, ndarray]:
        section, material = beam.tube.section, beam.tube.material
        chord = self._nodes[beam.end] - self._nodes[beam.start]
        length = float(np.linalg.norm(chord))
        (a, b, c), (d, e, f) = chord / length, beam.across
        axes, turned = (
            np.array([(a, b, c), (d, e, f), (b * f - c * e, c * d - a * f, a * e - b * d)]),
            np.zeros((4, 3, 4, 3)),
        )
        turned[range(4), :, range(4)] = axes
        spread, stiffness, end_loads = axes @ gravity * beam.tube.mass_per_length, np.zeros((12, 12)), np.zeros(12)
        for k, rigidity in (
            (0, section.area),
            (3, (not beam.is_hinge) * section.torsion_constant / (2 + 2 * material.poisson_ratio)),
        ):
            stiffness[k::6, k::6] = rigidity / length * np.array([[1, -1], [-1, 1]])
        end_loads[::6] = spread[0] * length / 2
        shape = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / length**3
        for move, turn, sign, second_moment in (
            (1, 5, 1, section.second_moment_lateral),
            (2, 4, -1, section.second_moment),
        ):
            dofs, scale = [move, turn, move + 6, turn + 6], np.array([1, sign * length] * 2)
            stiffness[np.ix_(dofs, dofs)] = second_moment * shape * np.outer(scale, scale)
            end_loads[dofs] = spread[move] * length * scale * (1 / 2, 1 / 12, 1 / 2, -1 / 12)
        freedoms = np.concatenate([6 * node + np.arange(6) for node in (beam.start, beam.end)])
        return freedoms, turned.reshape(12, 12), material.elastic_modulus * stiffness, spread, end_loads

    def solve(self, loads: Mapping[int, ndarray]) -> ndarray:
        """From each loaded node's forces and moments (cases, 6) to every node's motion (cases, nodes, 6)."""
        forces = np.tile(self._weight, (len(next(iter(loads.values()))), 1))
        for node, load in loads.items():
            forces[:, 6 * node : 6 * node + 6] += load
        motion = np.zeros_like(forces)
        motion[:, self._free] = np.linalg.solve(
            self._stiffness[np.ix_(self._free, self._free)], forces[:, self._free].T
        ).T
        return motion.reshape(len(forces), -1, 6)

    def section_forces(self, motion: ndarray, beam: int, at: Sequence[float] | ndarray) -> ndarray:
        """N, two shears, torque and two moments in the beam's own axes, at distances from its start: (cases, at, 6)."""
        freedoms, turn, stiffness, spread, end_loads = self._members[beam]
        at_start = (motion.reshape(len(motion), -1)[:, freedoms] @ (stiffness @ turn).T - end_loads)[:, None, :6]
        x = np.asarray(at, float)[:, None]
        force = -at_start[..., :3] - spread * x
        moment = -at_start[..., 3:] + x * (0, -1, 1) * (at_start[..., :3] + spread * x / 2)[..., [0, 2, 1]]
        return np.concatenate([force, moment], axis=-1)


def equivalent_stress(forces: ndarray, section: HollowSection | RoundSection) -> ndarray:
    """From section forces, with bending both ways and twist."""
    axial, torque, in_plane, sideways = np.moveaxis(abs(forces[..., [0, 3, 4, 5]]), -1, 0)
    return evaluated(
        EQUIVALENT, N=axial, T=torque, M_y=in_plane, M_z=sideways, A=section.area, W=section.modulus,
        W_z=section.modulus_lateral, W_t=section.torsion_modulus, sqrt=np.sqrt,
    )  # fmt: skip


def record_stress(
    sheet: Sheet, value_id: str, forces: ndarray, section: HollowSection | RoundSection, source: str, where: str
) -> None:
    axial, _, _, torque, in_plane, sideways = abs(forces)
    sheet.given("N", N=axial)
    sheet.given("N*m", T=torque, M_y=in_plane, M_z=sideways)
    sheet.given("mm^2", A=section.area)
    sheet.given("cm^3", W=section.modulus, W_z=section.modulus_lateral, W_t=section.torsion_modulus)
    sheet.step(value_id, "Equivalent stress", EQUIVALENT, "MPa", source, where)
