"""What each key of a design file takes, from the machine's schema."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, PlainValidator

from ....design.actions import LOAD_KEYS, SUPPORT_KEYS, Load, Support
from ....design.catalogues.materials import Definitions, Material
from ....design.duty import Throat
from ....design.schema import Spec
from ..documents.data import Steps


class Shape(StrEnum):
    VALUE = "value"
    FLAG = "flag"
    CHOICE = "choice"
    VECTOR = "vector"  # three quantities
    DIRECTION = "direction"
    LIST = "list"  # of values
    PAIR = "pair"  # of names
    MATERIAL = "material"
    TABLE = "table"
    ENTRIES = "entries"  # a list of tables
    NAMED = "named"  # a table whose keys the user chooses


@dataclass(frozen=True)
class Key:
    """`item` is what a list or a named table holds. `parse` is the schema's own reader of a designation."""

    shape: Shape = Shape.VALUE
    unit: str = ""
    choices: tuple[str, ...] = ()
    default: Any = None
    is_required: bool = False
    is_number: bool = False
    table: type[BaseModel] | None = None
    item: "Key | None" = None
    parse: Any = field(default=None, compare=False)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) not in (list, dict, tuple, Literal):
        for argument in get_args(annotation):
            yield from _parts(argument)


def _key_of(*annotations: Any) -> Key:
    parts = [part for annotation in annotations for part in _parts(annotation)]
    for part in parts:
        if get_origin(part) in (list, dict, tuple):
            return _collection(part)
        if isinstance(part, type) and issubclass(part, BaseModel):
            return Key(Shape.MATERIAL if part is Material else Shape.TABLE, table=part)
        if get_origin(part) is Literal:
            return Key(Shape.CHOICE, choices=tuple(map(str, get_args(part))))
    if any(part is bool for part in parts):
        return Key(Shape.FLAG)
    units = [getattr(getattr(part, "func", None), "keywords", {}).get("unit") for part in parts]
    units += ["mm" for part in parts if part is get_args(Throat)[1]]
    parse = next((part.func for part in parts if isinstance(part, PlainValidator)), None)
    is_number = any(part in (int, float) for part in parts)
    return Key(unit=next(filter(None, units), ""), is_number=is_number, parse=parse)


def _collection(annotation: Any) -> Key:
    item = _key_of(get_args(annotation)[-1])
    if get_origin(annotation) is tuple:
        return Key(Shape.VECTOR if item.unit else Shape.DIRECTION, "kN" if item.unit == "N" else item.unit)
    if get_origin(annotation) is dict:
        return Key(Shape.NAMED, item=item)
    if item.shape == Shape.VALUE and not item.is_number:
        return Key(Shape.PAIR)
    return Key(Shape.ENTRIES if item.table else Shape.LIST, item=item)


@cache
def keys_of(table: type[BaseModel]) -> dict[str, Key]:
    """A whole design also has its [materials]."""
    fields = table.model_fields | (Definitions.model_fields if issubclass(table, Spec) else {})
    keys = {name: _key_of(info.annotation, *info.metadata) for name, info in fields.items()}
    if "near" in keys:
        keys["near"] = replace(keys["near"], unit="mm")
    if "preload" in keys:
        keys["preload"] = Key(unit="kN")
    if "named" in keys:
        keys["named"] = Key(Shape.LIST, item=Key())
    return {
        name: replace(keys[name], default=info.default, is_required=info.is_required()) for name, info in fields.items()
    }


def key_at(schema: type[BaseModel], steps: Steps) -> Key:
    """A key that the schema does not know is a plain value."""
    key = Key(Shape.TABLE, table=schema)
    for step in steps:
        key = (keys_of(key.table).get(step) if key.table else key.item) or Key()
    return key


def key_of_kind(key: Key, name: Any, entry: Any) -> Key:
    """An elastic support's stiffness is a vector, and a sling's one force."""
    is_sling = isinstance(entry, dict) and str(entry.get("kind")).strip().lower() == "sling"
    return Key(unit="kN") if is_sling and name == "stiffness" else key


def keys_for_kind(table: type[BaseModel] | None, kind: Any) -> tuple[list[str], list[str]] | None:
    """Of a support or a load: the keys that its kind needs, and those that it may have."""
    by_kind = SUPPORT_KEYS if table is Support else LOAD_KEYS if table is Load else {}
    if not (names := by_kind.get(str(kind).strip().lower())):
        return None
    return ["kind", *names[0].split()], names[1].split()
