"""New data in an old text's layout. Only the statements whose values differ are touched.

The text is always made from the file as its user last wrote it, so a value that comes back leaves no trace.
"""

from typing import Any

import tomlkit

from ....design.errors import refusal
from .data import Data, Number, Steps, is_same, loads, matched, starts_with
from .statements import Statement, key_text, statements_of


def rewritten(layout: str, data: Data) -> str:
    old, has_line_end = loads(layout), layout.endswith("\n")
    if is_same(old, data):
        return layout
    # A commented-out header cannot come back if live keys stand below it: they would move into its table.
    for revives in (True, False):
        rewriter = _Rewriter(layout if has_line_end else layout + "\n", revives)
        rewriter.change((), old, data)
        text = rewriter.text()
        try:
            if is_same(loads(text), data):
                return text if has_line_end else text.removesuffix("\n")
        except ValueError:
            continue
    raise refusal("", "this change does not fit the layout of the design file", "Make it in a text editor")


def value_text(value: Any) -> str:
    if isinstance(value, Number):
        return str(value)
    if isinstance(value, dict):
        pairs = ", ".join(f"{key_text((name,))} = {value_text(item)}" for name, item in value.items())
        return f"{{ {pairs} }}" if value else "{}"
    if _is_list_of_tables(value) and len(value) > 1:
        return "[\n" + "".join(f"    {value_text(item)},\n" for item in value) + "]"
    if isinstance(value, list):
        return f"[{', '.join(map(value_text, value))}]"
    return tomlkit.item(value).as_string()


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _table_text(header: str, table: Data) -> str:
    return f"\n{header}\n" + "".join(f"{key_text((name,))} = {value_text(value)}\n" for name, value in table.items())


def _with_entries(source: str, old: list[Any], new: list[Any]) -> str:
    """A list that spans several lines keeps the comments of its entries."""
    array: Any = tomlkit.value(source)
    kept = matched(old, new)
    for position in sorted(set(range(len(old))) - set(kept.values()), reverse=True):
        del array[position]
    for k, entry in enumerate(new):
        if k not in kept:
            array.insert(k, tomlkit.value(value_text(entry)))
        elif not is_same(old[kept[k]], entry):
            array[k] = tomlkit.value(value_text(entry))
    return array.as_string()


class _Rewriter:
    """All places are those of the old data. With `revives`, a key that is commented out comes back on its own line."""

    def __init__(self, layout: str, revives: bool) -> None:
        self._statements, self._revives = [Statement(""), *statements_of(layout)], revives
        self._new_tables: list[str] = []
        self._headless: dict[Steps, Data] = {}  # new keys of tables that have no header yet

    def text(self) -> str:
        old = [each.text + "".join(each.following) for each in self._statements]
        headed = [_table_text(f"[{key_text(steps)}]", table) for steps, table in self._headless.items()]
        return "".join([*old, *headed, *self._new_tables])

    def _under(self, steps: Steps) -> list[Statement]:
        return [each for each in self._statements if each.is_live and starts_with(each.steps or (), steps)]

    def change(self, steps: Steps, old: Any, new: Any) -> None:
        if is_same(old, new):
            return
        own = next((each for each in self._under(steps) if each.steps == steps), None)
        if new is None:
            self._remove(steps)
        elif old is None:
            self._add(steps, new)
        elif own and not own.is_header:
            self._replace(own, old, new)
        elif isinstance(old, dict) and isinstance(new, dict) and (new or own):
            # What is new comes first, while the keys that it may follow are still there.
            for name in new | old:
                self.change((*steps, name), old.get(name), new.get(name))
        elif isinstance(old, list) and _is_list_of_tables(new):
            self._change_tables(steps, old, list(new))
        else:
            self._remove(steps)
            self._add(steps, new)

    def _replace(self, statement: Statement, old: Any, new: Any) -> None:
        before, source, rest = statement.pieces()
        has_lines = "#" in source and "\n" in source and isinstance(old, list) and isinstance(new, list)
        value = _with_entries(source, old, new) if has_lines else value_text(new)
        statement.text, statement.is_commented_out = before + value + rest, False

    def _remove(self, steps: Steps) -> None:
        """If any of its lines has a comment, they stay as comments."""
        statements = self._under(steps)
        stays = any("#" in each.text for each in statements)
        for each in statements:
            each.text = "".join(f"# {line}\n" for line in each.text.split("\n")[:-1]) if stays else ""
            each.steps = None

    def _change_tables(self, steps: Steps, old: list[Data], new: list[Data]) -> None:
        kept, header = matched(old, new), f"[[{key_text(steps)}]]"
        ends = [self._under((*steps, k))[-1] for k in range(len(old))]
        first = self._under(steps)[0]
        last = self._statements[next(k for k, each in enumerate(self._statements) if each is first) - 1]
        for k, entry in enumerate(new):
            if k in kept:
                self.change((*steps, kept[k]), old[kept[k]], entry)
                last = ends[kept[k]]
            else:
                last.following.append(_table_text(header, entry))
        for position in set(range(len(old))) - set(kept.values()):
            self._remove((*steps, position))

    def _add(self, steps: Steps, value: Any) -> None:
        if self._revive(steps, value):
            return
        if isinstance(value, dict) and (len(steps) == 1 or steps[:-1] == ("part",) and steps[-1] != "material"):
            self._new_tables.append(_table_text(f"[{key_text(steps)}]", value))
        elif len(steps) == 1 and _is_list_of_tables(value):
            self._new_tables += [_table_text(f"[[{key_text(steps)}]]", entry) for entry in value]
        elif neighbours := [each for each in self._under(steps[:-1]) if starts_with(steps[:-1], each.table)]:
            last = neighbours[-1]
            line = f"{key_text(steps[len(last.table) :])} = {value_text(value)}\n"
            # A key must come before any table that is added at the same place.
            last.following.insert(sum(not text.startswith("\n") for text in last.following), line)
        else:  # a table that has only had tables in it
            self._headless.setdefault(steps[:-1], {})[steps[-1]] = value

    def _revive(self, steps: Steps, value: Any) -> bool:
        found = [each for each in self._statements if each.is_commented_out and each.steps == steps]
        if not (self._revives and found) or (found[-1].is_header and not isinstance(value, dict)):
            return False
        statement = found[-1]
        if statement.is_header:
            statement.text, statement.is_commented_out = statement.source, False
            for name, item in value.items():
                self._add((*steps, name), item)
        else:
            self._replace(statement, None, value)
        return True
