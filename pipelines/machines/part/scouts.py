"""The coarse meshes of a part, for what must be known before its cases can be set up. Each is made when first needed."""

from contextlib import ExitStack
from dataclasses import replace
from typing import Self

from threadpoolctl import threadpool_limits

from ....analysis import fem
from ....analysis.fem.meshing.mesher import MeshingError
from ....analysis.fem.meshing.meshers import Meshers, too_coarse
from ....analysis.fem.problem import Accuracy
from ....analysis.fem.scouting.scout import Scout
from ....analysis.worker import Worker
from ...planning.plan import PartPlan
from ...planning.problems import make_problem


class Scouts:
    """Their meshes have every symmetry of the part, so that a level part is found to be exactly level."""

    def __init__(self, plan: PartPlan) -> None:
        self._plan, self.safety = replace(plan, cases=[], cycles=[]), plan.strength.safety
        self._cleanup, self._gmsh = ExitStack(), None
        self._made: dict[bool, Scout] = {}

    def __enter__(self) -> Self:
        self._cleanup.enter_context(threadpool_limits(1))
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def rough(self) -> Scout:
        """For stiffness."""
        return self._scout(is_rough=True)

    def fine(self) -> Scout:
        """On the first mesh for stress."""
        return self._scout(is_rough=False)

    def _scout(self, is_rough: bool) -> Scout:
        if is_rough not in self._made:
            try:
                self._made[is_rough] = self._new(is_rough, is_plain=False)
            except MeshingError:
                self._made[is_rough] = self._new(is_rough, is_plain=True)
        return self._made[is_rough]

    def _new(self, is_rough: bool, is_plain: bool) -> Scout:
        self._gmsh = self._gmsh or self._cleanup.enter_context(Worker(f"{fem.__name__}.meshing.gmsh_job"))
        problem = make_problem(self._plan, is_plain=is_plain)
        meshers, budget = Meshers(problem, self._gmsh), Accuracy.budget
        if not (mesh := (meshers.rough(budget) if is_rough else None) or meshers.first(budget)):
            raise too_coarse(budget)
        return Scout(mesh, problem, threads=1)
