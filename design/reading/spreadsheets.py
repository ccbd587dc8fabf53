"""Tables of variants, as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import refusal, suggest
from ..units import parse_unit, split_quantity, tidy
from .text import read_text

_KEY = re.compile(r"[a-z_]\w+(?:\.[\w-]+|\[\d+\])+|name", re.I)
_HEADING = re.compile(r"(.*?)(?:\s*[\[(](\D[^\])]*)[\])])?", re.S)


@dataclass(frozen=True)
class Variant:
    """`fault` says why a spreadsheet's row could not be read, and `origins` has the file of each key that is from one."""

    changes: dict[str, str]
    fault: str = ""
    origins: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)


def read_variants(path: Path, keys: Iterable[str] = ()) -> list[Variant]:
    """`keys` are those in the design file, whose spelling a heading takes. An empty cell keeps the design's own value."""
    known = {key.casefold(): key for key in keys}
    heads, *rows = _table(path, known)
    names, units = (list(column) for column in zip(*map(_split, heads), strict=True))
    column_keys = {
        k: known.get(name.casefold()) or str(name).lower() for k, name in enumerate(names) if _KEY.fullmatch(name)
    }
    if rows and _is_units(cells := [_cell(rows[0], k).strip("[]()-–") for k in column_keys]):
        for k, unit in zip(column_keys, cells, strict=True):
            units[k] = unit or units[k]
        del rows[0]
    if not rows or not column_keys:
        remedy = "Head each column with a key, such as load.rated, and put a variant in each row below"
        raise refusal("", "holds no variants", remedy, str(path))
    if twice := [key for key in column_keys.values() if list(column_keys.values()).count(key) > 1]:
        raise refusal(twice[0], "heads two columns", "Keep one", str(path))
    others = {k: head for k, head in enumerate(heads) if head and k not in column_keys}
    for k, head in others.items():
        _require_remarks(head, [_cell(row, k) for row in rows], known, path)
    variants = []
    for row in rows:
        cells = {k: cell for k in column_keys if (cell := _cell(row, k))}
        cells = {k: cell if column_keys[k].endswith("name") else tidy(cell) for k, cell in cells.items()}
        changes = {
            column_keys[k]: f"{cell} {units[k]}" if units[k] and cell[-1].isdecimal() else cell
            for k, cell in cells.items()
        }
        remarks = {head: _cell(row, k) for k, head in others.items()}
        is_torn = any(cell for k, cell in enumerate(row) if k not in column_keys and k not in others)
        fault = f"{path.name}: this row has a cell without a key above it. Put a value with a comma in quotation marks"
        variants.append(Variant(changes, fault * is_torn, dict.fromkeys(column_keys.values(), str(path)), remarks))
    return variants


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _split(head: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(tidy(head))
    assert match
    return match[1], (match[2] or "").strip("-")


def _table(path: Path, known: dict[str, str]) -> list[list[str]]:
    """From the row of headings on. That is the first with the most keys, by the delimiter that gives the most."""
    text, tables = read_text(path)[0].lstrip("\n"), []
    if declared := re.match(r'"?sep=(.)"?\n', text):
        text = text[declared.end() :]
    tables_known, failure = {key.partition(".")[0] for key in known}, None

    def score(row: list[str]) -> float:
        names = [name.casefold() for name, _ in map(_split, row) if _KEY.fullmatch(name)]
        return sum(1 if name.partition(".")[0] in tables_known and "." in name else 0.01 for name in names)

    for delimiter in declared[1] if declared else ";\t,":
        try:
            reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
            rows = [cells for row in reader if any(cells := [cell.strip() for cell in row])] or [[""]]
        except (csv.Error, ValueError) as error:
            failure = error
            continue
        tables.append(rows[max(range(min(len(rows), 30)), key=lambda k: score(rows[k])) :])
    best = max(tables, key=lambda rows: (score(rows[0]), len(rows[0])), default=[[""]])
    if failure and not score(best[0]):
        raise refusal("", f"is not valid CSV ({failure})", "Check its quotation marks", str(path))
    return best


def _is_units(cells: Sequence[str]) -> bool:
    try:
        return any(cells) and all(not cell[0].isdecimal() and parse_unit(tidy(cell)) for cell in cells if cell)
    except ValueError:
        return False


def _require_remarks(head: str, cells: Sequence[str], known: dict[str, str], path: Path) -> None:
    """A column that was meant to change the design must not pass for remarks."""

    def is_quantity(cell: str) -> bool:
        try:
            return _is_units([split_quantity(cell)[1]])
        except ValueError:
            return False

    name, unit = _split(head)
    spelled = re.sub(r"\W+", "_", name.casefold())
    meant = [key for folded, key in known.items() if f"_{folded.replace('.', '_')}".endswith(f"_{spelled}")]
    if meant or _is_units([unit]) or (any(cells) and all(map(is_quantity, filter(None, cells)))):
        remedy = (
            f'Did you mean "{meant[0]}"?' if meant else suggest(name, known.values()) if known else "Head it with one"
        )
        raise refusal(head, "is not a design key, but its column looks like values", remedy, str(path))
