"""liftwright's Python API. The names in `__all__` are public, as docs/python.md describes them; all else is private."""

from ..design.errors import AnalysisError, DesignError
from ..design.reading import Design
from ..outputs.result import Result
from .api import build, check, load, run

__all__ = ["AnalysisError", "Design", "DesignError", "Result", "build", "check", "load", "run"]
