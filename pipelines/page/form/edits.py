"""The edits that the page sends. Each names a place in the design, and gives new data without touching the old."""

import copy
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from ....design.catalogues.grade_names import grade_of
from ....design.catalogues.threads import COARSE_PITCHES, SECOND_CHOICE
from ....design.errors import refusal
from ....design.formulas.parsing import NAME
from ....design.formulas.renaming import with_symbol_renamed
from ....design.formulas.tables import is_expression
from ....design.reading.overrides import forget_replaced, is_free_text
from ....design.schema import Spec
from ..documents.data import Data, Steps, dotted, value_at
from .catalogues import is_material
from .fields import is_free_number, unit_for
from .keys import Key, Shape, key_at, key_of_kind, keys_for_kind
from .labels import entry_noun
from .typed import list_of, text_of, unit_in, value_of

_ONE_OF = {
    "welds": ("throat", "leg"),
    "bolts": ("preload", "torque"),
    "faces": ("select", "near", "named", "diameter"),
    "supports": ("to", "length"),
}
_TEXTS = "face", "holes", "class", "solid", "note", "of", "select", "id", "title", "formula", "unit"
_STARTS: dict[str, Any] = {
    "probes": [0, 0, 0],
    "sections": {"at": [0, 0, 0], "normal": "z"},
    "materials": {"name": "S355"},
    "welds": {"kind": "fillet"},
    "bolts": {"class": "8.8"},
    "joints": {"kind": "contact"},
    "expect": {"of": "peak"},
    "limits": {"of": "max_displacement"},
    "inputs": "100 mm",
    "formulas": {},
    "combinations": {},
    "factors": 1,
    "travel": "0..1000 mm",
}
_GRAVITY = [0, 0, "-9.81 m/s^2"]
_SAME_LOAD = {"bearing": "force"}  # a force on a face is one load, however it is spread


def unused_name(stem: str, taken: Collection[Any], joint: str = "-") -> str:
    return next(name for k in count(1) if (name := f"{stem}{joint}{k}") not in taken)


