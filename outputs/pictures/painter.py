"""Asks the rendering worker for pictures, and carries on without them where there is no OpenGL."""

import errno
import os
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from ...analysis.cancelling import as_finished
from ...analysis.system_packages import how_to_get_opengl, missing_library
from ...analysis.worker import Worker, WorkerError


class Painter(Worker):
    def __init__(self) -> None:
        super().__init__(f"{__package__}.render_job")
        self._queue, self._asked = ThreadPoolExecutor(1), list[Future[None]]()
        self.failure = ""

    def draw_later(self, picture: str, *arguments: Any) -> None:
        self._asked.append(self._queue.submit(self.draw, picture, *arguments))

    def wait(self) -> None:
        for future in as_finished(self._asked):
            future.result()

    def close(self) -> None:
        super().close()
        self._queue.shutdown(cancel_futures=True)

    def draw(self, picture: str, *arguments: Any) -> None:
        """After one failure the rest are not tried."""
        if not self.failure:
            try:
                self.call(picture, *arguments, seconds=120)
            except WorkerError as error:
                if os.strerror(errno.ENOSPC) in str(error):
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)) from None
                self.failure = missing_library(str(error)) or (
                    f"the renderer {error}, most likely for want of OpenGL. {how_to_get_opengl()}"
                    if str(error).startswith("crashed (status")
                    else f"the renderer failed: {error}"
                )
