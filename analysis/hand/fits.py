"""Fit and clearance as checks."""

from collections.abc import Iterable
from dataclasses import replace

from ...design.fits.fit import Fit
from .sheet import Sheet, judge_between


def check_fits(sheet: Sheet, fits: Iterable[Fit]) -> None:
    for fit in fits:
        check = judge_between(fit.title, fit.size, None, fit.room, "mm", fit.where)
        sheet.checks[f"fit.{fit.name}"] = replace(check, passed=bool(fit.holds), is_fit=True)
        if not fit.holds:
            sheet.warnings.append(f"{fit.problem}")
