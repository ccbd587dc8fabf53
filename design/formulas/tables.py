"""The [inputs] and [[formulas]] of a design file, as they are typed."""

import math
import re
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AfterValidator, Field, StrictStr

from ..catalogues.grade_names import grade_of
from ..catalogues.sections import parse_section
from ..schema import Table
from ..units import parse_unit, split_quantity
from .parsing import NAME, Node, Number, Text, parse

MOST_ENTRIES = 500


def is_expression(given: object) -> bool:
    return isinstance(given, str) and given.lstrip().startswith("=")


def expression_of(given: str) -> str:
    return given.lstrip().removeprefix("=").strip()


def tree_of_input(given: Any) -> Node:
    """A quantity, a plain number, an expression, or the name of a section or a material."""
    if is_expression(given):
        return parse(expression_of(given))
    if not isinstance(given, str | int | float) or isinstance(given, bool):
        raise ValueError('is no number or name. Write it like "40 mm", 1.5, "IPE 200" or "= span / 2"')
    if isinstance(given, str) and _is_a_name(given):
        return Text(given.strip())
    number, unit = split_quantity(str(given))
    if not math.isfinite(number):
        raise ValueError(f"{given} is not a finite number. Give a real value")
    return Number(number, f"{number:.12g}", known_unit(unit), is_quoted=True)


def _is_a_name(given: str) -> bool:
    """Some start like a number: 42CrMo4, 1.4301, 200x150x8."""
    if re.match(r"[\s+\-−–.,]*[\d¼½¾⅛⅜⅝⅞⅓⅔]", given) is None:
        return True
    with suppress(ValueError):
        unit = split_quantity(given)[1]
        if parse_unit(unit or "1"):
            return not unit and bool(grade_of(given))
    with suppress(ValueError):
        return bool(grade_of(given) or parse_section(given))
    return False


def known_unit(unit: str) -> str:
    """In the spelling that reports can show."""
    if unit.strip():
        parse_unit(unit.strip())
    return re.sub('["″]', "in", unit.strip()).replace("**", "^").replace("°", "deg")


def symbol_and_expression(formula: str) -> tuple[str, str]:
    symbol, equals, expression = (piece.strip() for piece in formula.partition("="))
    if not equals or not re.fullmatch(NAME, symbol):
        raise ValueError('does not start with a symbol and "=". Write it like "M = F * a"')
    return symbol, expression


def _readable(formula: str) -> str:
    symbol, expression = symbol_and_expression(formula)
    parse(expression)
    return f"{symbol} = {' '.join(expression.split())}"


def _an_input(given: Any) -> Any:
    if not isinstance(given, bool):
        tree_of_input(given)
    return given


Input = Annotated[Any, AfterValidator(_an_input)]
Words = Annotated[StrictStr, Field(max_length=2000)]


class Formula(Table):
    """With a limit it is a check."""

    id: Annotated[StrictStr, Field(max_length=100)] = ""
    title: Words = ""
    formula: Annotated[StrictStr, AfterValidator(_readable)]
    unit: Annotated[
        StrictStr, Field(max_length=40), AfterValidator(lambda unit: known_unit(unit.replace("·", "*")))
    ] = ""
    at_most: Any = None
    at_least: Any = None
    note: Words = ""

    @property
    def symbol(self) -> str:
        return symbol_and_expression(self.formula)[0]

    @property
    def expression(self) -> str:
        return symbol_and_expression(self.formula)[1]

    @property
    def value_id(self) -> str:
        return self.id or self.symbol


class Calculation(Table):
    inputs: Annotated[dict[str, Input], Field(max_length=MOST_ENTRIES)] = {}
    formulas: Annotated[list[Formula], Field(max_length=MOST_ENTRIES)] = []
