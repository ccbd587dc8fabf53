"""The scissor lift's hand calculation. Enter at `checks.calculate`."""

from .checks import calculate

__all__ = ["calculate"]
