"""`verify`: the known answers, through the same CAD, mesh, solve and refinement as `run`."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..design.errors import refusal, suggest
from ..outputs.tables import Grid
from ..outputs.wording import amount
from .known_answers import BENCHMARKS
from .options import Progress, RunOptions
from .solving import Solving

_MOST_ERROR = 0.01
_NEGLIGIBLE = 0.005  # about as close as the rounded published answers are


@dataclass(frozen=True)
class Verified:
    """`error` is against the known value and `estimate` is our own, both as fractions."""

    name: str
    known: float | None
    ours: float
    unit: str
    error: float | None
    estimate: float
    state: str
    unknowns: int
    passed: bool


def verify_installation(names: Sequence[str], tolerance: float, jobs: int | None, progress: Progress) -> list[Verified]:
    for name in names:
        if name not in BENCHMARKS:
            raise refusal("NAME", f'there is no benchmark "{name}"', suggest(name, BENCHMARKS))
    chosen = {name: BENCHMARKS[name]() for name in names or BENCHMARKS}
    rows = {}
    with Solving(RunOptions(tolerance=tolerance, jobs=jobs, cache=False), progress) as solving:
        for plan, cases in solving.start([each.plan(name) for name, each in chosen.items()]):
            name, solved = plan.part.name, cases["case"]
            benchmark = chosen[name]
            ours, estimate, state = benchmark.read(solved)
            error = None if benchmark.known is None else ours / benchmark.known - 1
            is_close = abs(error or 0) <= min(_MOST_ERROR, max(2 * estimate + benchmark.doubt, _NEGLIGIBLE))
            passed = is_close and state == benchmark.state
            rows[name] = Verified(
                name, benchmark.known, ours, benchmark.unit, error, estimate, state, solved.unknowns, passed
            )
    return [rows[name] for name in chosen]


def verification_grid(rows: Sequence[Verified]) -> Grid:
    headings = ("benchmark", "known", "ours", "error", "our estimate", "unknowns", "state", "result")
    cells = [
        (
            row.name, "" if row.known is None else amount(row.known, row.unit), amount(row.ours, row.unit),
            "" if row.error is None else f"{100 * row.error:+.2f} %", f"{100 * row.estimate:.2f} %",
            f"{row.unknowns:,}", row.state, "ok" if row.passed else "FAIL",
        )
        for row in rows
    ]  # fmt: skip
    flagged = [k for k, row in enumerate(rows) if not row.passed]
    return Grid(f"{len(rows) - len(flagged)} of {len(rows)} benchmarks pass", headings, cells, headings[1:6], flagged)
