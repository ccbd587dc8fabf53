"""Solves parts side by side, each on its share of the cores and with its own gmsh worker."""

import queue
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import TYPE_CHECKING, Self

from ...analysis import fem
from ...analysis.cancelling import as_finished, cancel_this_thread_by
from ...analysis.fem.kernel_cache import needs_compiling
from ...analysis.fem.problem import Problem
from ...analysis.fem.results import Solved
from ...analysis.fem.setbacks import too_little_memory
from ...analysis.worker import Worker
from ...design.errors import AnalysisError
from .cache import Cache, key_of
from .options import Progress, RunOptions, core_count

if TYPE_CHECKING:
    from ...analysis.fem.multibody.reduction import ReducedPart
    from ...geometry.model import Model
    from ..planning.plan import PartPlan
    from ..whole.plan import WholePlan

GMSH_JOB = f"{fem.__name__}.meshing.gmsh_job"
_EARLY_WORKERS = 2  # they load gmsh while the solids are built


class Solving:
    """Leaving the `with` block, also by Ctrl-C, ends every worker, and each analysis at its next step."""

    def __init__(self, options: RunOptions, progress: Progress, starts_warm: bool = False) -> None:
        self._seeds = Cache(options.cache and starts_warm)
        self._options = options
        self._cores, self._cache, self._progress = core_count(options.jobs), Cache(options.cache), progress
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        self._cleanup, self._cancel = ExitStack(), threading.Event()
        self.had_setbacks = False  # then the results must not be kept for another run

    def __enter__(self) -> Self:
        # The first run after installing compiles the kernels. Another process can do some while the solids are built.
        if self._cores > 1 and needs_compiling():
            self._cleanup.enter_context(Worker(f"{fem.__name__}.solvers.warm_up"))
        self._add_workers(min(self._cores, _EARLY_WORKERS))
        return self

    def _add_workers(self, count: int) -> None:
        for _ in range(count - self._idle.qsize()):
            self._idle.put(self._cleanup.enter_context(Worker(GMSH_JOB)))

    def __exit__(self, *_: object) -> None:
        self._cancel.set()
        self._cleanup.close()

    def start(self, plans: Sequence["PartPlan"]) -> Iterator[tuple["PartPlan", dict[str, Solved]]]:
        """Begins at once; the iterator gives each part as it finishes."""
        lanes = min(self._cores, max(len(plans), 1))
        self._add_workers(lanes)
        from threadpoolctl import threadpool_limits

        from ...analysis.fem.meshing.mesher import MeshingError
        from ...analysis.fem.study import solve_study
        from ..planning.problems import make_problem

        # The BLAS calls are small, and idle BLAS threads would spin on the cores that the other parts need.
        self._cleanup.enter_context(threadpool_limits(1))
        pool = self._pool = ThreadPoolExecutor(lanes, initializer=cancel_this_thread_by, initargs=(self._cancel,))
        self._cleanup.callback(pool.shutdown, wait=False, cancel_futures=True)
        unfinished = {plan.part.name for plan in plans}

        def solve_somehow(problem: Problem, plan: "PartPlan") -> dict[str, Solved]:
            try:
                return solve(problem)
            except MeshingError:
                if not any(solid.piece.inner or solid.piece.slender_members for solid in problem.solids):
                    raise
            self.had_setbacks = True
            self._progress(f"{problem.part}: meshing failed, so it is tried with ties and without swept members")
            return solve(make_problem(plan, is_plain=True))

        def solve(problem: Problem) -> dict[str, Solved]:
            accuracy = self._options.accuracy(bool(problem.mirrors) or problem.is_frame)
            key, worker = key_of(problem, accuracy), self._idle.get()
            try:
                if solved := self._cache.get(key):
                    self._progress(f"{problem.part}: unchanged, taken from the cache")
                    return solved
                kin = key_of(problem.part, [case.name for case in problem.cases], list(problem.named), accuracy)
                seeds = self._seeds.get(kin) or []
                solved = solve_study(problem, accuracy, worker, threads, self._progress, seeds)
                if any(case.setbacks for case in solved.values()):
                    self.had_setbacks = True
                else:
                    self._seeds.put(kin, seeds)
                    self._cache.put(key, solved)
                self._progress(f"{problem.part}: done")
                return solved
            except MemoryError as error:
                cause = f"{problem.part}: {too_little_memory(error)}"
                raise AnalysisError(f"{cause}. Close other programs, or lower --budget or --jobs") from None
            finally:
                unfinished.discard(problem.part)
                self._idle.put(worker)

        def threads() -> int:
            """The last parts take over the cores of those that have finished."""
            return max(1, self._cores // max(1, min(lanes, len(unfinished))))

        futures = {pool.submit(solve_somehow, make_problem(plan), plan): plan for plan in plans}
        return ((futures[future], future.result()) for future in as_finished(futures))

    def reduce(self, plan: "WholePlan", model: "Model") -> Iterator[tuple[str, "ReducedPart"]]:
        """Follows `start`, and takes each core as the parts leave it."""
        from ...analysis.fem.meshing.meshers import Meshers, too_coarse
        from ...analysis.fem.multibody.reduction import reduce_part
        from ..planning.problems import bare_problem

        def reduced(problem: Problem) -> "ReducedPart":
            ports, budget = plan.ports_of(problem.part), self._options.accuracy().budget
            worker = self._idle.get()
            try:
                meshers = Meshers(problem, worker)
                mesh = meshers.rough(budget)
            finally:
                self._idle.put(worker)
            if not mesh:
                raise too_coarse(budget)
            self.had_setbacks |= bool(meshers.setbacks)
            try:
                return reduce_part(problem.part, mesh, problem.materials[0], ports, 1)
            except MemoryError as error:
                raise AnalysisError(f"{problem.part}: {too_little_memory(error)}. Leave out --assembly") from None

        problems = [bare_problem(model.parts[name], material) for name, material in plan.materials.items()]
        futures = {self._pool.submit(reduced, problem): problem.part for problem in problems}
        return ((futures[future], future.result()) for future in as_finished(futures))
