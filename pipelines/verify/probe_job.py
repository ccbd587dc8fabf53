"""A tiny job for each library, for `doctor`. It runs in a worker process, since a broken library can crash."""

import tempfile
from pathlib import Path


def cad() -> None:
    import cadquery as cq

    cq.Workplane().box(2, 2, 2).faces(">Z").hole(1)


def mesher() -> None:
    import gmsh

    gmsh.initialize([], readConfigFiles=False, interruptible=False)
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.mesh.generate(3)
    gmsh.finalize()


def solver() -> None:
    import numba
    import numpy as np
    from scipy.linalg import cholesky
    from skfem import MeshTet

    numba.njit(lambda x: 2 * x)(1.0)
    cholesky(np.eye(MeshTet().dim()))


def pdf() -> None:
    import typst

    typst.compile(b"liftwright", ignore_system_fonts=True)  # type: ignore


def picture() -> None:
    import pyvista as pv

    plotter = pv.Plotter(off_screen=True, window_size=[50, 50])
    plotter.add_mesh(pv.Cube())
    with tempfile.TemporaryDirectory() as folder:
        plotter.screenshot(Path(folder, "cube.png"))
    plotter.close()
