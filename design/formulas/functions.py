"""All the functions that a formula may call."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ..catalogues.materials import Material
from ..catalogues.sections import parse_section
from ..errors import DesignError
from ..units import parse_unit
from .amounts import ANGLE, Amount, alike

Operand = Amount | Material | str | bool

# By function: the attributes that the kinds of section have it under, and its unit.
_SECTION_PROPERTIES = {
    "depth": ("depth", "mm"),
    "width": ("width", "mm"),
    "web": ("web wall", "mm"),
    "flange": ("flange wall", "mm"),
    "wall": ("wall", "mm"),
    "corner_radius": ("radius corner", "mm"),
    "area": ("area", "mm^2"),
    "second_moment": ("second_moment", "mm^4"),
    "second_moment_minor": ("second_moment_lateral", "mm^4"),
    "section_modulus": ("modulus", "mm^3"),
    "section_modulus_minor": ("modulus_lateral", "mm^3"),
    "plastic_modulus": ("plastic_modulus", "mm^3"),
    "torsion_constant": ("torsion_constant", "mm^4"),
    "warping_constant": ("warping_constant", "mm^6"),
}
_MATERIAL_PROPERTIES = {"elastic_modulus": "MPa", "poisson_ratio": "1", "density": "kg/m^3"}


@dataclass(frozen=True)
class Function:
    """`takes` has the type of each argument. One that `takes_more` has its last any number of times."""

    compute: Callable[..., Amount]
    takes: Sequence[type] = (Amount,)
    takes_more: bool = False

    @property
    def looks_up(self) -> bool:
        """In a catalogue."""
        return self.takes[0] is not Amount


def _plain(operand: Amount) -> float:
    if not operand.is_plain:
        raise ValueError(f"its argument is {operand.kind}, not a plain number. Divide that by a unit, like 1 mm")
    return operand.value


def _of_number(function: Callable[[float], float], gives_angle: bool = False) -> Function:
    def compute(operand: Amount) -> Amount:
        number = _plain(operand)
        try:
            return Amount(function(number), ANGLE) if gives_angle else Amount(function(number))
        except ValueError:
            raise ValueError(f"it has no value at {number:g}. Check its inputs") from None

    return Function(compute)


def _of_angle(function: Callable[[float], float]) -> Function:
    def compute(angle: Amount) -> Amount:
        if angle.is_bare and angle.value:
            raise ValueError(f"{angle.value:g} may be degrees or radians. Give the angle its unit, like 30 deg")
        return Amount(function(_plain(angle)))

    return Function(compute)


def _whole(function: Callable[[float], float]) -> Function:
    """Round-off must not take a whole number to the next one."""
    return Function(lambda operand: Amount(float(function(round(_plain(operand), 9))), is_bare=operand.is_bare))


def _of_alike(function: Callable[..., float], *operands: Amount) -> Amount:
    result = alike(function(*(operand.value for operand in operands)), *operands)
    for operand in operands:
        operand.require(result, "one argument")
    return result


def _direction(y: Amount, x: Amount) -> Amount:
    return Amount(_of_alike(math.atan2, y, x).value, ANGLE)


def _section_property(function: str, designation: str) -> Amount:
    (attributes, unit), section = _SECTION_PROPERTIES[function], parse_section(designation)
    for attribute in attributes.split():
        if hasattr(section, attribute):
            return Amount(float(getattr(section, attribute)), parse_unit(unit)[1])
    raise ValueError(f"the catalogue does not have that of {section.name}. Give it as an input")


def _material_property(name: str, material: Material) -> Amount:
    return Amount(getattr(material, name), parse_unit(_MATERIAL_PROPERTIES[name])[1])


def _strength(kind: str, material: Material, thickness: Amount) -> Amount:
    thickness.require(Amount.of(1, "mm"), "the thickness")
    if thickness.value <= 0:
        raise ValueError("the thickness is not greater than zero. Check its inputs")
    try:
        return Amount.of(material.strength("", thickness.value, kind)[0], "MPa")
    except DesignError as error:
        raise ValueError(f"{error.problems[0].cause}. {error.problems[0].remedy}") from None


FUNCTIONS: dict[str, Function] = {
    "sqrt": Function(lambda operand: operand**0.5),
    "cbrt": Function(lambda operand: operand ** (1 / 3) if operand.value >= 0 else -((-operand) ** (1 / 3))),
    "abs": Function(partial(_of_alike, math.fabs)),
    "min": Function(partial(_of_alike, min), (Amount, Amount), takes_more=True),
    "max": Function(partial(_of_alike, max), (Amount, Amount), takes_more=True),
    "hypot": Function(partial(_of_alike, math.hypot), (Amount, Amount), takes_more=True),
    **{function.__name__: _of_angle(function) for function in (math.sin, math.cos, math.tan)},
    **{function.__name__: _of_number(function, gives_angle=True) for function in (math.asin, math.acos, math.atan)},
    "atan2": Function(_direction, (Amount, Amount)),
    **{function.__name__: _of_number(function) for function in (math.sinh, math.cosh, math.tanh, math.exp, math.log10)},
    "ln": _of_number(math.log),
    "floor": _whole(math.floor),
    "ceil": _whole(math.ceil),
    "round": _whole(lambda number: math.copysign(math.floor(abs(number) + 0.5), number)),
    **{name: Function(partial(_section_property, name), (str,)) for name in _SECTION_PROPERTIES},
    **{name: Function(partial(_material_property, name), (Material,)) for name in _MATERIAL_PROPERTIES},
    **{name: Function(partial(_strength, name), (Material, Amount)) for name in ("yield_strength", "tensile_strength")},
}
OF_MATERIALS = {name for name, function in FUNCTIONS.items() if function.takes[0] is Material}
