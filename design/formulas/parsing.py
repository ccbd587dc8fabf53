"""From a formula's text to its tree. The grammar has nothing but numbers, names, arithmetic and calls."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from ..units import parse_unit, split_quantity

MOST_LETTERS, MOST_LEVELS = 1000, 40
NAME = r"[^\W\d]\w*"
COMPARISONS = "<=", ">=", "<", ">"

_SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "÷": "/", "≤": "<=", "≥": ">=", "π": "pi"}
    | {"²": "^2", "³": "^3", "⁴": "^4"}
)
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_FRACTION = re.compile(r"([0-9]{1,3})/([1-9][0-9]{0,2})(?= ?(?:in|inch|inches)\b)")  # as in 3/4 in
_UNIT = re.compile(rf"( ?|[*/])({NAME}|[%°])((?:\^|\*\*)-?[1-9](?![0-9.]))?")
_OTHER = re.compile(rf"""{NAME}|"[^"]*"|'[^']*'|\*\*|<=|>=|[-+*/^(),<>]""")
_HINTS = {
    ".": "A section's or a material's property is a function, as in area(beam)",
    "=": "A formula has one equals sign, after its symbol",
    "[": "Use round brackets",
    ";": "A comma parts a function's arguments",
}


@dataclass(frozen=True)
class Number:
    """`text` is the number as it was typed. A unit in quotes cannot be taken for a symbol."""

    value: float
    text: str
    unit: str = ""
    is_quoted: bool = False


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Negative:
    operand: "Node"


@dataclass(frozen=True)
class Operation:
    left: "Node"
    sign: str
    right: "Node"


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


Node = Number | Text | Name | Negative | Operation | Call
Token = Number | Text | Name | str


def children_of(node: Node) -> tuple[Node, ...]:
    match node:
        case Negative():
            return (node.operand,)
        case Operation():
            return node.left, node.right
        case Call():
            return node.arguments
    return ()


def nodes_in(node: Node) -> Iterator[Node]:
    yield node
    for child in children_of(node):
        yield from nodes_in(child)


def names_in(node: Node) -> list[str]:
    return list(dict.fromkeys(each.name for each in nodes_in(node) if isinstance(each, Name)))


def text_of(node: Node) -> str:
    """For messages. It has more brackets than it needs."""

    def inner(operand: Node) -> str:
        return f"({text_of(operand)})" if isinstance(operand, Operation | Negative) else text_of(operand)

    match node:
        case Number():
            return f"{node.text} {node.unit}".strip()
        case Text():
            return f"'{node.text}'"
        case Name():
            return node.name
        case Negative():
            return f"-{inner(node.operand)}"
        case Operation():
            is_chain = isinstance(node.left, Operation) and node.left.sign == node.sign != "^"
            return f"{text_of(node.left) if is_chain else inner(node.left)} {node.sign} {inner(node.right)}"
        case Call():
            return f"{node.function}({', '.join(map(text_of, node.arguments))})"


@lru_cache(4096)
def parse(text: str) -> Node:
    """Raises ValueError with the cause and the remedy."""
    if len(text) > MOST_LETTERS:
        raise ValueError(f"has more than {MOST_LETTERS} characters. Split it into several formulas")
    if strange := [letter for letter in text if not letter.isprintable() and not letter.isspace()]:
        raise ValueError(f"has the invisible character {strange[0]!a}. Type it again")
    parser = _Parser(list(_tokens(" ".join(text.translate(_SPELLINGS).split()))))
    tree = parser.sum()
    parser.require_end()
    level = [tree]
    for _ in range(MOST_LEVELS):
        level = [child for node in level for child in children_of(node)]
    if level:
        raise _too_deep()
    return tree


def _too_deep() -> ValueError:
    return ValueError(f"has more than {MOST_LEVELS} operations inside one another. Split it into several formulas")


