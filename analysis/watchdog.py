"""Ends an interrupted command that has not stopped by itself.

Python handles a signal only between its own steps, and one call of the CAD kernel can take minutes. But it writes the
signal's number to a pipe at once, and this process reads that.
"""

import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from . import worker
from .processes import end, end_descendants, start_detached

_GRACE = 1.0  # seconds


@contextmanager
def watched() -> Iterator[None]:
    watchdog = start_detached(__name__, os.getpid())
    assert watchdog.stdin
    if os.name == "posix":
        os.set_blocking(watchdog.stdin.fileno(), False)
    before = signal.set_wakeup_fd(watchdog.stdin.fileno(), warn_on_full_buffer=False)
    try:
        yield
    finally:
        signal.set_wakeup_fd(before)
        end(watchdog)


def _watch(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        command = psutil.Process(pid)
        while number := os.read(sys.stdin.fileno(), 1):
            if number[0] in (signal.SIGINT, signal.SIGTERM):
                time.sleep(_GRACE)
                end_descendants(pid, worker.__name__)
                command.kill()
                return print("\ninterrupted", file=sys.stderr)


if __name__ == "__main__":
    _watch(int(sys.argv[1]))
