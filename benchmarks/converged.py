"""From a STEP file to a converged peak, beside NGSolve on Netgen's own mesh. Prints a Markdown table.

Needs `pip install ".[benchmark]"`. Names on the command line choose rows. Both programs are timed as new processes.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

LIMIT = 100  # seconds


def parts() -> dict[str, tuple[Any, str, str, tuple[float, float, float]]]:
    """Each one's solid, its fixed and loaded faces, and its force."""
    import cadquery as cq
    from liftwright.design.catalogues.sections import parse_section
    from liftwright.geometry.fittings import bar, hollow
    from liftwright.geometry.shapes import Y, Z, box, centred, rod

    def ipe(length: float) -> cq.Shape:
        gaps = (box((0, length), (2.8 * side, 60 * side), centred(183)) for side in (-1, 1))
        return box((0, length), centred(100), centred(200)).cut(*gaps)

    rhs: Any = parse_section("RHS 200x150x6")
    tube = bar(rhs, (0, 2000)).cut(hollow(rhs, (0, 2000)), rod(40, Y, centred(300), (1000, 0, 0)))
    plate = box((0, 400), centred(100), centred(20)).cut(rod(40, Z, centred(30), (200, 0, 0)))
    tray = box(centred(1500), centred(1000), (0, 60)).cut(box(centred(1494), centred(994), (3, 70)))
    return {
        "plate": (plate, "<X", ">X", (1e5, 0, 0)),
        "IPE, 6 m": (ipe(6000), "<X", ">X", (0, 0, -1000)),
        "IPE, 60 m": (ipe(60_000), "<X", ">X", (0, 0, -2)),
        "RHS": (tube, "<X", ">X", (0, 0, -10_000)),
        "tray": (tray, ">Z", "+Z and (not >Z)", (0, 0, -1485)),
    }


def by_ngsolve(step: str, fixed: list[float], loaded: list[float], force: list[float], peak_at: list[float]) -> None:
    """The order rises until two agree within 2 % on the stress at `peak_at`. Faces are given by their centres."""
    import ngsolve as ng
    from netgen.occ import OCCGeometry

    shape = OCCGeometry(step).shape
    for name, centre in (("fixed", fixed), ("loaded", loaded)):
        min(shape.faces, key=lambda face: np.linalg.norm(np.array([*face.center]) - centre)).name = name
    ng.SetNumThreads(2)
    with ng.TaskManager():
        mesh, before = ng.Mesh(OCCGeometry(shape).GenerateMesh()), 0.0
        for order in range(2, 7):
            mesh.Curve(order)
            space = ng.VectorH1(mesh, order=order, dirichlet="fixed")
            (u, v), moved = space.TnT(), ng.GridFunction(space)

            def stress(field: Any) -> Any:
                return 210e3 / 1.3 * (ng.Sym(ng.Grad(field)) + 0.75 * ng.div(field) * ng.Id(3))

            form = ng.BilinearForm(ng.InnerProduct(stress(u), ng.Sym(ng.Grad(v))) * ng.dx, symmetric=True).Assemble()
            area = ng.Integrate(1, mesh, definedon=mesh.Boundaries("loaded"))
            load = ng.LinearForm(ng.CF(tuple(force)) * v / area * ng.ds("loaded")).Assemble()
            moved.vec.data = form.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * load.vec
            value = 1.5**0.5 * ng.Norm(ng.Deviator(stress(moved)))(mesh(*peak_at))
            if abs(value - before) < 0.02 * value:
                return print(json.dumps([space.ndof, value]))
            before = value


def timed(command: list[Any], folder: str) -> tuple[float, Any]:
    start = time.perf_counter()
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=LIMIT)
    except subprocess.TimeoutExpired:
        return LIMIT, None
    return time.perf_counter() - start, json.loads(done.stdout or "null")


def row(name: str, folder: str, solid: Any, fixed: str, loaded: str, force: tuple[float, float, float]) -> str:
    """Both are read at one point that is not singular: beside the hole, or a little away from the held face."""
    import tomlkit

    at = {"plate": [200, 20.02, 0], "RHS": [1000, 72, 20.02], "tray": [0, 0, 0.01]}.get(name, [300, 0, 99.99])
    solid.exportStep(f"{folder}/part.step")
    loads = [{"face": "loaded", "kind": "force", "force": [f"{component} N" for component in force]}]
    design = {
        "machine": "part",
        "part": {"step": "part.step", "material": "S355", "required_safety": 1.5},
        "faces": {"fixed": {"select": fixed}, "loaded": {"select": loaded}},
        "probes": {"point": [f"{coordinate} mm" for coordinate in at]},
        "cases": [{"name": "c", "supports": [{"face": "fixed", "kind": "fixed"}], "loads": loads}],
    }
    Path(folder, "part.toml").write_text(tomlkit.dumps(design), encoding="utf-8")
    seconds, result = timed(
        [Path(sys.executable).with_name("liftwright"), "run", "part.toml", "--no-cache", "--json"], folder
    )
    ours = f"over {LIMIT} s"
    if case := result and result.get("cases", {}).get("part/c"):
        ours = f"{seconds:.1f} s, {case['unknowns']:,} DOF, {case['probes']['point']['von_mises']:.1f} MPa"
        ours += ", peak unconverged" * (case["peak"]["state"] == "unconverged")
    centres = [solid.faces(selector).Center().toTuple() for selector in (fixed, loaded)]
    seconds, theirs = timed(
        [sys.executable, __file__, "--ngsolve", json.dumps(["part.step", *centres, force, at])], folder
    )
    peer = f"{seconds:.1f} s, {theirs[0]:,} DOF, {theirs[1]:.1f} MPa" if theirs else f"not converged in {seconds:.0f} s"
    return f"| {name} | {ours} | {peer} |"


if __name__ == "__main__" and sys.argv[1:2] == ["--ngsolve"]:
    by_ngsolve(*json.loads(sys.argv[2]))
elif __name__ == "__main__":
    print("| part | liftwright | NGSolve |\n| --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        for label, part in parts().items():
            if not sys.argv[1:] or any(word in label for word in sys.argv[1:]):
                print(row(label, scratch, *part), flush=True)
