"""A helper process with a time limit, for libraries that can crash or hang (gmsh, OpenGL).

It is a plain subprocess because `multiprocessing` would run a user's script a second time.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from typing import Any, Self

from .cancelling import Cancelled
from .processes import end, end_descendants, follow, module_command

_KILLED = -9  # the status after SIGKILL


class WorkerError(Exception):
    """The job raised an error, or its process broke down."""


class WorkerBreakdown(WorkerError):
    """The process crashed, or ran out of time, memory or disk space. The same job may succeed another time."""


class WorkerTimeout(WorkerBreakdown):
    pass


class Worker:
    """Calls functions of one module in another process, which is started again after a crash."""

    def __init__(self, module: str) -> None:
        self._module, self._closed = module, False
        self._turn, self._starting = threading.Lock(), threading.Lock()
        self._process = self._start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _start(self) -> subprocess.Popen[bytes]:
        command = module_command(__name__, os.getpid(), self._module)
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def _running(self) -> subprocess.Popen[bytes]:
        with self._starting:
            if self._closed:
                raise Cancelled
            if self._process.poll() is not None:
                self._process = self._start()
            return self._process

    def call(self, function: str, *arguments: Any, seconds: float) -> Any:
        """Threads take turns, and the wait does not count towards the `seconds`."""
        with self._turn:
            return self._call(function, arguments, seconds)

    def _call(self, function: str, arguments: tuple[Any, ...], seconds: float) -> Any:
        process, deadline = self._running(), time.monotonic() + seconds
        assert process.stdin and process.stdout
        timer = threading.Timer(seconds, process.kill)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump((function, arguments), process.stdin, protocol=5)
            process.stdin.flush()
            failure, is_breakdown, answer = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            end(process)
            if self._closed:
                raise Cancelled from None
            if time.monotonic() >= deadline - 0.05:
                raise WorkerTimeout(f"did not finish within {seconds:g} s") from None
            how = (
                "it was killed, perhaps for lack of memory"
                if process.returncode == _KILLED
                else f"status {process.returncode}"
            )
            raise WorkerBreakdown(f"crashed ({how})") from None
        finally:
            timer.cancel()
        if failure:
            raise (WorkerBreakdown if is_breakdown else WorkerError)(failure)
        return answer

    def close(self) -> None:
        with self._starting:
            self._closed = True
        if self._process.poll() is None:
            end_descendants(self._process.pid, __name__)
        end(self._process)


def _serve(module: str) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must stay out of the answers
    with suppress(Exception):  # load early; a failure is reported by the first call
        import_module(module)
    while True:
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            reply = "", False, getattr(import_module(module), function)(*arguments)
        except Exception as error:
            reply = str(error) or type(error).__name__, isinstance(error, MemoryError | OSError), None
        pickle.dump(reply, answers, protocol=5)
        answers.flush()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and must not look like a crash
    follow(int(sys.argv[1]))
    _serve(sys.argv[2])
