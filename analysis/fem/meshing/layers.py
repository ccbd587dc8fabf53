"""Where a cross-section does not change, gmsh leaves a gap, and that section's triangles are drawn across it in layers.

All of a layer's nodes lie on three planes, so unlike a flat tetrahedron it does not lock, however long it is, as long as
the section's sides are straight. Curved sides stiffen a long layer in bending.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..element import dot
from ..problem import Uniform
from .element_sizes import GROWTH, Sizing
from .mesh import BadMesh

FEWEST = 24  # layers, in a length that nothing else refines
_WINDOW = 2.0  # widths
_MARGIN, _SHORTEST = 0.8, 3.0  # element sizes: beside a gap, and of one

# A prism's three tetrahedra and a wall's two triangles, as (corner, level). With the corners in the order of their
# numbers, neighbours choose the same diagonals.
_TETS = np.array([[(0, 0), (1, 0), (2, 0), (2, 1)], [(0, 0), (1, 0), (1, 1), (2, 1)], [(0, 0), (0, 1), (1, 1), (2, 1)]])
_TRIANGLES = np.array([[(0, 0), (1, 0), (1, 1)], [(0, 0), (0, 1), (1, 1)]])
_EDGES = np.array([(0, 1), (1, 2), (0, 2), (0, 3), (2, 3), (1, 3)])  # in gmsh's order; a triangle has the first three
_BETWEEN = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])  # a triangle's node between two of its corners


@dataclass(frozen=True, eq=False)
class Gap:
    """Its layers end at these `levels` along the `axis`. Where one `is_polygon`, the section has straight sides."""

    axis: ndarray
    levels: ndarray
    is_polygon: ndarray | bool = False


def layer_levels(uniform: Uniform, sizing: Sizing, has_windows: bool) -> Iterator[ndarray]:
    """The layers' ends in each gap. Wherever the sizing asks for small elements, gmsh fills the solid as usual.

    Windows of short layers, at both ends and in the middle, let the walls buckle where their stress is highest.
    """
    size, length, sources = sizing.size, uniform.end - uniform.start, sizing.sources
    levels = np.linspace(uniform.start + _MARGIN * size, uniform.end - _MARGIN * size, int(4 * length / size) + 2)
    if levels[-1] <= levels[0]:
        return
    anchors = np.array([uniform.start, uniform.end, *[uniform.start + length / 2] * has_windows])
    beyond = abs(levels[:, None] - anchors).min(axis=1) - has_windows * _WINDOW * uniform.width
    wanted = np.minimum(size + GROWTH * np.maximum(beyond, 0), max(length / FEWEST, size))
    for source_size in np.unique(sources[:, 3]):
        away = KDTree((sources[sources[:, 3] == source_size, :3] @ uniform.axis)[:, None]).query(levels[:, None])[0]
        wanted = np.minimum(wanted, source_size + GROWTH * np.maximum(away - source_size, 0))
    for first, last in np.flatnonzero(np.diff(np.r_[False, wanted > 0.85 * size, False])).reshape(-1, 2):
        if levels[last - 1] - levels[first] > _SHORTEST * size:
            counts = np.r_[0, np.cumsum(np.diff(levels[first:last]) / wanted[first + 1 : last])]
            yield np.interp(np.linspace(0, counts[-1], int(np.ceil(counts[-1])) + 1), counts, levels[first:last])


def filled(
    points: ndarray, tets: ndarray, faces: Sequence[ndarray], gaps: Sequence[Gap]
) -> tuple[ndarray, ndarray, list[ndarray]]:
    """Fills each gap with a swept mesh.

    The arrays are in gmsh's order. After the solid's own `faces` come the two end sections of each gap.
    """
    faces, sections = list(faces[: len(faces) - 2 * len(gaps)]), faces[len(faces) - 2 * len(gaps) :]
    face_at = np.full(len(points), -1)
    for number, face in enumerate(faces):
        face_at[face[:, 3:]] = number
    for gap, start, end in zip(gaps, sections[::2], sections[1::2], strict=True):
        axis, levels = gap.axis, gap.levels
        nodes, local = np.unique(start, return_inverse=True)
        local, others = local.reshape(-1, 6), np.unique(end)
        miss, twins = KDTree(points[others]).query(points[nodes] + (levels[-1] - levels[0]) * axis)
        if len(others) != len(nodes) or np.max(miss) > 1e-4 * np.ptp(points[nodes], axis=0).max():
            raise BadMesh("gave two ends of one section different triangles")
        heights, shares = _halves(levels - levels[0]), _halves(gap.is_polygon * np.ones(len(levels)))
        moves = heights[:, None, None] * axis + shares[:, None, None] * (
            _polygon(points[nodes], local, axis) - points[nodes]
        )
        grid = np.vstack(
            [nodes, len(points) + np.arange(len(heights) * len(nodes)).reshape(-1, len(nodes)), others[twins]]
        )
        points = np.concatenate([points, (points[nodes] + moves).reshape(-1, 3)])
        order = np.argsort(local[:, :3], axis=1)
        between = np.take_along_axis(local, _BETWEEN[order[:, :, None], order[:, None]].reshape(-1, 9), 1)
        between = between.reshape(-1, 3, 3)
        tets = np.concatenate([tets, _right_way_round(points, _drawn(grid, between, _TETS))])
        rim = np.concatenate([between[:, pair][:, :, pair] for pair in _EDGES[:3]])
        rim = rim[np.bincount(local.ravel())[rim[:, 0, 1]] == 1]
        owners = face_at[nodes[rim[:, 0, 1]]]
        for number in np.unique(owners):
            faces[number] = np.concatenate([faces[number], _drawn(grid, rim[owners == number], _TRIANGLES)])
    return points, tets, faces


def _halves(values: ndarray) -> ndarray:
    """Interpolates the values at every half layer, without the two ends."""
    return np.interp(np.arange(1, 2 * len(values) - 2) / 2, np.arange(len(values)), values)


def _polygon(points: ndarray, triangles: ndarray, axis: ndarray) -> ndarray:
    """A section's nodes, with straight sides and the same area. Each corner moves out to make up for the bulges beside it."""
    turns = np.concatenate([triangles[:, [k, (k + 1) % 3, 3 + k]] for k in range(3)])
    corners = points[triangles[:, :3]]
    senses = np.tile(np.sign(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) @ axis), 3)
    is_rim = np.bincount(turns[:, 2])[turns[:, 2]] == 1
    first, second, middle = turns[is_rim].T
    moved = points.copy()
    for _ in range(3):
        outward = np.cross(moved[second] - moved[first], axis) * senses[is_rim, None]
        # Between a side and its true curve lie a parabola's segment, less what the side has moved.
        chord = np.cross(points[second] - points[first], axis) * senses[is_rim, None]
        bulge = 2 / 3 * dot(points[middle] - (points[first] + points[second]) / 2, chord)
        missing = bulge - dot(
            (moved[first] - points[first] + moved[second] - points[second]) / 2, (chord + outward) / 2
        )
        ways, areas = np.zeros_like(points), np.zeros(len(points))
        for ends in (first, second):
            np.add.at(ways, ends, outward)
            np.add.at(areas, ends, missing)
        moved += ways * (areas / np.maximum(dot(ways, ways), 1e-300))[:, None]
    moved[turns[:, 2]] = (moved[turns[:, 0]] + moved[turns[:, 1]]) / 2
    return moved


def _drawn(grid: ndarray, between: ndarray, shapes: ndarray) -> ndarray:
    """Quadratic cells. `grid` numbers the section's nodes at every half layer. Every other layer is a mirror image."""
    corners = shapes.shape[1]
    ends = shapes[:, np.concatenate([np.repeat(np.arange(corners)[:, None], 2, axis=1), _EDGES[: 3 * corners - 6]])]
    across, heights = between[:, ends[..., 0, 0], ends[..., 1, 0]], ends[..., 1].sum(axis=-1)
    layers = [grid[2 * k + (2 - heights if k % 2 else heights), across] for k in range(len(grid) // 2)]
    return np.reshape(layers, (-1, ends.shape[1]))


def _right_way_round(points: ndarray, tets: ndarray) -> ndarray:
    is_inverted = np.linalg.det(points[tets[:, 1:4]] - points[tets[:, :1]]) < 0
    return np.where(is_inverted[:, None], tets[:, [0, 2, 1, 3, 6, 5, 4, 7, 9, 8]], tets)
