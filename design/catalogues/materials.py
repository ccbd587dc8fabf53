"""A design's materials: a grade from the catalogue, or the user's own values."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, StrictStr, ValidationInfo, ValidatorFunctionWrapHandler, model_validator

from ..errors import DesignError, refusal
from ..schema import Density, Margin, Stress, Table, number, quantity
from ..units import Computed
from .families import ALUMINIUM, GREY_IRON, STEEL, Family, family_of, names_stainless
from .grade_names import grade_of, weaker_namesake
from .grades import STEEL_DENSITY, STEEL_MODULUS, Grade

_ELASTIC_KEYS = "elastic_modulus", "poisson_ratio", "density"
_LEAST_STEEL_MODULUS = 180e3
_ALUMINIUM_MODULI = 65e3, 78e3
_LEAST_DUCTILE = 0.05
_LEFT_BY_WELDING = 0.4  # of the yield strength: the least among the catalogue's weldable alloys


class Material(Table):
    """A name from the catalogue or from the file's [materials], or a table whose keys override that one's."""

    name: StrictStr = "steel"
    yield_strength: Stress | None = None
    tensile_strength: Stress | None = None
    elastic_modulus: Stress = STEEL_MODULUS
    poisson_ratio: Annotated[float, number("non-negative"), Field(le=0.49)] = 0.3
    density: Density = STEEL_DENSITY
    haz_yield_strength: Stress | None = None
    elongation: Annotated[float, quantity("%", "non-negative"), Field(le=10)] | None = None
    _assumed: tuple[str, ...] = PrivateAttr(())

    @model_validator(mode="wrap")
    @classmethod
    def _from_the_catalogue(cls, given: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Self:
        """A name that is not in it may still say what kind of material it is."""
        given = {"name": given} if type(given) in (str, int, float) or isinstance(given, Computed) else given
        if not isinstance(given, dict):
            return validate(given)
        if isinstance(given.get("name"), Computed):
            given = given | {"name": given["name"].text()}
        given = _with_its_definition(given, (info.context or {}).get("materials", {}))
        name = given.get("name") or "steel"
        name = f"{name:.4f}" if type(name) is float else str(name) if type(name) is int else name
        known = (grade_of(name) or family_of(name) or STEEL) if isinstance(name, str) else STEEL
        if not known.elastic_modulus and "elastic_modulus" not in given:
            raise ValueError(f'"{name}" has no elastic_modulus, and steel\'s would be wrong. Give it, like "3 GPa"')
        typical = {"elastic_modulus": f"{known.elastic_modulus} MPa", "density": f"{known.density * 1e12:g} kg/m^3"}
        material = validate(typical | {"poisson_ratio": known.poisson_ratio} | given | {"name": name})
        material._assumed = tuple(key for key in _ELASTIC_KEYS if key not in given)
        return material

    @model_validator(mode="after")
    def _has_strength(self) -> Self:
        if self.yield_strength is None and self.grade is None:
            guess = weaker_namesake(self.name)
            raise ValueError(
                f'"{self.name}" is not in the catalogue and has no yield_strength. '
                "Give a table with one, or a name from `liftwright materials`"
                + f'. Did you mean "{guess}"?'
                * bool(guess)
            )
        return self

    @property
    def grade(self) -> Grade | None:
        return grade_of(self.name)

    @property
    def family(self) -> Family | None:
        if grade := self.grade:
            return ALUMINIUM if grade.haz_yield_strength else STEEL
        low, high = _ALUMINIUM_MODULI
        return family_of(self.name) or (ALUMINIUM if low < self.elastic_modulus < high else None)

    @property
    def is_steel(self) -> bool:
        return self.family in (STEEL, None) and self.elastic_modulus >= _LEAST_STEEL_MODULUS

    @property
    def is_stainless(self) -> bool:
        return grade.is_stainless if (grade := self.grade) else names_stainless(self.name)

    @property
    def is_brittle(self) -> bool:
        """By its elongation at fracture, or else by its name."""
        return self.family == GREY_IRON if self.elongation is None else self.elongation < _LEAST_DUCTILE

    @property
    def assumed(self) -> tuple[str, ...]:
        """The elastic constants that the file leaves out."""
        return self._assumed

    def is_like(self, other: "Material") -> bool:
        """In all but the spelling of its name."""
        values = [material.model_dump(exclude={"name"}) for material in (self, other)]
        return values[0] == values[1] and self.grade == other.grade and self.is_steel == other.is_steel

    def listed_strength(self, thickness: float, is_round: bool = False) -> float:
        """The catalogue's yield strength, or its last for anything thicker. Zero if it does not have this name."""
        if not (grade := self.grade):
            return 0.0
        return grade.yield_strength[min(bisect_left(grade.steps(is_round), thickness), len(grade.yield_strength) - 1)]

    def strength_beside_welds(self, strength: float) -> float:
        """What welding leaves of this yield strength."""
        if not self.haz_yield_strength and self.family != ALUMINIUM:
            return strength
        listed = self.grade and self.grade.haz_yield_strength
        return min(strength, self.haz_yield_strength or listed or _LEFT_BY_WELDING * strength)

    @property
    def typed(self) -> dict[str, str]:
        """Its name and any strength of its own, for another table to take over."""
        return {"name": self.name} | ({"yield_strength": f"{self.yield_strength:g} MPa"} if self.yield_strength else {})

    def strength(
        self, table: str, thickness: float, kind: str = "yield_strength", is_round: bool = False
    ) -> tuple[float, str]:
        """A strength at this thickness and where it comes from. `table` names the part, for the refusal."""
        if (given := getattr(self, kind)) is not None:
            return given, f"design file ({self.name})"
        if grade := self.grade:
            for limit, strength in zip(grade.steps(is_round), getattr(grade, kind), strict=True):
                if thickness <= limit:
                    form = (" round bar" if is_round else " flat product") * bool(grade.round_up_to)
                    return float(strength), f"{grade.source}: {self.name}{form} up to {limit:g} mm"
        raise refusal(
            f"{table}.material",
            f'the catalogue has no {kind} for "{self.name}" at {thickness:g} mm',
            f'Give it in a table: {{ name = "{self.name}", {kind} = "… MPa" }}',
        )

    def breaking_strength(self, table: str, thickness: float) -> float:
        """The tensile strength. Where that is not known, the yield strength stands in for it."""
        try:
            return self.strength(table, thickness, "tensile_strength")[0]
        except DesignError:
            return self.strength(table, thickness)[0]


def _with_its_definition(given: dict[str, Any], defined: Mapping[str, Any]) -> dict[str, Any]:
    """If its name is in the file's [materials] table."""
    name = given.get("name")
    if not isinstance(name, str) or name not in defined:
        return given
    definition = defined[name] if isinstance(defined[name], dict) else {"name": defined[name]}
    return {"name": name} | definition | {key: value for key, value in given.items() if key != "name"}


class Definitions(Table):
    """A design file's [materials] table: materials that its parts may use by name."""

    materials: dict[str, Material] = {}


class Assessed(Table):
    """How the FE judges a part."""

    acceptance: Literal["elastic", "plastic"] = "elastic"
    buckling_curve: Literal["a0", "a", "b", "c", "d"] = "c"


class Stressed(Assessed):
    """A part that is held to its material's yield strength."""

    material: Material
    required_safety: Margin
    peak_safety: Margin | None = None

    @property
    def local_safety(self) -> float:
        return self.peak_safety or self.required_safety
