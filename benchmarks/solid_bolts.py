"""A T-stub's prying and a lap joint's slip, beside CalculiX with the bolt as a solid. Prints a Markdown table.

Needs CalculiX's `ccx` on the path. Its models share no code with liftwright: gmsh meshes one symmetric piece, and the
bolt is tightened by moving its cut end. Our bolt is then given the preload that this has brought.
"""

import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import gmsh
import numpy as np
from liftwright.pipelines import run
from numpy import ndarray

CASES = Path(__file__).parent.parent / "tests/pipelines/machines/cases"
SHANK, HOLE, HEAD = 8.0, 9.0, 11.6  # radii of an M16, in mm
FRICTION, UNDER_THE_HEAD = 0.3, 0.12
_SIZE = 3.0
_SIDES = ((0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0))  # CalculiX's S1 to S4

Test = Callable[[ndarray], ndarray]  # on points


def at(axis: int, level: float) -> Test:
    return lambda points: abs(points[..., axis] - level) < 1e-6


@dataclass(frozen=True)
class SolidMesh:
    points: ndarray
    tets: Sequence[ndarray]  # of each solid

    def nodes(self, solid: int, test: Test) -> ndarray:
        own = np.unique(self.tets[solid])
        return own[test(self.points[own])]

    def lines(self) -> Iterator[str]:
        yield "*NODE"
        yield from (f"{k},{x:.9g},{y:.9g},{z:.9g}" for k, (x, y, z) in enumerate(self.points) if k)
        yield "*ELEMENT, TYPE=C3D10, ELSET=ALL"
        yield from (f"{k},{','.join(map(str, tet))}" for k, tet in enumerate(np.concatenate(self.tets), 1))
        yield "*MATERIAL, NAME=STEEL\n*ELASTIC\n210000,0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL"

    def node_set(self, name: str, nodes: ndarray) -> list[str]:
        return [f"*NSET, NSET={name}", *map(str, nodes)]

    def contact(self, name: str, slave: int, master: int, test: Test, friction: float) -> Iterator[str]:
        for side, solid in (("S", slave), ("M", master)):
            yield f"*SURFACE, NAME={name}{side}"
            first = 1 + sum(map(len, self.tets[:solid]))
            for number, corners in enumerate(_SIDES, 1):
                is_on = test(self.points[self.tets[solid][:, corners]]).all(axis=1)
                yield from (f"{first + tet},S{number}" for tet in np.flatnonzero(is_on))
        yield f"*SURFACE INTERACTION, NAME={name}\n*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n5e5"
        yield from [f"*FRICTION\n{friction},5e4"] * bool(friction)
        yield f"*CONTACT PAIR, INTERACTION={name}, TYPE=SURFACE TO SURFACE\n{name}S,{name}M"


def _meshed(build: Callable[[], list[int]]) -> SolidMesh:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    solids = build()
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", 2 * _SIZE)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 2 * np.pi * HOLE / _SIZE)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(max(tags)) + 1, 3))
    points[tags] = np.reshape(coordinates, (-1, 3))
    tets = [np.reshape(gmsh.model.mesh.getElementsByType(11, solid)[1], (-1, 10)).astype(int) for solid in solids]
    gmsh.finalize()
    return SolidMesh(points, [each[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]] for each in tets])


def _plate(x: tuple[float, float], z: tuple[float, float], half_width: float, hole_at: float) -> int:
    occ = gmsh.model.occ
    plate, hole = (
        occ.addBox(x[0], 0, z[0], x[1] - x[0], half_width, z[1] - z[0]),
        occ.addCylinder(hole_at, 0, -50, 0, 0, 100, HOLE),
    )
    return occ.cut([(3, plate)], [(3, hole)])[0][0][1]


def _half_bolt(x: float, grip: float) -> int:
    """Without a washer. Its head is as high as the mean of a head and a nut."""
    occ = gmsh.model.occ
    shank, head = occ.addCylinder(x, 0, 0, 0, 0, grip, SHANK), occ.addCylinder(x, 0, grip, 0, 0, 12.4, HEAD)
    whole = occ.fuse([(3, head)], [(3, shank)])[0]
    return occ.cut(whole, [(3, occ.addBox(x - 50, -50, -50, 100, 50, 200))])[0][0][1]


def _reactions(lines: Sequence[str], steps: Sequence[str], sets: Sequence[str]) -> ndarray:
    """(steps, sets, 3), at the end of each step."""
    printed = "".join(f"*NODE PRINT, NSET={name}, TOTALS=ONLY, FREQUENCY=1000\nRF\n" for name in sets)
    deck = [*lines, *(f"*STEP, INC=200\n*STATIC\n0.5,1\n{step}\n{printed}*END STEP" for step in steps)]
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "job.inp").write_text("\n".join(deck) + "\n")
        subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, check=True)
        rows = [line.split() for line in (Path(folder) / "job.dat").read_text().splitlines()]
    return np.reshape([list(map(float, row)) for row in rows if len(row) == 3], (len(steps), len(sets), 3))


