"""An own part's inputs in the tree: their values together, and their names apart."""

from dataclasses import replace

from .fields import Context
from .tree import Node


def inputs_node(node: Node, context: Context) -> Node:
    """From the node that the schema gives, which has a child for each."""
    values = [
        replace(field, label=str(child.path[-1]))
        for child in node.children
        for field in child.fields
        if field.op == "set"
    ]
    names = [
        replace(child, fields=[field for field in child.fields if field.op == "rename"], summary="")
        for child in node.children
    ]
    renaming = Node("inputs names", node.path, "Rename or remove", children=names)
    return replace(node, fields=values, children=[renaming] * bool(names), is_open=bool(context.table_at("inputs")))
