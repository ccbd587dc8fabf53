"""`sweep`: a table over variants."""

from argparse import Namespace

from ...outputs.terminal import print_grid, print_warnings
from ..variants.sweep import MOST_VARIANTS, sweep_design
from .reply import Reply, progress, varying


def execute(options: Namespace) -> Reply:
    found = sweep_design(*varying(options, "-sweep", MOST_VARIANTS), options.fe, options.scheduler, progress)

    def show() -> None:
        print_grid(found.grid())
        print_warnings(found.warnings)

    return Reply(found.exit_status, found.to_dict, show)
