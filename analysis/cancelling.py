"""Ending work that nobody waits for any more, and letting Ctrl-C through."""

import queue
import signal
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

_POLL = 0.2  # seconds
_cancel: ContextVar[threading.Event | None] = ContextVar("cancel", default=None)

Answer = TypeVar("Answer")


class Cancelled(Exception):
    """Not an `AnalysisError`, so that no step takes it for a failure to work around, and makes a result of it."""


def cancel_this_thread_by(event: threading.Event) -> None:
    _cancel.set(event)


def stop_if_cancelled() -> None:
    if (event := _cancel.get()) and event.is_set():
        raise Cancelled


def as_finished(futures: Collection["Future[Answer]"]) -> Iterator["Future[Answer]"]:
    """As `as_completed`, whose wait Ctrl-C cannot end on Windows (CPython issue 125541)."""
    finished, left = queue.SimpleQueue["Future[Answer]"](), len(futures)
    for future in futures:
        future.add_done_callback(finished.put)
    while left:
        with suppress(queue.Empty):
            yield finished.get(timeout=_POLL)
            left -= 1


@contextmanager
def heeding_interrupts() -> Iterator[None]:
    """What a signal's handler raises in the block also leaves it.

    A compiled library that is interrupted while it loads reports an `ImportError`, and others swallow the exception.
    """
    raised: list[BaseException] = []

    def noting(handler: Any, *arguments: Any) -> None:
        try:
            handler(*arguments)
        except BaseException as error:
            raised.append(error)
            raise

    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: handler for number in signals if callable(handler := signal.getsignal(number))}
    try:
        for number, handler in handlers.items():
            signal.signal(number, partial(noting, handler))
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if raised:
            raise raised[0] from None
