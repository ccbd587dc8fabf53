"""A case as a CalculiX input deck, on the same mesh and with the same nodal forces."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy import ndarray

from ...analysis.fem.results import BoltModel, Field, Mates, NonlinearModel


def write_deck(field: Field, path: Path) -> None:
    write_lines(_lines(field), path)


def write_lines(lines: Iterable[str], path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), encoding="ascii")


def node_lines(points: ndarray) -> Iterator[str]:
    """CalculiX reads at most 20 characters of a number."""
    yield "*NODE, NSET=NALL"
    for node, (x, y, z) in enumerate(points.tolist(), 1):
        yield f"{node},{x:.12g},{y:.12g},{z:.12g}"


def load_lines(forces: ndarray) -> list[str]:
    loaded = np.argwhere(abs(forces) > 1e-13 * abs(forces).max()).tolist()
    return ["*CLOAD", *(f"{node + 1},{axis + 1},{forces[node, axis]:.12g}" for node, axis in loaded)] if loaded else []


def equation(terms: Sequence[tuple[int, int, float]]) -> list[str]:
    """Of nodes, axes and weights. The first is the dependent one."""
    texts = [f"{node},{axis},{weight:.12g}" for node, axis, weight in terms]
    return [str(len(texts)), *(",".join(texts[k : k + 4]) for k in range(0, len(texts), 4))]


def element_faces(mesh: Field | NonlinearModel, facets: ndarray) -> Iterator[tuple[int, int]]:
    """Each facet's element and side, in CalculiX's numbers."""
    tets = mesh.facet_tet[facets]
    opposite = (mesh.tets[tets, :4, None] != mesh.facets[facets, None, :3]).all(axis=2).argmax(axis=1)
    return ((tet + 1, (3, 4, 2, 1)[corner]) for tet, corner in zip(tets.tolist(), opposite.tolist(), strict=True))


def _lines(field: Field) -> Iterator[str]:
    yield "** Written by liftwright, in N, mm, s and MPa"
    yield from node_lines(field.points)
    for solid, material in enumerate(field.materials):
        yield f"*ELEMENT, TYPE=C3D10, ELSET=SOLID{solid + 1}"
        for element in np.flatnonzero(field.solid == solid).tolist():
            yield f"{element + 1},{','.join(map(str, (field.tets[element] + 1).tolist()))}"
        yield f"*MATERIAL, NAME=M{solid + 1}\n*ELASTIC\n{material.modulus:.12g},{material.poisson:.12g}"
        yield f"*DENSITY\n{material.density:.12g}\n*SOLID SECTION, ELSET=SOLID{solid + 1}, MATERIAL=M{solid + 1}"
    for number, mates in enumerate(field.mates, 1):
        yield from joint_lines(field, f"J{number}", mates)
    # Every hold takes our own displacement, so that both programs' fields lie alike even for a free body.
    boundaries, equations = hold_lines(field.held_nodes, field.held, field.displacement)
    if field.bolts:
        yield from bolt_lines(
            field.bolts, len(field.points) + 1, len(field.points) + 2, len(field.tets) + 1, boundaries, equations
        )
    if equations:
        boundaries.append(f"{len(field.points) + 1},1,1,1")
        yield f"*NODE\n{len(field.points) + 1},0,0,0\n*EQUATION"
        yield from equations
    holds = ["*BOUNDARY", *boundaries] if boundaries else []
    loads = load_lines(field.forces + (field.bolts.forces if field.bolts else 0))
    if seating := _seating(field):
        yield from ("*STEP\n*STATIC\n*BOUNDARY", *boundaries, *seating, *loads, "*END STEP")
        holds = ["*BOUNDARY, OP=NEW", *boundaries]
    yield from ("*STEP\n*STATIC", *holds, *loads, "*NODE FILE\nU\n*EL FILE\nS\n*END STEP")
    if field.modes:
        yield f"*STEP\n*FREQUENCY\n{field.modes}\n*END STEP"
    if field.buckling:
        yield from (f"*STEP\n*BUCKLE\n{field.buckling},1e-4", *loads, "*END STEP")


def _seating(field: Field) -> list[str]:
    """A solid that only contact holds would fly off through its clearance, so a first step puts it in its seat."""
    if all(mate.is_bonded for mate in field.mates):
        return []
    tied = [field.facets[mate.slave].ravel() for mate in field.mates if mate.is_bonded]
    nodes = np.setdiff1d(field.tets[:, :4], np.concatenate([field.held_nodes, *tied])).tolist()
    return [f"{node + 1},{k + 1},{k + 1},{field.displacement[node, k]:.12g}" for node in nodes for k in range(3)]


def joint_lines(mesh: Field | NonlinearModel, name: str, mates: Mates) -> Iterator[str]:
    for side, facets in (("S", mates.slave), ("M", mates.master)):
        yield f"*SURFACE, NAME={name}{side}, TYPE=ELEMENT"
        yield from (f"{tet},S{number}" for tet, number in element_faces(mesh, facets))
    if mates.is_bonded:
        yield f"*TIE, NAME={name}, POSITION TOLERANCE={2 * mates.reach + 0.05:.6g}, ADJUST=NO"
    else:
        yield f"*SURFACE INTERACTION, NAME={name}\n*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n{mates.stiffness:.6g}"
        yield from [f"*FRICTION\n{mates.friction:.6g},{mates.sticking:.6g}"] * bool(mates.friction)
        yield f"*CONTACT PAIR, INTERACTION={name}, TYPE=SURFACE TO SURFACE"
    yield f"{name}S,{name}M"


def bolt_lines(
    bolts: BoltModel, unit_node: int, first_node: int, first_element: int, boundaries: list[str], equations: list[str]
) -> Iterator[str]:
    """Each spring holds a node of its own, which an equation moves by its stretch. Adds to the two lists."""
    yield "** The bolts, as springs between the mean movements of their seats and holes"
    for k, (stiffness, gap) in enumerate(zip(bolts.stiffness.tolist(), bolts.gaps.tolist(), strict=True)):
        node, row = first_node + k, bolts.rows[k].tocsr()
        row.sum_duplicates()
        yield f"*NODE\n{node},0,0,0\n*ELEMENT, TYPE=SPRING1, ELSET=BOLT{k + 1}\n{first_element + k},{node}"
        yield f"*SPRING, ELSET=BOLT{k + 1}\n1\n{stiffness:.6e}"
        boundaries.append(f"{node},2,3,0")
        weights = zip(row.indices.tolist(), row.data.tolist(), strict=True)
        terms = [(dof // 3 + 1, dof % 3 + 1, weight) for dof, weight in weights if abs(weight) > 1e-10]
        equations += equation([(node, 1, -1.0), *terms, *[(unit_node, 1, gap)] * bool(gap)])


def hold_lines(held_nodes: ndarray, held: ndarray, displacement: ndarray) -> tuple[list[str], list[str]]:
    """Boundaries and equations. An equation gets its constant from one more node, which must be moved by one."""
    boundaries, equations = [], []
    nodes, starts = np.unique(held_nodes, return_index=True)
    for node, rows in zip(nodes.tolist(), np.split(held.copy(), starts[1:]), strict=False):
        # Elimination gives each equation a leading direction that no other one uses, as CalculiX requires.
        for k, row in enumerate(rows):
            lead = int(abs(row).argmax())
            row /= row[lead]
            others = np.arange(len(rows)) != k
            rows[others] -= np.outer(rows[others, lead], row)
        for row in rows:
            axes = sorted(np.flatnonzero(abs(row) > 1e-9).tolist(), key=lambda axis, row=row: row[axis] != 1)
            moved = float(row @ displacement[node])
            if len(axes) == 1:
                boundaries.append(f"{node + 1},{axes[0] + 1},{axes[0] + 1},{moved:.12g}")
                continue
            terms = [(node + 1, axis + 1, row[axis]) for axis in axes]
            is_moved = bool(abs(moved) > 1e-9 * abs(displacement).max())
            equations += equation(terms + [(len(displacement) + 1, 1, -moved)] * is_moved)
    return boundaries, equations
