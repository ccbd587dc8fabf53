"""What a design's materials take for granted, in words."""

from collections.abc import Callable, Iterable, Iterator

from ..errors import MODELLING
from .materials import Material

Keyed = Iterable[tuple[str, Material]]
Note = tuple[str, str]  # a prefix that may put it beside the verdict, and the text


def material_warnings(materials: Keyed) -> list[str]:
    return _grouped(materials, _warnings)


def material_assumptions(materials: Keyed) -> list[str]:
    return _grouped(materials, _assumptions)


def _grouped(materials: Keyed, notes_on: Callable[[Material], Iterable[Note]]) -> list[str]:
    """One line for all the keys that have the same note."""
    keys: dict[Note, list[str]] = {}
    for key, material in materials:
        for note in notes_on(material):
            keys.setdefault(note, []).append(key)
    return [f"{prefix}{', '.join(names)}: {text}" for (prefix, text), names in keys.items()]


def _warnings(material: Material) -> Iterator[Note]:
    name, grade = material.name, material.grade
    if grade and grade.note and not material.yield_strength:
        yield (
            "",
            f'"{name}" does not fix the strength. It is taken as {grade.note}: {grade.yield_strength[0]:g} MPa when thin.',
        )
    for kind, prefix in {"yield_strength": MODELLING, "tensile_strength": ""}.items() if grade else ():
        if (given := getattr(material, kind)) and given > (highest := max(getattr(grade, kind))):
            cause = f'its {kind} of {given:g} MPa is used, but "{name}" guarantees at most {highest:g} MPa'
            yield prefix, f"{cause}. Leave {kind} out, unless a certificate backs it."
    if not grade and "elastic_modulus" in material.assumed and not (material.family and material.is_steel):
        taken = f"{material.family.name if material.family else 'steel'}, with {_elastic_text(material)}"
        yield MODELLING, f'"{name}" is not in the catalogue and is taken as {taken}. Give its elastic_modulus.'


def _assumptions(material: Material) -> Iterator[Note]:
    if notes := "; it ".join(_assumed(material)):
        yield "", f'"{material.name}" {notes}.'


def _assumed(material: Material) -> Iterator[str]:
    if material.assumed:
        yield f"is taken with {_elastic_text(material)}"
    if material.yield_strength:
        yield f"has the file's yield_strength of {material.yield_strength:g} MPa, whatever its name and thickness"


def _elastic_text(material: Material) -> str:
    texts = {
        "elastic_modulus": f"an elastic modulus of {material.elastic_modulus / 1e3:g} GPa",
        "poisson_ratio": f"a Poisson's ratio of {material.poisson_ratio:g}",
        "density": f"a density of {material.density * 1e12:g} kg/m³",
    }
    return ", ".join(text for key, text in texts.items() if key in material.assumed)
