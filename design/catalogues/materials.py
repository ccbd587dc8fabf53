"""A design's materials: a grade from the catalogue, or the user's own values."""

from typing import Annotated, Any, Self

from pydantic import Field, StrictStr, model_validator

from ..errors import refusal
from ..schema import Density, Margin, Stress, Table, number
from .grade_names import grade_of, weaker_namesake
from .grades import STEEL_DENSITY, STEEL_MODULUS, Grade


class Material(Table):
    """A catalogue name, or a table whose keys override the catalogue's."""

    name: StrictStr = "steel"
    yield_strength: Stress | None = None
    tensile_strength: Stress | None = None
    elastic_modulus: Stress = STEEL_MODULUS
    poisson_ratio: Annotated[float, number("non-negative"), Field(le=0.49)] = 0.3
    density: Density = STEEL_DENSITY

    @model_validator(mode="before")
    @classmethod
    def _from_the_catalogue(cls, given: Any) -> Any:
        given = {"name": given} if type(given) in (str, int, float) else given
        if not isinstance(given, dict):
            return given
        name = given.get("name", "")
        name = f"{name:.4f}" if type(name) is float else str(name) if type(name) is int else name
        if not isinstance(name, str) or not (grade := grade_of(name)):
            return given | ({"name": name} if name else {})
        elastic = {"elastic_modulus": f"{grade.elastic_modulus} MPa", "density": f"{grade.density * 1e12:g} kg/m^3"}
        return elastic | {"poisson_ratio": grade.poisson_ratio} | given | {"name": name}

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
    def assumption(self) -> str:
        """What the catalogue had to take for granted."""
        if self.yield_strength or not (grade := self.grade) or not grade.note:
            return ""
        return f'"{self.name}" does not fix the strength. It is taken as {grade.note}: {grade.yield_strength[0]:g} MPa when thin.'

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


class Stressed(Table):
    """A part that is held to its material's yield strength."""

    material: Material
    required_safety: Margin
    peak_safety: Margin | None = None

    @property
    def local_safety(self) -> float:
        return self.peak_safety or self.required_safety
