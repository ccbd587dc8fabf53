"""A case or a combination with its travelling loads at rest in one position."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ....design.actions import Box, Face, Load
from ....design.errors import DesignError, at_position
from ....design.formulas.travel import Position, Route
from ....design.load_cases import Loading
from ....design.machines.part import OwnPart


@dataclass(frozen=True)
class Stop:
    """`design` is read at this position. `faces` are those that its loads need beyond the file's own."""

    design: OwnPart
    loading: Loading
    faces: Mapping[str, Face] = field(default_factory=dict)
    where: str = ""
    position: Position = field(default_factory=dict)


def stop_at(design: OwnPart, name: str, route: Route, point: Sequence[float]) -> Stop:
    """A face whose selector moves is taken as at the nearest station, so that the part need not be built again."""
    station = [round(share * steps) / steps for share, steps in zip(point, route.steps(), strict=True)]
    moved, at_station, faces = _read_at(design, route, point), _read_at(design, route, station), dict[str, Face]()

    def on_a_fixed_face(load: Load) -> Load:
        if not load.face or moved.faces[load.face] == design.faces[load.face]:
            return load
        whole, as_given = (each.faces[load.face].model_copy(update={"within": None}) for each in (at_station, design))
        faces[new := f"all of {load.face}" if whole == as_given else f"{load.face} at {route.text(station)}"] = whole
        return load.model_copy(update={"face": new, "within": _overlap(moved.faces[load.face].within, load.within)})

    loading = next(each for each in moved.loadings if each.name == name)
    shares = [
        (factor, case.model_copy(update={"loads": [*map(on_a_fixed_face, case.loads)], "travel": {}}))
        for factor, case in loading.shares
    ]
    return Stop(moved, replace(loading, shares=shares), faces, route.text(point), route.position(point))


def _read_at(design: OwnPart, route: Route, point: Sequence[float]) -> OwnPart:
    try:
        return design.at(route.position(point))
    except DesignError as error:
        raise at_position(error, route.text(point)) from None


def _overlap(one: Box | None, other: Box | None) -> Box | None:
    if not one or not other:
        return one or other
    sides = [
        [(at - size / 2, at + size / 2) for at, size in zip(box.centre, box.size, strict=True)] for box in (one, other)
    ]
    spans = [(max(a[0], b[0]), min(a[1], b[1])) for a, b in zip(*sides, strict=True)]
    centre, size = tuple((low + high) / 2 for low, high in spans), tuple(max(high - low, 1e-6) for low, high in spans)
    return one.model_copy(update={"centre": centre, "size": size})


def with_faces_of(design: OwnPart, stops: Iterable[Stop]) -> OwnPart:
    return design.model_copy(update={"faces": design.faces | {k: v for stop in stops for k, v in stop.faces.items()}})


def with_patches_of(design: OwnPart, stops: Sequence[Stop]) -> OwnPart:
    """For building the part, and no more: its cases are those at rest, and those of the stops."""
    cases = [case for case in design.cases if not case.travel]
    cases += [case for stop in stops if stop.where for _, case in stop.loading.shares]
    return with_faces_of(design, stops).model_copy(update={"cases": cases})
