"""The bolts of a user's own part."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, PlainValidator, StrictBool, StrictStr, create_model

from .catalogues.fasteners import BoltSize, Fastener, PropertyClass
from .errors import Problem
from .figures import kilo
from .schema import Distance, Margin, Table, Torque, number, positive_force

FULL = "full"
Friction = Annotated[float, number("non-negative"), Field(le=1.5)]


def _preload(given: Any) -> Any:
    word = given.strip().lower() if isinstance(given, str) else ""
    if word in (FULL, "none"):
        return FULL if word == FULL else None
    try:
        return positive_force(given)
    except ValueError as error:
        raise ValueError(f'{str(error).rstrip(".")}. Or write "{FULL}"') from None


class _Placed(Table):
    name: Annotated[StrictStr, Field(min_length=1)]
    holes: StrictStr
    size: BoltSize


if TYPE_CHECKING:
    _Graded = _Placed
else:  # Python keeps the word "class" for itself, so that key cannot stand in a class's body.
    _Graded = create_model("_Graded", __base__=_Placed, **{"class": (PropertyClass, ...)})


class Bolts(_Graded):
    """One bolt for each hole of the face `holes`."""

    preload: Annotated[float | str | None, PlainValidator(_preload)] = None
    torque: Torque | None = None
    thread_friction: Annotated[float, number(), Field(le=0.5)] = 0.12
    slip: Literal["service", "ultimate", "allowed"] = "service"
    washers: StrictBool = True
    shank: StrictBool = False
    tapped: StrictBool = False
    longest_gap: Distance | None = None
    required_safety: Margin | None = None

    @property
    def fastener(self) -> Fastener:
        return Fastener(self.size, getattr(self, "class"), self.shank, self.washers)

    @property
    def preload_force(self) -> float:
        if self.torque:
            return self.fastener.preload_from(self.torque, self.thread_friction)
        return self.fastener.full_preload if self.preload == FULL else float(self.preload or 0.0)

    def problems(self, key: str) -> Iterator[Problem]:
        fastener = self.fastener
        if self.preload and self.torque:
            yield Problem(f"{key}.torque", "stands in place of preload", "Give only one of them")
        elif self.preload_force > fastener.yield_force:
            cause = (
                f"a preload of {kilo(self.preload_force, 'N')} would stretch {fastener.name} for good: "
                f"it yields at {kilo(fastener.yield_force, 'N')}"
            )
            yield Problem(f"{key}.{'torque' if self.torque else 'preload'}", cause, "Give less, or a stronger bolt")
        if "thread_friction" in self.model_fields_set and not self.torque:
            yield Problem(f"{key}.thread_friction", "applies only to a torque", "Leave it out")
        if "slip" in self.model_fields_set and self.slip != "allowed" and not self.preload_force:
            yield Problem(f"{key}.slip", "only a preloaded joint resists slip", "Give a preload, or leave this key out")
        if fastener.property_class == "9.8" and fastener.diameter > 16:
            yield Problem(f"{key}.class", "class 9.8 exists only up to M16", "Choose class 8.8 or 10.9")
