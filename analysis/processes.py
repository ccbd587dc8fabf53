"""Starting this program's own processes, and ending them on every system."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress

_POLL = 0.2  # seconds


def module_command(module: str, *arguments: object) -> list[str]:
    # -P keeps a user's own gmsh.py or numpy.py in the current folder from being imported.
    return [sys.executable, "-P", "-m", module, *map(str, arguments)]


def start_detached(module: str, *arguments: object) -> subprocess.Popen[bytes]:
    """Out of reach of the signals that end this process. Its standard input ends when this process does."""
    return subprocess.Popen(
        module_command(module, *arguments),
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


def end_descendants(pid: int, module: str) -> None:
    """Those that run this module."""
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                if module in process.cmdline():
                    process.kill()


def follow(pid: int) -> None:
    """Ends this process when that one has ended. On Windows, `os.getppid()` would never tell."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            leader = psutil.Process(pid)
            while leader.is_running() and leader.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_POLL)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
