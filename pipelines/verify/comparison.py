"""`verify`: the benchmarks, through the same CAD, mesh, solve and refinement as `run`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...analysis.fem.results import Solved
from ...design.errors import AnalysisError, refusal, suggest
from ...outputs.tables import Grid
from ...outputs.wording import amount
from ..stages.options import Progress, RunOptions
from ..stages.solve import Solving
from .bolt_answers import BOLT_BENCHMARKS
from .contact_answers import CONTACT_BENCHMARKS
from .limit_answers import LIMIT_BENCHMARKS
from .nonlinear_answers import NONLINEAR_BENCHMARKS, STABILITY_BENCHMARKS
from .stress_answers import BENCHMARKS, Benchmark

_LIMIT_TOLERANCE = 2.5  # per cent; a collapse load costs far more to converge than a stress
_ROUND_OFF = 1e-4


@dataclass(frozen=True)
class Verified:
    """`error` is against the known value and `estimate` is our own, both as fractions.

    A stress benchmark has both again for the default tolerance of `run`, at which users meet them.
    """

    name: str
    known: float | None
    ours: float
    unit: str
    error: float | None
    estimate: float
    state: str
    unknowns: int
    passed: bool
    default_error: float | None = None
    default_estimate: float | None = None


def verify_installation(names: Sequence[str], tolerance: float, jobs: int | None, progress: Progress) -> list[Verified]:
    every = (
        BENCHMARKS
        | LIMIT_BENCHMARKS
        | NONLINEAR_BENCHMARKS
        | STABILITY_BENCHMARKS
        | CONTACT_BENCHMARKS
        | BOLT_BENCHMARKS
    )
    for name in names:
        if name not in every:
            raise refusal("NAME", f'there is no benchmark "{name}"', suggest(name, every))
    names = list(dict.fromkeys(names or every))
    rows = {}
    for group, group_tolerance in (
        (BENCHMARKS, tolerance),
        (LIMIT_BENCHMARKS | STABILITY_BENCHMARKS, _LIMIT_TOLERANCE),
        (NONLINEAR_BENCHMARKS, tolerance),
        (CONTACT_BENCHMARKS | BOLT_BENCHMARKS, RunOptions.tolerance),
    ):
        rows |= _solved({name: group[name]() for name in names if name in group}, group_tolerance, jobs, progress)
    known = {name: BENCHMARKS[name]() for name in names if name in BENCHMARKS and rows[name].known}
    loosely = {name: replace(benchmark, most_error=RunOptions.tolerance / 100) for name, benchmark in known.items()}
    for name, row in _solved(loosely, RunOptions.tolerance, jobs, progress).items():
        passed = rows[name].passed and row.passed
        rows[name] = replace(rows[name], passed=passed, default_error=row.error, default_estimate=row.estimate)
    return [rows[name] for name in names]


def _solved(
    chosen: Mapping[str, Benchmark], tolerance: float, jobs: int | None, progress: Progress
) -> dict[str, Verified]:
    if not chosen:
        return {}
    with Solving(RunOptions(tolerance=tolerance, jobs=jobs, cache=False), progress) as solving:
        solved = solving.start([benchmark.plan(name) for name, benchmark in chosen.items()])
        return {
            plan.part.name: _verified(plan.part.name, chosen[plan.part.name], cases["case"]) for plan, cases in solved
        }


def _verified(name: str, benchmark: Benchmark, solved: Solved) -> Verified:
    for cause in solved.setbacks.modes.values():
        raise AnalysisError(f"{name}: {cause}")
    ours, estimate, state = benchmark.read(solved)
    error = None if benchmark.known is None else ours / benchmark.known - 1
    allowed = min(benchmark.most_error, 2 * estimate + benchmark.uncertainty + _ROUND_OFF)
    lowest, highest = benchmark.band or (-allowed, allowed)
    passed = lowest <= (error or 0) <= highest and (state == benchmark.state or bool(benchmark.band))
    return Verified(name, benchmark.known, ours, benchmark.unit, error, estimate, state, solved.unknowns, passed)


def verification_grid(rows: Sequence[Verified]) -> Grid:
    headings = ("benchmark", "known", "ours", "error", "our estimate", "both at 2 %", "DOF", "state", "result")
    cells = [
        (
            row.name, "" if row.known is None else amount(row.known, row.unit), amount(row.ours, row.unit),
            "" if row.error is None else f"{100 * row.error:+.2f} %", f"{100 * row.estimate:.2f} %",
            "" if row.default_error is None else f"{100 * row.default_error:+.2f}; {100 * (row.default_estimate or 0):.2f} %",
            f"{row.unknowns:,}", row.state, "ok" if row.passed else "FAIL",
        )
        for row in rows
    ]  # fmt: skip
    flagged = [k for k, row in enumerate(rows) if not row.passed]
    return Grid(f"{len(rows) - len(flagged)} of {len(rows)} benchmarks pass", headings, cells, headings[1:7], flagged)
