"""The solids of a script, with the names by which a design file calls them and their faces."""

import cadquery as cq

from ...design.errors import DesignError, suggest
from ..importing.named_faces import Contents, Labelled
from ..importing.selectors import Faces
from .arguments import Coordinates, point, solids_in
from .block import Block


class Weldment(Labelled):
    """Return it from `build`. Its solids stay separate, and the design file says how they are joined."""

    def __init__(self) -> None:
        self._solids: dict[str, list[cq.Solid]] = {}
        self._faces: dict[str, list[cq.Face]] = {}

    def add(self, name: str, thing: Block | cq.Shape | cq.Workplane) -> None:
        """A member's or a padeye's faces are named too, as in "NAME.top" and "NAME.hole"."""
        if not isinstance(name, str) or not name or name.isdecimal() or "/" in name:
            raise ValueError(f'{name!r} cannot name a solid. Give a text that is not a number and has no "/"')
        if name in self._solids:
            raise ValueError(f'there is a solid "{name}" already. Give each one its own name')
        solids = [thing.solid] if isinstance(thing, Block) else solids_in(f'"{name}"', thing)
        if twin := next((other for other, added in self._solids.items() if set(added) & set(solids)), None):
            raise ValueError(f'"{name}" is the same solid as "{twin}". Add it once, or make another in its own place')
        faces = {f"{name}.{word}": found for word, found in thing.faces().items()} if isinstance(thing, Block) else {}
        for face_name in faces:
            self._require_new(face_name)
        self._solids[name] = solids
        self._faces |= faces

    def name_face(
        self, face_name: str, solid_name: str, select: str | None = None, near: Coordinates | None = None
    ) -> None:
        """Names all the faces of that solid which a CadQuery selector matches, or the one nearest to a point."""
        self._require_new(face_name)
        if solid_name not in self._solids:
            remedy = suggest(str(solid_name), self._solids) if self._solids else "Add it first"
            raise ValueError(f'there is no solid "{solid_name}". {remedy}')
        if (select is None) == (near is None):
            raise ValueError(f'the face "{face_name}" needs exactly one selector. Give select or near')
        faces, key = Faces(cq.Compound.makeCompound(self._solids[solid_name])), f'the face "{face_name}"'
        try:
            if near is None:
                found = [face for group in faces.select(select or "", key) for face in faces.groups[group]]
            else:
                found = faces.near(point("near", near).toTuple(), key)
        except DesignError as error:
            raise ValueError(str(error)) from None
        self._faces[face_name] = found

    def _require_new(self, face_name: str) -> None:
        if not isinstance(face_name, str) or not face_name:
            raise ValueError(f"{face_name!r} cannot name a face. Give a text")
        if face_name in self._faces:
            raise ValueError(f'there is a face "{face_name}" already. Give each one its own name')

    def contents(self) -> Contents:
        labels = [(name, solid) for name, solids in self._solids.items() for solid in solids]
        return Contents([solid for _, solid in labels], labels, dict(self._faces))
