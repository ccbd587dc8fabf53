"""A result as a notebook shows it."""

from collections.abc import Iterable
from html import escape
from typing import Self

from .result import Result
from .tables import check_grid
from .wording import caveats, verdict


def _row(tag: str, cells: Iterable[str], style: str = "") -> str:
    return f'<tr style="{style}">' + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def as_html(result: Result) -> str:
    (word, sentence), grid = verdict(result), check_grid(result)
    lines = "<br>".join(map(escape, [sentence, *caveats(result.warnings, result.not_assessed)]))
    rows = (_row("td", row, "color: #b3261e" * (k in grid.flagged)) for k, row in enumerate(grid.rows))
    return f"<p><b>{word}: {escape(result.name)}</b><br>{lines}</p><table>{_row('th', grid.headings)}{''.join(rows)}</table>"


class NotebookResult(Result):
    """What the public API returns. It is a subclass because the tables import `Result`, which cannot import them."""

    @classmethod
    def of(cls, result: Result) -> Self:
        return cls(**vars(result))

    def __eq__(self, other: object) -> bool:
        """A dataclass by itself equals only its exact class."""
        return vars(self) == vars(other) if isinstance(other, Result) else NotImplemented

    def _repr_html_(self) -> str:
        return as_html(self)
