"""Compiled loops over elements. Matrices hold the upper triangle in 3×3 blocks, each row's diagonal block first."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numba.core import config
from numpy import ndarray

from .kernel_cache import kernel_folder
from .kernel_files import check_files_of


def compiled(function: Callable[..., Any]) -> Any:
    # numba reads its setting as it decorates, so the user's own kernels keep theirs.
    settings: Any = config
    theirs, settings.CACHE_DIR = settings.CACHE_DIR, str(kernel_folder() or "")
    try:
        kernel = njit(cache=bool(kernel_folder()), nogil=True, fastmath=True, error_model="numpy")(function)
    finally:
        settings.CACHE_DIR = theirs
    check_files_of(kernel)
    return kernel


@compiled
def _gradients(points: ndarray, nodes: ndarray, slopes: ndarray, point: int, out: ndarray) -> float:
    """Fills `out` (3, 10) with the shape functions' gradients, and returns the Jacobian's determinant."""
    a = b = c = d = e = f = g = h = i = 0.0
    for k in range(10):
        x, y, z = points[nodes[k], 0], points[nodes[k], 1], points[nodes[k], 2]
        r, s, t = slopes[point, k, 0], slopes[point, k, 1], slopes[point, k, 2]
        a, b, c = a + x * r, b + x * s, c + x * t
        d, e, f = d + y * r, e + y * s, f + y * t
        g, h, i = g + z * r, h + z * s, i + z * t
    determinant = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)
    scale = 1.0 / determinant
    for k in range(10):
        r, s, t = slopes[point, k, 0] * scale, slopes[point, k, 1] * scale, slopes[point, k, 2] * scale
        out[0, k] = r * (e * i - f * h) + s * (f * g - d * i) + t * (d * h - e * g)
        out[1, k] = r * (c * h - b * i) + s * (a * i - c * g) + t * (b * g - a * h)
        out[2, k] = r * (b * f - c * e) + s * (c * d - a * f) + t * (a * e - b * d)
    return determinant


@compiled
def tabulate_gradients(points: ndarray, tets: ndarray, slopes: ndarray, gradients: ndarray, sizes: ndarray) -> None:
    """Fills `gradients` (elements, points, 3, 10), and `sizes` with the Jacobian's determinants."""
    for tet in range(len(tets)):
        for point in range(len(slopes)):
            sizes[tet, point] = _gradients(points, tets[tet], slopes, point, gradients[tet, point])


@compiled
def determinants(points: ndarray, tets: ndarray, slopes: ndarray, out: ndarray) -> None:
    gradients = np.empty((3, 10))
    for tet in range(len(tets)):
        nodes = tets[tet]
        for point in range(len(slopes)):
            out[tet, point] = _gradients(points, nodes, slopes, point, gradients)


@compiled
def visit_pattern(cells: ndarray, starts: ndarray, around: ndarray, cursor: ndarray, columns: ndarray) -> None:
    """Advances each row's cursor once per entry, and writes the columns if there is room for them.

    Going through the columns in order leaves each row sorted.
    """
    seen = np.empty(len(cursor), np.int32)
    seen[:] = -1
    for column in range(len(cursor)):
        for slot in range(starts[column], starts[column + 1]):
            for k in range(cells.shape[1]):
                row = cells[around[slot], k]
                if row <= column and seen[row] != column:
                    seen[row] = column
                    if len(columns):
                        columns[cursor[row]] = column
                    cursor[row] += 1


@compiled
def block_slot(starts: ndarray, columns: ndarray, row: int, column: int) -> int:
    low = np.int64(starts[row])
    count = np.int64(starts[row + 1]) - low
    while count > 1:
        half = count >> 1
        low += half * (columns[low + half] <= column)
        count -= half
    return low  # type: ignore


