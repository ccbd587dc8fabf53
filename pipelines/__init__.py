"""The commands and the Python API. Enter at `api`: only the names in `__all__` are public (docs/python.md)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..design.errors import AnalysisError, DesignError

if TYPE_CHECKING:
    from .api import Design, Result, build, check, load, run

__all__ = ["AnalysisError", "Design", "DesignError", "Result", "build", "check", "load", "run"]


def __getattr__(name: str) -> Any:
    """The API loads when it is first used, so that `launch` can start before it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".api", __name__), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
