"""Spreads jobs over local processes or a Dask cluster. A job that crashes its process becomes a row that says so."""

import pickle
import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...analysis.cancelling import as_finished
from ...analysis.worker import Worker, WorkerError
from ...design.errors import AnalysisError, refusal
from ..stages.cache import source_digest
from .row import Job, Row, evaluate, failed_row

_BATCH = 25  # hand variants to a task
_JOB_SECONDS = 3600.0
_CONNECT_SECONDS = 20


class _Processes:
    """Workers that are started when needed, and kept for the next job with their libraries loaded."""

    def __init__(self) -> None:
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        self.cleanup = ExitStack()

    def evaluate(self, jobs: Sequence[Job]) -> list[Row]:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = self.cleanup.enter_context(Worker(evaluate.__module__))
        try:
            return worker.call("evaluate", jobs, seconds=_JOB_SECONDS)
        except WorkerError as error:
            return [failed_row(job, f"its process {error}", 3) for job in jobs]
        finally:
            self._idle.put(worker)


_ON_THIS_NODE = _Processes()


def _on_cluster(jobs: Sequence[Job], digest: str) -> list[Row]:
    """CAD is not safe in a Dask worker's threads, so it gets processes of its own, which end with the worker."""
    if digest != source_digest():
        return [
            failed_row(job, "the cluster's worker has another version of liftwright. Install the same one", 3)
            for job in jobs
        ]
    jobs = [replace(job, file=replace(job.file, path=Path(job.file.path))) for job in jobs]
    return _ON_THIS_NODE.evaluate(jobs) if jobs[0].is_heavy else evaluate(jobs)


def _portable(job: Job) -> Job:
    """With its files' contents, and without a Path, which only its own kind of system can unpickle."""
    with suppress(OSError):  # the worker will refuse it
        job = replace(job, files={key: (path.name, path.read_bytes()) for key, path in job.named_files().items()})
    return replace(job, file=replace(job.file, path=job.file.path.name))


@dataclass(frozen=True)
class _Task:
    """Runs as it is unpickled. The scheduler sees only bytes, and so needs no liftwright."""

    jobs: Sequence[Job]

    def __reduce__(self) -> tuple[Any, ...]:
        return _on_cluster, ([*map(_portable, self.jobs)], source_digest())


@dataclass(frozen=True)
class Spread:
    """`lanes` is how many jobs run at once."""

    lanes: int
    _submit: Callable[[Sequence[Job]], Any]

    def rows(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Row]]:
        """Each job's position and its row, as they finish."""
        size = 1 if jobs and jobs[0].is_heavy else _BATCH
        futures = {self._submit(jobs[start : start + size]): start for start in range(0, len(jobs), size)}
        for future in as_finished(list(futures)):
            start = futures.pop(future)
            try:
                rows = future.result()
            except CancelledError:
                raise AnalysisError("the connection to the scheduler was lost. Run the same command to go on") from None
            except Exception as error:  # such as Dask giving up on a job that killed several workers
                rows = [failed_row(job, f"{type(error).__name__}: {error}", 3) for job in jobs[start : start + size]]
            yield from enumerate(rows, start)


@contextmanager
def spread(lanes: int, scheduler: str | None) -> Iterator[Spread]:
    """Leaving the block, also by Ctrl-C, ends every local worker."""
    with ExitStack() as cleanup:
        if scheduler:
            client = cleanup.enter_context(_connected(scheduler))
            cluster: Executor = client.get_executor(pure=False)
            lanes = max(sum(client.nthreads().values()), 1)
            yield Spread(lanes, lambda jobs: cluster.submit(pickle.loads, pickle.dumps(_Task(jobs))))
        else:
            processes, pool = _Processes(), ThreadPoolExecutor(lanes)
            cleanup.enter_context(processes.cleanup)
            cleanup.callback(pool.shutdown, wait=False, cancel_futures=True)
            yield Spread(lanes, lambda jobs: pool.submit(processes.evaluate, jobs))


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise refusal(
            "--scheduler", "Dask is not installed", 'In liftwright\'s folder: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refusal(
            "--scheduler", f"cannot connect to {address} ({error})", "Give an address like tcp://host:8786"
        ) from None
    try:
        client.wait_for_workers(1, timeout=3 * _CONNECT_SECONDS)
    except TimeoutError:
        client.close()
        raise AnalysisError(
            f"the scheduler at {address} has no workers. Start some with: dask worker {address}"
        ) from None
    return client
