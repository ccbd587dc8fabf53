"""A design's inputs and formulas, each worked out after those that it uses."""

import re
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import Any, Self

from pydantic import ValidationError

from ..catalogues.materials import Material
from ..errors import DesignError, Problem, refusal, suggest
from ..units import GRAVITY, Computed, parse_unit
from .amounts import Amount
from .evaluation import CONSTANTS, Evaluation
from .functions import OF_MATERIALS, Operand
from .parsing import NAME, Call, Name, Node, Number, names_in, nodes_in, parse
from .tables import Calculation, expression_of, is_expression, tree_of_input

_MOST_KEPT = 1000
_MATERIAL = "material"  # the symbol of the part's own, unless the file defines it
_OWN_MATERIAL = "the part's material"


@dataclass(frozen=True)
class Definition:
    """`uses` has the key of the definition that each of its names stands for."""

    key: str
    symbol: str
    tree: Node
    uses: Mapping[str, str]
    unit: str = ""


@dataclass(frozen=True)
class Worked:
    """A value with the unit to show it in. `operands` are those of its expression, and `inputs` all that it rests on."""

    value: Operand
    unit: str = ""
    operands: Mapping[str, "Worked"] = field(default_factory=dict, repr=False, compare=False)
    inputs: frozenset[str] = frozenset()

    @property
    def amount(self) -> Amount:
        assert isinstance(self.value, Amount)
        return self.value

    def __str__(self) -> str:
        value = self.value
        return value.shown(self.unit) if isinstance(value, Amount) else str(value)


