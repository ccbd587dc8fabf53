"""Tables of variants, as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import refusal, suggest
from ..units import parse_unit, split_quantity, tidy
from .overrides import is_free_text
from .text import adding_to_errors, read_text, without_code_fence
from .thousands import clash_with_decimal_commas, has_decimal_commas
from .totals import ends_in_a_sum, total_label

_KEY = re.compile(r"[a-z_]\w+(?:\.[\w-]+|\[\d+\])+|name", re.I)
_HEADING = re.compile(r"(.*?)(?:\s*[\[(](\D[^\])]*)[\])])?", re.S)
_BARE_NUMBER = re.compile(r"[+-]?[\d.,][\d.,' /-]*(?:[eE][+-]?\d+)?")
_MARKDOWN_RULE = re.compile(r"^[ |:]*-[ :-]*\|[ |:-]*$", re.M)


@dataclass(frozen=True)
class Variant:
    """`fault` says why a spreadsheet's row could not be read, and `origins` has the file of each key that is from one.

    `warnings` are about how the variants were read, all together.
    """

    changes: dict[str, str]
    fault: str = ""
    origins: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Column:
    """One that is headed by a design key."""

    key: str
    unit: str

    def value(self, cell: str) -> str:
        if is_free_text(self.key):
            return cell
        return f"{tidy(cell)} {self.unit}" if self.gives_its_unit_to(cell) else tidy(cell)

    def gives_its_unit_to(self, cell: str) -> bool:
        return bool(self.unit and not self.holds_names and _BARE_NUMBER.fullmatch(tidy(cell)))

    @property
    def holds_names(self) -> bool:
        return is_free_text(self.key) or self.key.endswith("material")  # such as 1.0577


def read_variants(path: Path, keys: Iterable[str] = ()) -> list[Variant]:
    """`keys` are those in the design file, whose spelling a heading takes. An empty cell keeps the design's own value."""
    known = {key.casefold(): key for key in keys}
    text, warnings = read_text(path, 'save it as UTF-8 (in Excel, as "CSV UTF-8")')
    with adding_to_errors(warnings):
        return _variants_in(text, path, known, warnings)


def _variants_in(text: str, path: Path, known: dict[str, str], warnings: tuple[str, ...]) -> list[Variant]:
    heads, *rows = _table(text, path, known)
    columns, heading_rows = _key_columns(heads, known, path), [heads]
    if rows and (units := _units_in(rows[0], columns)):
        columns = {k: replace(column, unit=units.get(k) or column.unit) for k, column in columns.items()}
        heading_rows.append(rows[0])
    rows = [row for row in rows if row not in heading_rows]
    _require_one_table(rows, columns, known, path)
    warnings += tuple(_about_totals(rows, columns, path))
    rows = [row for row in rows if not total_label(row)]
    if not rows or not columns:
        remedy = "Head each column with a key, such as load.rated, and put a variant in each row below"
        raise refusal("", "holds no variants", remedy, str(path))
    others = _remark_columns(heads, columns)
    for k in others:
        _require_remarks(heads[k], [_cell(row, k) for row in rows], known, path)
    for k, column in columns.items():
        _require_known_unit(column, [_cell(row, k) for row in rows], path)
    variants = [replace(_variant(row, columns, others, path), warnings=warnings) for row in rows]
    return _with_one_decimal_mark(variants, [column.key for column in columns.values() if not column.holds_names])


def _with_one_decimal_mark(variants: list[Variant], keys: Sequence[str]) -> list[Variant]:
    """In a table with decimal commas, a row with a number such as 2.500 gets a fault: it may be 2500 or 2,5."""
    if not has_decimal_commas(variant.changes.get(key, "") for variant in variants for key in keys):
        return variants

    def fault(variant: Variant) -> str:
        clashes = {key: clash_with_decimal_commas(variant.changes.get(key, "")) for key in keys}
        return variant.fault or "; ".join(f"{key}: {clash}" for key, clash in clashes.items() if clash)

    return [replace(variant, fault=fault(variant)) for variant in variants]


