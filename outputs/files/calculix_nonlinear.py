"""A nonlinear analysis as a CalculiX input deck, with the same mesh, imperfection, material curve and loads."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy import ndarray

from ...analysis.fem.results import NonlinearModel
from .calculix import bolt_lines, element_faces, equation, hold_lines, joint_lines, load_lines, node_lines, write_lines

_NEGLIGIBLE = 1e-4  # of an equation's largest weight
_ROPE, _TETHER = 1e4, 1e-4  # times the loads over the part's size


def write_nonlinear_deck(model: NonlinearModel, path: Path, increments: int = 10) -> None:
    write_lines(_lines(model, increments), path)


def _lines(model: NonlinearModel, increments: int) -> Iterator[str]:
    yield f"** Written by liftwright, in N, mm, s and MPa. The step ends at {model.factor:.6g} times the loads"
    yield from (f"** Not in this deck: {missing}" for missing in model.left_out)
    yield from node_lines(model.points)
    yield from _solids(model)
    for number, mates in enumerate(model.mates, 1):
        yield from joint_lines(model, f"J{number}", mates)
    unit_node = len(model.points) + 1
    boundaries, equations = hold_lines(model.held_nodes, model.held, model.prescribed)
    equations += _means(model, unit_node)
    yield f"*NODE\n{unit_node},0,0,0"
    yield from _ropes(model, unit_node + 1, boundaries, equations)
    if model.bolts:  # after the ropes' nodes, and their elements and tethers
        first_node, first_element = unit_node + 2 * len(model.ropes) + 1, len(model.tets) + len(model.ropes) + 20
        yield from bolt_lines(model.bolts, unit_node, first_node, first_element, boundaries, equations)
    yield from ["*EQUATION", *equations] * bool(equations)
    yield f"*STEP, NLGEOM, INC=1000\n*STATIC\n{1 / increments:.6g},1,1e-4,{1 / increments:.6g}"
    yield from ("*BOUNDARY", *boundaries, f"{unit_node},1,1,1", *load_lines(model.forces))
    for facets, pressure in model.pressures:
        yield from ("*DLOAD", *(f"{tet},P{side},{pressure:.12g}" for tet, side in element_faces(model, facets)))
    yield "*NODE FILE, FREQUENCY=1000\nU\n*EL FILE, FREQUENCY=1000\nS,PEEQ\n*END STEP"


def _solids(model: NonlinearModel) -> Iterator[str]:
    materials, numbers = np.unique(model.materials, axis=0, return_inverse=True)
    for number, (bulk, shear, onset, hardening, tensile) in enumerate(materials.tolist(), 1):
        yield f"*ELEMENT, TYPE=C3D10, ELSET=SOLID{number}"
        for element in np.flatnonzero(numbers.ravel() == number - 1).tolist():
            yield f"{element + 1},{','.join(map(str, (model.tets[element] + 1).tolist()))}"
        modulus = 9 * bulk * shear / (3 * bulk + shear)
        yield f"*MATERIAL, NAME=M{number}\n*ELASTIC\n{modulus:.12g},{modulus / (2 * shear) - 1:.12g}"
        yield f"*PLASTIC\n{onset:.12g},0"
        yield from [f"{tensile:.12g},{(tensile - onset) / (hardening or 1):.12g}"] * (hardening > 0)
        yield f"{tensile:.12g},1\n*SOLID SECTION, ELSET=SOLID{number}, MATERIAL=M{number}"


def _means(model: NonlinearModel, unit_node: int) -> list[str]:
    """Elimination gives each equation a leading degree of freedom that no other one uses, as CalculiX requires."""
    rows, lines = np.column_stack([model.means.toarray(), -model.mean_values]), []
    is_free = np.ones((len(model.points), 3), bool)
    is_free[model.held_nodes] = False
    for mates in (mates for mates in model.mates if mates.is_bonded):
        is_free[model.facets[mates.slave]] = False
    leads = []
    for k, row in enumerate(rows):
        leads.append(int((abs(row[:-1]) * is_free.ravel()).argmax()))
        row /= row[leads[-1]]
        others = np.arange(len(rows)) != k
        rows[others] -= np.outer(rows[others, leads[-1]], row)
    for lead, row in zip(leads, rows, strict=True):
        dofs = [lead, *(dof for dof in np.flatnonzero(abs(row[:-1]) > _NEGLIGIBLE).tolist() if dof != lead)]
        terms = [(dof // 3 + 1, dof % 3 + 1, row[dof]) for dof in dofs]
        lines += equation(terms + [(unit_node, 1, row[-1])] * bool(abs(row[-1]) > 1e-12))
    return lines


def _ropes(model: NonlinearModel, first_node: int, boundaries: list[str], equations: list[str]) -> Iterator[str]:
    """Each is a stiff spring from its face's mean place. Adds what holds its ends to the two lists."""
    if not model.ropes:
        return
    scale = np.linalg.norm(model.forces, axis=1).sum() / np.linalg.norm(np.ptp(model.points, axis=0))
    for k, rope in enumerate(model.ropes):
        start, hook = first_node + 2 * k, first_node + 2 * k + 1
        yield f"*NODE\n{start},{_numbers(rope.start)}\n{hook},{_numbers(rope.to)}"
        yield f"*ELEMENT, TYPE=SPRINGA, ELSET=ROPES\n{len(model.tets) + 1 + k},{start},{hook}"
        boundaries.append(f"{hook},1,3,0")
        nodes = np.flatnonzero(abs(rope.weights) > 1e-9).tolist()
        for axis in (1, 2, 3):
            equations += equation([(start, axis, -1.0), *((node + 1, axis, rope.weights[node]) for node in nodes)])
    yield f"*SPRING, ELSET=ROPES\n\n{_ROPE * scale:.6e}"
    yield from _tethers(model.points, len(model.tets) + len(model.ropes) + 1, _TETHER * scale)


def _tethers(points: ndarray, first_element: int, stiffness: float) -> Iterator[str]:
    """Before its load acts, nothing keeps a hanging part from swinging."""
    nodes = np.unique([points.argmin(axis=0), points.argmax(axis=0)]).tolist()
    for axis in (1, 2, 3):
        yield f"*ELEMENT, TYPE=SPRING1, ELSET=TETHER{axis}"
        yield from (f"{first_element + 3 * k + axis},{node + 1}" for k, node in enumerate(nodes))
        yield f"*SPRING, ELSET=TETHER{axis}\n{axis}\n{stiffness:.6e}"


def _numbers(values: Sequence[float]) -> str:
    return ",".join(f"{value:.12g}" for value in values)
