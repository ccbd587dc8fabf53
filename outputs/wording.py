"""Numbers, units, names and verdicts as every writer words them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from ..analysis.fem.results import Collapse, JudgedBy, Peak, Stability
from ..analysis.hand.sheet import Check
from ..analysis.states import State
from ..design.errors import MODELLING, OUT_OF_RANGE
from ..design.figures import fe_figure, with_error
from ..design.figures import figure as figure
from ..design.figures import percent as percent
from .result import Advice, Result

WITHOUT_MASS = "without the load's mass"


def unit_text(unit: str) -> str:
    return (
        ""
        if unit == "1"
        else unit.replace("*", "·").replace("^2", "²").replace("^3", "³").replace("^4", "⁴").replace("^6", "⁶")
    )


def amount(value: float, unit: str) -> str:
    shown = fe_figure(value) if unit in ("MPa", "mm", "N") else figure(value)
    return f"{shown}°" if unit == "deg" else f"{shown} {unit_text(unit)}".strip()


def triple(values: Sequence[float], digits: int = 4) -> str:
    """A vector, in which components that are round-off beside the largest show as 0."""
    largest = max(map(abs, values))
    return f"({', '.join(fe_figure(value if abs(value) > 10**-digits * largest else 0, digits) for value in values)})"


def plain(text: str) -> str:
    """A user's text without the control characters that could steer a terminal."""
    return "".join(" " if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)


def file_names(keys: Iterable[str]) -> dict[str, str]:
    """A distinct name for each key, which any file system takes as one plain file."""
    names: dict[str, str] = {}
    for key in keys:
        stem = ".".join(re.sub(r"[^\w-]+", "-", piece).strip("-")[:50] or "case" for piece in key.split("/", 1))
        name, number = stem, 1
        while name.casefold() in (taken.casefold() for taken in names.values()):
            name = f"{stem}-{(number := number + 1)}"
        names[key] = name
    return names


WORST_JOINTS = 8  # in a table, and numbered in a picture


def peak_text(peak: Peak) -> str:
    if peak.state == State.AT_MOST:
        return f"at most {fe_figure(peak.upper_bound, 3)} MPa (about {fe_figure(peak.von_mises, 3)}, {peak.judged_by})"
    how = "" if peak.judged_by == JudgedBy.LOCAL else f", {peak.judged_by}"
    return f"{with_error(peak.von_mises, peak.error, 'MPa', error_of=peak.error_of)} ({peak.state}{how})"


def factor_text(limit: Collapse | Stability) -> str:
    if limit.kind == State.CONVERGED:
        return f"{figure(limit.factor, 3)} ± {percent(limit.error)}"
    return f"at least {figure(limit.factor, 3)}"


def stability_text(stability: Stability) -> str:
    return factor_text(stability) + f", fails by {stability.failure}" * bool(stability.failure)


def critical_factor_text(stability: Stability) -> str:
    """The elastic critical load factor."""
    if stability.least_linear_factor:
        return f"at least {figure(stability.least_linear_factor, 3)}"
    if not stability.linear_factor:
        return "none"
    remark = " (coarse, too high)" * (stability.linear_error > 0.05)
    return f"{figure(stability.linear_factor, 3)} ± {percent(stability.linear_error)}{remark}"


def capacity_text(check: Check) -> str:
    if check.state == State.AT_LEAST and not check.passed and check.least_utilisation:
        return f"{figure(check.capacity, 3)} to {figure(check.demand / check.least_utilisation, 3)}"
    return "≥ " * (check.state == State.AT_LEAST) + amount(check.capacity, check.unit)


def utilisation_text(check: Check) -> str:
    if check.state == State.AT_LEAST and not check.passed:
        return f"{check.least_utilisation:.2f} to {check.utilisation:.2f}"
    return "≤ " * (check.state in (State.AT_LEAST, State.AT_MOST)) + f"{check.utilisation:.2f}"


def outcome(check: Check, draft: bool) -> str:
    if check.state == State.OUT_OF_RANGE:
        return "OUT OF RANGE"
    if check.is_open:
        return ("ok (draft)" if check.passed else "FAIL (draft)") if draft else "UNCONVERGED"
    return "ok" if check.passed else "FAIL"


def verdict(result: Result) -> tuple[str, str]:
    """The word, and the sentence that backs it."""
    if not result.governing:
        return "NO CHECKS", "This design has no hand checks; `liftwright run` gives its FE checks."
    count, failed = len(result.checks), sum(not check.passed for check in result.checks.values())
    is_beyond = any(check.state == State.OUT_OF_RANGE for check in result.checks.values())
    why_open = "is outside the range of its method" if is_beyond else "did not converge"
    word, sentence = {
        0: ("PASSES", f"All {count} checks pass." if count > 1 else "The one check passes."),
        1: ("FAILS", f"{failed} of {count} checks {'fails' if failed == 1 else 'fail'}."),
        3: ("NOT ESTABLISHED", f"A check {why_open}, so the design cannot be passed."),
    }[result.exit_status]
    check = result.checks[result.governing]
    sentence += f" Governing: {result.governing} ({check.title}), utilisation {utilisation_text(check)}."
    if result.draft:
        return f"DRAFT, PROVISIONALLY {word}", f"{sentence} FE stress is from one coarse mesh and may be too low."
    return word, sentence if result.cases else f"{sentence} These are the hand checks only."


def caveats(warnings: Iterable[str], not_assessed: Sequence[str]) -> list[str]:
    """What must be read together with the verdict."""
    beside_it = [warning for warning in warnings if warning.startswith((MODELLING, OUT_OF_RANGE))]
    return [f"Not assessed: {'; '.join(not_assessed)}."] * bool(not_assessed) + beside_it


def advice_text(advice: Sequence[Advice]) -> list[str]:
    ways = [
        f"{'raise' if step.change < 0 else 'lower'} {step.key} ({100 * abs(step.change):.0f} % for each 10 %"
        + f", which {side_effect_text(step)}" * bool(step.advised)
        + ")"
        for step in advice
    ]
    return [f"To reduce the utilisation of {step.check}: {'; '.join(ways)}." for step in advice[:1]]


def side_effect_text(advice: Advice) -> str:
    effect = advice.side_effect
    return (
        f"raises {effect.check} from {effect.before:.2f} to {effect.after:.2f}"
        if effect
        else "raises no other hand check"
    )


def as_cell(value: Any) -> Any:
    """A spreadsheet takes text after an apostrophe as it stands, and never as a formula."""
    if not isinstance(value, str):
        return value
    text = plain(value)
    return f"'{text}" if text.lstrip()[:1] in tuple("=+-@＝＋－＠") else text
