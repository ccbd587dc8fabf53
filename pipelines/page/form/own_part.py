"""What the tree of an own part has beyond its schema: its solids, and its script's parameters."""

import ast
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....design.catalogues.materials import Material
from ....design.formulas.tables import is_expression
from ..documents.data import dotted, value_at
from ..documents.rewriting import value_text
from .fields import Context, field_of
from .inputs import inputs_node
from .keys import Key, Shape
from .tree import Node, own_values

_MATERIAL = Key(Shape.MATERIAL, table=Material)
_IF_USED = "part.parameters", "part.materials", "joints", "welds", "bolts"
_ORDER = "part", *_IF_USED, "cases", "combinations", "fatigue", "probes", "sections", "faces"


def arrange(root: Node, context: Context, script: Path | None) -> None:
    """In the order of the work: the part, how its solids are joined, its loads, and what is read from it."""
    part = next((node for node in root.children if node.id == "part"), None)
    if part:
        part.children = [node for node in part.children if node.id not in _ORDER]
        _tuck_away(part, ("part.thickness", "part.solids"))
    is_assembly = len(context.solids) > 1
    root.children = [inputs_node(node, context) if node.id == "inputs" else node for node in root.children]
    nodes = [*root.children, _parameters(context, script), _solids(context)]
    unused = [node.id for node in nodes if not node.fields and not node.children and not is_assembly]
    nodes = [node for node in nodes if node.id not in unused or node.id not in _IF_USED]
    nodes = [node for node in nodes if node.id != "part.parameters" or node.fields]
    nodes = [
        node for node in nodes if node.id != "duty" or "duty" in context.data or "BTH" in str(context.data.get("code"))
    ]
    order = ["inputs", "formulas", *_ORDER] if context.table_at("inputs") else [*_ORDER, "inputs", "formulas"]
    root.children = sorted(nodes, key=lambda node: order.index(node.id) if node.id in order else len(order))
    if part and not is_assembly:
        _tuck_away(part, ("part.touching", "part.gap", "part.friction"))


def _tuck_away(node: Node, ids: tuple[str, ...]) -> None:
    more = next(child for child in node.children if child.id.endswith(" more"))
    moved = [each for each in node.fields if each.id in ids]
    node.fields = [each for each in node.fields if each.id not in ids]
    more.fields += moved
    given = [f"{each.label.lower()} {each.texts[0]}" for each in moved if each.texts[0]]
    more.summary = ", ".join(filter(None, [more.summary, *given]))


def script_defaults(script: Path | None) -> dict[str, Any]:
    """The parameters of its `build`, with any plain default. The script is read for this, and not run."""
    defaults: dict[str, Any] = {}
    with suppress(OSError, SyntaxError, ValueError, StopIteration):
        body = ast.parse(script.read_bytes() if script else "").body
        taken = next(node.args for node in body if isinstance(node, ast.FunctionDef) and node.name == "build")
        values = [*[None] * (len(taken.args) - len(taken.defaults)), *taken.defaults, *taken.kw_defaults]
        for argument, value in zip([*taken.args, *taken.kwonlyargs], values, strict=True):
            defaults[argument.arg] = None
            with suppress(ValueError, TypeError):
                defaults[argument.arg] = ast.literal_eval(value or "None")
    return defaults


def _parameters(context: Context, script: Path | None) -> Node:
    steps, defaults = ("part", "parameters"), script_defaults(script)
    node = Node(dotted(steps), steps, "Script parameters", is_open=True)
    knowing = replace(context, assumed={dotted((*steps, name)): value for name, value in defaults.items()})
    for name, value in (dict.fromkeys(defaults) | context.table_at(*steps)).items():
        default = defaults.get(name)
        is_flag = isinstance(default if value is None else value, bool)
        made = field_of((*steps, name), Key(Shape.FLAG, default=default) if is_flag else Key(), knowing)
        made.label = name.replace("_", " ").capitalize()
        made.help = made.help if is_expression(value) else context.comments.get((*steps, name), "")
        if isinstance(value, list):
            made.texts = [value_text(value)]
        elif isinstance(default, list | tuple):
            made.assumed = str(list(default))
        node.fields.append(made)
    return node


def _solids(context: Context) -> Node:
    """Each with the entry of [part.materials] that gives it its material: the last one that names it."""
    steps, given = ("part", "materials"), context.table_at("part", "materials")
    node, used = Node(dotted(steps), steps, "Solids and their materials", is_open=True), set()
    numbers = [str(number) for number in range(1, len(context.solids) + 1)]
    for number, (word, name) in zip(numbers, context.solids, strict=True):
        naming = [each for each in given if each == number or (each == name and each not in numbers)]
        if len(context.solids) > 1 or naming:
            node.children.append(_solid((*steps, (naming or [word])[-1]), name or f"Solid {number}", number, context))
            used |= set(naming)
    for word in (each for each in given if each not in used):
        node.children.append(replace(_solid((*steps, word), word, f"named {word}", context), is_removable=True))
    return node


def _solid(steps: tuple[str, ...], label: str, number: str, context: Context) -> Node:
    usual = {dotted(steps): value_at(context.data, ("part", "material"))}
    material = field_of(steps, _MATERIAL, replace(context, assumed=usual))
    material.label = f"Material of {label}"
    summary = material.texts[0] or f"{material.assumed}, as the part"
    return Node(f"solid {number}", steps, label, summary, [material], [own_values(steps, _MATERIAL, context)])