def _variant(row: Sequence[str], columns: dict[int, _Column], others: dict[int, str], path: Path) -> Variant:
    changes = {column.key: column.value(cell) for k, column in columns.items() if (cell := _cell(row, k))}
    is_torn = any(cell for k, cell in enumerate(row) if k not in columns and k not in others)
    fault = f"{path.name}: this row has a cell without a key above it. Put a value with a comma in quotation marks"
    origins = {column.key: str(path) for column in columns.values()}
    return Variant(changes, fault * is_torn, origins, {head: _cell(row, k) for k, head in others.items()})


def _is_key(name: str, known: dict[str, str]) -> bool:
    return bool(_KEY.fullmatch(name)) or name.casefold() in known


def _key_columns(heads: Sequence[str], known: dict[str, str], path: Path) -> dict[int, _Column]:
    columns = {
        k: _Column(known.get(name.casefold()) or name.lower(), unit)
        for k, (name, unit) in enumerate(map(_split, heads))
        if _is_key(name, known)
    }
    keys = [column.key for column in columns.values()]
    if twice := [key for key in keys if keys.count(key) > 1]:
        raise refusal(twice[0], "heads two columns", "Keep one", str(path))
    return columns


def _remark_columns(heads: Sequence[str], columns: dict[int, _Column]) -> dict[int, str]:
    """A heading that comes again is numbered, or its cells would replace those of the first."""
    others = {k: head for k, head in enumerate(heads) if head and k not in columns}
    return {k: f"{head} ({count})" if (count := heads[: k + 1].count(head)) > 1 else head for k, head in others.items()}


def _units_in(row: Sequence[str], columns: dict[int, _Column]) -> dict[int, str]:
    """Nothing unless it is a row of units. A variant may well be named "L" or "Bar", so names do not count."""
    units = {k: tidy(_cell(row, k)).strip("[]()-") for k, column in columns.items() if not is_free_text(column.key)}
    return units if _is_units(list(units.values())) else {}


def _require_one_table(
    rows: Sequence[Sequence[str]], columns: dict[int, _Column], known: dict[str, str], path: Path
) -> None:
    """The rows below other headings or units would be read under the first."""
    keys = {key.casefold() for key in (*known, *(column.key for column in columns.values()))} - {"name"}
    for row in rows:
        cells = [_cell(row, k) for k, column in columns.items() if not is_free_text(column.key)]
        if _units_in(row, columns) or any(_split(cell)[0].casefold() in keys for cell in cells):
            cause = f"has a second row of headings or units ({', '.join(filter(None, cells))})"
            raise refusal("", cause, "Put each table in a file of its own", str(path))


def _about_totals(rows: Sequence[Sequence[str]], columns: dict[int, _Column], path: Path) -> Iterator[str]:
    for label in dict.fromkeys(filter(None, map(total_label, rows))):
        yield f'{path.name}: a row that starts with "{label}" was left out as a total. If it is a variant, rename it.'
    kept = [row for row in rows if not total_label(row)]
    if ends_in_a_sum([[_cell(row, k) for row in kept] for k in columns]):
        yield f"{path.name}: the last row is the sum of those above it, and was run as a variant. If it is a total, delete it."


def _require_known_unit(column: _Column, cells: Sequence[str], path: Path) -> None:
    """It would spoil every row, so it is refused at once."""
    if any(map(column.gives_its_unit_to, cells)):
        try:
            parse_unit(column.unit)
        except ValueError as error:
            cause, _, hint = str(error).partition(". ")
            remedy = hint or "Correct it, or leave it out for a plain number"
            raise refusal(column.key, f"in its heading, {cause}", remedy, str(path)) from None


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _split(head: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(tidy(head))
    assert match
    return match[1], (match[2] or "").strip("-")


def _table(text: str, path: Path, known: dict[str, str]) -> list[list[str]]:
    """From the row of headings on. That is the first with the most keys, by the delimiter that gives the most."""
    text, tables = _MARKDOWN_RULE.sub("", without_code_fence(text)).lstrip("\n"), []
    if declared := re.match(r'"?sep=(.)"?\n', text):
        text = text[declared.end() :]
    tables_known, failure = {key.partition(".")[0] for key in known}, None

    def score(row: list[str]) -> float:
        names = [name.casefold() for name, _ in map(_split, row) if _is_key(name, known)]
        return sum(1 if name.partition(".")[0] in tables_known and "." in name else 0.01 for name in names)

    for delimiter in declared[1] if declared else ";\t,|":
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