class Worksheet:
    """`material` is the part's, and `materials` the file's own table of them, both as typed. Raises DesignError."""

    def __init__(self, given: Calculation, material: Any = None, materials: Mapping[str, Any] | None = None) -> None:
        self.given, self._material, self._materials = given, material, materials or {}
        self._keys: dict[str, list[str]] = {name: [f"inputs.{name}"] for name in given.inputs}
        for k, formula in enumerate(given.formulas):
            self._keys.setdefault(formula.symbol, []).append(formula_key(k))
        self._names = frozenset(self._keys)
        if problems := list(self._symbol_problems()):
            raise DesignError(*problems)
        self._definitions = _in_order({each.key: each for each in self._defined()})
        self._worked: dict[str, Worked] = {}
        self._moved: dict[object, Self] = {}
        self._work_out(self._definitions)

    def __getitem__(self, key: str) -> Worked:
        """By the key of an input, or a `formula_key`."""
        return self._worked[key]

    def at(self, position: Mapping[str, float]) -> Self:
        """With these values for some inputs. Many checks ask for the same positions, so the last ones are kept."""
        if (place := tuple(position.items())) not in self._moved:
            if len(self._moved) > _MOST_KEPT:
                self._moved.clear()
            self._moved[place] = self._with(position)
        return self._moved[place]

    def _with(self, position: Mapping[str, float]) -> Self:
        moved, keys = copy(self), {f"inputs.{name}" for name in position}
        moved._worked, moved._moved = dict(self._worked), {}
        for name, value in position.items():
            old = self[f"inputs.{name}"]
            amount = Amount(value, old.amount.exponents, old.amount.is_bare)
            moved._worked[f"inputs.{name}"] = Worked(amount, old.unit, {}, frozenset([name]))
        moved._work_out(
            each
            for each in self._definitions
            if each.key not in keys and not self[each.key].inputs.isdisjoint(position)
        )
        return moved

    def operations_on(self, name: str) -> int:
        """The size of all that must be worked out again when this input moves."""
        return sum(len(list(nodes_in(each.tree))) for each in self._definitions if name in self[each.key].inputs)

    def evaluate(self, expression: str, after: int | None = None) -> Worked:
        """As it would read `after` the formula of this number, or else anywhere in the file. Raises ValueError."""
        tree = parse(expression)
        return self._evaluated(tree, self._uses(tree, None if after is None else after + 1))

    def with_expressions(self, data: Any) -> Any:
        """A copy of TOML data, in which each text that starts with "=" can give its value. It is still that text."""
        if isinstance(data, dict):
            return {key: self.with_expressions(value) for key, value in data.items()}
        if isinstance(data, list):
            return [self.with_expressions(value) for value in data]
        return Expression.on(self, data) if is_expression(data) else data

    def _symbol_problems(self) -> Iterator[Problem]:
        for symbol, keys in self._keys.items():
            if symbol in CONSTANTS:
                yield Problem(
                    keys[0], f'"{symbol}" is known already, as {CONSTANTS[symbol].shown()}', "Choose another name"
                )
            elif len(symbol) > 60 or not re.fullmatch(NAME, symbol) or not _reads_as_itself(symbol):
                yield Problem(
                    keys[0], f'"{symbol}" cannot be a symbol', "Use letters, digits and _, and a letter first"
                )
            elif symbol in self.given.inputs and len(keys) > 1:
                yield Problem(keys[1], f'"{symbol}" is an input already', "Choose another symbol")

    def _defined(self) -> Iterator[Definition]:
        for name, given in self.given.inputs.items():
            tree = Number(float(given), "") if isinstance(given, bool) else tree_of_input(given)
            yield self._definition(f"inputs.{name}", name, tree, tree.unit if isinstance(tree, Number) else "", None)
        for k, formula in enumerate(self.given.formulas):
            yield self._definition(formula_key(k), formula.symbol, parse(formula.expression), formula.unit, k)

    def _definition(self, key: str, symbol: str, tree: Node, unit: str, place: int | None) -> Definition:
        try:
            return Definition(key, symbol, tree, self._uses(tree, place), unit)
        except ValueError as error:
            raise refusal(key, str(error)) from None

    def _uses(self, tree: Node, place: int | None) -> dict[str, str]:
        names = [name for name in names_in(tree) if name not in CONSTANTS]
        if _MATERIAL in names and _MATERIAL not in self._keys:
            names.remove(_MATERIAL)
        if any(isinstance(node, Call) and node.function in OF_MATERIALS for node in nodes_in(tree)):
            names += self._names_in_materials()
        return {name: self._key_of(name, place) for name in names}

    def _names_in_materials(self) -> list[str]:
        """Those that the file's materials rest on. They must be known before any is looked up."""
        tables = (self._material, *self._materials.values())
        values = [value for table in tables for value in (table.values() if isinstance(table, dict) else [table])]
        trees = [parse(expression_of(value)) for value in values if is_expression(value)]
        if any(isinstance(node, Call) and node.function in OF_MATERIALS for tree in trees for node in nodes_in(tree)):
            raise ValueError("a material's own value looks up a material, which is a cycle. Give it as a number")
        return [name for tree in trees for name in names_in(tree) if name not in CONSTANTS]

    def _read_material(self, typed: Any) -> Material:
        try:
            return Material.model_validate(
                self.with_expressions(typed), context={"materials": self.with_expressions(dict(self._materials))}
            )
        except ValidationError as invalid:
            raise ValueError(
                f"its material is invalid: {invalid.errors()[0]['msg'].removeprefix('Value error, ')}"
            ) from None

    def _material_named(self, name: str) -> Material:
        return self._read_material(self._material if name == _OWN_MATERIAL else name)

    def _key_of(self, name: str, place: int | None) -> str:
        """A formula at this `place` sees the last definition above it."""
        if not (keys := self._keys.get(name)):
            remedy = suggest(name, [*self._keys, *CONSTANTS]) if self._keys else "Give it in [inputs]"
            raise ValueError(f'"{name}" is neither an input nor a formula\'s symbol. {remedy}')
        if name in self.given.inputs or (place is None and len(keys) == 1):
            return keys[0]
        if place is None:
            raise ValueError(f'{len(keys)} formulas define "{name}". Give the one that is meant a symbol of its own')
        if not (above := [key for key in keys if int(key.split(".")[1]) < place]):
            raise ValueError(
                f'"{name}" is used before {keys[0]} has defined it. Put the formulas in order, and leave out any cycle'
            )
        return above[-1]

    def _work_out(self, definitions: Iterable[Definition]) -> None:
        for definition in definitions:
            try:
                self._worked[definition.key] = self._result(definition)
            except ValueError as error:
                raise refusal(definition.key, str(error)) from None

    def _result(self, definition: Definition) -> Worked:
        symbol, unit = definition.symbol, definition.unit
        worked = self._evaluated(definition.tree, definition.uses)
        if symbol in self.given.inputs:
            value = switch if isinstance(switch := self.given.inputs[symbol], bool) else worked.value
            return Worked(value, unit or worked.unit, worked.operands, worked.inputs | {symbol})
        if not isinstance(amount := worked.value, Amount):
            raise ValueError("gives no number. Put a name into [inputs]")
        if not unit and not worked.unit:
            raise ValueError(f"gives {amount.kind}. Check the units in it")
        if unit:
            wanted = Amount.of(1, unit)
            if not _is_a_usual_rate(amount, unit, definition.tree):
                amount.require(wanted, f"the result, for its unit {unit},")
            amount = Amount(amount.value, wanted.exponents, amount.is_bare and unit == "1")
        return Worked(amount, unit or worked.unit, worked.operands, worked.inputs)

    def _evaluated(self, tree: Node, uses: Mapping[str, str]) -> Worked:
        operands = {name: self[key] for name, key in uses.items()}
        symbols = CONSTANTS | {name: worked.value for name, worked in operands.items()}
        evaluation = Evaluation({_MATERIAL: _OWN_MATERIAL} | symbols, self._material_named, self._names)
        value, inputs = evaluation.value(tree), frozenset[str]().union(*(each.inputs for each in operands.values()))
        found = {"g": CONSTANTS["g"]} if "g" in names_in(tree) else {}
        operands |= {text: Worked(amount, amount.usual_unit) for text, amount in (found | evaluation.looked_up).items()}
        unit = value.usual_unit if isinstance(value, Amount) else ""
        return Worked(
            value, operands[tree.name].unit if isinstance(tree, Name) and tree.name in uses else unit, operands, inputs
        )


