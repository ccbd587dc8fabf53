"""The start and the end of the `liftwright` command. It loads next to nothing before Ctrl-C is provided for."""

import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from ..analysis.cancelling import heeding_interrupts


def run_and_exit() -> NoReturn:
    """It leaves without unloading the libraries: a crash there would replace the exit status."""
    try:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with heeding_interrupts():
            from .cli import main
        status = main()
    except KeyboardInterrupt:
        print("\ninterrupted", file=sys.stderr)
        status = 130
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)
