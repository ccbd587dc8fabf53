"""The meshes of all of a problem's solids, made and refined together."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from itertools import zip_longest

import numpy as np
from numpy import ndarray

from ....design.errors import AnalysisError
from ...worker import Worker
from ..problem import Problem
from ..setbacks import Setbacks
from .element_sizes import Seed, Sizing
from .fallback import FallbackMesher
from .mesh import Mesh, joined
from .sectors import folded
from .shape_error import ShapeError


class Meshers:
    """Each call gives the next mesh, or None if that would exceed the DOF limit."""

    def __init__(self, problem: Problem, worker: Worker) -> None:
        self.setbacks = Setbacks()
        self._meshers = [FallbackMesher(problem, solid.piece, worker, self.setbacks) for solid in problem.solids]
        self._mirrors = problem.mirrors
        self.details = np.concatenate([mesher.details for mesher in self._meshers])
        self._sizings: list[Sizing] = []
        self._is_rough = False
        self._prepared: Callable[[], tuple[Meshers, Mesh | None]] | None = None

    def first(self, dof_limit: int, seeds: Sequence[Seed] = ()) -> Mesh | None:
        pairs = zip_longest(self._meshers, seeds[: len(self._meshers)])
        return self._started([mesher.first(dof_limit, seed) for mesher, seed in pairs], dof_limit, False)

    def seeds(self) -> list[Seed]:
        return [mesher.seed(sizing) for mesher, sizing in zip(self._meshers, self._sizings, strict=True)]

    def shape_errors(self) -> list[ShapeError]:
        """Of each solid whose last mesh only approximates it."""
        return [mesher.shape_error for mesher in self._meshers if mesher.shape_error]

    def rough(self, dof_limit: int) -> Mesh | None:
        return self._started([mesher.rough(dof_limit) for mesher in self._meshers], dof_limit, True)

    def prepare_rough(self, dof_limit: int, at_once: bool) -> None:
        """Branches off a series that starts from a rough mesh. That is made when taken, or `at_once` in a thread."""
        branch = copy(self)
        branch._meshers = [copy(mesher) for mesher in self._meshers]
        self._prepared = lambda: (branch, branch.rough(dof_limit) or branch.first(dof_limit))
        if at_once:
            pool = ThreadPoolExecutor(1)
            self._prepared = pool.submit(self._prepared).result
            pool.shutdown(wait=False)

    def take_rough(self) -> tuple["Meshers", Mesh | None]:
        prepared, self._prepared = self._prepared, None
        assert prepared
        return prepared()

    def _started(self, made: Sequence[tuple[Sizing, Mesh | None]], dof_limit: int, is_rough: bool) -> Mesh | None:
        self._sizings, self._is_rough = [sizing for sizing, _ in made], is_rough
        return _together([mesh for _, mesh in made], dof_limit)

    def finer(self, wanted: Sequence[ndarray], overall: float, dof_limit: int) -> Mesh | None:
        """`wanted` are sources: x, y, z and size. Solids that touch there both follow them."""
        sources = np.concatenate(wanted)
        self._sizings = [
            sizing.finer(folded(sources[:, :3], self._mirrors), sources[:, 3], overall) for sizing in self._sizings
        ]
        pairs = zip(self._meshers, self._sizings, strict=True)
        return _together([mesher.mesh(sizing, dof_limit, self._is_rough) for mesher, sizing in pairs], dof_limit)


def too_coarse(dof_limit: int) -> AnalysisError:
    return AnalysisError(
        f"even the coarsest mesh needs more than the budget of {dof_limit:,} degrees of freedom. "
        "Leave out small details, analyse a piece of the part, or raise --budget"
    )


def _together(meshes: Sequence[Mesh | None], dof_limit: int) -> Mesh | None:
    made = [mesh for mesh in meshes if mesh]
    if len(made) < len(meshes) or sum(mesh.unknowns for mesh in made) > dof_limit:
        return None
    return made[0] if len(made) == 1 else joined(made)
