"""Numbers as a reader wants them, for messages in every layer. Python's own `:.4g` would write 20000 as 2e+04."""

import math

ROUND_OFF = 1e-9  # N, mm or MPa; a smaller FE result is 0
_MOST_PERCENT = 1000


def figure(value: float, digits: int = 4) -> str:
    """Rounded to significant digits, with an exponent only for very large and very small numbers."""
    rounded = float(f"{value:.{digits}g}") + 0.0
    if rounded and not 1e-4 <= abs(rounded) < 1e8:
        return f"{rounded:.{digits}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    decimals = max(digits - 1 - math.floor(math.log10(abs(rounded) or 1)), 0)
    text = f"{rounded:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def fe_figure(value: float, digits: int = 4) -> str:
    """As `figure`, for a stress, force or displacement that may be nothing but the solver's round-off."""
    return figure(0 if abs(value) < ROUND_OFF else value, digits)


def kilo(value: float, unit: str) -> str:
    """A force in N or a moment in N·m, and from 1000 on in kN or kN·m."""
    return f"{figure(value / 1e3)} k{unit}" if abs(value) >= 1e3 else f"{figure(value)} {unit}"


def percent(fraction: float, signed: bool = False) -> str:
    """A share of next to nothing can be of any size, and its digits mean nothing."""
    sign = "+" if signed else ""
    if abs(100 * fraction) > _MOST_PERCENT:
        return f"over {sign}{_MOST_PERCENT} %" if fraction > 0 else f"under -{_MOST_PERCENT} %"
    return f"{round(100 * fraction, 1) + 0.0:{sign}.1f} %"


def with_error(value: float, error: float, unit: str = "", digits: int = 4, error_of: float | None = None) -> str:
    """`error` is a fraction of the value, or of `error_of`. One that is larger than the value is given in its unit."""
    shown = f"{fe_figure(value, digits)} {unit}".strip()
    if not error_of and error <= 1:
        return f"{shown} ± {percent(error)}"
    if not error_of and abs(value) < ROUND_OFF:
        return f"about {shown}"  # a fraction of nothing does not tell how large the error is
    return f"{shown} ± {fe_figure(error * (error_of or abs(value)), 2)} {unit}".strip()
