"""What lies behind one check: its formula, the parts that it is about, and the inputs that reduce its utilisation."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from ...analysis.hand.sheet import Sheet, Value
from ...design.catalogues.rolled import rolled_sections
from ...design.catalogues.sections import parse_section
from ...design.errors import DesignError
from ...design.formulas.tables import is_expression
from ...design.reading.design_file import Design, entries
from ...outputs.report.formulas import MATHML, typeset
from ...outputs.result import Advice
from ...outputs.wording import side_effect_text
from ..stages.advice import Responses, advice_on, shaping_inputs
from ..stages.hand import calculate
from ..stages.loading import validate
from .form.labels import full_label, sentence_case

_MOST_INPUTS = 6


def _nested(element: ElementTree.Element) -> list[Any]:
    """As [tag, attributes, *children], so that the page need not parse markup."""
    children = [element.text, *(piece for child in element for piece in (_nested(child), child.tail))]
    return [element.tag, element.attrib, *filter(None, children)]


def _step(value: Value) -> dict[str, Any]:
    lines = [ElementTree.fromstring(f'<math displaystyle="true">{line}</math>') for line in typeset(value, MATHML)]
    return {"title": value.title, "source": value.source, "lines": list(map(_nested, lines))}


def formulas_of(check_id: str, sheet: Sheet) -> list[dict[str, Any]]:
    """The steps whose results the check sets against each other."""
    if not (check := sheet.checks.get(check_id)):
        return []
    owner, found = check_id.partition(".")[0], []
    for side in (check.demand, check.capacity):
        same = [key for key, value in sheet.values.items() if (value.value, value.unit) == (side, check.unit)]
        same = [key for key in same if key.partition(".")[0] == owner]
        found += [check_id] if check_id in same else same[-1:]
    return [_step(sheet.values[key]) for key in dict.fromkeys(found)]


def _words(name: str) -> set[str]:
    return {word.removesuffix("s") for word in re.split(r"[._]", name)}


def parts_of(
    check_id: str, parts: Iterable[str], groups: Mapping[str, Sequence[str]], tables: Collection[str]
) -> list[str]:
    """By the names of the check's table and of the parts. A check of the whole machine has none."""
    owner, parts = check_id.partition(".")[0], list(parts)
    if owner in groups or owner in parts:
        return list(groups.get(owner, [owner]))
    if pieces := [part for part in parts if part.startswith(f"{owner}_") and part not in tables]:
        return pieces
    for are_related in (set.__eq__, set.issubset, set.issuperset):
        if found := [part for part in parts if are_related(_words(owner), _words(part))]:
            return found
    return [part for part in parts if part == "beam" or (part, owner) == ("lug", "weld")]


def _next_sections(design: Design) -> Responses:
    """A rolled section cannot grow by a tenth, so the next of its family is tried."""
    found, names = {}, list(rolled_sections())
    for key, value in entries(design.data):
        with suppress(ValueError, IndexError, DesignError):
            name = parse_section(value).name if key.endswith(".section") or key.startswith("inputs.") else ""
            if (larger := names[names.index(name) + 1]).split()[0] == name.split()[0]:
                found[key, larger] = calculate(validate(design.file, {key: larger}).spec).checks
    return found


def easing_inputs(check_id: str, design: Design, sheet: Sheet, found: Responses) -> list[dict[str, str]]:
    """An own part gets figures only from its formulas."""
    by_hand = _by_hand(check_id, design, sheet, found)
    return by_hand if by_hand or design.spec.is_built_in else _own_inputs(check_id, design)


def _by_hand(check_id: str, design: Design, sheet: Sheet, found: Responses) -> list[dict[str, str]]:
    sections = [
        {
            "id": advice.key,
            "text": f"Take {advice.value} for {full_label(advice.key)}",
            "effect": f"{-100 * advice.change:.0f}\u00a0% less" + _reservations(advice, check_id),
        }
        for advice in advice_on(check_id, design, sheet.checks, _next_sections(design))
        if advice.change < 0
    ]
    return sections + [
        {
            "id": advice.key,
            "text": f"{'Increase' if advice.change < 0 else 'Reduce'} {full_label(advice.key)}",
            "effect": f"{abs(100 * advice.change):.0f}\u00a0% less for each 10\u00a0%"
            + _reservations(advice, check_id),
        }
        for advice in islice(advice_on(check_id, design, sheet.checks, found), _MOST_INPUTS)
    ]


def _reservations(advice: Advice, check_id: str) -> str:
    return ", by hand" * (advice.check != check_id) + f"; {side_effect_text(advice)}"


def _own_inputs(check_id: str, design: Design) -> list[dict[str, str]]:
    part, welds = design.data["part"], design.data.get("welds", [])
    if ".welds." in check_id:
        name = check_id.partition(".welds.")[2].partition("/")[0]
        keys = [
            f"welds.{k}.{'leg' if 'leg' in weld else 'throat'}" for k, weld in enumerate(welds) if weld["name"] == name
        ]
    elif ".bolts." in check_id:
        entries = enumerate(design.data.get("bolts", []))
        numbers = [k for k, bolts in entries if check_id.partition(".bolts.")[2].startswith(bolts["name"])]
        keys = [*(f"bolts.{k}.{key}" for k in numbers for key in ("size", "class", "preload")), *shaping_inputs(design)]
    else:
        materials = [f"part.materials.{word}" for word in part.get("materials", ())]
        is_of_strength = not check_id.startswith("fatigue")
        keys = [
            *shaping_inputs(design),
            *(
                f"part.parameters.{name}"
                for name, value in part.get("parameters", {}).items()
                if not is_expression(value)
            ),
            *["part.material", *materials] * is_of_strength,
        ]
    return [{"id": key, "text": sentence_case(full_label(key)), "effect": ""} for key in keys]
