"""The piece of a face that lies in a box, as a face of its own."""

from ...design.actions import Box
from ...design.errors import refusal
from ..dividing import Divided
from ..shapes import box, centred


def add_patch(parts: Divided, name: str, source: str, within: Box, key: str) -> None:
    """Gives this `name` to the piece of the face `source`."""
    region = box(*map(centred, within.size, within.centre))
    pieces = {face: face.copy().intersect(region).Faces() for face in parts.named[source]}
    if not (area := sum(piece.Area() for face_pieces in pieces.values() for piece in face_pieces)):
        raise refusal(key, f'the box holds no piece of the face "{source}"', "Check its centre and size")
    for number, solid in enumerate(parts.solids):
        if edges := [edge for face in solid.Faces() for piece in pieces.get(face, ()) for edge in piece.Edges()]:
            parts.split(number, edges)
    inside = [face for face in parts.named[source] if face.copy().intersect(region).Area() > face.Area() / 2]
    if abs(sum(piece.Area() for piece in inside) / area - 1) > 1e-3:
        raise refusal(
            key, f'the face "{source}" could not be divided at this box', "Move its sides clear of the face's edges"
        )
    parts.named = {**parts.named, name: inside}
