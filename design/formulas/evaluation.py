"""The value of a formula's tree. Each node is visited once, so the time is bounded by the text's length."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ..catalogues.materials import Material
from ..errors import suggest
from ..units import GRAVITY, parse_unit
from .amounts import Amount, alike
from .functions import FUNCTIONS, Function, Operand
from .parsing import COMPARISONS, NAME, Call, Name, Negative, Node, Number, Operation, Text, text_of

CONSTANTS = {"g": Amount(GRAVITY, parse_unit("m/s^2")[1]), "pi": Amount(math.pi)}
_COMPARE = dict(zip(COMPARISONS, (operator.le, operator.ge, operator.lt, operator.gt), strict=True))
_EXAMPLES = {Amount: "x", str: "'IPE 200'", Material: "'S355'"}


@dataclass
class Evaluation:
    """Raises ValueError with the cause and the remedy. `looked_up` collects what the catalogues gave, by the call's text."""

    symbols: Mapping[str, Operand]
    material_named: Callable[[str], Material]
    all_names: frozenset[str] = frozenset()  # of the file, also those that are not known yet
    looked_up: dict[str, Amount] = field(default_factory=dict)

    def value(self, node: Node) -> Operand:
        try:
            return self._value(node)
        except ZeroDivisionError:
            raise ValueError(f"{text_of(node)} divides by zero. Check its inputs") from None
        except OverflowError:
            raise ValueError(f"{text_of(node)} is too large to compute. Check its inputs") from None

    def amount(self, node: Node) -> Amount:
        if not isinstance(value := self.value(node), Amount):
            shown = f' ("{value}")' if isinstance(value, str) and not isinstance(node, Text) else ""
            raise ValueError(f'{text_of(node)} is no number{shown}. Write a quantity like "40 mm"')
        return value

    def _value(self, node: Node) -> Operand:
        match node:
            case Number():
                return self._number(node)
            case Text():
                return node.text
            case Name() if node.name in self.symbols:
                return self.symbols[node.name]
            case Name():
                raise ValueError(f'"{node.name}" is not defined. {suggest(node.name, self.symbols)}')
            case Negative():
                return -self.amount(node.operand)
            case Operation():
                return self._operation(node, self.amount(node.left), self.amount(node.right))
            case Call(function="if"):
                return self._choice(node)
            case Call():
                return self._call(node)

    def _number(self, node: Number) -> Amount:
        for name in () if node.is_quoted else re.findall(NAME, node.unit):
            if name in self.all_names or name in CONSTANTS:
                raise ValueError(
                    f"in \"{text_of(node)}\", {name} may be the unit or the symbol. For the unit, write '{text_of(node)}' "
                    f"in single quotes. For the symbol, write * or / with a space on each side"
                )
        return Amount.of(node.value, node.unit)

    def _operation(self, node: Operation, left: Amount, right: Amount) -> Operand:
        if node.sign in "*/":
            _refuse_conversion_of_angles(node, left, right)
            return left * right if node.sign == "*" else left / right
        if node.sign == "^":
            if not right.is_plain:
                raise ValueError(
                    f"the exponent {text_of(node.right)} is {right.kind}, not a plain number. Check its units"
                )
            try:
                return left**right.value
            except ValueError as error:
                raise ValueError(f"in {text_of(node)}, {error}") from None
        if not left.fits(right):
            raise ValueError(
                f"{text_of(node.left)} is {left.kind} and {text_of(node.right)} is {right.kind}, so they cannot be "
                f"{'compared' if node.sign in _COMPARE else 'added'}. Check the units, and give each number its own"
            )
        if node.sign in _COMPARE:
            return _COMPARE[node.sign](left.value, right.value)
        return alike(left.value + right.value if node.sign == "+" else left.value - right.value, left, right)

    def _choice(self, node: Call) -> Operand:
        """The other branch is left alone, since it may have no value."""
        if len(node.arguments) != 3 or not isinstance(holds := self.value(node.arguments[0]), bool):
            raise ValueError("if takes a comparison and two values. Write it like if(a < b, x, y)")
        return self.value(node.arguments[1 if holds else 2])

    def _call(self, node: Call) -> Amount:
        if not (function := FUNCTIONS.get(node.function)):
            hint = suggest(node.function, [*FUNCTIONS, "if"])
            hint = "Write * before the bracket" if node.function in self.symbols else hint
            raise ValueError(
                f'"{node.function}" is no function. {"Write ln or log10" if node.function == "log" else hint}'
            )
        arguments = self._arguments(node, function)
        try:
            result = function.compute(*arguments)
        except ValueError as error:
            raise ValueError(f"in {text_of(node)}, {error}") from None
        if function.looks_up:
            self.looked_up[text_of(node)] = result
        return result

    def _arguments(self, node: Call, function: Function) -> list[Operand]:
        takes = [
            *function.takes,
            *list(function.takes[-1:]) * (len(node.arguments) - len(function.takes)) * function.takes_more,
        ]
        values = [self.value(argument) for argument in node.arguments]
        if takes[0] is Material and isinstance(values[0], str):
            values[0] = self.material_named(values[0])
        if len(values) != len(takes) or not all(map(isinstance, values, takes)):
            example = (
                ", ".join(_EXAMPLES[kind] for kind in function.takes).replace("', x", "', 20 mm").replace(", x", ", y")
            )
            raise ValueError(f"{text_of(node)} has the wrong arguments. Write it like {node.function}({example})")
        return values


def _refuse_conversion_of_angles(node: Operation, left: Amount, right: Amount) -> None:
    """A spreadsheet needs `* PI() / 180`. Here that would convert the angle a second time."""
    if left.is_angle and right.is_bare and right.value == 180:
        raise ValueError(f"{text_of(node)} converts an angle, which carries its unit already. Leave out pi and 180")
