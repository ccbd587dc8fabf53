"""A design as a tree of nodes, each with its fields. Whatever the file holds is in it, known to the schema or not."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ....design.errors import Problem
from ....design.schema import Spec
from ..documents.data import Steps, dotted, value_at
from .catalogues import about_material
from .fields import Context, Field, field_of
from .keys import Key, Shape, key_of_kind, keys_for_kind, keys_of
from .labels import KINDS, entry_label, entry_noun, full_label, label_of, reworded, sentence_case
from .typed import text_of

_HIDDEN = ("machine",), ("format",), ("part", "step"), ("part", "script")
_FORMER_NAMES = (("pin", "jaw_width"),)  # of keys that have a clearer one; shown only if the file has them
_SELDOM_USED = {
    "acceptance", "buckling_curve", "peak_safety", "form", "parent_category", "modes", "buckling", "all", "guided",
    "through", "displacement", "skew", "id", "thread_friction", "shank", "tapped", "longest_gap",
}  # fmt: skip
_PAIRS = "factors", "travel"  # whose entries a summary lists
_AFTER_THE_LOADS = "expect", "limits"
_CLOSED = "project", "duty"
_AT_THE_END = "project", "materials"


@dataclass
class Node:
    """`adds` names what may be added to it, if it is a list or a named table."""

    id: str
    path: Steps
    label: str
    summary: str = ""
    fields: list[Field] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    is_open: bool = False
    is_removable: bool = False
    adds: str = ""

    def everything(self) -> Iterator["Node | Field"]:
        yield self
        yield from self.fields
        for child in self.children:
            yield from child.everything()


def tree_of(schema: type[Spec], context: Context) -> Node:
    """The root's own fields are those outside any table."""
    root = _table((), Key(Shape.TABLE, table=schema), context)
    root.children.sort(key=lambda node: (node.id != "pose", node.id in _AT_THE_END))
    return root


def _new_node(steps: Steps) -> Node:
    return Node(dotted(steps), steps, sentence_case(label_of(steps)) if steps else "")


def _fits(key: Key, value: Any) -> bool:
    """Whether the key is a node. One with a value of the wrong shape is a field, where it can be emptied."""
    kind = {Shape.TABLE: dict, Shape.NAMED: dict, Shape.ENTRIES: list}.get(key.shape)
    return bool(kind) and (value is None or type(value) is kind)


def _table(steps: Steps, key: Key, context: Context, skipped: Collection[str] = ()) -> Node:
    assert key.table
    node, given = _new_node(steps), value_at(context.data, steps)
    given = given if isinstance(given, dict) else {}
    keys, by_kind = keys_of(key.table), keys_for_kind(key.table, given.get("kind"))
    more = Node(f"{node.id} more", steps, "More")
    names = dict.fromkeys([*(by_kind[0] + by_kind[1] if by_kind else keys), *given])
    for name in sorted(names, key=lambda name: (name != "name", name in _AFTER_THE_LOADS)):
        place, inner = (*steps, name), key_of_kind(keys.get(name, Key()), name, given)
        if name in skipped or place in _HIDDEN or (place in _FORMER_NAMES and name not in given):
            continue
        if _fits(inner, given.get(name)):
            node.children.append(_child(place, inner, context))
        else:
            inner = replace(inner, is_required=True) if by_kind and name in by_kind[0] else inner
            is_seldom_used = name in _SELDOM_USED and not inner.is_required
            _add_field(more if is_seldom_used else node, place, inner, context)
    more.summary = _listed(more.fields, context)
    node.children += [more] * bool(more.fields)
    return node


def _listed(fields: Iterable[Field], context: Context) -> str:
    given = [each for each in fields if value_at(context.data, each.path) is not None]
    return ", ".join(f"{label_of(each.path)} {', '.join(each.texts)}" for each in given)


def _add_field(node: Node, steps: Steps, key: Key, context: Context) -> None:
    node.fields.append(field_of(steps, key, context))
    if key.shape == Shape.MATERIAL:
        node.children.append(own_values(steps, key, context))


