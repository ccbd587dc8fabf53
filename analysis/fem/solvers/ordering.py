"""The plan of a sparse Cholesky factorisation: the order of the nodes, and the dense fronts that eliminate them."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.sparse.linalg import spilu

from ..kernels import compiled
from ..meshing.mesh import Mesh
from .block_matrix import BlockMatrix


@dataclass(frozen=True, eq=False)
class Fronts:
    """Front f eliminates the nodes `bounds[f]` to `bounds[f + 1]` of the new `order`. Children come before parents.

    `rows` has each front's own nodes and then the later ones that they touch. `columns` and `slots` are the matrix's
    upper triangle in the new order; a slot is complemented where its block must be transposed.
    """

    order: ndarray
    bounds: ndarray
    parent: ndarray
    row_starts: ndarray
    rows: ndarray
    starts: ndarray
    columns: ndarray
    slots: ndarray


_last_plans: WeakKeyDictionary[Mesh, tuple[ndarray, Fronts]] = WeakKeyDictionary()


def fronts_on(mesh: Mesh, matrix: BlockMatrix) -> Fronts:
    """Statics, buckling, collapse and each nonlinear step have the same pattern on one mesh, unless contacts differ."""
    last = _last_plans.get(mesh)
    if not last or not np.array_equal(last[0], matrix.columns):
        last = _last_plans[mesh] = matrix.columns, plan_fronts(matrix, mesh.parents, bool(mesh.parts))
    return last[1]


def plan_fronts(matrix: BlockMatrix, parents: ndarray | None = None, has_joints: bool = False) -> Fronts:
    """`parents` has the two vertices of each node of a quadratic mesh."""
    starts, columns = matrix.starts.view(np.int32), matrix.columns.view(np.int32)
    order = _dissection(starts, columns, parents, has_joints)
    tree, counts = _tree(*_renumbered(starts, columns, np.argsort(order), False)[:2])
    post = _postorder(tree, np.argsort(counts, kind="stable"))
    order, counts, place = order[post], counts[post], np.argsort(post)
    tree = np.where(tree[post] < 0, -1, place[tree[post]])
    bounds = _front_bounds(tree, counts)
    last = bounds[1:] - 1
    parent = np.where(tree[last] < 0, -1, np.searchsorted(bounds, tree[last], "right") - 1)
    row_starts = np.concatenate([[0], np.cumsum(np.diff(bounds) + counts[last])])
    upper, lower = (_renumbered(starts, columns, np.argsort(order), is_upper) for is_upper in (True, False))
    return Fronts(order, bounds, parent, row_starts, _front_rows(bounds, parent, row_starts, *lower[:2]), *upper)


def vertex_ranks(graph: sp.csr_matrix) -> ndarray:
    """By METIS's nested dissection. Where that has no wheel, by SuperLU's minimum degree, which leaves more fill."""
    try:
        import pymetis
    except ImportError:
        dominant = sp.csc_matrix(graph + sp.diags(10.0 * np.diff(graph.indptr)))
        return spilu(
            dominant, drop_tol=1, fill_factor=1, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True}
        ).perm_c
    index = pymetis.zero_copy_dtype()
    adjacency = pymetis.CSRAdjacency(np.asarray(graph.indptr, index), np.asarray(graph.indices, index))
    return np.asarray(pymetis.nested_dissection(adjacency)[1])


def _dissection(starts: ndarray, columns: ndarray, parents: ndarray | None, has_joints: bool) -> ndarray:
    """Only the vertices are ordered, a sixth of the nodes.

    A mid-side node touches nothing that its two ends do not, so it goes just before the earlier of them.
    """
    count = len(starts) - 1
    if parents is None:
        ends, number = (np.repeat(np.arange(count), np.diff(starts)), columns), np.arange(count)
        parents = np.column_stack([number, number])
    else:
        number = np.cumsum(parents[:, 0] == parents[:, 1]) - 1
        # The matrix, unlike the mesh's edges, also has what joints tie together.
        pattern, vertices = (
            sp.csr_matrix((np.ones(len(columns), bool), columns, starts), (count, count)),
            np.unique(parents),
        )
        if has_joints:  # which may tie mid-side nodes alone, so their ends must count as neighbours
            to_ends = sp.csr_matrix((np.ones(2 * count, bool), number[parents].ravel(), np.arange(0, 2 * count + 1, 2)))
            ends = (to_ends.T @ pattern @ to_ends).nonzero()
        else:
            ends = pattern[vertices][:, vertices].nonzero()
    first, second = (end[ends[0] != ends[1]] for end in ends)
    graph = sp.csr_matrix((np.ones(2 * len(first), bool), (np.r_[first, second], np.r_[second, first])))
    rank = vertex_ranks(graph)
    ranks = np.sort(rank[number[parents]], axis=1)
    return np.lexsort((ranks[:, 1], ranks[:, 0] == ranks[:, 1], ranks[:, 0]))


@compiled
def _renumbered(starts: ndarray, columns: ndarray, new: ndarray, is_upper: bool) -> tuple[ndarray, ndarray, ndarray]:
    """The upper or the lower triangle by rows, with each entry's slot in the matrix."""
    cursor = np.zeros(len(starts) + 1, np.int64)
    others, slots = np.empty(len(columns), np.int32), np.empty(len(columns), np.int32)
    for is_filling in (False, True):
        for row in range(len(new)):
            for slot in range(starts[row], starts[row + 1]):
                a, b = new[row], new[columns[slot]]
                new_row, other = (a, b) if (a <= b) == is_upper else (b, a)
                if is_filling:
                    others[cursor[new_row + 1]], slots[cursor[new_row + 1]] = other, slot if new_row == a else ~slot
                cursor[new_row + 2 - is_filling] += 1
        for row in range(0 if is_filling else len(starts)):
            cursor[row + 1] += cursor[row]
    return cursor[:-1], others, slots