@dataclass
class Editor:
    """Changes its own copy of `data`. `seen` is the data that the user saw, and `assumed` goes by dotted key."""

    schema: type[Spec]
    data: Data
    seen: Data
    assumed: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.data = copy.deepcopy(self.data)

    def _key(self, steps: Steps) -> Key:
        return key_of_kind(key_at(self.schema, steps), steps[-1:] and steps[-1], value_at(self.data, steps[:-1]))

    def set(self, steps: Steps, text: str, box: int = 0) -> None:
        """`box` is the position in a vector or a pair. An empty text leaves the key out."""
        key, old = self._key(steps), value_at(self.data, steps)
        if is_material(key, steps):
            return self._set_material(steps if key.table else steps[:-1], text.strip())
        value = self._value(steps, key, text.strip(), box)
        if steps[::2] in (("cases", "name"), ("combinations", "name")) and len(steps) == 3 and value:
            self._rename_case(old, value)
        if value is None:
            return self.remove(steps)
        self._put(steps, value)
        self._forget_others(steps)

    def _value(self, steps: Steps, key: Key, text: str, box: int) -> Any:
        old, seen = value_at(self.data, steps), value_at(self.seen, steps)
        if key.shape == Shape.VECTOR:
            vector = list(old) if isinstance(old, list) and len(old) == 3 else [0, 0, 0]
            unit = unit_in(value_at(seen, (box,))) or unit_for(key, seen)
            vector[box] = value_of(text, "" if text == "0" else unit) if text else 0
            return vector if text or any(vector) else None
        if key.shape == Shape.PAIR and text != "all":
            pair = [*old, "", ""][:2] if isinstance(old, list) else ["", ""]
            pair[box] = text
            return pair if any(pair) else None
        if not text or (key.shape == Shape.FLAG and text == text_of(key.default) and seen is None):
            return None
        if key.shape in (Shape.LIST, Shape.DIRECTION):
            return list_of(text, key)
        if not is_free_number(steps) and (is_free_text(dotted(steps)) or steps[-1] in _TEXTS):
            return text
        if steps[:2] == ("part", "parameters") and (text.startswith("[") or isinstance(seen, list)):
            return value if isinstance(value := value_of(text), list) else list_of(text, key)
        return value_of(text, unit_for(key, self.assumed.get(dotted(steps)) if seen is None else seen))

    def _set_material(self, steps: Steps, name: str) -> None:
        """Own values belong to the old name, so they go with it."""
        old = value_at(self.data, steps)
        is_defined = steps[0] == "materials"
        if name == text_of(old.get("name") if isinstance(old, dict) else old):
            return
        if not name and isinstance(old, dict):
            del old["name"]
        elif name or is_defined:
            self._put(steps, {"name": name} if is_defined else name)
        else:
            self.remove(steps)

    def _put(self, steps: Steps, value: Any) -> None:
        table: Any = self.data
        for k, step in enumerate(steps[:-1], 1):
            inner, key = value_at(table, (step,)), self._key(steps[:k])
            if key.shape == Shape.MATERIAL and not isinstance(inner, dict):
                table[step] = self._material_as_table(steps[:k], inner)
            elif inner is None and isinstance(table, dict) and key.shape != Shape.ENTRIES:
                table[step] = {}
            table = table[step]
        table[steps[-1]] = value

    def _material_as_table(self, steps: Steps, given: Any) -> Data:
        """One that the file leaves out starts as what was assumed for it."""
        usual = value_at(self.data, ("part", "material")) if steps[0] == "part" else self.assumed.get(dotted(steps))
        material = usual if given is None else given
        return dict(material) if isinstance(material, dict) else {} if material is None else {"name": material}

    def _forget_others(self, steps: Steps) -> None:
        """The keys that the new value takes the place of."""
        table = value_at(self.data, steps[:-1])
        forget_replaced(self.data, dotted(steps), {})
        rivals = _ONE_OF.get(dotted(steps[-3:-2]), ())
        if steps[-1] in rivals:
            for name in set(rivals) - {steps[-1]}:
                table.pop(name, None)
        is_of_springs = isinstance(value_at(table, ("stiffness",)), list)
        stale = {"stiffness"} if is_of_springs != (value_at(table, ("kind",)) == "elastic") else set()
        if steps[-1] == "kind" and (by_kind := keys_for_kind(self._key(steps[:-1]).table, table["kind"])):
            for name in set(table) - ({*by_kind[0], *by_kind[1]} - stale):
                del table[name]

    def remove(self, steps: Steps) -> None:
        """A table or a list that it leaves empty goes too, unless that is an entry, which has its own name or place."""
        parent, outer = value_at(self.data, steps[:-1]), steps[:-1]
        if value_at(self.data, steps) is None:
            return
        del parent[steps[-1]]
        if self._key(outer).shape == Shape.MATERIAL and list(parent) == ["name"] and outer[0] != "materials":
            was_table = isinstance(value_at(self.seen, outer), dict) and len(value_at(self.seen, outer)) == 1
            self._put(outer, parent if was_table else parent["name"])
        elif not parent and outer and not self._key(outer[:-1]).item:
            self.remove(outer)

    def add(self, steps: Steps, values: Any = None) -> Steps:
        """A new entry of a list or a named table, and its place."""
        key, entries = self._key(steps), value_at(self.data, steps)
        start = copy.deepcopy(_STARTS.get(steps[-1], {}) if steps[0] in _STARTS or steps[0] == "cases" else {})
        entry = start | (values or {}) if isinstance(start, dict) else values or start
        noun = "bolts" if steps == ("bolts",) else entry_noun(steps).split()[-1]
        if key.shape == Shape.NAMED:
            self._put(place := (*steps, self._new_name(steps, noun, entries or ())), entry)
            return place
        entries = list(entries or ())
        if steps == ("combinations",):
            entry["factors"] = dict.fromkeys(self._case_names(), 1)
        if steps[-1] in ("cases", "welds", "bolts", "fatigue", "combinations", "limits"):
            entry = {"name": unused_name(noun, [value_at(each, ("name",)) for each in entries])} | entry
        if steps == ("fatigue",) and (first := value_at(self.data, ("cases", 0, "name"))):
            entry["between"] = ["none", first]
        self._put(steps, [*entries, entry])
        return (*steps, len(entries))

    def _case_names(self) -> list[str]:
        return [text_of(value_at(case, ("name",))) for case in self.data.get("cases", ())]

    def _new_name(self, steps: Steps, noun: str, taken: Collection[str]) -> str:
        """A factor is of a case, and a travel of an input. A symbol cannot have a hyphen."""
        known = {"factors": self._case_names(), "travel": self.data.get("inputs", ())}.get(steps[-1], ())
        name = next((name for name in known if name not in taken), "")
        return name or unused_name(noun, taken, "_" if steps == ("inputs",) else "-")

    def attach(self, steps: Steps, kind: str, face: str | None) -> Steps:
        """A support or a load. Where the face has one of that sort already, that one is given the kind."""
        for k, entry in enumerate(value_at(self.data, steps) or ()):
            other = text_of(value_at(entry, ("kind",)))
            is_alike = steps[-1] == "supports" or _SAME_LOAD.get(other, other) == _SAME_LOAD.get(kind, kind)
            if is_alike and value_at(entry, ("face",)) == face:
                self.set((*steps, k, "kind"), kind)
                return (*steps, k)
        values = {"face": face, "kind": kind, "acceleration": _GRAVITY if kind == "gravity" else None}
        return self.add(steps, {name: value for name, value in values.items() if value})

    def add_bolts(self, face: str, diameter: float) -> Steps:
        """The largest metric ones that go through holes of this diameter. Holes that have bolts keep those."""
        for k, entry in enumerate(self.data.get("bolts", ())):
            if value_at(entry, ("holes",)) == face:
                return ("bolts", k)
        fitting = [size for size in COARSE_PITCHES if size <= diameter + 0.01 and size not in SECOND_CHOICE]
        return self.add(("bolts",), {"holes": face, "size": f"M{max(fitting, default=min(COARSE_PITCHES))}"})

    def name_face(self, stem: str, selector: Data) -> str:
        self._put(("faces", name := unused_name(stem, self.data.get("faces", ()))), selector)
        return name

    def move_face(self, name: str, selector: Data) -> None:
        box = value_at(self.data, ("faces", name, "within"))
        self._put(("faces", name), selector | ({"within": box} if box else {}))

    def rename(self, steps: Steps, name: str) -> Steps:
        """An entry of a named table, and whatever refers to it."""
        table, old, name = value_at(self.data, steps[:-1]), steps[-1], name.strip()
        if not name or (name != old and (name in table or (steps[0] == "materials" and grade_of(name)))):
            raise refusal("", f'"{name}" is in use' if name else "a name cannot be empty", "Choose another name")
        self._put(steps[:-1], {name if each == old else each: value for each, value in table.items()})
        if steps[0] == "inputs":
            self._rename_input(str(old), name)
        for holder, key in _all_values(self.data):
            holder[key] = _renamed(holder, key, steps[0], old, name, self.data)
        return (*steps[:-1], name)

    def _rename_input(self, old: str, new: str) -> None:
        if not re.fullmatch(NAME, new):
            raise refusal("", f'"{new}" cannot be a symbol', "Use letters, digits and _, and a letter first")
        self.data.update(_with_symbol(self.data, old, new))

    def _rename_case(self, old: Any, new: str) -> None:
        """While two cases share a name, it is not known which of them a cycle means."""
        combinations = self.data.get("combinations", ())
        names = [value_at(case, ("name",)) for case in (*self.data.get("cases", ()), *combinations)]
        if new != old and (new in names or new == "none"):
            raise refusal("", f'"{new}" is in use', "Choose another name")
        for combination in (each for each in combinations if isinstance(value_at(each, ("factors",)), dict)):
            combination["factors"] = {new if name == old else name: f for name, f in combination["factors"].items()}
        for cycle in self.data.get("fatigue", ()):
            if isinstance(value_at(cycle, ("between",)), list):
                cycle["between"] = [new if name == old else name for name in cycle["between"]]


