"""Points on a surface of triangles."""

import numpy as np


def random_points(corners: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Points spread evenly by area, the same every time, and the triangle that each lies on."""
    random = np.random.default_rng(0)
    areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
    triangles = random.choice(len(corners), count, p=areas / areas.sum())
    return np.einsum("pk,pkx->px", random.dirichlet(np.ones(3), count), corners[triangles]), triangles
