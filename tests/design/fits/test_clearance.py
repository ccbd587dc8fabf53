import cmath
import math
from itertools import product

import numpy as np
import pytest
from liftwright.design.fits.clearance import Outline, clearance, gap, rectangle
from liftwright.design.fits.outlines import nearest

SQUARE = rectangle((-1, 1), (-1, 1))


@pytest.mark.parametrize(
    ("first", "second", "known"),
    [
        (Outline([(0j, 2)]), Outline([(3 + 4j, 1)]), 2),
        (SQUARE, Outline([(4 + 5j, 1)]), 4),
        (SQUARE, SQUARE.posed(5, cmath.exp(0.25j * math.pi)), 4 - 2**0.5),
        (SQUARE, SQUARE.posed(1.5 + 0.1j), -0.5),
        # The tangent to these two discs has the normal (0.6, 0.8), and lies 7 from the origin.
        (Outline([(0j, 7), (10 + 0j, 1)]), Outline([(9 + 8j, 0)]), 0.6 * 9 + 0.8 * 8 - 7),
        (rectangle((-1, 1), (-1, 1), (0, 1)), rectangle((-1, 1), (-1, 1), (4, 5)), 3),
    ],
)
def test_gaps_of_known_figures(first, second, known):
    assert (gap(first, second), gap(second, first)) == pytest.approx((known, known))


def test_a_clearance_names_its_worst_pose():
    swinging = Outline([(4 + 0j, 1)]).posed(0j, np.exp(1j * np.radians([0, 45, 90])))
    fit = clearance("swing", "Gap", [(swinging, SQUARE)], "key", "Move it", str)
    assert (fit.room, fit.where) == (pytest.approx(3 - 2**0.5), "1")


def test_the_nearest_pair_has_the_least_gap_of_all():
    pick = np.random.default_rng(1)
    for _ in range(10):
        places, angles = pick.uniform(-20, 20, (2, 8, 3))
        bars = [
            rectangle((-6, 6), (0, 1)).posed(x + 1j * x[::-1], np.exp(1j * a))
            for x, a in zip(places, angles, strict=True)
        ]
        pairs = [*product(bars[:4], bars[4:])]
        assert gap(*nearest(pairs)[0]).min() == min(gap(*pair).min() for pair in pairs)
