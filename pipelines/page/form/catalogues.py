"""The lists that a field is chosen from. Each entry is a name and a few words about it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ....design.catalogues.fasteners import CLASSES, INCH_SIZES
from ....design.catalogues.grade_names import grade_of
from ....design.catalogues.grades import GRADES, STEEL_DENSITY
from ....design.catalogues.rolled import rolled_sections
from ....design.catalogues.sections import CHS_SIZES, RHS_SIZES
from ....design.catalogues.threads import COARSE_PITCHES
from ....design.figures import figure
from ....design.lifting_codes import CODES
from ..documents.data import Data, Steps, value_at
from .keys import Key, Shape

_NAMES = [
    *RHS_SIZES, *CHS_SIZES, *CLASSES, *INCH_SIZES, *(f"M{diameter}" for diameter in COARSE_PITCHES),
]  # fmt: skip
_OWN_VALUES = {"yield_strength": "yield", "tensile_strength": "tensile", "elastic_modulus": "E"}


def is_material(key: Key, steps: Steps) -> bool:
    return key.shape == Shape.MATERIAL or (len(steps) == 3 and steps[::2] == ("materials", "name"))


def has_catalogue(key: Key, steps: Steps) -> bool:
    return is_material(key, steps) or steps == ("code",) or bool(key.parse and next(_designations(key), None))


def catalogue(key: Key, steps: Steps, data: Data) -> list[tuple[str, str]]:
    if is_material(key, steps):
        own = value_at(data, ("materials",)) if steps[0] != "materials" else None
        return [(name, about_material(name, data)) for name in [*(own if isinstance(own, dict) else ()), *GRADES]]
    return [(code, "") for code in CODES] if steps == ("code",) else list(_designations(key))


def _designations(key: Key) -> Iterator[tuple[str, str]]:
    """The stock sections, threads and bolt grades that the schema takes here."""
    for name in (*rolled_sections(), *_NAMES):
        with suppress(ValueError):
            found = key.parse(name)
            is_section = hasattr(found, "second_moment")
            yield name, f"{figure(found.area * STEEL_DENSITY * 1e6, 3)} kg/m" if is_section else ""


def about_material(material: Any, data: Data) -> str:
    """The strength that it has, and where that comes from."""
    table = material if isinstance(material, dict) else {"name": material}
    defined = value_at(data, ("materials", str(table.get("name"))))
    if defined is not None:
        given = {name: value for name, value in table.items() if name != "name"}
        table = table | (defined if isinstance(defined, dict) else {"name": defined}) | given
    own = [f"{word} {table[name]} (own value)" for name, word in _OWN_VALUES.items() if name in table]
    if "yield_strength" not in table and (grade := grade_of(str(table.get("name")))):
        thicker = ", less if thicker" * (len(set(grade.yield_strength)) > 1)
        own.insert(0, f"yield {grade.yield_strength[0]:g} MPa up to {grade.up_to[0]:g} mm{thicker}")
    return ", ".join(own)