def formula_key(number: int) -> str:
    return f"formulas.{number}.formula"


def _is_a_usual_rate(amount: Amount, unit: str, tree: Node) -> bool:
    """Textbooks write ω = √(k/m) in rad/s, and f = ω / 2π in Hz, without the radian."""
    if amount.exponents == parse_unit("Hz")[1]:
        return parse_unit(unit) == parse_unit("rad/s")
    return (
        amount.exponents == parse_unit("rad/s")[1] and parse_unit(unit) == parse_unit("Hz") and "pi" in names_in(tree)
    )


def _reads_as_itself(symbol: str) -> bool:
    try:
        return parse(symbol) == Name(symbol)
    except ValueError:
        return False


def _in_order(definitions: Mapping[str, Definition]) -> list[Definition]:
    sorter = TopologicalSorter({key: each.uses.values() for key, each in definitions.items()})
    try:
        return [definitions[key] for key in sorter.static_order()]
    except CycleError as error:
        keys = error.args[1][::-1]
        cycle = " → ".join(definitions[key].symbol for key in keys)
        raise refusal(
            keys[0], f"is in a cycle, where each needs the next: {cycle}", "Give one of them a value"
        ) from None


class Expression(Computed):
    """A text like "= span / 2". A key that takes a quantity asks for its value, and any other keeps it as text."""

    worksheet: Worksheet

    @classmethod
    def on(cls, worksheet: Worksheet, text: str) -> Self:
        expression = cls(text)
        expression.worksheet = worksheet
        return expression

    @property
    def has_symbols_to_use(self) -> bool:
        """In a file without any, a script's parameter that starts with "=" is a text, as it always was."""
        return bool(self.worksheet.given.inputs or self.worksheet.given.formulas)

    def worked(self) -> Worked:
        return self.worksheet.evaluate(expression_of(self))

    def quantity(self, unit: str, weight_as_mass: bool = False) -> float:
        return quantity_of(self.worked(), self, unit, weight_as_mass)

    def text(self) -> str:
        if not isinstance(value := self.worked().value, str):
            raise ValueError(f'"{self}" gives no name. Refer to an input like steel = "S355"')
        return value


def quantity_of(worked: Worked, text: str, unit: str, weight_as_mass: bool = False) -> float:
    """Provided that it has the dimension of `unit`, or may stand for it by its weight."""
    if not isinstance(amount := worked.value, Amount):
        raise ValueError(f'"{text}" gives "{worked}", which is no number. Write that input like "10 {unit}"')
    wanted, mass, force = Amount.of(1, unit), parse_unit("kg")[1], parse_unit("N")[1]
    if weight_as_mass and {amount.exponents, wanted.exponents} == {mass, force}:
        return amount.value * GRAVITY if amount.exponents == mass else amount.value / GRAVITY
    amount.require(Amount(1, is_bare=True) if unit == "1" else wanted, f'"{text}"')
    return amount.value
