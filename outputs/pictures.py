"""Asks the rendering worker for pictures, and carries on without them where there is no OpenGL."""

import errno
import os
import threading
from typing import Any

from ..analysis.system import missing_library
from ..analysis.worker import Worker, WorkerError


class Painter(Worker):
    def __init__(self) -> None:
        super().__init__(f"{__package__}.render_job")
        self._lock = threading.Lock()
        self.failure = ""

    def draw(self, picture: str, *arguments: Any) -> bool:
        """False if it could not be drawn. After one failure the rest are not tried."""
        with self._lock:
            if not self.failure:
                try:
                    self.call(picture, *arguments, seconds=120)
                except WorkerError as error:
                    if os.strerror(errno.ENOSPC) in str(error):
                        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)) from None
                    self.failure = missing_library(str(error)) or (
                        f"the renderer {error}, most likely for want of OpenGL. "
                        "On Debian or Ubuntu: sudo apt-get install libegl1 libgl1-mesa-dri"
                        if str(error).startswith("crashed")
                        else str(error)
                    )
            return not self.failure
