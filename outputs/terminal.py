"""Results as terminal tables, with the verdict first."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from .result import Result
from .tables import Grid, case_grids, check_grid, comparison_grid, notch_grid, part_grid, peak_grid, value_grid
from .wording import plain, verdict


def _console() -> Console:
    console = Console(highlight=False)
    # A pipe has no width, and lines that wrap are of no use to grep.
    return console if console.is_terminal else Console(highlight=False, width=200)


def print_grid(grid: Grid) -> None:
    if not grid.rows:
        return
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in grid.headings:
        table.add_column(Text(plain(heading)), justify="right" if heading in grid.numeric else "left", overflow="fold")
    for position, row in enumerate(grid.rows):
        table.add_row(*(Text(plain(cell)) for cell in row), style="bold red" if position in grid.flagged else None)
    console = _console()
    console.print(Text(f"\n{plain(grid.title)}", "bold"))
    console.print(table)
    print_lines(grid.notes)


def print_lines(lines: Iterable[str], style: str = "") -> None:
    for line in lines:
        _console().print(Text(plain(line), style), soft_wrap=True)


def print_warnings(warnings: Sequence[str]) -> None:
    print_lines([""] * bool(warnings) + [f"Warning: {warning}" for warning in warnings], "yellow")


def print_result(result: Result, with_values: bool = False) -> None:
    word, sentence = verdict(result)
    print_lines(
        [f"{word}: {result.name}"], "bold red" if not result.passed else "bold yellow" if result.draft else "bold green"
    )
    print_lines([sentence])
    grids = [
        check_grid(result),
        peak_grid(result),
        comparison_grid(result.cases.values()),
        notch_grid(result.cases.values()),
    ]
    if with_values:
        grids.append(value_grid(result))
    for key, case in result.cases.items():
        # Sections that serve a comparison are in that table already.
        grids += case_grids(key, case, with_sections=result.machine == "part")
    if not result.cases:
        grids.append(part_grid(result))
    for grid in grids:
        print_grid(grid)
    print_warnings(result.warnings)
    if result.folder:
        print_lines(["", f"Files: {result.folder}"])
