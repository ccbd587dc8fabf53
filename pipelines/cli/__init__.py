"""The command line, a file for each command. Enter at `arguments.main`."""

from .arguments import main

__all__ = ["main"]