def own_values(steps: Steps, key: Key, context: Context) -> Node:
    """Those of a material, which stand in place of the catalogue's."""
    node = _table(steps, key, context, skipped=["name"])
    node.id, node.label = f"{node.id} values", "Own values of the material"
    node.summary = _listed(node.fields, context)
    return node


def _child(steps: Steps, key: Key, context: Context) -> Node:
    value = value_at(context.data, steps)
    if key.shape == Shape.TABLE:
        node = _table(steps, key, context)
        node.is_removable = value is not None and not key.is_required
        node.is_open = (value is not None or steps == ("pose",)) and steps[0] not in _CLOSED
        is_assumed = any(name.startswith(f"{node.id}.") for name in context.assumed)
        node.summary = _listed(node.fields, context) or ("assumed" if is_assumed else "none" * (key.default is None))
        return node
    node = _new_node(steps)
    node.adds, node.is_open = entry_noun(steps), steps[0] not in ("faces", "materials", "formulas")
    assert key.item
    for step in range(len(value or ())) if key.shape == Shape.ENTRIES else value or ():
        node.children.append(entry((*steps, step), key.item, context))
    return node


def entry(steps: Steps, key: Key, context: Context) -> Node:
    """Of a list or a named table."""
    value, is_named = value_at(context.data, steps), isinstance(steps[-1], str)
    if key.table and (isinstance(value, dict) or key.shape == Shape.MATERIAL):
        node = _table(steps, key, context)
    else:
        node = Node(f"{dotted(steps)} entry", steps, "", fields=[field_of(steps, key, context)])
        node.fields[0].label = "Point" if key.shape == Shape.VECTOR else "Value"
    if key.shape == Shape.MATERIAL:
        node.fields[0].label, node.fields[0].texts = "Based on the grade", field_of(steps, key, context).texts
    if is_named:
        node.fields.insert(0, Field(f"{dotted(steps)} name", steps, "Name", "text", [steps[-1]], op="rename"))
    node.label, node.is_removable, node.is_open = _title(steps, value), True, steps[:-1] == ("cases",)
    node.summary = about_material(steps[-1], context.data) if key.shape == Shape.MATERIAL else _summary(value)
    return node


def _title(steps: Steps, value: Any) -> str:
    table = value if isinstance(value, dict) else {}
    if isinstance(steps[-1], str):
        return steps[-1]
    if kinds := KINDS.get(steps[-2]):
        kind = kinds.get(text_of(table.get("kind")), entry_noun(steps[:-1])).partition(" (")[0]
        return sentence_case(kind) + f" on {text_of(table.get('face'))}" * ("face" in table)
    return text_of(table.get("name") or table.get("title")) or sentence_case(entry_label(steps))


def _summary(value: Any) -> str:
    """An entry's values in one line."""
    if not isinstance(value, dict):
        return text_of(value)
    left_out = (
        "name",
        "title",
        "id",
        "unit",
        "note",
        "face",
        "supports",
        "loads",
        "expect",
        "limits",
        "spectrum",
        *["kind"] * ("solids" not in value),
    )
    texts = []
    for name, item in value.items():
        if name not in left_out and item is not False:
            is_plain = name in (
                "force",
                "moment",
                "pressure",
                "mass",
                "acceleration",
                "kind",
                "solids",
                "of",
                "value",
                "formula",
            )
            shown = "" if item is True or isinstance(item, dict) else text_of(item)
            shown = (
                ", ".join(f"{key} {each}" for key, each in item.items())
                if name in _PAIRS and isinstance(item, dict)
                else shown
            )
            texts.append(shown if is_plain else f"{label_of((name,))} {shown}".strip())
    return "; ".join(texts)


def place_problems(root: Node, problems: Iterable[Problem], tables: Collection[str]) -> list[dict[str, str]]:
    """Puts each at its field or node. Gives them all, each with the id of that place and with words for it."""
    places, placed = {place.id: place for place in root.everything()}, []
    for problem in problems:
        within = [name for name in places if name and f"{problem.key}.".startswith(f"{name}.")]
        place = places[max(within, key=len, default="")]
        text = reworded(str(replace(problem, key="")), tables)
        place.errors.append(sentence_case(text))
        placed.append({"id": place.id, "place": sentence_case(full_label(problem.key)), "text": text})
    return placed
