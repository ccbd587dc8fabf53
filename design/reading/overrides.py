"""`--set KEY=VALUE`: changes to a design file's data, and to its text with the comments kept."""

import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ..catalogues.grade_names import grade_of
from ..errors import refusal

Settings = Mapping[str, Any] | Iterable[str] | None

_IN_PLACE_OF = {"shackle": "pin", "shackle.wll": "pin", "load.side_load": "load.side_angle"}


def split_setting(setting: str, option: str = "--set") -> tuple[str, str]:
    key, equals, value = setting.partition("=")
    if not equals or not key.strip():
        raise refusal(option, f'"{setting}" is not KEY=VALUE', f'Write it like {option} "load.rated=20 t"')
    return key.strip(), value.strip()


def as_mapping(settings: Settings) -> dict[str, Any]:
    if isinstance(settings, Mapping):
        return {str(key): value for key, value in settings.items()}
    return dict(split_setting(setting) for setting in ([settings] if isinstance(settings, str) else settings or ()))


def apply(data: Any, changes: Mapping[str, Any], parse_float: Callable[[str], Any] = float) -> None:
    """Set each dotted key in `data`, which is plain TOML data or a tomlkit document."""
    for key, value in changes.items():
        steps = re.sub(r"\[(\d+)\]", r".\1", key).split(".")
        forget_replaced(data, key, changes)
        table = data
        for depth, step in enumerate(steps[:-1]):
            slot = _slot(table, step, key)
            if isinstance(table, dict) and slot not in table:
                table[slot] = {}
            elif _is_material(steps[: depth + 1]) and isinstance(table[slot], str):
                table[slot] = {"name": str(table[slot])}
            table = table[slot]
        slot = _slot(table, steps[-1], key)
        if slot == "name" and _is_material(steps[:-1]):
            _forget_other_grade(table, str(_typed(value, True)), key.removesuffix("name"), changes)
        table[slot] = _typed(value, is_free_text(key), parse_float)


def is_free_text(key: str) -> bool:
    return key.rpartition(".")[2] == "name" or key.startswith("project.")


def forget_replaced(data: Any, key: str, changes: Mapping[str, Any]) -> None:
    """A change cannot take a key out of the file, so one that stands in place of another does it."""
    replaced = _IN_PLACE_OF.get(key)
    if replaced and not any(f"{other}.".startswith(f"{replaced}.") for other in changes):
        table, _, name = replaced.rpartition(".")
        if isinstance(parent := data.get(table) if table else data, dict):
            parent.pop(name, None)


def _is_material(steps: Sequence[str]) -> bool:
    return list(steps[-1:]) == ["material"] or list(steps[-2:-1]) == ["materials"]


def _forget_other_grade(material: Any, name: str, prefix: str, changes: Mapping[str, Any]) -> None:
    """The file's values were for the old name, so another grade of the catalogue brings its own."""
    if (grade := grade_of(name)) and grade is not grade_of(str(material.get("name", ""))):
        for key in [key for key in material if key != "name" and prefix + key not in changes]:
            del material[key]


def _slot(table: Any, step: str, key: str) -> Any:
    if isinstance(table, dict):
        return step
    if not isinstance(table, list):
        raise refusal(key, f'"{step}" is not inside a table', "Check the key")
    if not step.isdecimal() or int(step) >= len(table):
        raise refusal(key, f'the list has no entry "{step}"', f"Use a position from 0 to {len(table) - 1}")
    return int(step)


def _typed(value: Any, is_name: bool, parse_float: Callable[[str], Any] = float) -> Any:
    """A number, list or table where the text is one in TOML; otherwise the text itself."""
    if not isinstance(value, str):
        return value
    try:
        parsed = tomllib.loads(f"value = {value}", parse_float=parse_float)["value"]
    except (ValueError, RecursionError):
        return value
    return value if is_name and not isinstance(parsed, str) else parsed


def rewrite(text: str, changes: Mapping[str, Any]) -> str:
    if not changes:
        return text
    import tomlkit

    document = tomlkit.parse(text)
    apply(document, changes)
    return tomlkit.dumps(document)