def _tokens(text: str) -> Iterator[Token]:
    start = 0
    while start < len(text):
        if text[start] == " ":
            start += 1
        elif match := _FRACTION.match(text, start) or _NUMBER.match(text, start):
            value = int(match[1]) / int(match[2]) if match.groups() else float(match[0])
            unit, start = _unit_at(text, match.end())
            yield Number(value, match[0], unit)
        elif match := _OTHER.match(text, start):
            start = match.end()
            yield _token(match[0])
        else:
            hint = _HINTS.get(text[start], "A formula has numbers, symbols, + - * / ^, round brackets and functions")
            raise ValueError(f"{text[start]!r} has no meaning here. {hint}")


def _token(word: str) -> Token:
    if word[0] in "\"'":
        with suppress(ValueError):
            value, unit = split_quantity(word[1:-1])
            if unit and _is_unit(unit):
                return Number(value, f"{value:.12g}", unit, is_quoted=True)
        return Text(word[1:-1])
    return Name(word) if re.fullmatch(NAME, word) else word.replace("**", "^")


def _is_unit(text: str) -> bool:
    with suppress(ValueError, OverflowError):
        return bool(parse_unit(text))
    return False


def _unit_at(text: str, start: int) -> tuple[str, int]:
    """The unit after a number, and where it ends. It runs on over * and / only while they have no spaces."""
    unit = ""
    while (match := _UNIT.match(text, start)) and (match[1] in ("*", "/")) == bool(unit):
        is_call = text[match.end(2) :].startswith("(")
        if is_call or not _is_unit(match[2]) or ("/" in unit and match[1] == "*") or len(unit) > 20:
            break
        unit, start = unit + match[0].strip().replace("**", "^"), match.end()
    return unit, start


class _Parser:
    """By recursive descent. Each method reads what binds more tightly than the one before."""

    def __init__(self, tokens: list[Token]) -> None:
        self._left, self._depth = tokens[::-1], 0

    def _take(self, *signs: str) -> str:
        return str(self._left.pop()) if self._left and self._left[-1] in signs else ""

    def _unexpected(self) -> ValueError:
        if not self._left:
            return ValueError("ends too early. Complete it, and close each bracket")
        token = self._left[-1]
        if not isinstance(token, str) or token == "(":
            shown = token if isinstance(token, str) else text_of(token)
            return ValueError(f'a sign is missing before "{shown}". Write * for a product, and check any unit there')
        hint = "Write decimals with a point" if token == "," else "Check the signs and brackets around it"
        return ValueError(f'"{token}" is out of place. {hint}')

    def require_end(self) -> None:
        if self._left:
            raise self._unexpected()

    def sum(self) -> Node:
        node = self._product()
        while sign := self._take("+", "-"):
            node = Operation(node, sign, self._product())
        return node

    def _product(self) -> Node:
        node = self._signed()
        while sign := self._take("*", "/"):
            node = Operation(node, sign, self._signed())
        return node

    def _signed(self) -> Node:
        """Every way into a deeper level passes here."""
        self._depth += 1
        if self._depth > MOST_LEVELS:
            raise _too_deep()
        sign = self._take("+", "-")
        node = self._signed() if sign else self._power()
        self._depth -= 1
        return Negative(node) if sign == "-" else node

    def _power(self) -> Node:
        base = self._atom()
        return Operation(base, "^", self._signed()) if self._take("^") else base

    def _atom(self) -> Node:
        if self._take("("):
            node = self.sum()
            self._close()
            return node
        if not self._left or isinstance(token := self._left[-1], str):
            raise self._unexpected()
        self._left.pop()
        return self._call(token.name) if isinstance(token, Name) and self._take("(") else token

    def _call(self, function: str) -> Call:
        arguments: list[Node] = [self.sum()]
        if function == "if" and (sign := self._take(*COMPARISONS)):
            arguments = [Operation(arguments[0], sign, self.sum())]
        while self._take(","):
            arguments.append(self.sum())
        self._close()
        return Call(function, tuple(arguments))

    def _close(self) -> None:
        if not self._take(")"):
            raise self._unexpected()
