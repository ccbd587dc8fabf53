"""A run's progress on a terminal: a line for each part, with its round and its error so far."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ...outputs.wording import plain
from ..stages.options import Progress
from .reply import progress

# How many rounds a part needs is not known, so each mesh takes this share of the way that is left to the
# collapse and stability checks.
_PER_MESH, _AT_LIMIT_CHECKS = 0.4, 0.8


@contextmanager
def progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield progress
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(20),
        bars.TextColumn("{task.fields[state]}", markup=False),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as shown:
        tasks = {}

        def tell(message: str) -> None:
            if not (
                match := re.fullmatch(r"(\w+): ((mesh|collapse and stability) (\d+),.*|done|unchanged.*)", message)
            ):
                return shown.console.out(plain(message), highlight=False)
            part, state, stage, number = match.groups()
            tasks[part] = tasks[part] if part in tasks else shown.add_task(part, total=1, state="")
            done = (
                1.0
                if not stage
                else _AT_LIMIT_CHECKS * (1 - (1 - _PER_MESH) ** int(number))
                if stage == "mesh"
                else _AT_LIMIT_CHECKS
            )
            shown.update(tasks[part], completed=done, state=state)

        yield tell
