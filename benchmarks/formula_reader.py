"""Seeded random formulas, which must give a number or a refusal, and must reach nothing but arithmetic.

python benchmarks/formula_reader.py [COUNT] [SEED]
"""

import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree

from liftwright.analysis.hand.sheet import Value
from liftwright.design.errors import DesignError
from liftwright.design.formulas.functions import FUNCTIONS
from liftwright.design.formulas.tables import Calculation
from liftwright.design.formulas.worksheet import Worksheet
from liftwright.outputs.report.formulas import MATHML, typeset

INPUTS = {"a": "300 mm", "F": "10 kN", "k": 1.5, "alpha": "30 deg", "beam": "IPE 200", "steel": "S355", "on": True}
ATOMS = [
    *INPUTS,
    "g",
    "pi",
    "material",
    "0",
    "2",
    "0.5",
    "1e308",
    "1e-320",
    "999999",
    "3 mm",
    "2 kN/m",
    "'6 ft 2 in'",
    "'<b>'",
]
SIGNS = ["+", "-", "*", "/", "^", "**"]
HOSTILE = [
    "__import__('os').system('true')", "().__class__.__bases__", "open('x','w')", "lambda: 0", "[x for x in a]", "exec('1')",
    "a.real", "a[0]", "f'{a}'", "(a:=1)", "1 if a else 2", "1<<99999999", "'a'*99999999", "9" * 900, "1e999", "0x10", "1_0", "1j",
    "(" * 400, "-" * 900, "^2" * 300, "\0", "\n", "\\", "#", "'", '"', "²", "½", "٣", "\ud800", "é", "<", ",", ".", "=", "%", "°",
    "mm^9*" * 30, "'1 " + "mm^9*" * 150 + "mm'", "'1 " + "um^9/" * 150 + "mm'", "nan", "inf", "if(", ")",
]  # fmt: skip
WATCHED = "exec", "compile", "import", "open", "os.", "subprocess.", "socket.", "ctypes."
_events: list[list[str]] = []
sys.addaudithook(lambda event, _: _events[-1].append(event) if _events and event.startswith(WATCHED) else None)


def well_formed(chance: random.Random, depth: int = 0) -> str:
    roll = chance.random()
    if roll < 0.2 + 0.15 * depth:
        return chance.choice(ATOMS)
    if roll < 0.8:
        return f"({well_formed(chance, depth + 1)} {chance.choice(SIGNS)} {well_formed(chance, depth + 1)})"
    arguments = [well_formed(chance, depth + 1) for _ in range(chance.choice([1, 1, 2, 3]))]
    if roll < 0.84:
        return f"if({arguments[0]} < {well_formed(chance, depth + 1)}, {arguments[-1]}, {arguments[0]})"
    return f"{chance.choice(list(FUNCTIONS))}({', '.join(arguments)})"


def formulas(count: int, seed: int) -> Iterator[str]:
    """A third are well formed, and the others have pieces of Python or stray signs put in."""
    chance = random.Random(seed)
    yield from HOSTILE
    for _ in range(count):
        text = well_formed(chance)
        for _ in range(chance.randrange(3)):
            place = chance.randint(0, len(text))
            text = text[:place] + chance.choice(HOSTILE + ATOMS + SIGNS) + text[place + chance.randrange(3) :]
        yield text


def outcome(text: str) -> str:
    try:
        given = Calculation(inputs=INPUTS, formulas=[{"formula": f"x = {text}"}])
        worked = Worksheet(given, "S235")["formulas.0.formula"]
    except (DesignError, ValueError) as error:
        assert isinstance(error, DesignError) or type(error).__name__ == "ValidationError", repr(text)
        return "refused"
    for line in typeset(Value(worked.amount.value, worked.unit, "", given.formulas[0].formula, {}, ""), MATHML):
        tags = {element.tag for element in ElementTree.fromstring(f"<math>{line}</math>").iter()}
        assert all(tag.startswith("m") for tag in tags), repr(text)
    return "value"


def search(count: int, seed: int) -> tuple[Counter[str], list[str], float]:
    """The outcomes, whatever Python's audit hook saw, and the longest time for one formula."""
    for text in (
        "area(beam) * yield_strength(steel, a)",
        "alfa",
        "area('x')",
        "density('x')",
    ):  # these load the catalogues
        outcome(text)
    outcomes, slowest = Counter[str](), 0.0
    _events.append([])
    try:
        for text in formulas(count, seed):
            start = time.perf_counter()
            outcomes[outcome(text)] += 1
            slowest = max(slowest, time.perf_counter() - start)
    finally:
        seen = _events.pop()
    return outcomes, seen, slowest


if __name__ == "__main__":
    found, events, seconds = search(*map(int, [*sys.argv[1:], *["200000", "1"][len(sys.argv) - 1 :]]))
    print(f"{dict(found)}; audit events: {Counter(events) or 'none'}; slowest: {1000 * seconds:.0f} ms")
    sys.exit(bool(events))
