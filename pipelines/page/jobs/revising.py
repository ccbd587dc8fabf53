"""An own part's set-up, carried over to a revised STEP file.

A solid's number and a point near a face may mean something else in the new file, so each is found again by what it was.
"""

import copy
import math
from collections.abc import Iterator
from typing import Any

import cadquery as cq

from ....design.errors import DesignError
from ....design.reading.design_file import DesignFile
from ..documents.data import Data, value_at
from .own_solids import Pick, Solids, named_faces, solids_of

_SAME_WAY = 0.9  # cosine between the normals of a plane and its successor


def revised(file: DesignFile, revision: DesignFile, data: Data) -> tuple[Data, list[str]]:
    """The data, which names the revision already, and what the user should look at."""
    new, data = solids_of(revision), copy.deepcopy(data)
    try:
        old = solids_of(file)
    except DesignError:
        return data, ["The earlier file could not be read, so look at every face and solid."]
    successors = _successors(old, new)
    _rename_solids(data, old, new, successors)
    notes = [
        f"{new.names[k] or f'Solid {k + 1}'} is new, and has the part's material."
        for k in range(len(new.names))
        if k not in successors.values()
    ]
    for name, picks in named_faces(old, file.data)[0].items():
        notes += _find_face_again(name, picks, data, old, new, successors) if picks else []
    return data, notes


def _unlikeness(first: cq.Shape, second: cq.Shape, size: float) -> float:
    """How far apart they are in the part's size, and how much larger one is."""
    return (first.Center() - second.Center()).Length / size + abs(math.log(first.Area() / second.Area())) / 4


def _size(solids: Solids) -> float:
    return cq.Compound.makeCompound(solids.bodies.solids).BoundingBox().DiagonalLength


def _successors(old: Solids, new: Solids) -> dict[int, int]:
    """Solids of one name go together first, and otherwise the most alike."""
    size, found = _size(old), dict[int, int]()
    has_shared_names = bool(set(old.names) & set(new.names) - {""})
    pairs = [
        (old.names[i] != new.names[j], _unlikeness(before, after, size), i, j)
        for i, before in enumerate(old.bodies.solids)
        for j, after in enumerate(new.bodies.solids)
    ]
    for is_renamed, _, i, j in sorted(pairs):
        if i not in found and j not in found.values() and not (is_renamed and has_shared_names):
            found[i] = j
    return found


def _entries(data: Data, table: str) -> list[Data]:
    entries = data.get(table, [])
    return [each for each in (entries.values() if isinstance(entries, dict) else entries) if isinstance(each, dict)]


def _rename_solids(data: Data, old: Solids, new: Solids, successors: dict[int, int]) -> None:
    """One that has gone gets a name that no solid has, so that the page points it out."""

    def word_for(given: Any) -> Any:
        word = str(given)
        if word.isdecimal() and 0 < int(word) <= len(old.names):
            position = int(word) - 1
        elif word in old.words and word not in new.names:
            position = old.words.index(word)
        else:
            return given
        return (
            new.words[successors[position]] if position in successors else old.names[position] or f"former solid {word}"
        )

    part = data["part"]
    if isinstance(part.get("materials"), dict):
        part["materials"] = {word_for(word): material for word, material in part["materials"].items()}
    if part.get("solids"):
        left_out = {successors.get(k) for k in set(range(len(old.names))) - set(old.kept(data))}
        part["solids"] = [k + 1 for k in range(len(new.names)) if k not in left_out]
    for entry in (*_entries(data, "joints"), *_entries(data, "welds")):
        if isinstance(entry.get("solids"), list):
            entry["solids"] = [word_for(word) for word in entry["solids"]]
    for face in _entries(data, "faces"):
        if "solid" in face:
            face["solid"] = word_for(face["solid"])


def _candidates(pick: Pick, old: Solids, new: Solids, solid: int | None) -> Iterator[Pick]:
    """The faces of the same kind on the solid's successor. A plane must also look the same way."""
    kind, face = old.kind(pick), old.groups[pick].Faces()[0]
    for other, group in new.groups.items():
        is_alike = other[0] == solid and new.kind(other) == kind
        if is_alike and (kind != "plane" or group.Faces()[0].normalAt().dot(face.normalAt()) > _SAME_WAY):
            yield other


def _find_face_again(
    name: str, picks: list[Pick], data: Data, old: Solids, new: Solids, successors: dict[int, int]
) -> list[str]:
    """A CadQuery selector is a rule, which stays while it finds faces like the old ones."""
    size, entry = _size(old), data["faces"][name]
    choices = {pick: list(_candidates(pick, old, new, successors.get(pick[0]))) for pick in picks}
    likest = [
        min(others, key=lambda other: _unlikeness(old.groups[pick], new.groups[other], size))
        for pick, others in choices.items()
        if others
    ]
    as_written = named_faces(new, data | {"faces": {name: entry}})[0].get(name, [])
    is_rule = (
        "select" in entry
        and as_written
        and all(any(each in others for others in choices.values()) for each in as_written)
    )
    found = as_written if is_rule else likest
    box = {"within": entry["within"]} if value_at(entry, ("within",)) else {}
    if not is_rule and len(set(likest)) < len(picks):
        data["faces"][name] = box
        return [f'The face "{name}" was not found in it. Pick it again.']
    if set(found) != set(as_written):
        data["faces"][name] = new.selector(found) | box
    before, after = (sorted(solids.about(pick) for pick in each) for solids, each in ((old, picks), (new, found)))
    return [f'The face "{name}" was: {"; ".join(before[:3])}. It is now: {"; ".join(after[:3])}.'] * (before != after)
