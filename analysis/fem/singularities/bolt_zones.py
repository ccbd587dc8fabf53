"""The metal that a bolt clamps. It yields a little under the head and in the hole, by design.

The bolt's checks of pressure, punching and bearing judge it, and plastic collapse its net section.
"""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..problem import Bolt

_BEYOND_THE_SEAT = 0.5  # bolt diameters


def in_bolt_zones(points: ndarray, bolts: Sequence[Bolt]) -> ndarray:
    is_inside, tree = np.zeros(len(points), bool), KDTree(points, balanced_tree=False) if bolts else None
    for bolt in bolts:
        assert tree
        margin, axis = _BEYOND_THE_SEAT * bolt.fastener.diameter, np.array(bolt.axis)
        radius, length = bolt.fastener.seat_diameter / 2 + margin, bolt.plies[-1].end + margin * bolt.is_tapped
        near = np.array(tree.query_ball_point(bolt.head + axis * length / 2, np.hypot(radius, length / 2)), int)
        depths = (points[near] - bolt.head) @ axis
        is_within = np.linalg.norm(points[near] - bolt.head - np.outer(depths, axis), axis=1) < radius
        is_inside[near[is_within & (abs(depths - length / 2) < 0.501 * length)]] = True
    return is_inside
