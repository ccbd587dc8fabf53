"""An own part's set-up, carried over to a revised STEP file.

A solid's number and a point near a face may mean something else in the new file, so each is found again by what it was.
"""

import copy
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ....design.errors import DesignError
from ....design.reading.design_file import DesignFile, entries
from ..documents.data import Data, value_at
from .matching import Successors, sort_of, successors_of
from .own_solids import Pick, Solids, named_faces, solids_of

# The keys that hold coordinates, and what a note calls them.
_WITH_COORDINATES = {
    "within": "boxes",
    "probes": "probes",
    "sections": "sections",
    "at": "points",
    "to": "points",
    "through": "points",
}


def revised(earlier: Sequence[DesignFile], revision: DesignFile, data: Data) -> tuple[Data, list[str]]:
    """The data, which names the revision already, and what the user should look at.

    Its set-up is that of the first of the `earlier` designs whose solids can be had.
    """
    new = solids_of(revision)
    for file in earlier:
        with suppress(DesignError):
            return _carried_over(file, solids_of(file), new, copy.deepcopy(data))
    return data, ["The earlier file could not be read, so look at every face and solid."]


def _carried_over(file: DesignFile, old: Solids, new: Solids, data: Data) -> tuple[Data, list[str]]:
    successors = successors_of(old, new)
    _rename_solids(data, old, new, successors.solids)
    notes = [*_solid_notes(old, new, successors.solids), *_turn_note(old, successors.turned)]
    for name, picks in named_faces(old, file.data)[0].items():
        if picks and not _follows_by_itself(value_at(data, ("faces", name))):
            notes += _find_face_again(name, picks, data, old, new, successors)
    return data, [*notes, *_coordinates_note(data)]


def _follows_by_itself(face: Any) -> bool:
    """A script's name does, and so does a point that is an expression."""
    return bool(value_at(face, ("named",))) or "=" in str(value_at(face, ("near",)))


def _turn_note(old: Solids, turned: set[int]) -> Iterator[str]:
    if turned:
        names = ", ".join(f'"{old.words[k]}"' for k in sorted(turned))
        what = f"Turned: {names}" if len(old.words) > 1 else "The part has been turned"
        yield f"{what}. Loads and supports have kept their directions in x, y and z: look at each."


def _coordinates_note(data: Data) -> Iterator[str]:
    keys = (key for dotted_key, _ in entries(data) for key in dotted_key.split("."))
    if things := dict.fromkeys(_WITH_COORDINATES[key] for key in keys if key in _WITH_COORDINATES):
        yield f"These have kept their coordinates, also where the part has moved: {', '.join(things)}."


def _solid_notes(old: Solids, new: Solids, successors: dict[int, int]) -> Iterator[str]:
    for k, word in enumerate(old.words):
        if k not in successors:
            yield f'Solid "{word}" was not found in it.'
        elif word != new.words[successors[k]]:
            yield f'Solid "{word}" is now solid "{new.words[successors[k]]}", with its material and joints.'
    for k, word in enumerate(new.words):
        if k not in successors.values():
            yield f'Solid "{word}" is new: look at its material and joints.'


def _entries(data: Data, table: str) -> list[Data]:
    given = data.get(table, [])
    return [each for each in (given.values() if isinstance(given, dict) else given) if isinstance(each, dict)]


def _rename_solids(data: Data, old: Solids, new: Solids, successors: dict[int, int]) -> None:
    """One that has gone gets a name that no solid has, so that the page points it out."""

    def word_for(given: Any) -> Any:
        word = str(given)
        if word.isdecimal() and 0 < int(word) <= len(old.names):
            if successors.get(position := int(word) - 1) == position:
                return given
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


def _find_face_again(
    name: str, picks: list[Pick], data: Data, old: Solids, new: Solids, successors: Successors
) -> list[str]:
    """Points this entry of [faces] at its faces' successors, and gives the notes on it.

    A CadQuery selector is a rule, so it is kept where it asks for all faces or no successor is known. It must then find
    faces of the same sort, on a solid that has not been turned.
    """
    entry, found = data["faces"][name], [successors.faces[pick] for pick in picks if pick in successors.faces]
    as_written = named_faces(new, data | {"faces": {name: entry}})[0].get(name, [])
    box = {"within": entry["within"]} if value_at(entry, ("within",)) else {}
    is_alike = {sort_of(new, pick) for pick in as_written} == {sort_of(old, pick) for pick in picks}
    is_rule = ("select" in entry or "diameter" in entry) and not any(solid in successors.turned for solid, _ in picks)
    if is_rule and is_alike and (entry.get("all") is True or "diameter" in entry or len(found) < len(picks)):
        found = as_written
    elif len(found) < len(picks):
        data["faces"][name] = box
        return [f'The face "{name}" was not found in it for certain. Pick it again.']
    if set(found) != set(as_written):
        data["faces"][name] = new.selector(found) | box
    if sorted(map(old.shape_and_place, picks)) == sorted(map(new.shape_and_place, found)):
        return []
    before, after = ("; ".join(sorted(map(solids.about, each))[:3]) for solids, each in ((old, picks), (new, found)))
    return [f'The face "{name}" has changed:\n  was {before}\n  now {after}']
