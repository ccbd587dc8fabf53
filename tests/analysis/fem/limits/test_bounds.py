import pytest
from liftwright.analysis.fem.limits.bounds import Bounds, Range, Reached


def test_a_mesh_that_locks_does_not_prove_stability():
    """Long curved layers gave tubes a factor of 17.3 with an estimated error of 1.51. Euler's is 1.6."""
    bounds = Bounds(required=2.0, tolerance=0.025, plastic=Range(100.0))
    bounds.set_linear(17.3, 1.51, 1.51, ceiling=100)
    assert bounds.linear.low < 1.6 and bounds.undecided() == ["stability"]


def bounds_of(plastic, linear, shell):
    bounds = Bounds(1.5, 0.025, Range(plastic, plastic, plastic, 0.0), shell=shell)
    bounds.set_linear(linear, 0.0, 0.0, ceiling=100)
    bounds.set_stable(Reached(0.8 * min(plastic, linear), critical=linear, plastic=plastic))
    return bounds.limits()


def test_a_shells_knock_down_can_vouch_for_a_part_but_not_fail_it():
    """At a radius of 300 walls the factor is 0.62 / (1 + 1.91 (√300 / 16)^1.44) = 0.197."""
    between = bounds_of(3.0, 4.0, 300)
    assert between.is_shell_open and between.stability.factor == pytest.approx(0.197 * 4, rel=0.01)
    for plastic, linear, shell, passes in ((3.0, 40.0, 300, True), (3.0, 1.4, 300, False), (3.0, 4.0, 10, True)):
        limits = bounds_of(plastic, linear, shell)
        assert not limits.is_shell_open and not limits.undecided and (limits.stability.factor > 1.5) == passes