@compiled
def _tree(starts: ndarray, columns: ndarray) -> tuple[ndarray, ndarray]:
    """From the lower triangle: each node's parent in the elimination tree, and how many later nodes it comes to touch."""
    count = len(starts) - 1
    parent, counts, seen = np.full(count, -1), np.zeros(count, np.int64), np.full(count, -1)
    for row in range(count):
        seen[row] = row
        for slot in range(starts[row], starts[row + 1]):
            node = np.int64(columns[slot])
            while seen[node] != row:
                seen[node] = row
                counts[node] += 1
                if parent[node] < 0:
                    parent[node] = row
                node = parent[node]
    return parent, counts


@compiled
def _postorder(parent: ndarray, by_count: ndarray) -> ndarray:
    """Each subtree in one run, with the child that is most like its parent just before it."""
    count = len(parent)
    child, sibling, order = np.full(count + 1, -1), np.full(count, -1), np.empty(count, np.int64)
    for k in range(count - 1, -1, -1):
        node = by_count[k]
        sibling[node], child[parent[node]] = child[parent[node]], node
    node, done = -1, 0
    while done < count:
        if child[node] >= 0:
            below = child[node]
            child[node], node = sibling[below], below
        else:
            order[done], node, done = node, parent[node], done + 1
    return order


@compiled
def _front_bounds(parent: ndarray, counts: ndarray) -> ndarray:
    """A chain of nodes shares a front for as long as that stores few zeros. Narrow fronts are slow, so they may store more."""
    bounds, found, first, filled = np.zeros(len(parent) + 1, np.int64), 1, 0, counts[0] + 1
    for node in range(1, len(parent)):
        width = node - first + 1
        stored = width * (width + 1) // 2 + width * counts[node]
        filled += counts[node] + 1
        is_free = counts[node - 1] == counts[node] + 1
        if parent[node - 1] != node or (not is_free and stored - filled > (0.05 + 2.0 / width) * stored):
            bounds[found], found, first, filled = node, found + 1, node, counts[node] + 1
    bounds[found] = len(parent)
    return bounds[: found + 1]


@compiled
def _front_rows(bounds: ndarray, parent: ndarray, row_starts: ndarray, starts: ndarray, columns: ndarray) -> ndarray:
    """From the lower triangle. Going through its rows in order, and up the tree from each, leaves every front's rows sorted."""
    count = bounds[-1]
    front_of, rows = np.empty(count, np.int64), np.empty(row_starts[-1], np.int32)
    cursor, seen = row_starts[:-1].copy(), np.full(len(parent), -1)
    for front in range(len(parent)):
        for node in range(bounds[front], bounds[front + 1]):
            front_of[node], rows[cursor[front]] = front, node
            cursor[front] += 1
    for node in range(count):
        seen[front_of[node]] = node
        for slot in range(starts[node], starts[node + 1]):
            front = front_of[columns[slot]]
            while seen[front] != node:
                seen[front], rows[cursor[front]] = node, node
                cursor[front] += 1
                front = parent[front]
    return rows
