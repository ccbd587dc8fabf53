import numpy as np
import pytest
from liftwright.analysis.fem.meshing.box_tree import BoxTree
from scipy.spatial import KDTree


@pytest.mark.parametrize("count", [1, 5, 130])
def test_the_nearest_place_is_as_near_as_any_of_a_dense_sample(count):
    random = np.random.default_rng(count)
    corners = random.uniform(0, 10, (count, 1, 3)) + random.normal(size=(count, 3, 3)) * (4, 0.3, 0.3)
    points, grid = random.uniform(-2, 12, (200, 3)), [(i, j, 60 - i - j) for i in range(61) for j in range(61 - i)]
    sampled = KDTree((np.array(grid) / 60 @ corners).reshape(-1, 3)).query(points)[0]
    triangles, shares, distance = BoxTree(corners).nearest(points)
    assert np.all(distance <= sampled + 1e-9) and shares.min() > -1e-9
    assert np.linalg.norm(np.einsum("pk,pkx->px", shares, corners[triangles]) - points, axis=1) == pytest.approx(
        distance
    )


def test_a_line_finds_the_triangle_that_it_is_aimed_at_and_few_others():
    random = np.random.default_rng(0)
    corners = random.uniform(0, 50, (300, 1, 3)) + random.normal(size=(300, 3, 3))
    tree = BoxTree(corners)
    for k, way in enumerate(random.normal(size=(300, 3))):
        found = tree.beside(corners[k].mean(axis=0) - 30 * way, way / np.linalg.norm(way))
        assert k in found and len(found) < 30