def _with_symbol(given: Any, old: str, new: str, key: str = "") -> Any:
    """Renamed in every formula, expression and travel."""
    if isinstance(given, list):
        return [_with_symbol(each, old, new, key) for each in given]
    if isinstance(given, dict) and key == "travel":
        return {new if name == old else name: _with_symbol(each, old, new, "formula") for name, each in given.items()}
    if isinstance(given, dict):
        is_named = key in ("inputs", "parameters")
        return {name: _with_symbol(each, old, new, "" if is_named else name) for name, each in given.items()}
    is_text = key in ("name", "note", "title")
    has_symbols = (
        isinstance(given, str) and "=" in given and (key == "formula" or (is_expression(given) and not is_text))
    )
    return with_symbol_renamed(given, old, new) if has_symbols else given


def _all_values(table: Any) -> Iterator[tuple[Data, str]]:
    """Each text in the data, as the table that holds it and its key."""
    for key, value in list(table.items() if isinstance(table, dict) else enumerate(table)):
        if isinstance(value, dict | list):
            yield from _all_values(value)
        elif isinstance(value, str) and isinstance(table, dict):
            yield table, str(key)


def _renamed(holder: Data, key: str, table: str, old: str, new: str, data: Data) -> str:
    text = holder[key]
    if table == "materials":
        in_table = key == "name" and any(holder is material for material in _material_tables(data))
        names_it = key == "material" or in_table or holder is value_at(data, ("part", "materials"))
        return new if names_it and text == old else text
    if key in ("face", "holes") and table == "faces":
        return new if text == old else text
    starts = ("reactions", "reaction_moments", "sling_forces", "sling_angles") if table == "faces" else (table,)
    for start in starts if key == "of" else ():
        if f"{text}.".startswith(f"{start}.{old}."):
            return f"{start}.{new}{text.removeprefix(f'{start}.{old}')}"
    return text


def _material_tables(data: Data) -> list[Any]:
    of_solids = value_at(data, ("part", "materials")) or {}
    return [*(value_at(table, ("material",)) for table in data.values()), *of_solids.values()]
