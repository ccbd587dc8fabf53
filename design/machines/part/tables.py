"""The design file of a user's own part: a STEP file or a script, its faces, and its load cases."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, StrictStr, ValidationInfo

from ...actions import Direction, Face, Point, SolidName
from ...axes import AXES
from ...bolts import Bolts, Friction
from ...catalogues.materials import Assessed, Material
from ...duty import BUTT, Category, Cycling
from ...errors import Problem
from ...formulas.amounts import PLAIN, Amount
from ...formulas.functions import Operand
from ...formulas.tables import Calculation
from ...formulas.travel import Position, Route, read_travel
from ...formulas.worksheet import Expression, Worksheet
from ...lifting_codes import OWN_PART_CODES, CodeName
from ...load_cases import Combination, LoadCase, Loading
from ...schema import Count, Distance, Length, Margin, Spec, Table
from ...units import from_unit, in_unit, parse_unit, split_quantity
from .problems import problems_of
from .quantities import units_of

STEP_LIMIT = 200_000_000  # bytes


def existing_file(path: Path) -> Path:
    """Raises ValueError with the cause and the remedy."""
    try:
        size = path.stat().st_size if path.is_file() else None
    except (OSError, ValueError):
        size = None
    if size is None:
        raise ValueError(f"there is no file {path}. Check the path")
    if size > STEP_LIMIT:
        raise ValueError(f"{path.name} is larger than the limit of 200 MB. Export the one part alone")
    return path


def _beside_design(given: str, info: ValidationInfo) -> Path:
    return existing_file((info.context or {})["folder"] / given.replace("\\", "/"))


def _as_parameter(value: Operand) -> Any:
    """A whole number without a unit is an int, so that a script can count with it."""
    if not isinstance(value, Amount):
        return value
    number = float(f"{in_unit(value.value, 'deg') if value.is_angle else value.value:.14g}")
    return int(number) if value.exponents == PLAIN and number.is_integer() else number


def _parameter(given: Any) -> Any:
    """A quantity becomes a number in mm, N, MPa or degrees. Anything that does not start like one stays as it is."""
    if isinstance(given, list):
        return [_parameter(item) for item in given]
    if isinstance(given, Expression) and given.has_symbols_to_use:
        return _as_parameter(given.worked().value)
    if isinstance(given, str) and given.lstrip(" +-.")[:1].isdecimal():
        given, unit = split_quantity(given)
        given = from_unit(given, unit) if unit else given
        given = in_unit(given, "deg") if unit and parse_unit(unit)[1] == parse_unit("deg")[1] else given
    if isinstance(given, float) and not math.isfinite(given):
        raise ValueError(f"{given} is not a finite number. Give a real value")
    return str(given) if isinstance(given, str) else given


File = Annotated[Any, AfterValidator(_beside_design), BeforeValidator(str)]


class Body(Assessed):
    material: Material
    required_safety: Margin | None = None
    peak_safety: Margin | None = None
    step: File = None
    script: File = None
    parameters: dict[str, Annotated[Any, BeforeValidator(_parameter)]] = {}
    solids: list[Count] = []
    thickness: Length | None = None
    form: Literal["flat", "round"] | None = None
    touching: Literal["bonded", "contact"] = "bonded"
    gap: Distance = 0.0
    friction: Friction = 0.0
    materials: dict[str, Material] = {}


class Joint(Table):
    solids: Annotated[list[SolidName], Field(min_length=2, max_length=2)]
    kind: Literal["bonded", "contact"]
    friction: Friction | None = None


def _sides(given: Any) -> Any:
    """ "y" is both sides; "+y" or ">Y" is one, and so is a vector."""
    sides = []
    for side in [given] if isinstance(given, str) else given if isinstance(given, list) else ():
        if not isinstance(side, str):
            sides.append(side)
        elif match := re.fullmatch(r"([-+<>]?)([xyz])", side.strip().lower()):
            signs = {"": (1, -1), "+": (1,), ">": (1,)}.get(match[1], (-1,))
            sides += [[sign * (axis == match[2]) for axis in AXES] for sign in signs]
        else:
            raise ValueError(f'"{side}" is not a side. Write "+y" or "-y" for one, "y" for both, or a vector')
    return sides or given


def _welded_solids(given: Any) -> Any:
    """ "all" becomes an empty list."""
    if isinstance(given, str) and given.strip().lower() == "all":
        return []
    if not isinstance(given, list) or len(given) != 2:
        raise ValueError('a weld joins exactly two solids. Give their names, as ["beam", "lug"], or "all"')
    return given


class Weld(Table):
    name: Annotated[StrictStr, Field(min_length=1)]
    solids: Annotated[list[SolidName], BeforeValidator(_welded_solids)]
    kind: Literal["fillet", "butt"] = "fillet"
    throat: Length | None = None
    leg: Length | None = None
    sides: Annotated[list[Direction], BeforeValidator(_sides)] = []

    @property
    def is_for_all(self) -> bool:
        """For every joint that no other entry names."""
        return not self.solids

    @property
    def size(self) -> float:
        """The throat. A fillet with equal legs at a right angle has leg / √2."""
        return BUTT if self.kind == "butt" else self.throat or (self.leg or 0.0) / math.sqrt(2)

    @property
    def longest_leg(self) -> float:
        """A given throat takes longer legs in an obtuse corner, up to those at 120°, where EN 1993-1-8's fillets end."""
        return self.leg or 2 * self.size


