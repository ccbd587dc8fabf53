"""A multifrontal Cholesky factor of a block matrix, with independent subtrees on separate threads."""

import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.linalg import solve_triangular

from ...cancelling import stop_if_cancelled
from ...computer import require_memory
from ..kernels import compiled
from .blas import LETTERS, eliminate
from .block_matrix import BlockMatrix
from .ordering import Fronts

_TASKS_PER_THREAD = 3
_BATCH = 400  # columns


class NotDefinite(Exception):
    pass


class Factor:
    def __init__(self, matrix: BlockMatrix, fronts: Fronts, threads: int, precision: Any = np.float64) -> None:
        stop_if_cancelled()
        self._fronts, parent = fronts, fronts.parent
        widths, heights = 3 * np.diff(fronts.bounds), 3 * np.diff(fronts.row_starts)
        self._panel_starts = np.concatenate([[0], np.cumsum(widths * heights)])
        work = widths * (heights - widths / 2) ** 2 + 40.0 * heights**2
        firsts, lasts = _tasks(parent, work, work.sum() / (_TASKS_PER_THREAD * threads) if threads > 1 else np.inf)
        sizes, is_kept = (heights - widths) ** 2, np.zeros(len(parent), bool)
        is_kept[lasts] = True
        places, scratch_size = _update_places(parent, sizes, is_kept)
        entries = self._panel_starts[-1] + sizes[lasts].sum() + threads * scratch_size
        require_memory(entries * np.dtype(precision).itemsize, "the factor")
        self._panels = np.empty(self._panel_starts[-1], precision)
        kept, per_thread = np.empty(sizes[lasts].sum(), precision), threading.local()
        children = np.argsort(parent, kind="stable")
        child_starts = np.searchsorted(parent[children], np.arange(len(parent) + 1))

        def run(first: int, last: int, needed: list[Future[None]]) -> None:
            for prerequisite in needed:
                prerequisite.result()
            if not hasattr(per_thread, "scratch"):
                per_thread.scratch = np.empty(scratch_size, precision)
            if not _factorise(
                first, last, fronts.bounds, fronts.row_starts, fronts.rows, fronts.starts, fronts.columns, fronts.slots,
                matrix.blocks, child_starts, children, self._panel_starts, self._panels, places, is_kept, kept,
                per_thread.scratch, LETTERS, np.empty(4, np.int32), np.empty(3, precision),
            ):  # fmt: skip
                raise NotDefinite

        # Tasks start in the order given, so one never waits for another that has not started.
        with ThreadPoolExecutor(threads) as pool:
            done: dict[int, Future[None]] = {}
            for first, last in sorted(
                zip(firsts, lasts, strict=True), key=lambda task: (task[0] == task[1], -work[task[0] : task[1]].sum())
            ):
                below = children[child_starts[last] : child_starts[last + 1]]
                done[last] = pool.submit(run, first, last, [done[child] for child in below if child < first])
            for future in done.values():
                future.result()

    def __call__(self, load: ndarray) -> ndarray:
        return self.backward(self.forward(load)).astype(load.dtype, copy=False)

    def forward(self, load: ndarray) -> ndarray:
        """L⁻¹ times the load, in the factor's own order of the nodes."""
        return self._substituted(load[self._fronts.order].astype(self._panels.dtype, copy=False), True)

    def backward(self, half: ndarray) -> ndarray:
        """The rest of a solve. It overwrites `half`."""
        answer = np.empty_like(half)
        answer[self._fronts.order] = self._substituted(half, False)
        return answer

    def _substituted(self, x: ndarray, is_forward: bool) -> ndarray:
        stop_if_cancelled()  # every kind of analysis comes by here often
        fronts = self._fronts
        _substitute(fronts.bounds, fronts.row_starts, fronts.rows, self._panel_starts, self._panels, x, is_forward)
        return x

    def flexibility(self, rows: sp.csr_matrix) -> ndarray:
        """R K⁻¹ Rᵀ for sparse rows."""
        found = np.zeros((rows.shape[0],) * 2)  # type: ignore
        for numbers, solved in _batched(self.forward_blocks(rows)):
            found[np.ix_(numbers, numbers)] += solved @ solved.T
        return found

    def forward_blocks(self, rows: sp.csr_matrix) -> Iterator[tuple[ndarray, ndarray, ndarray]]:
        """`forward` of many sparse rows at once, as blocks of the answer: their rows, columns and values. The rest is zero.

        Each front works only on the rows that its subtree has a node of.
        """
        fronts = self._fronts
        loads = sp.csr_matrix(rows.T)[(3 * fronts.order[:, None] + np.arange(3)).ravel()]
        waiting: dict[int, list[tuple[ndarray, ndarray, ndarray]]] = {}
        place = np.empty(len(fronts.order), int)
        for front, (first, last) in enumerate(pairwise((3 * fronts.bounds).tolist())):
            entries, updates = slice(loads.indptr[first], loads.indptr[last]), waiting.pop(front, [])
            if entries.start == entries.stop and not updates:
                continue
            nodes, width = fronts.rows[fronts.row_starts[front] : fronts.row_starts[front + 1]], last - first
            updated_columns = [child_columns for _, child_columns, _ in updates]
            columns = np.unique(np.concatenate([loads.indices[entries], *updated_columns]))
            x, place[nodes] = np.zeros((len(columns), len(nodes), 3)), np.arange(len(nodes))
            for child_nodes, child_columns, update in updates:
                x[np.searchsorted(columns, child_columns)[:, None], place[child_nodes]] += update
            x = x.reshape(len(columns), -1)
            entry_rows = np.repeat(np.arange(width), np.diff(loads.indptr[first : last + 1]))
            x[np.searchsorted(columns, loads.indices[entries]), entry_rows] += loads.data[entries]
            panel = self._panels[self._panel_starts[front] : self._panel_starts[front + 1]].reshape(width, -1)
            solved = solve_triangular(panel[:, :width], x[:, :width].T, trans=1, check_finite=False).T
            yield columns, np.arange(first, last), solved
            left = (x[:, width:] - solved @ panel[:, width:]).reshape(len(columns), -1, 3)
            waiting.setdefault(fronts.parent[front], []).append((nodes[width // 3 :], columns, left))


def _batched(blocks: Iterator[tuple[ndarray, ndarray, ndarray]]) -> Iterator[tuple[ndarray, ndarray]]:
    """Neighbouring fronts have nearly the same rows, and one wide product is far quicker than many narrow ones."""
    batch: list[tuple[ndarray, ndarray]] = []

    def together() -> tuple[ndarray, ndarray]:
        every = np.unique(np.concatenate([numbers for numbers, _ in batch]))
        starts = np.cumsum([0, *(values.shape[1] for _, values in batch)])
        wide = np.zeros((len(every), starts[-1]))
        for (numbers, values), start, end in zip(batch, starts, starts[1:], strict=False):
            wide[np.searchsorted(every, numbers), start:end] = values
        return every, wide

    for numbers, _, values in blocks:
        batch.append((numbers, values))
        if sum(values.shape[1] for _, values in batch) >= _BATCH:
            yield together()
            batch = []
    if batch:
        yield together()


def _tasks(parent: ndarray, work: ndarray, most: float) -> tuple[ndarray, ndarray]:
    """The first and last front of each task: the largest subtrees with at most this work, and each front above them."""
    numbers, first = np.arange(len(parent)), list(range(len(parent) + 1))
    for front, above in enumerate(parent.tolist()):
        first[above] = min(first[above], first[front])
    firsts, so_far = np.array(first[:-1]), np.concatenate([[0], np.cumsum(work)])
    is_large = so_far[1:] - so_far[firsts] > most
    lasts = numbers[(parent < 0) | is_large[parent]]
    return np.where(is_large, numbers, firsts)[lasts], lasts


@compiled
def _update_places(parent: ndarray, sizes: ndarray, is_kept: ndarray) -> tuple[ndarray, int]:
    """A task's last update is kept for another. The rest lie on two stacks, parent on one and children on the other."""
    side, places = np.zeros(len(parent), np.int64), np.zeros(len(parent), np.int64)
    for front in range(len(parent) - 1, -1, -1):
        side[front] = 2 if is_kept[front] else int(side[parent[front]] == 0)
    tops, most, freed = np.zeros(3, np.int64), 0, np.zeros(len(parent), np.int64)
    for front in range(len(parent)):
        places[front] = tops[side[front]]
        tops[side[front]] += sizes[front]
        most = max(most, tops[0], tops[1])
        tops[int(side[front] == 0)] -= freed[front]
        if not is_kept[front]:
            freed[parent[front]] += sizes[front]
    for front in range(len(parent)):
        places[front] += most * (side[front] == 1)
    return places, 2 * most


@compiled
def _add_update(
    update: ndarray, first: Any, last: Any, runs: ndarray, position: ndarray, target: ndarray, shift: Any
) -> None:
    """Adds a child's columns to a front. `runs` has, for each of its nodes, where their unbroken run in the front ends."""
    for node in range(first, last):
        for axis in range(3):
            source, column, row = update[3 * node + axis], target[position[node] - shift + axis], node
            while row < len(position):
                start, stop = 3 * row + axis * (row == node), 3 * runs[row]
                offset = position[row] - shift - 3 * row
                for k in range(start, stop):
                    column[np.uintp(k + offset)] += source[np.uintp(k)]
                row = runs[row]


@compiled
def _factorise(
    first: int, last: int, bounds: ndarray, row_starts: ndarray, rows: ndarray, starts: ndarray, columns: ndarray,
    slots: ndarray, blocks: ndarray, child_starts: ndarray, children: ndarray, panel_starts: ndarray, panels: ndarray,
    places: ndarray, is_kept: ndarray, kept: ndarray, scratch: ndarray, letters: ndarray, sizes: ndarray, scalars: ndarray,
) -> bool:  # fmt: skip
    local = np.empty(bounds[-1], np.int64)
    for front in range(first, last + 1):
        front_nodes = rows[row_starts[front] : row_starts[front + 1]]
        width, height = 3 * (bounds[front + 1] - bounds[front]), 3 * len(front_nodes)
        panel, rest = panels[panel_starts[front] : panel_starts[front + 1]].reshape(width, height), height - width
        update = (kept if is_kept[front] else scratch)[places[front] : places[front] + rest * rest].reshape(rest, rest)
        panel[:] = 0
        for k in range(len(front_nodes)):
            local[front_nodes[k]] = 3 * k
        for node in range(bounds[front], bounds[front + 1]):
            for entry in range(starts[node], starts[node + 1]):
                slot = slots[entry]
                for i in range(3):
                    for j in range(3):
                        panel[local[node] + i, local[columns[entry]] + j] = (
                            blocks[slot, i, j] if slot >= 0 else blocks[~slot, j, i]
                        )
        # The children's share of the update is added after the elimination, which spares clearing it first.
        for is_eliminated in (False, True):
            for child in children[child_starts[front] : child_starts[front + 1]]:
                later = rows[row_starts[child] + bounds[child + 1] - bounds[child] : row_starts[child + 1]]
                position, runs, inside = np.empty(len(later), np.int64), np.empty(len(later), np.int64), np.int64(0)
                for k in range(len(later) - 1, -1, -1):
                    position[k] = local[later[k]]
                    runs[k] = runs[k + 1] if k + 1 < len(later) and position[k + 1] == position[k] + 3 else k + 1
                    inside += position[k] < width
                size = 3 * len(later)
                theirs = (kept if is_kept[child] else scratch)[places[child] : places[child] + size * size].reshape(
                    size, size
                )
                if is_eliminated:
                    _add_update(theirs, inside, len(later), runs, position, update, width)
                else:
                    _add_update(theirs, np.int64(0), inside, runs, position, panel, np.int64(0))
            if not is_eliminated and not eliminate(panel, update, letters, sizes, scalars):
                return False
    return True


@compiled
def _substitute(
    bounds: ndarray, row_starts: ndarray, rows: ndarray, panel_starts: ndarray, panels: ndarray, x: ndarray,
    is_forward: bool,
) -> None:  # fmt: skip
    """Solves with L, or else with Lᵀ, in place."""
    count, near = len(bounds) - 1, np.empty(x.size, x.dtype)
    for step in range(count):
        front = step if is_forward else count - 1 - step
        is_loaded = not is_forward
        for k in range(3 * bounds[front], 3 * bounds[front + 1] * is_forward):
            is_loaded = is_loaded or x[k // 3, k % 3] != 0
        if not is_loaded:  # as most are under a load on a few nodes
            continue
        front_nodes = rows[row_starts[front] : row_starts[front + 1]]
        width, height = 3 * (bounds[front + 1] - bounds[front]), 3 * len(front_nodes)
        panel = panels[panel_starts[front] : panel_starts[front + 1]].reshape(width, height)
        for k in range(height):
            near[k] = x[front_nodes[k // 3], k % 3]
        if is_forward:
            for j in range(width):
                value = near[j] = near[j] / panel[j, j]
                for i in range(j + 1, height):
                    near[np.uintp(i)] -= value * panel[j, np.uintp(i)]
        else:
            for j in range(width - 1, -1, -1):
                value = near[j]
                for i in range(j + 1, height):
                    value -= near[np.uintp(i)] * panel[j, np.uintp(i)]
                near[j] = value / panel[j, j]
        for k in range(height if is_forward else width):
            x[front_nodes[k // 3], k % 3] = near[k]
