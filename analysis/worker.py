"""A helper process with a time limit, for libraries that can crash or hang (gmsh, OpenGL).

It is a plain subprocess because `multiprocessing` would run a user's script a second time.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from typing import Any, Self


class WorkerError(Exception):
    """The job raised an error, or its process crashed."""


class WorkerTimeout(WorkerError):
    pass


class Worker:
    """Calls functions of one module in another process, which is started again after a crash."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._closed, self._turn = False, threading.Lock()
        self._process = self._start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _start(self) -> subprocess.Popen[bytes]:
        # -P keeps a user's own gmsh.py or numpy.py in the current folder from being imported.
        command = [sys.executable, "-P", "-m", __name__, self._module]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def call(self, function: str, *arguments: Any, seconds: float) -> Any:
        """Threads take turns, and the wait does not count towards the `seconds`."""
        with self._turn:
            return self._call(function, arguments, seconds)

    def _call(self, function: str, arguments: tuple[Any, ...], seconds: float) -> Any:
        if self._closed:
            raise WorkerError("was cancelled")
        if self._process.poll() is not None:
            self._process = self._start()
        process, deadline = self._process, time.monotonic() + seconds
        assert process.stdin and process.stdout
        timer = threading.Timer(seconds, process.kill)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump((function, arguments), process.stdin, protocol=5)
            process.stdin.flush()
            failure, answer = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            _end(process)
            if time.monotonic() >= deadline - 0.05:
                raise WorkerTimeout(f"did not finish within {seconds:g} s") from None
            raise WorkerError(f"crashed (status {process.returncode})") from None
        finally:
            timer.cancel()
        if failure:
            raise WorkerError(failure)
        return answer

    def close(self) -> None:
        self._closed = True
        _end(self._process)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


def follow_parent() -> None:
    """Ends this process when the one that started it has ended."""

    def watch(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    threading.Thread(target=watch, args=(os.getppid(),), daemon=True).start()


def _serve(module: str) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must stay out of the answers
    follow_parent()
    with suppress(Exception):  # load early; a failure is reported by the first call
        import_module(module)
    while True:
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            reply = ("", getattr(import_module(module), function)(*arguments))
        except Exception as error:
            reply = (str(error) or type(error).__name__, None)
        pickle.dump(reply, answers, protocol=5)
        answers.flush()


if __name__ == "__main__":
    _serve(sys.argv[1])
