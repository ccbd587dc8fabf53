"""`verify`: the benchmarks."""

from argparse import Namespace

from ...outputs.terminal import print_grid
from ..verify.comparison import verification_grid, verify_installation
from .reply import Reply, progress


def execute(options: Namespace) -> Reply:
    rows = verify_installation(options.names, options.tolerance, options.jobs, progress)
    passed = all(row.passed for row in rows)
    return Reply(
        0 if passed else 1,
        lambda: {"passed": passed, "benchmarks": [vars(row) for row in rows]},
        lambda: print_grid(verification_grid(rows)),
    )