class Fatigue(Cycling):
    name: Annotated[StrictStr, Field(min_length=1)]
    between: Annotated[list[StrictStr], Field(min_length=2, max_length=2)]
    category: Category = 90.0
    corners: Literal["machined", "welded"] = "machined"  # the sharp inner ones within one solid


class Section(Table):
    at: Point
    normal: Direction
    reach: Length = math.inf


def _code_for_own_parts(code: str) -> str:
    if code not in OWN_PART_CODES:
        raise ValueError(
            f"{code} is for the lifting lug and beam. Choose from: {', '.join(OWN_PART_CODES)}; "
            "or give its factors in [[combinations]]"
        )
    return code


def _shares(combination: Combination, cases: Mapping[str, LoadCase]) -> list[tuple[float, LoadCase]]:
    """A case whose factor is zero still gives its supports, if no other has any."""
    shares = [(factor, cases[name]) for name, factor in combination.factors.items() if factor]
    if any(case.supports for _, case in shares):
        return shares
    idle = [cases[name] for name, factor in combination.factors.items() if not factor and cases[name].supports]
    return shares + [(0.0, LoadCase(name=case.name).model_copy(update={"supports": case.supports})) for case in idle]


class Duty(Table):
    category: Literal["A", "B", "C"] = "B"


@dataclass(frozen=True)
class Origin:
    """What a design was read with, and how to read its file again with another worksheet. Equal designs may differ in it."""

    worksheet: Worksheet = field(compare=False)
    read_with: "Callable[[Worksheet], OwnPart]" = field(compare=False)


class OwnPart(Spec, Calculation):
    is_built_in = False

    code: Annotated[CodeName, AfterValidator(_code_for_own_parts)] | None = None
    duty: Duty | None = None
    part: Body
    faces: dict[str, Face] = {}
    cases: Annotated[list[LoadCase], Field(min_length=1)]
    combinations: Annotated[list[Combination], Field(max_length=500)] = []
    probes: dict[str, Point] = {}
    sections: dict[str, Section] = {}
    joints: list[Joint] = []
    welds: list[Weld] = []
    bolts: list[Bolts] = []
    fatigue: list[Fatigue] = []
    _origin: Origin = PrivateAttr()

    def model_post_init(self, context: Any, /) -> None:
        self._origin = Origin(context["worksheet"], context["read_with"])

    @property
    def worksheet(self) -> Worksheet:
        return self._origin.worksheet

    def at(self, position: Position) -> "OwnPart":
        """The same file, read with other values of the inputs that travel."""
        return self._origin.read_with(self.worksheet.at(position)) if position else self

    def route_of(self, travel: Mapping[str, str]) -> Route:
        return Route([read_travel(name, text, self.worksheet) for name, text in travel.items()])

    @property
    def loadings(self) -> list[Loading]:
        """All that is solved. That leaves out a case which is only a part of combinations."""
        cycled = {name for cycle in self.fatigue for name in cycle.between}
        return [
            each for each in self.every_loading if each.given.check or each.given.quantities_read or each.name in cycled
        ]

    @property
    def every_loading(self) -> list[Loading]:
        by_name = {case.name: case for case in self.cases}
        every = [Loading(f"cases.{k}", case, [(1.0, case)]) for k, case in enumerate(self.cases)]
        every += [
            Loading(f"combinations.{k}", given, _shares(given, by_name)) for k, given in enumerate(self.combinations)
        ]
        return every

    @property
    def has_travel(self) -> bool:
        return any(loading.travel for loading in self.loadings)

    def at_rest(self) -> "OwnPart":
        """With each travelling input at the value that [inputs] gives it."""
        return self.model_copy(update={"cases": [case.model_copy(update={"travel": {}}) for case in self.cases]})

    @property
    def has_hand_checks(self) -> bool:
        return any(formula.at_most is not None or formula.at_least is not None for formula in self.formulas)

    @property
    def keeps_solids_apart(self) -> bool:
        """Whether the solids stay separate bodies. Otherwise they are fused into one, which needs no joints."""
        is_asked = self.part.model_fields_set & {"touching", "gap", "materials"}
        return bool(
            is_asked or self.joints or self.welds or self.bolts or any(face.solid for face in self.faces.values())
        )

    @property
    def has_contact(self) -> bool:
        return bool(self.bolts) or "contact" in (self.part.touching, *(joint.kind for joint in self.joints))

    @property
    def sole_material(self) -> Material:
        """The material of a part that turns out to have one solid."""
        return next(iter(self.part.materials.values()), self.part.material)

    def files(self) -> dict[str, Path]:
        return {"part.step": self.part.step} if self.part.step else {"part.script": self.part.script}

    @property
    def runs_code(self) -> bool:
        return bool(self.part.script)

    def quantities(self, loading: Loading) -> dict[str, str]:
        """What its expected values and limits may name, with the unit of each."""
        return units_of(loading, self.probes, self.sections)

    def problems(self) -> Iterator[Problem]:
        return problems_of(self)
