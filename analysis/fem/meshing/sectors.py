"""Symmetry models: where part and loads share mirror planes, one sector is meshed and solved, and then mirrored."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..problem import Bearing, BodyLoad, Case, Force, Load, Mirror, Moment, Pressure, Support, SupportKind, Vector
from .mesh import Mesh, Sector

_TET_REVERSED, _FACET_REVERSED = [0, 2, 1, 3, 6, 5, 4, 7, 9, 8], [0, 2, 1, 5, 4, 3]


def is_symmetric(case: Case, mirror: Mirror, named: Mapping[str, Sequence[int]]) -> bool:
    """Whether the mirror maps the loads onto themselves, and the supports too."""
    flip = 1 - 2 * np.eye(3)[mirror.axis]

    def faces(name: str, mirrored: bool) -> frozenset[int]:
        return frozenset(mirror.images[face] if mirrored else face for face in named.get(name, ()))

    def point(at: Vector, mirrored: bool) -> ndarray:
        return (np.array(at) - mirror.level * (flip < 0)) * (flip if mirrored else 1)

    def described(load: Load | Support, mirrored: bool) -> tuple[object, ndarray]:
        sign = flip if mirrored else np.ones(3)
        handed = -flip if mirrored else sign  # a mirror reverses the sense of a turn
        match load:
            case BodyLoad():
                arm = np.array(load.origin) - mirror.level * (flip < 0)
                spin, spin_up = handed * load.spin, handed * load.spin_up
                at_plane = (
                    sign * load.gravity + np.cross(spin, np.cross(spin, sign * arm)) + np.cross(spin_up, sign * arm)
                )
                return BodyLoad, np.concatenate([at_plane / 1e3, np.outer(spin, spin).ravel(), spin_up])
            case Support():
                held = np.reshape(load.directions, (-1, 3)) * sign
                numbers = [
                    (held.T @ held).ravel(),
                    sign * load.displacement,
                    point(load.to, mirrored) * (load.kind == SupportKind.SLING),
                    [1e-4 * (load.tension or 0.0)],  # which is known only as well as a solver finds it
                ]
                kind = (
                    load.kind,
                    load.stiffness,
                    load.friction,
                    faces(load.face, mirrored),
                    faces(load.meeting, mirrored),
                )
                return kind, np.concatenate(numbers)
            case Pressure():
                numbers = np.array([load.pressure])
            case Moment():
                numbers = handed * load.moment
            case Force(at=at) | Bearing(at=at) if at:
                kind = type(load), "at", faces(load.face, mirrored)
                return kind, np.concatenate([sign * load.force, point(at, mirrored)])
            case Force() | Bearing():
                numbers = sign * load.force
        return (
            type(load),
            getattr(load, "crowned", False),
            getattr(load, "snug", False),
            faces(load.face, mirrored),
        ), numbers

    unmatched = [described(action, False) for action in (*case.loads, *case.supports)]
    for kind, numbers in (described(action, True) for action in (*case.loads, *case.supports)):
        twins = [
            k
            for k, (other_kind, other) in enumerate(unmatched)
            if kind == other_kind and np.linalg.norm(numbers - other) <= 1e-7 * np.linalg.norm(numbers)
        ]
        if not twins:
            return False
        del unmatched[twins[0]]
    return True


def folded(points: ndarray, mirrors: Sequence[Mirror]) -> ndarray:
    points = points.copy()
    for mirror in mirrors:
        points[:, mirror.axis] = mirror.level + abs(points[:, mirror.axis] - mirror.level)
    return points


def unfolded(piece: Mesh, mirrors: Sequence[Mirror]) -> Mesh:
    """The whole part's mesh. The sector's own nodes come first and keep their numbers."""
    if not mirrors:
        return piece
    on_plane, cut = np.zeros(piece.points.shape, bool), piece.facets[piece.facet_face < 0]
    for mirror in mirrors:
        offsets = abs(piece.points[cut, mirror.axis] - mirror.level)
        on_plane[cut[offsets.max(axis=1) < 1e-6 * piece.diagonal], mirror.axis] = True
    outer = piece.facet_face >= 0
    mesh = Mesh(
        piece.points, piece.tets, piece.facets[outer], piece.facet_tet[outer], piece.facet_face[outer], piece.named
    )
    source, signs = np.arange(len(piece.points)), np.ones_like(piece.points)
    for mirror in mirrors:
        is_new, flip = ~on_plane[source, mirror.axis], 1 - 2 * np.eye(3)[mirror.axis]
        image = np.where(is_new, len(source) + np.cumsum(is_new) - 1, np.arange(len(source))).astype(np.int32)
        mesh = Mesh(
            np.concatenate([mesh.points, mesh.points[is_new] * flip + (1 - flip) * mirror.level]),
            np.concatenate([mesh.tets, np.ascontiguousarray(image[mesh.tets[:, _TET_REVERSED]])]),
            np.concatenate([mesh.facets, image[mesh.facets[:, _FACET_REVERSED]]]),
            np.concatenate([mesh.facet_tet, mesh.facet_tet + len(mesh.tets)]),
            np.concatenate([mesh.facet_face, np.array(mirror.images)[mesh.facet_face]]),
            piece.named,
        )
        source, signs = np.concatenate([source, source[is_new]]), np.concatenate([signs, signs[is_new] * flip])
    volumes = None if piece.volumes is None else np.tile(piece.volumes, 2 ** len(mirrors))
    return replace(mesh, sector=Sector(piece, source, signs, on_plane, np.arange(len(on_plane))), volumes=volumes)
