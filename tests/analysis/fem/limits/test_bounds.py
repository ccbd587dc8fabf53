from liftwright.analysis.fem.limits.bounds import Bounds, Range


def test_a_mesh_that_locks_does_not_prove_stability():
    """Long curved layers gave tubes a factor of 17.3 with an estimated error of 1.51. Euler's is 1.6."""
    bounds = Bounds(required=2.0, tolerance=0.025, plastic=Range(100.0))
    bounds.set_linear(17.3, 1.51, 1.51, ceiling=100)
    assert bounds.linear.low < 1.6 and bounds.undecided() == ["stability"]
