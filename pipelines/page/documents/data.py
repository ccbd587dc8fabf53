"""A design file's data as plain dicts and lists: finding, comparing and merging its values."""

import tomllib
from collections.abc import Iterable, Iterator
from typing import Any

Steps = tuple[Any, ...]  # to a value: names in tables, and positions in lists
Data = dict[str, Any]


class Number(str):
    """A float as it was typed, so that 1e6 and 2.50 stay as they are."""


def loads(text: str) -> Data:
    return tomllib.loads(text, parse_float=Number)


def dotted(steps: Steps) -> str:
    return ".".join(map(str, steps))


def starts_with(steps: Steps, start: Steps) -> bool:
    return steps[: len(start)] == start


def value_at(data: Any, steps: Steps) -> Any:
    """None where there is none, which TOML cannot mean otherwise."""
    for step in steps:
        if isinstance(data, dict):
            data = data.get(step)
        elif isinstance(data, list) and isinstance(step, int) and 0 <= step < len(data):
            data = data[step]
        else:
            return None
    return data


def differences(old: Any, new: Any, steps: Steps = ()) -> Iterator[Steps]:
    """Where they differ. A list that has lost entries differs as a whole, since its positions have changed meaning."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from differences(old.get(name), new.get(name), (*steps, name))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, (*steps, k))
    elif isinstance(old, list) and isinstance(new, list) and len(new) > len(old) and is_same(old, new[: len(old)]):
        yield from ((*steps, k) for k in range(len(old), len(new)))
    elif type(old) is not type(new) or old != new:
        yield steps


def is_same(first: Any, second: Any) -> bool:
    """Stricter than ==, to which true is 1."""
    return next(differences(first, second), None) is None


def merged(base: Any, ours: Any, theirs: Any, clashes: list[Steps], steps: Steps = ()) -> Any:
    """Both sides' changes to `base`. Where both changed one value, theirs stands and `clashes` gets its place."""
    if is_same(ours, base) or is_same(ours, theirs):
        return theirs
    if is_same(theirs, base):
        return ours
    sides = base, ours, theirs
    if isinstance(ours, dict) and isinstance(theirs, dict) and isinstance(base or {}, dict):
        values = {
            name: merged(value_at(base, (name,)), ours.get(name), theirs.get(name), clashes, (*steps, name))
            for name in theirs | ours
        }
        return {name: value for name, value in values.items() if value is not None}
    if all(isinstance(side, list) for side in sides) and _identities(base) == _identities(ours) == _identities(theirs):
        return [merged(base[k], ours[k], theirs[k], clashes, (*steps, k)) for k in range(len(base))]
    clashes.append(steps)
    return theirs


def _identities(entries: Iterable[Any]) -> list[Any]:
    """What tells a list's entries apart. Lists are merged by position only if no side has moved any."""
    names = "name", "face", "kind", "solids"
    return [[entry.get(name) for name in names] if isinstance(entry, dict) else entry for entry in entries]


def matched(old: list[Any], new: list[Any]) -> dict[int, int]:
    """The old position of each new entry that has one: the pairing, in order, that keeps the most values."""
    best: dict[tuple[int, int], tuple[float, dict[int, int]]] = {}
    nothing: tuple[float, dict[int, int]] = (0.0, {})
    for i, before in enumerate(old):
        for j, after in enumerate(new):
            score, pairs = best.get((i - 1, j - 1), nothing)
            paired = score + 1 / (1 + len(list(differences(before, after)))), pairs | {j: i}
            choices = best.get((i - 1, j), nothing), best.get((i, j - 1), nothing), paired
            best[i, j] = max(choices, key=lambda choice: choice[0])
    return best.get((len(old) - 1, len(new) - 1), nothing)[1]
