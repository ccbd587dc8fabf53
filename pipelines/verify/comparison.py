"""`verify`: the benchmarks, through the same CAD, mesh, solve and refinement as `run`."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...analysis.fem.results import Solved
from ...design.errors import refusal, suggest
from ...outputs.tables import Grid
from ...outputs.wording import amount
from ..stages.options import Progress, RunOptions
from ..stages.solve import Solving
from .contact_answers import CONTACT_BENCHMARKS
from .limit_answers import LIMIT_BENCHMARKS
from .nonlinear_answers import NONLINEAR_BENCHMARKS, STABILITY_BENCHMARKS
from .stress_answers import BENCHMARKS, Benchmark

_LIMIT_TOLERANCE = 2.5  # per cent; a collapse load costs far more to converge than a stress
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
    every = BENCHMARKS | LIMIT_BENCHMARKS | NONLINEAR_BENCHMARKS | STABILITY_BENCHMARKS | CONTACT_BENCHMARKS
    for name in names:
        if name not in every:
            raise refusal("NAME", f'there is no benchmark "{name}"', suggest(name, every))
    rows = {}
    for group, group_tolerance in (
        (BENCHMARKS, tolerance),
        (LIMIT_BENCHMARKS | STABILITY_BENCHMARKS, _LIMIT_TOLERANCE),
        (NONLINEAR_BENCHMARKS, tolerance),
        (CONTACT_BENCHMARKS, 2.0),
    ):
        if chosen := {name: group[name]() for name in names or group if name in group}:
            with Solving(RunOptions(tolerance=group_tolerance, jobs=jobs, cache=False), progress) as solving:
                for plan, cases in solving.start([benchmark.plan(name) for name, benchmark in chosen.items()]):
                    rows[plan.part.name] = _verified(plan.part.name, chosen[plan.part.name], cases["case"])
    return [rows[name] for name in dict.fromkeys(names or every)]


def _verified(name: str, benchmark: Benchmark, solved: Solved) -> Verified:
    ours, estimate, state = benchmark.read(solved)
    error = None if benchmark.known is None else ours / benchmark.known - 1
    allowed = min(benchmark.most_error, max(2 * estimate + benchmark.uncertainty, _NEGLIGIBLE))
    lowest, highest = benchmark.band or (-allowed, allowed)
    passed = lowest <= (error or 0) <= highest and (state == benchmark.state or bool(benchmark.band))
    return Verified(name, benchmark.known, ours, benchmark.unit, error, estimate, state, solved.unknowns, passed)


def verification_grid(rows: Sequence[Verified]) -> Grid:
    headings = ("benchmark", "known", "ours", "error", "our estimate", "DOF", "state", "result")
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
