"""Results as terminal tables, with the verdict first."""

import shutil
import sys
from collections.abc import Iterable, Sequence

from ..design.machines import schema_of
from .result import Result
from .tables import (
    Grid,
    case_grids,
    check_grid,
    combination_grid,
    comparison_grid,
    extreme_grid,
    fatigue_grid,
    free_body_grid,
    joint_grid,
    limit_grid,
    machine_grid,
    notch_grid,
    part_grid,
    peak_grid,
    value_grid,
    weld_grid,
)
from .wording import advice_text, caveats, plain, verdict

_GAP = "   "


def print_grid(grid: Grid) -> None:
    """A pipe has no width, and lines that wrap are of no use to grep."""
    if not grid.rows:
        return
    rows = [[plain(cell) for cell in row] for row in (grid.headings, *grid.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if heading in grid.numeric else str.ljust for heading in grid.headings]
    lines = [
        _GAP.join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)).rstrip() for row in rows
    ]
    print_lines(["", grid.title], "bold")
    if sys.stdout.isatty() and max(map(len, lines)) > shutil.get_terminal_size().columns:
        _print_wrapped(grid, rows)
    else:
        print_lines([lines[0], "─" * max(map(len, lines))])
        for position, line in enumerate(lines[1:]):
            print_lines([line], "bold red" if position in grid.flagged else "")
    print_lines(grid.notes)


def _print_wrapped(grid: Grid, rows: Sequence[Sequence[str]]) -> None:
    """rich lays out a table many times slower than padding does, so it gets only those that do not fit."""
    from rich import box, get_console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading, shown in zip(grid.headings, rows[0], strict=True):
        table.add_column(Text(shown), justify="right" if heading in grid.numeric else "left", overflow="fold")
    for position, row in enumerate(rows[1:]):
        table.add_row(*map(Text, row), style="bold red" if position in grid.flagged else None)
    get_console().print(table)


def print_lines(lines: Iterable[str], style: str = "") -> None:
    for line in map(plain, lines):
        if style and sys.stdout.isatty():
            from rich import get_console

            get_console().out(line, style=style, highlight=False)
        else:
            print(line)


def print_warnings(warnings: Sequence[str]) -> None:
    print_lines([""] * bool(warnings) + [f"Warning: {warning}" for warning in warnings], "yellow")


def print_result(result: Result, with_values: bool = False) -> None:
    word, sentence = verdict(result)
    print_lines(
        [f"{word}: {result.name}"], "bold red" if not result.passed else "bold yellow" if result.draft else "bold green"
    )
    print_lines([sentence, *advice_text(result.advice)])
    print_lines(caveats(result.warnings, result.not_assessed), "yellow")
    grids = [
        check_grid(result),
        combination_grid(result),
        extreme_grid("Envelope", result.envelope),
        peak_grid(result),
        limit_grid(result),
        joint_grid(result),
        weld_grid(result),
        fatigue_grid(result),
        free_body_grid(result),
        machine_grid(result),
        comparison_grid(result.cases.values()),
        notch_grid(result.cases.values()),
    ]
    if with_values:
        grids.append(value_grid(result))
    for key, case in ((key, case) for key, case in result.cases.items() if not case.is_bounded or not case.check):
        # Sections that serve a comparison are in that table already.
        grids += case_grids(key, case, with_sections=not schema_of(result.machine).is_built_in, most_bolts=12)
    if not result.cases:
        grids.append(part_grid(result))
    for grid in grids:
        print_grid(grid)
    print_warnings(result.warnings)
    if result.folder:
        print_lines(["", f"Files: {result.folder}"])
