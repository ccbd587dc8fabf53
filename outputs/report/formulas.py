"""A hand value's formula, typeset from the very text that was evaluated, as MathML or as Typst."""

import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ...analysis.hand.sheet import Quantity, Value
from ...design.formulas.parsing import Call, Name, Negative, Node, Number, Operation, Text, parse, text_of
from ...design.formulas.tables import known_unit
from ..wording import figure, unit_text

_GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "eta": "η", "theta": "θ", "lamda": "λ", "mu": "μ", "nu": "ν",
    "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "psi": "ψ", "omega": "ω", "xi": "ξ",
    "chi": "χ", "epsilon": "ε", "Sigma": "Σ", "lambda": "λ", "kappa": "κ", "zeta": "ζ", "Delta": "Δ", "Phi": "Φ",
}  # fmt: skip
_SIGNS = {"+": "+", "-": "−", "<": "<", ">": ">", "<=": "≤", ">=": "≥"}
_SUM, _PRODUCT, _FRACTION, _ATOM = range(4)


@dataclass(frozen=True)
class Notation:
    """Format strings, in which {0} and {1} are pieces that are typeset already."""

    letter: str
    word: str
    number: str
    unit: str
    operator: str
    row: str
    brackets: str
    bars: str
    fraction: str
    power: str
    subscript: str
    sqrt: str
    cbrt: str
    escaped: Callable[[str], str] = str


MATHML = Notation(
    "<mi>{}</mi>", '<mi mathvariant="normal">{}</mi>', "<mn>{}</mn>", '<mspace width="0.17em"/><mtext>{}</mtext>', "<mo>{}</mo>",
    "<mrow>{}</mrow>", "<mrow><mo>(</mo>{}<mo>)</mo></mrow>", "<mrow><mo>|</mo>{}<mo>|</mo></mrow>", "<mfrac>{}{}</mfrac>",
    "<msup>{}{}</msup>", "<msub>{}{}</msub>", "<msqrt>{}</msqrt>", "<mroot>{}<mn>3</mn></mroot>", html.escape,
)  # fmt: skip
TYPST = Notation(
    " {} ", ' "{}" ', ' "{}" ', ' thin "{}" ', " \\{} ", "{}", " lr(({})) ", " abs({}) ", " frac({}, {}) ",
    " attach({}, tr: {}) ", " attach({}, br: {}) ", " sqrt({}) ", " root(3, {}) ",
)  # fmt: skip


def typeset(value: Value, notation: Notation) -> list[str]:
    """The formula; then, where it has inputs, the same with numbers put in; the last line ends with the result."""
    symbol, _, expression = value.formula.partition(" = ")
    letters, numbers = _Setter(notation, {}), _Setter(notation, value.inputs)
    equals, result = notation.operator.format("="), numbers.quantity(Quantity(value.value, value.unit), 4)
    if not expression:
        return [letters.name(symbol) + equals + result]
    tree = parse(expression)
    if isinstance(tree, Name | Call) and text_of(tree) in value.inputs or isinstance(tree, Number):
        return [letters.name(symbol) + equals + letters.set(tree) + equals + result]
    return [letters.name(symbol) + equals + letters.set(tree), equals + numbers.set(tree) + equals + result]


@dataclass(frozen=True)
class _Setter:
    notation: Notation
    inputs: Mapping[str, Quantity]

    def name(self, symbol: str) -> str:
        pieces = [_GREEK.get(piece, piece) for piece in symbol.split("_", 1)]
        base, *index = (
            (self.notation.letter if len(piece) == 1 and piece.isalpha() else self.notation.word).format(piece)
            for piece in pieces
        )
        return self.notation.subscript.format(base, *index) if index else base

    def quantity(self, quantity: Quantity, digits: int = 5) -> str:
        number, unit = figure(quantity.value, digits).replace("-", "−"), unit_text(quantity.unit)
        text = self.notation.number.format(number + "°" * (unit == "deg"))
        return self.notation.row.format(
            text + self.notation.unit.format(re.sub(r"[^\w·/^% -]", "", unit)) * (unit not in ("", "deg"))
        )

    def text(self, text: str) -> str:
        """A user's, of which only what is plain in every notation is shown."""
        return self.notation.word.format(re.sub(r"[^\w .,+/()-]", "?", text))

    def set(self, node: Node, least: int = _SUM) -> str:
        """In brackets if it binds less tightly than `least`."""
        text, binding = self._bare(node)
        return (self.notation.brackets if binding < least else self.notation.row).format(text)

    def _bare(self, node: Node) -> tuple[str, int]:
        notation, operator = self.notation, self.notation.operator.format
        match node:
            case Name() | Call() if given := self.inputs.get(text_of(node)):
                return self.quantity(given), _SUM if given.value < 0 else _ATOM if given.unit == "1" else _FRACTION
            case Name():
                return self.name(node.name), _ATOM
            case Number(unit=""):
                return notation.number.format(node.text), _ATOM
            case Number():
                return self.quantity(Quantity(node.value, known_unit(node.unit)), 12), _FRACTION
            case Text():
                return self.text(node.text), _ATOM
            case Negative():
                return operator("−") + self.set(node.operand, _PRODUCT), _SUM
            case Operation(left, "*", right):
                return self.set(left, _PRODUCT) + operator("⋅") + self.set(right, _PRODUCT), _PRODUCT
            case Operation(left, "/", right):
                return notation.fraction.format(self.set(left), self.set(right)), _FRACTION
            case Operation(left, "^", right):
                return notation.power.format(self.set(left, _ATOM), self.set(right)), _FRACTION
            case Operation(left, sign, right):
                return self.set(left) + operator(notation.escaped(_SIGNS[sign])) + self.set(right, _PRODUCT), _SUM
            case Call(name, arguments):
                inside = notation.row.format(operator(",").join(map(self.set, arguments)))
                if form := {"sqrt": notation.sqrt, "cbrt": notation.cbrt, "abs": notation.bars}.get(name):
                    return form.format(inside), _FRACTION
                return notation.word.format(name.replace("_", " ")) + notation.brackets.format(inside), _FRACTION
