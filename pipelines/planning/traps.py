"""Ways of modelling that hide most of the stress."""

from collections.abc import Iterator

from ...design.errors import MODELLING
from ...design.machines.part import OwnPart
from ...geometry.importing.features import is_hole
from ...geometry.model import Part

_ALL_ROUND = "fixed", "sliding", "pinned"
_WHY = "which is on the unsafe side: a pin only pushes, on one half, and gives two to three times the stress there"


def modelling_traps(own: OwnPart, part: Part) -> Iterator[str]:
    loaded = [each.patch for case in own.cases for each in case.loads if each.face and each.kind == "force"]
    held = [(each.face, each.kind) for case in own.cases for each in case.supports if each.kind in _ALL_ROUND]
    for face in dict.fromkeys(loaded):
        if is_hole(part.faces[face]):
            yield f'{MODELLING}a `force` on the hole "{face}" pulls all round it, {_WHY}. Use a `bearing` load.'
    for face, kind in dict.fromkeys(held):
        if is_hole(part.faces[face]):
            yield f'{MODELLING}the hole "{face}" is `{kind}` all round, {_WHY}. Use a `bearing` support.'
    for case in own.cases:
        clamps = [each.face for each in case.supports if each.kind == "fixed" and not each.directions]
        fixed = {face for name in clamps for face in part.faces[name]}
        for face in dict.fromkeys(each.patch for each in case.loads if each.face):
            if fixed.intersection(part.faces[face]):
                yield (
                    f'{MODELLING}in the case "{case.name}" the load on "{face}" acts on a fixed face, where it goes '
                    "straight into the support and stresses nothing. Check both with `liftwright faces`."
                )
