"""Which solid or face of a revised file is which of the old one.

Things are matched group by group, and only where a group has as many members before as after. So two never become
one, and whatever could be any of several is left for the user to pick again.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar

import cadquery as cq
import numpy as np
from scipy.optimize import linear_sum_assignment

from ....geometry.kernel import cylinder_of
from .own_solids import Pick, Solids

Name = TypeVar("Name")
Likeness = Callable[[Solids, Any], Hashable]  # equal for things of one group, and None for one that has no group


def _rounded(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(round(value, 2) + 0.0 for value in values)


def _matched(
    sides: tuple[Solids, Solids], centres: tuple[Mapping[Name, Any], Mapping[Name, Any]], likenesses: Iterable[Likeness]
) -> dict[Name, Name]:
    """Within a group by the least sum of squared distances, which a shift of the whole group does not change."""
    found: dict[Name, Name] = {}
    for likeness in likenesses:
        groups: dict[Hashable, tuple[list[Name], list[Name]]] = defaultdict(lambda: ([], []))
        for side, taken in enumerate((set(found), set(found.values()))):
            for name in (each for each in centres[side] if each not in taken):
                groups[likeness(sides[side], name)][side].append(name)
        for group, (before, after) in groups.items():
            if group is not None and len(before) == len(after):
                old, new = (
                    np.array([centres[0][each] for each in before]),
                    np.array([centres[1][each] for each in after]),
                )
                rows, columns = linear_sum_assignment(((old[:, None] - new[None]) ** 2).sum(axis=2))
                found |= {before[row]: after[column] for row, column in zip(rows, columns, strict=True)}
    return found


def matched_solids(old: Solids, new: Solids) -> dict[int, int]:
    """By name, then by size, and then by place. What is left goes together, unless names tell the solids apart."""
    has_names = bool(set(old.names) & set(new.names) - {""})
    likenesses: list[Likeness] = [
        lambda solids, k: solids.names[k] or None,
        lambda solids, k: f"{solids.bodies.solids[k].Volume():.5g} {solids.bodies.solids[k].Area():.5g}",
        lambda solids, k: _rounded(solids.bodies.solids[k].Center().toTuple()),
        lambda solids, k: solids.names[k] if has_names else "",
    ]
    before, after = ({k: solid.Center().toTuple() for k, solid in enumerate(each.bodies.solids)} for each in (old, new))
    return _matched((old, new), (before, after), likenesses)


def _surface(solids: Solids, pick: Pick) -> tuple[Hashable, Hashable]:
    """What sort of face it is, with the way that it looks, and where its surface lies."""
    group, kind = solids.groups[pick], solids.kind(pick)
    face: cq.Face = group.Faces()[0]
    if cylinder := cylinder_of(face):
        axis, on_it = cylinder.axis, face.positionAt(0.5, 0.5)
        inward = cylinder.point - on_it
        is_hole = (inward - axis * inward.dot(axis)).dot(face.normalAt(on_it)) > 0
        foot = cylinder.point - axis * cylinder.point.dot(axis)
        return (kind, is_hole, _rounded(map(abs, axis.toTuple()))), _rounded(foot.toTuple())
    if kind == "plane":
        return (kind, _rounded(face.normalAt().toTuple())), _rounded([face.normalAt().dot(face.Center())])
    return kind, _rounded(group.Center().toTuple())


def sort_of(solids: Solids, pick: Pick) -> Hashable:
    return _surface(solids, pick)[0]


def matched_faces(old: Solids, new: Solids, solid: int, successor: int) -> dict[Pick, Pick]:
    """Those of one sort: by size, then by the surface that they lie on, and then whatever is left."""
    likenesses: list[Likeness] = [
        lambda solids, pick: (sort_of(solids, pick), f"{solids.groups[pick].Area():.5g}"),
        _surface,
        sort_of,
    ]
    before, after = (
        {pick: group.Center().toTuple() for pick, group in each.groups.items() if pick[0] == k}
        for each, k in ((old, solid), (new, successor))
    )
    return _matched((old, new), (before, after), likenesses)
