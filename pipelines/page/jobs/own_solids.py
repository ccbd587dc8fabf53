"""An own part's solids and faces as the page shows and picks them. It needs only the design's source."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import cadquery as cq
import numpy as np
from pydantic import ValidationError

from ....design.actions import Box, Face, Load
from ....design.errors import DesignError, Problem, refusal
from ....design.figures import figure
from ....design.machines.part import Body
from ....design.reading.design_file import DesignFile, worksheet_of
from ....geometry.importing.bodies import Bodies, coordinates
from ....geometry.importing.features import round_holes
from ....geometry.importing.joining import SolidNames
from ....geometry.importing.named_faces import faces_on, surfaces_named
from ....geometry.importing.selectors import Faces
from ....geometry.importing.sources import read_step, run_script
from ....geometry.kernel import cylinder_of
from ....geometry.machines.part import selected
from ....geometry.sampling import random_points
from ..documents.data import Data, dotted, value_at
from ..documents.sources import source_digest, worksheet_if_valid
from .bodies import body_of, corners_of

Pick = tuple[int, int]  # the positions of a solid, and of a face in it
_ARROWS = 8
_SAMPLES = 20_000  # points on a face, so that some lie in a small box


class Solids:
    """`names` are those that CAD gave, and `words` what a design file calls each solid."""

    def __init__(self, bodies: Bodies) -> None:
        self.bodies, self.names = bodies, [bodies.name_of(solid) for solid in bodies.solids]
        self.words = SolidNames(bodies, range(1, len(bodies.solids) + 1)).shown
        self._faces: dict[tuple[int, ...], Faces] = {}

    def faces(self, *positions: int) -> Faces:
        """Of these solids together."""
        if positions not in self._faces:
            self._faces[positions] = Faces(cq.Compound.makeCompound([self.bodies.solids[k] for k in positions]))
        return self._faces[positions]

    @cached_property
    def groups(self) -> dict[Pick, cq.Compound]:
        every = ((k, self.faces(k).groups) for k in range(len(self.names)))
        return {(k, n): cq.Compound.makeCompound(group) for k, groups in every for n, group in enumerate(groups)}

    @cached_property
    def _picks(self) -> dict[cq.Face, Pick]:
        return {face: pick for pick, group in self.groups.items() for face in group.Faces()}

    def kept(self, data: Data) -> list[int]:
        chosen = value_at(data, ("part", "solids"))
        return [k for k in range(len(self.names)) if not chosen or not isinstance(chosen, list) or k + 1 in chosen]

    def find(self, name: str, data: Data) -> list[Pick]:
        """The faces that a run takes for this entry of [faces]. None while the entry itself is invalid."""
        try:
            face = Face.model_validate(data["faces"][name])
        except ValidationError:
            return []
        among, key = self.kept(data), f"faces.{name}"
        if not among or not face.has_one_selector:
            return []
        if face.solid:
            among = [among[k] for k in SolidNames(self.bodies, [k + 1 for k in among]).find(face.solid, f"{key}.solid")]
        if face.named:
            surfaces = surfaces_named(self.bodies.surfaces, face.named, f"{key}.named")
            found = faces_on((each for k in among for each in self.bodies.solids[k].Faces()), surfaces, f"{key}.named")
        else:
            found = selected(self.faces(*among), face, key, [])
        return list(dict.fromkeys(self._picks[each] for each in found))

    def selector(self, picks: Sequence[Pick]) -> Data:
        """One entry of [faces] for them all."""
        (solid, group), *others = picks
        points = (self.faces(k).point_on(n) for k, n in picks)
        selector: Data = {"near": list(points)} if others else dict(self.faces(solid).entry(group).selector)
        is_on_one_of_many = len(self.names) > 1 and all(k == solid for k, _ in others)
        return selector | ({"solid": self.words[solid]} if is_on_one_of_many else {})

    def kind(self, pick: Pick) -> str:
        face = self.groups[pick].Faces()[0]
        return "cylinder" if cylinder_of(face) else face.geomType().lower()

    def shape_and_place(self, pick: Pick) -> str:
        group = self.groups[pick]
        cylinder = cylinder_of(group.Faces()[0])
        size = f"Ø {figure(2 * cylinder.radius)} mm" if cylinder else f"of {figure(group.Area())} mm²"
        return f"{self.kind(pick)} {size} at ({coordinates(group.Center())})"

    def about(self, pick: Pick) -> str:
        owner = f"{self.names[pick[0]] or f'solid {pick[0] + 1}'}: " * (len(self.names) > 1)
        return owner + self.shape_and_place(pick)


@lru_cache(3)  # a design, its revision, and the next one of a slider
def _read(step: Path | None, script: Path | None, parameters: str, _digest: str) -> Solids:
    return Solids(
        read_step(step, "part.step") if step else run_script(script or Path(), json.loads(parameters), "part.script")
    )


def solids_of(file: DesignFile) -> Solids:
    source = {key: value for key in ("step", "script", "parameters") if (value := value_at(file.data, ("part", key)))}
    source = worksheet_of(file.data).with_expressions(source) if "parameters" in source else source
    try:
        body = Body.model_validate(
            source | {"material": "S355", "required_safety": 1}, context={"folder": file.path.parent}
        )
    except ValidationError as invalid:
        error = invalid.errors()[0]
        raise refusal(dotted(("part", *error["loc"])), error["msg"].removeprefix("Value error, ")) from None
    if not (body.step or body.script):
        raise refusal("part", "has no solids", "Drop its STEP file here")
    return _read(body.step, body.script, json.dumps(body.parameters, default=str), source_digest(file))


def names_in(file: DesignFile) -> list[str]:
    return solids_of(file).names


def scene(file: DesignFile) -> dict[str, Any]:
    solids = solids_of(file)
    bodies = [
        body_of(group) | {"solid": pick[0], "group": pick[1], "about": solids.about(pick)}
        for pick, group in solids.groups.items()
    ]
    named = [{"name": name, "word": word} for name, word in zip(solids.names, solids.words, strict=True)]
    return {"bodies": bodies, "solids": named}


def _with_expressions(data: Data) -> Data:
    return worksheet.with_expressions(data) if (worksheet := worksheet_if_valid(data)) else data


def named_faces(solids: Solids, data: Data) -> tuple[dict[str, list[Pick]], list[Problem]]:
    named, problems, data = {}, list[Problem](), _with_expressions(data)
    for name in data["faces"] if isinstance(data.get("faces"), dict) else ():
        try:
            named[name] = solids.find(name, data)
        except DesignError as error:
            problems += error.problems
    return named, problems


def selector(file: DesignFile, picks: Sequence[Pick]) -> dict[str, Any]:
    """With the name of the entry that has just these faces already, if there is one, and a hole's diameter."""
    solids = solids_of(file)
    named = named_faces(solids, file.data)[0]
    is_whole = {name: not value_at(file.data, ("faces", name, "within")) for name in named}
    known = next((name for name, found in named.items() if set(found) == set(picks) and is_whole[name]), None)
    holes = round_holes(solids.groups[picks[0]].Faces()).values()
    diameter = next((round(2 * hole.cylinder.radius, 3) for hole in holes), None)
    return {"selector": solids.selector(picks), "kind": solids.kind(picks[0]), "name": known, "hole": diameter}


