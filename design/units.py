"""Quantities as people type them, converted to N, mm, s and MPa (so masses are in tonnes, angles in radians).

pint would do this, but its import and registry alone take most of the time that `check` may use.
"""

import math
import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache

GRAVITY = 9810.0  # mm/s²

Dimension = tuple[int, ...]  # exponents of mass, length, time and angle

_POUND = 0.45359237e-3
_POUND_FORCE = 4.4482216152605
_FAMILIES: dict[Dimension, dict[str, float]] = {
    (0, 0, 0, 0): {"1": 1, "%": 0.01},
    (1, 0, 0, 0): {"kg Kg KG kgs": 1e-3, "g": 1e-6, "t T Te te TE tonne tonnes Tonne Tonnes metric_ton": 1,
                   "lb lbs lbm LB LBS pound pounds": _POUND, "short_ton": 2000 * _POUND, "long_ton": 2240 * _POUND},
    (0, 1, 0, 0): {"mm MM": 1, "cm": 10, "dm": 100, "m": 1e3, "um µm μm": 1e-3, 'in inch inches " ″': 25.4,
                   "ft foot feet": 304.8},
    (0, 3, 0, 0): {"L l litre liter": 1e6, "mL ml cc": 1e3},
    (0, 0, 1, 0): {"s sec": 1, "min": 60, "h hr hour hours": 3600},
    (0, 0, -1, 0): {"Hz": 1},
    (0, 0, 0, 1): {"rad": 1, "mrad": 1e-3, "deg degree degrees ° º": math.pi / 180, "rev": math.tau},
    (0, 0, -1, 1): {"rpm RPM": math.tau / 60},
    (1, 1, -2, 0): {"N": 1, "daN": 10, "kN KN kn": 1e3, "MN": 1e6, "kgf": 9.80665, "tf": 9806.65,
                    "lbf": _POUND_FORCE, "kip kips": 1e3 * _POUND_FORCE},
    (1, 2, -2, 0): {"Nm": 1e3, "Nmm": 1, "kNm": 1e6},
    (1, -1, -2, 0): {"Pa": 1e-6, "kPa": 1e-3, "MPa Mpa mpa MPA": 1, "GPa Gpa gpa GPA": 1e3, "bar": 0.1,
                     "psi": _POUND_FORCE / 25.4**2, "ksi": 1e3 * _POUND_FORCE / 25.4**2},
}  # fmt: skip
_UNITS = {
    name: (float(factor), dimension)
    for dimension, family in _FAMILIES.items()
    for names, factor in family.items()
    for name in names.split()
}
# Any case will do for a unit, except where it tells milli from mega: there only the spellings above count.
_CASE_MATTERS = "mm", "mn", "mpa", "ml", "mrad"
_BY_FOLDED = {name.casefold(): name for name in reversed(_UNITS) if name.casefold() not in _CASE_MATTERS}
_KINDS = {
    "kg": "a mass", "mm": "a length", "N": "a force", "MPa": "a stress or pressure", "N*m": "a moment",
    "s": "a time", "deg": "an angle", "m/s": "a speed", "rpm": "a speed of rotation", "kg/m^3": "a density",
    "cm^3": "a volume", "L/min": "a flow", "m/s^2": "an acceleration",
}  # fmt: skip
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "·": "*", "⋅": "*", "’": "'", "′": "'", "”": '"', "“": '"', "⁄": "/"})
_TYPOGRAPHY |= {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
_TYPOGRAPHY |= {
    ord(fraction): " " + unicodedata.normalize("NFKC", fraction).replace("⁄", "/") for fraction in "¼½¾⅛⅜⅝⅞⅓⅔"
}
_FRACTION = r"(?:(\d+)[ -])?(\d{1,3})/([1-9]\d{0,2})(?![\d.,/])"
_FEET = re.compile(
    r"""([+-]?)(\d+(?:\.\d+)?) ?(?:'|ft|feet|foot)(?:[ -]*(\d[\d./ -]*?) ?(?:in|inch|inches|"|″|''))?""", re.I
)
_SUPERSCRIPTS = str.maketrans("¹²³⁴⁻", "1234-")
_QUANTITY = re.compile(r"([+-]?[0-9.,](?:[0-9.,']| (?=[0-9]))*(?:[eE][+-]?[0-9]+)?) ?(.*)")
_FACTOR = re.compile(r"([^\d^*/ -]+|1)(?:\^?(-?[1-9]))?")


class Computed(str):
    """An expression in a design file, which a key may take in place of a quantity or a name. Both raise ValueError."""

    def quantity(self, unit: str, weight_as_mass: bool = False) -> float:
        raise NotImplementedError

    def text(self) -> str:
        raise NotImplementedError


def tidy(text: str) -> str:
    """Plain spaces, minus signs and products in place of the typographic ones."""
    return " ".join(text.translate(_TYPOGRAPHY).split())


@lru_cache(maxsize=512)
def parse_unit(text: str) -> tuple[float, Dimension]:
    """The size of a unit such as "N/mm²" in internal units, and its dimension."""
    size, dimension = 1.0, (0, 0, 0, 0)
    text = re.sub(r"(?i)\b(short|long|metric|us) ton(?:ne)?s?\b", lambda kind: f"{kind[1]}_ton".lower(), text)
    for position, group in enumerate(
        text.replace("us_ton", "short_ton").translate(_SUPERSCRIPTS).replace("**", "^").split("/")
    ):
        for token in re.split(r"[* ]+", group.strip()):
            match = _FACTOR.fullmatch(token)
            name = match[1] if match else token
            if name.casefold() in ("ton", "tons"):
                raise ValueError(
                    '"ton" may be 907, 1000 or 1016 kg. Write "t" for the metric tonne, "short tons" or "long tons"'
                )
            name = name if name in _UNITS else _BY_FOLDED.get(name.casefold(), name)
            if name not in _UNITS and name.casefold() in _CASE_MATTERS:
                usual = next(known for known in _UNITS if known.casefold() == name.casefold())
                raise ValueError(f'"{text}" is not a known unit: m is milli and M is mega. Did you mean "{usual}"?')
            if not match or name not in _UNITS:
                close = get_close_matches(name, _UNITS, n=1, cutoff=0.75)
                raise ValueError(
                    f'"{text}" is not a known unit' + "".join(f'. Did you mean "{spelling}"?' for spelling in close)
                )
            power = int(match[2] or 1) * (-1 if position else 1)
            size *= _UNITS[name][0] ** power
            dimension = tuple(exponent + power * new for exponent, new in zip(dimension, _UNITS[name][1], strict=True))
    if not 1e-100 < size < 1e100:
        raise ValueError(f'"{text}" is out of any machine\'s range. Check its powers')
    return size, dimension


def parse_number(text: str) -> float:
    """A number with a decimal point or comma, and perhaps grouped thousands."""
    text = tidy(text)
    if match := re.fullmatch(r"([+-]?[1-9]\d{0,2}),(\d{3})", text):
        whole, rest = match.groups()
        raise ValueError(f'"{text}" is ambiguous. Write {whole}{rest}, or {whole}.{rest.rstrip("0") or 0}')
    if re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", text):
        return float(text.replace(",", "."))
    if match := re.fullmatch(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", text):
        return float(f"{match[1].replace(match[2], '')}.{match[3] or 0}")
    raise ValueError(f'"{text}" is not a number. Write it like 1500 or 16.5')


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of "16,5 kN", unconverted."""
    if (match := _FEET.fullmatch(tidy(text))) and (match[3] or "'" in text or "′" in text or "’" in text):
        inches, rest = split_quantity(match[3] or "0")
        if rest or inches >= 12:
            raise ValueError(f'"{text}" is not feet and inches. Write it like 6 ft 3 1/2 in')
        return float(f"{match[1]}1") * (12 * float(match[2]) + inches), "in"
    if match := re.fullmatch(rf"([+-]?) ?{_FRACTION} ?(.*)", tidy(text)):
        if match[2] and int(match[3]) >= int(match[4]):
            raise ValueError(f'"{text}" is not a whole number and a fraction. Write it like 1 1/4 in')
        return float(f"{match[1]}1") * (float(match[2] or 0) + int(match[3]) / int(match[4])), match[5]
    match = _QUANTITY.fullmatch(tidy(text))
    if not match:
        raise ValueError(f'"{text}" does not start with a finite number')
    return parse_number(match[1]), match[2]


def parse_quantity(given: object, unit: str, weight_as_mass: bool = False) -> float:
    """`given` in internal units, provided that it has the dimension of `unit`, or may stand for it by its weight."""
    if isinstance(given, Computed):
        return given.quantity(unit, weight_as_mass)
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise ValueError(f'expected a number with its unit. Write it like "10 {unit}"')
    number, typed = split_quantity(str(given))
    if not typed:
        meant = f"{100 * number:g}" if unit == "%" and abs(number) < 1 else given
        raise ValueError(f'{given} has no unit. Write it in quotes with one, such as "{meant} {unit}"')
    size, dimension = parse_unit(typed)
    if weight_as_mass and {dimension, parse_unit(unit)[1]} == {parse_unit("N")[1], parse_unit("kg")[1]}:
        return number * size * GRAVITY if dimension == parse_unit("kg")[1] else number * size / GRAVITY
    if dimension != parse_unit(unit)[1]:
        raise ValueError(
            f'"{given}" is {kind_of(dimension)}, not {kind_of(parse_unit(unit)[1])}. Use a unit like {unit}'
        )
    return number * size


def kind_of(dimension: Dimension, otherwise: str = "another kind of quantity") -> str:
    return next((kind for unit, kind in _KINDS.items() if parse_unit(unit)[1] == dimension), otherwise)


def in_unit(internal: float, unit: str) -> float:
    return float(internal) / parse_unit(unit)[0]


def from_unit(number: float, unit: str) -> float:
    return number * parse_unit(unit)[0]
