"""The result of a command, field for field as it stands in JSON. Bare numbers are in mm, N, MPa and kg."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from ..analysis.fem.problem import Vector
from ..analysis.fem.results import (
    Collapse,
    Contact,
    CriticalSection,
    Fatigue,
    Marker,
    Peak,
    Probe,
    Section,
    SingularPlace,
    Stability,
    WeldResult,
)
from ..analysis.hand.sheet import Check, Value
from ..analysis.states import State
from ..design.errors import refusal

FORMAT = 1
WHOLE = "assembly"  # the part of a case that has several of a machine's parts
SURFACES = "pictures/surfaces.npz"  # each part's triangles and colour, for drawing the assembly


@dataclass(frozen=True)
class PartResult:
    """`placements` has a 3×4 matrix for each copy of the part in the assembly."""

    step: str
    volume: float
    mass: float
    material: str
    placements: Sequence[Sequence[Sequence[float]]]


@dataclass(frozen=True)
class JointResult:
    """`gap` is the widest between its faces, or a pin's radial clearance. It is negative in a press fit."""

    solids: Sequence[str]
    kind: str
    area: float
    gap: float
    friction: float = 0.0


@dataclass(frozen=True)
class JointStress:
    """A joint's highest hot-spot stress, and that over its limit. A flush joint has none. `weld` names its weld."""

    solids: Sequence[str]
    at: Vector
    hot_spot: float | None
    error: float | None
    utilisation: float | None
    weld: str | None
    weld_utilisation: float | None

    @property
    def worst(self) -> float:
        return max(self.utilisation or 0.0, self.weld_utilisation or 0.0)


@dataclass(frozen=True)
class BoltResult:
    """From under its head `at`, along its `axis`. `tension`, `shear` and `bending` are those under the case's loads.

    The design forces are at `load_factor` times the loads. `utilisations` has each way in which it or its plates may fail.
    """

    bolt: str
    at: Vector
    axis: Vector
    grip: float
    preload: float
    tension: float
    shear: float
    bending: float
    load_factor: float
    design_tension: float
    design_shear: float
    utilisation: float
    governed_by: str
    utilisations: Mapping[str, float]
    error: float
    state: str


@dataclass(frozen=True)
class Comparison:
    """`difference` and `tolerance` are fractions of the hand value. `state` is that of the FE value."""

    hand: float
    fe: float
    unit: str
    difference: float
    agrees: bool
    tolerance: float
    title: str
    reason: str
    state: str


@dataclass(frozen=True)
class NotchFactor:
    given: float
    fe: float
    state: str


@dataclass(frozen=True)
class SolidResult:
    """`check` is the id of the check on its peak."""

    material: str
    peak: Peak
    check: str


@dataclass(frozen=True)
class Extreme:
    """The worst of a quantity, in its `unit`, with the key of the case and the position that give it."""

    of: str
    value: float
    unit: str
    case: str = ""
    where: str = ""


@dataclass(frozen=True)
class CaseResult:
    """`check` is the id of the check on this case's peak, if it has one. `mode_error` is the largest of any mode."""

    part: str
    description: str
    field: str
    picture: str | None
    deck: str | None
    check: str
    unknowns: int
    imbalance: float
    max_displacement: float
    peak: Peak
    local_peaks: Mapping[str, Peak]
    singular_places: Sequence[SingularPlace]
    comparisons: Mapping[str, Comparison]
    notch_factors: Mapping[str, NotchFactor]
    probes: Mapping[str, Probe]
    sections: Mapping[str, Section]
    reactions: Mapping[str, Vector]
    frequencies: Sequence[float]
    buckling_factors: Sequence[float]
    mode_error: float
    mode_state: str
    markers: Sequence[Marker]
    narrowest: CriticalSection | None = None
    collapse: Collapse | None = None
    stability: Stability | None = None
    collapse_picture: str | None = None
    contact_picture: str | None = None
    solids: Mapping[str, SolidResult] = dataclasses.field(default_factory=dict)
    contacts: Mapping[str, Contact] = dataclasses.field(default_factory=dict)
    reaction_moments: Mapping[str, Vector] = dataclasses.field(default_factory=dict)
    sling_forces: Mapping[str, float] = dataclasses.field(default_factory=dict)
    welds: Mapping[str, WeldResult] = dataclasses.field(default_factory=dict)
    life_picture: str | None = None
    limit: float | None = None
    omits_load_mass: bool = False  # from its frequencies
    analysis: str = "linear"  # that the peak comes from
    path: Sequence[tuple[float, float]] = ()  # load factor and largest displacement
    plastic_strain: float | None = None
    permanent_set: float | None = None
    steps_field: str | None = None
    failure_picture: str | None = None
    stability_deck: str | None = None
    joint_stresses: Sequence[JointStress] = ()  # the worst first
    utilisation_picture: str | None = None
    factors: Mapping[str, float] = dataclasses.field(default_factory=dict)  # of a combination
    is_bounded: bool = False  # read on another case's mesh, with only bounds on collapse and stability
    where: str = ""  # the position or the sharing of the legs that the field and the peak are of
    position: Mapping[str, float] = dataclasses.field(default_factory=dict)
    worst: Sequence[Extreme] = ()
    skew: float | None = None
    tilt: float | None = None
    hook: Vector | None = None
    sling_angles: Mapping[str, float] = dataclasses.field(default_factory=dict)
    bolts: Mapping[str, BoltResult] = dataclasses.field(default_factory=dict)
    slip_picture: str | None = None
    joint_forces: Mapping[str, Vector] = dataclasses.field(default_factory=dict)  # of a whole machine

    def check_id(self, name: str) -> str:
        """Of another of its checks."""
        return self.check.removesuffix("peak_stress") + name


