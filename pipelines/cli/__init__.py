"""The command line, a file for each command. Enter at `arguments.main`."""

from .arguments import main, run_and_exit

__all__ = ["main", "run_and_exit"]