@compiled
def add_stiffness(
    points: ndarray, tets: ndarray, slopes: ndarray, weights: ndarray, moduli: ndarray,
    starts: ndarray, columns: ndarray, blocks: ndarray, first: int, last: int,
) -> None:  # fmt: skip
    """Adds these elements to the rows from `first` to before `last`, so that threads never share a row."""
    count = len(weights)
    gradients, at_point, volume = np.empty((10, count, 3)), np.empty((3, 10)), np.empty(count)
    for tet in range(len(tets)):
        nodes, ours = tets[tet], False
        for k in range(10):
            ours = ours or first <= nodes[k] < last
        if not ours:
            continue
        lame, shear = moduli[tet, 0], moduli[tet, 1]
        for point in range(count):
            volume[point] = weights[point] * _gradients(points, nodes, slopes, point, at_point)
            for k in range(10):
                for axis in range(3):
                    gradients[k, point, axis] = at_point[axis, k]
        for a in range(10):
            if not first <= nodes[a] < last:
                continue
            for b in range(10):
                if nodes[b] < nodes[a]:
                    continue
                xx = xy = xz = yx = yy = yz = zx = zy = zz = 0.0
                for point in range(count):
                    w = volume[point]
                    x, y, z = w * gradients[a, point, 0], w * gradients[a, point, 1], w * gradients[a, point, 2]
                    r, s, t = gradients[b, point, 0], gradients[b, point, 1], gradients[b, point, 2]
                    xx, xy, xz = xx + x * r, xy + x * s, xz + x * t
                    yx, yy, yz = yx + y * r, yy + y * s, yz + y * t
                    zx, zy, zz = zx + z * r, zy + z * s, zz + z * t
                slot, trace = block_slot(starts, columns, nodes[a], nodes[b]), shear * (xx + yy + zz)
                blocks[slot, 0, 0] += (lame + shear) * xx + trace
                blocks[slot, 1, 1] += (lame + shear) * yy + trace
                blocks[slot, 2, 2] += (lame + shear) * zz + trace
                blocks[slot, 0, 1] += lame * xy + shear * yx
                blocks[slot, 1, 0] += lame * yx + shear * xy
                blocks[slot, 0, 2] += lame * xz + shear * zx
                blocks[slot, 2, 0] += lame * zx + shear * xz
                blocks[slot, 1, 2] += lame * yz + shear * zy
                blocks[slot, 2, 1] += lame * zy + shear * yz


@compiled
def add_coarse(
    starts: ndarray, columns: ndarray, blocks: ndarray, parents: ndarray,
    coarse_starts: ndarray, coarse_columns: ndarray, coarse_blocks: ndarray,
) -> None:  # fmt: skip
    """PᵀKP, where each fine node is the mean of its two `parents` (the same one twice for a vertex)."""
    for row in range(len(parents)):
        row_count = 1 + (parents[row, 0] != parents[row, 1])
        for slot in range(starts[row], starts[row + 1]):
            column = columns[slot]
            column_count = 1 + (parents[column, 0] != parents[column, 1])
            # Each block also stands for its mirror image, which a diagonal block does not have.
            weight = (0.5 if column == row else 1.0) / (row_count * column_count)
            for p in range(row_count):
                for q in range(column_count):
                    a, b = parents[row, p], parents[column, q]
                    target = block_slot(coarse_starts, coarse_columns, min(a, b), max(a, b))
                    straight, mirrored = weight * (a <= b), weight * (a >= b)
                    for i in range(3):
                        for j in range(3):
                            coarse_blocks[target, i, j] += straight * blocks[slot, i, j] + mirrored * blocks[slot, j, i]


@compiled
def gauss_stress(
    points: ndarray, tets: ndarray, slopes: ndarray, displacement: ndarray, moduli: ndarray, out: ndarray
) -> None:
    gradients = np.empty((3, 10))
    for tet in range(len(tets)):
        nodes, lame, shear = tets[tet], moduli[tet, 0], moduli[tet, 1]
        for point in range(len(slopes)):
            _gradients(points, nodes, slopes, point, gradients)
            xx = yy = zz = xy = yz = xz = 0.0
            for k in range(10):
                u, v, w = displacement[nodes[k], 0], displacement[nodes[k], 1], displacement[nodes[k], 2]
                x, y, z = gradients[0, k], gradients[1, k], gradients[2, k]
                xx, yy, zz = xx + u * x, yy + v * y, zz + w * z
                xy, yz, xz = xy + u * y + v * x, yz + v * z + w * y, xz + u * z + w * x
            swell = lame * (xx + yy + zz)
            out[tet, point, 0], out[tet, point, 3] = swell + 2 * shear * xx, shear * xy
            out[tet, point, 1], out[tet, point, 4] = swell + 2 * shear * yy, shear * yz
            out[tet, point, 2], out[tet, point, 5] = swell + 2 * shear * zz, shear * xz