def t_stub_in_calculix(tightening: float, pull: float) -> tuple[float, float]:
    """The preload, and the bolt's force under the `pull` on the web. An eighth of two T-stubs, back to back."""

    def build() -> list[int]:
        occ = gmsh.model.occ
        stub = occ.fuse([(3, _plate((0, 85), (0, 15), 35, 50))], [(3, occ.addBox(0, 0, 15, 8, 35, 45))])[0][0][1]
        return [stub, _half_bolt(50, 15), occ.addBox(-1, -1, -4, 88, 38, 4)]

    mesh = _meshed(build)
    top = mesh.nodes(0, at(2, 60))
    lines = [
        *mesh.lines(),
        *mesh.node_set("CUT", mesh.nodes(1, at(2, 0))),
        *mesh.node_set("MIDDLE", mesh.nodes(0, at(0, 0))),
        *mesh.node_set("SIDE", np.concatenate([mesh.nodes(solid, at(1, 0)) for solid in (0, 1)])),
        *mesh.node_set("MIRROR", np.unique(mesh.tets[2])),
        *mesh.contact("FLANGE", 0, 2, at(2, 0), 0.0),
        *mesh.contact("HEAD", 1, 0, at(2, 15), UNDER_THE_HEAD),
        "*EQUATION",
        *(f"2\n{node},3,1,{top[0]},3,-1" for node in top[1:]),
        "*BOUNDARY\nMIDDLE,1,1\nSIDE,2,2\nMIRROR,1,3",
    ]
    steps = [f"*BOUNDARY\nCUT,3,3,{-tightening}", f"*CLOAD\n{top[0]},3,{pull / 4}"]
    preload, force = -2 * _reactions(lines, steps, ["CUT"])[:, 0, 2]
    return preload, force


def lap_joint_in_calculix(moves: Sequence[float]) -> tuple[float, ndarray]:
    """The preload, and the force that it takes to draw the strap out by each of these. A quarter of a double lap joint."""
    mesh = _meshed(lambda: [_plate((-40, 100), (0, 6), 30, 0), _plate((-100, 40), (6, 16), 30, 0), _half_bolt(0, 16)])
    lines = [
        *mesh.lines(),
        *mesh.node_set("CUT", mesh.nodes(2, at(2, 0))),
        *mesh.node_set("END", mesh.nodes(0, at(0, 100))),
        *mesh.node_set("FAR", mesh.nodes(1, at(0, -100))),
        *mesh.node_set("MIDDLE", mesh.nodes(0, at(2, 0))),
        *mesh.node_set("SIDE", np.concatenate([mesh.nodes(solid, at(1, 0)) for solid in range(3)])),
        *mesh.contact("PLATES", 0, 1, at(2, 6), FRICTION),
        *mesh.contact("HEAD", 2, 1, at(2, 16), UNDER_THE_HEAD),
        "*BOUNDARY\nFAR,1,3\nSIDE,2,2\nMIDDLE,3,3\nEND,1,1",
    ]
    steps = ["*BOUNDARY\nCUT,3,3,-0.06", *(f"*BOUNDARY\nEND,1,1,{move}" for move in moves)]
    reactions = _reactions(lines, steps, ["CUT", "END"])
    return -2 * reactions[0, 0, 2], 4 * reactions[1:, 1, 0]


def _our_case(name: str, changes: dict[str, str]) -> object:
    with tempfile.TemporaryDirectory() as folder:
        return next(iter(run(CASES / f"{name}.toml", set=changes, out=folder).cases.values()))


def rows() -> Iterator[tuple[str, float, float]]:
    for tightening, pull in ((0.0002, 60e3), (0.04, 90e3)):
        preload, force = t_stub_in_calculix(tightening, pull)
        case = _our_case("t-stub", {"bolts.0.preload": f"{preload:.0f} N", "inputs.F": f"{pull} N"})
        ours = case.bolts["flange/1"].tension
        yield f"T-stub, preload {preload:.0f} N, pull {pull:.0f} N: bolt", force, ours
        yield "the same: prying force", force - pull / 2, ours - pull / 2
    moves = 0.03, 0.3
    preload, forces = lap_joint_in_calculix(moves)
    for move, force in zip(moves, forces, strict=True):
        case = _our_case("lap-joint", {"bolts.0.preload": f"{preload:.0f} N", "inputs.move": f"{move} mm"})
        yield f"lap joint, preload {preload:.0f} N: force at {move} mm", force, case.reactions["end"][0]


if __name__ == "__main__":
    print("| quantity | CalculiX (N) | liftwright (N) | difference |\n| --- | --- | --- | --- |")
    for name, theirs, ours in rows():
        print(f"| {name} | {theirs:.0f} | {ours:.0f} | {100 * (ours / theirs - 1):+.1f} % |", flush=True)
