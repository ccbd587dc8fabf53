"""Changes to a design file's text, which keep its comments."""

from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.items import AoT

from ...design.errors import refusal
from ...design.reading import overrides


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        (table := tomlkit.inline_table()).update({key: _inline(item) for key, item in value.items()})
        return table
    return value


def _parent(document: Any, steps: list[Any]) -> Any:
    for step in steps[:-1]:
        document = document[int(step)] if isinstance(document, list) else document.setdefault(step, tomlkit.table())
    return document


def edited(text: str, edit: Mapping[str, Any]) -> str:
    """`set` has dotted keys as `--set` takes them, and an empty value leaves the key out.

    `put`, `append` and `remove` list paths, each with its value, so that a face's name may hold a point.
    """
    document = tomlkit.parse(text)
    try:
        for key, value in edit.get("set", {}).items():
            if str(value).strip():
                overrides.apply(document, {key: str(value)})
            else:
                _remove(document, key.split("."))
        for steps, value in edit.get("put", []):
            _parent(document, steps)[steps[-1]] = _inline(value)
        for steps, value in edit.get("append", []):
            items = _parent(document, steps).setdefault(steps[-1], tomlkit.array() if len(steps) > 1 else tomlkit.aot())
            items.append(value if isinstance(items, AoT) else _inline(value))
        for steps in edit.get("remove", []):
            _remove(document, steps)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise refusal("", f"this change does not fit the design ({error})", "Reload the page") from None
    return tomlkit.dumps(document)


def _remove(document: Any, steps: list[Any]) -> None:
    """A table that it leaves empty goes too."""
    parent = _parent(document, steps)
    if isinstance(parent, list):
        del parent[int(steps[-1])]
    else:
        parent.pop(steps[-1], None)
        if not parent and len(steps) > 1:
            _remove(document, steps[:-1])