@dataclass(frozen=True)
class SideEffect:
    """Another hand check's utilisation, before and after a change."""

    check: str
    before: float
    after: float


@dataclass(frozen=True)
class Advice:
    """With `key` raised to `value`, the utilisation of the hand check `check` changes by the fraction `change`.

    `advised` is the value that helps, which may be a lower one. That has the `side_effect`, if it raises another check.
    """

    key: str
    value: str
    check: str
    change: float
    advised: str = ""
    side_effect: SideEffect | None = None


@dataclass(frozen=True)
class Result:
    """`parts` is empty after `check`, and `cases` after `check` and `build`."""

    machine: str
    name: str
    values: Mapping[str, Value]
    checks: Mapping[str, Check]
    warnings: Sequence[str]
    assumptions: Sequence[str]
    parts: Mapping[str, PartResult] = field(default_factory=dict)
    cases: Mapping[str, CaseResult] = field(default_factory=dict)
    draft: bool = False
    folder: Path | None = None
    not_assessed: Sequence[str] = ()
    advice: Sequence[Advice] = ()
    fatigue: Mapping[str, Fatigue] = field(default_factory=dict)
    joints: Sequence[JointResult] = ()
    envelope: Sequence[Extreme] = ()
    travel: str | None = None  # the file with the whole machine's stress in each pose

    def peak_limit(self, case: CaseResult) -> float:
        return self.checks[case.check].capacity if case.check else case.limit or 0.0

    def peak_fails(self, case: CaseResult) -> bool:
        return bool(case.check) and not self.checks[case.check].passed

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks.values())

    @property
    def exit_status(self) -> int:
        """3 rather than 1 where nothing stands in the way but checks that are unconverged or out of range."""
        failed = [check for check in self.checks.values() if not check.passed]
        is_open = [check.state == State.OUT_OF_RANGE if self.draft else check.is_open for check in failed]
        return 0 if not failed else 3 if all(is_open) else 1

    @property
    def governing(self) -> str | None:
        """The id of the failed check, or else any check, with the highest utilisation."""
        return max(self.checks, key=lambda key: self.checks[key].rank, default=None)

    def to_dict(self) -> dict[str, Any]:
        data = {"format": FORMAT, "machine": self.machine, "name": self.name, "passed": self.passed}
        data |= asdict(self, dict_factory=_with_plain_values)
        unused = [
            "folder",
            *([] if self.parts else ["parts"]),
            *([] if self.cases else ["cases", "draft", "advice", "fatigue", "envelope", "travel"]),
            *([] if self.parts or self.cases else ["joints"]),
        ]
        return {key: value for key, value in data.items() if key not in unused}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1, allow_nan=False)


def _with_plain_values(items: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: _plain(value) for key, value in items}


def _plain(value: Any) -> Any:
    """A NumPy scalar is known by its `item`, so that NumPy need not be imported."""
    if isinstance(value, StrEnum):
        return str(value)
    return value.item() if hasattr(value, "item") else value


def read_result(folder: Path) -> Result:
    from pydantic import TypeAdapter

    path = folder / "result.json"
    try:
        data = json.loads(path.read_bytes())
        if data["format"] != FORMAT:
            cause = f"this version reads format {FORMAT}, not {data['format']}"
            raise refusal("format", cause, "Upgrade liftwright", str(path))
        return TypeAdapter(Result).validate_python(data | {"folder": folder})
    except OSError as error:
        remedy = "Give a folder that `liftwright run` wrote"
        raise refusal("", f"cannot be read ({error.strerror})", remedy, str(path)) from None
    except (ValueError, KeyError, TypeError):
        raise refusal("", "is damaged, or is not a liftwright result", "Run the design again", str(path)) from None