def marks(file: DesignFile) -> dict[str, Any]:
    """Where the named faces are, and the symbols of each support and load."""
    solids = solids_of(file)
    named, problems = named_faces(solids, file.data)
    return {
        "faces": named,
        "faceNotes": {name: [solids.about(pick) for pick in picks[:6]] for name, picks in named.items()},
        "faceProblems": problems,
        "kept": solids.kept(file.data),
        "markers": list(_markers(solids, named, _with_expressions(file.data))),
    }


def _markers(solids: Solids, named: dict[str, list[Pick]], data: Data) -> Iterator[dict[str, Any]]:
    for case, steps, action in _actions(data):
        if picks := named.get(str(action.get("face"))):
            corners = corners_of(cq.Compound.makeCompound([solids.groups[pick] for pick in picks]))
            boxes = value_at(data, ("faces", str(action["face"]), "within")), action.get("within")
            marker = {"case": case, "id": dotted(steps), "kind": steps[2][:-1], "face": action["face"]}
            yield marker | _symbols(action, *_spread(corners, boxes))


def _actions(data: Data) -> Iterator[tuple[int, tuple[Any, ...], Data]]:
    with suppress(TypeError, AttributeError):
        for k, case in enumerate(data.get("cases", ())):
            for table in ("supports", "loads"):
                yield from ((k, ("cases", k, table, n), dict(action)) for n, action in enumerate(case.get(table, ())))


def _spread(corners: np.ndarray, boxes: Sequence[Any]) -> tuple[np.ndarray, np.ndarray]:
    """A few points on these triangles, with their normals. They lie inside every box that is filled in."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    points, triangles = random_points(corners, _SAMPLES)
    is_inside = np.ones(_SAMPLES, bool)
    for given in boxes:
        with suppress(ValidationError):
            box = Box.model_validate(given)
            is_inside &= (abs(points - box.centre) <= np.divide(box.size, 2)).all(axis=1)
    by_triangle = np.argsort(triangles, kind="stable")  # so that each share below is another piece of the face
    shares = np.array_split(by_triangle[is_inside[by_triangle]], _ARROWS)
    shown = [share[len(share) // 2] for share in shares if len(share)]
    return points[shown], normals[triangles[shown]]


def _symbols(action: Data, points: np.ndarray, normals: np.ndarray) -> dict[str, Any]:
    """A load that is not complete yet has no direction."""
    ways = np.zeros_like(points)
    with suppress(ValidationError):
        load = Load.model_validate(action)
        weight = load.mass and (load.acceleration or (0.0, 0.0, -1.0))
        ways = ways + (load.force or load.moment or weight or -(load.pressure or 0) * normals)
    ways /= np.maximum(np.linalg.norm(ways, axis=1, keepdims=True), 1e-30)
    return {"points": points.tolist(), "directions": (2.5 * ways).tolist()}
