"""A solved machine's parts as one field, in the machine's axes."""

import numpy as np
from numpy import ndarray

from ...states import State
from ..elasticity.recovery import tensor, von_mises
from ..element import vector
from ..meshing.mesh import joined
from ..results import Field, JudgedBy, Peak, Round
from .equilibrium import Machine

_COMPONENTS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]


def highest_stress(machine: Machine) -> Peak:
    """The highest mean of an element. The meshes do not resolve notches, so it is no peak to judge a part by."""
    means = {name: von_mises(stress.gauss.mean(axis=1)) for name, stress in machine.stresses.items()}
    body = max(means, key=lambda name: means[name].max())
    tet = int(means[body].argmax())
    value, at = float(means[body][tet]), machine.pose.bodies[body].placed(machine.parts[body].mesh.centres[tet])
    error = float(machine.stresses[body].disagreement[tet]) / max(value, 1e-9)
    rounds = [Round(sum(part.mesh.unknowns for part in machine.parts.values()), value, error)]
    return Peak(value, vector(at), error, State.UNCONVERGED, f"{body}, on a coarse mesh", JudgedBy.LOCAL, rounds)


def field_of(machine: Machine, peak: Peak, mode: ndarray | None) -> Field:
    """`mode` has the coordinates of a buckling mode."""
    bodies, parts = machine.pose.bodies, machine.parts
    mesh = joined([part.mesh for part in parts.values()])

    def moved(coordinates: ndarray) -> ndarray:
        return np.concatenate([machine.displacement(name, coordinates) for name in bodies])

    turned = [body.turn @ tensor(machine.stresses[name].nodal) @ body.turn.T for name, body in bodies.items()]
    stress = np.concatenate(turned)[:, *_COMPONENTS]
    shapes = {} if mode is None else {"buckling_1": (shape := moved(mode)) / np.linalg.norm(shape, axis=1).max()}
    return Field(
        points=np.concatenate([body.placed(parts[name].mesh.points) for name, body in bodies.items()]),
        tets=mesh.tets,
        facets=mesh.facets,
        facet_tet=mesh.facet_tet,
        displacement=moved(machine.coordinates),
        stress=stress,
        von_mises=von_mises(stress),
        singular_zone=von_mises(stress) > peak.von_mises,
        plastic_zone=None,
        critical_section=np.empty((0, 2, 3)),
        shapes=shapes,
        forces=np.empty((0, 3)),
        held_nodes=np.empty(0, int),
        held=np.empty((0, 3)),
        materials=[part.material for part in parts.values()],
        solid=mesh.node_solid[mesh.tets[:, 0]],
        contact_pressure=None,
        mates=(),
        modes=0,
        buckling=0,
    )
