"""A machine's stress over its travel, for the viewer: each part's surface once, and its places and stress in each pose."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy import ndarray

from ...analysis.fem.element import FLAT_TRIANGLES
from ...analysis.fem.meshing.mesh import Mesh

TRAVEL = "fields/assembly.travel.npz"


@dataclass(frozen=True, eq=False)
class Frame:
    """By part, for each of its copies: a 3×4 matrix, and the von Mises stress at its mesh's nodes if it has one."""

    caption: str
    placements: Mapping[str, Sequence[ndarray]]
    stresses: Mapping[str, Sequence[ndarray]]


def write_travel(meshes: Mapping[str, Mesh], poses: Iterable[Frame], folder: Path) -> str:
    frames = list(poses)
    arrays: dict[str, ndarray] = {"captions": np.array([frame.caption for frame in frames])}
    for name in frames[0].placements:
        arrays[f"{name}.placements"] = np.array([frame.placements[name] for frame in frames])
    for name, mesh in meshes.items():
        nodes, facets = np.unique(mesh.facets, return_inverse=True)
        arrays[f"{name}.points"] = mesh.points[nodes].astype(np.float32)
        arrays[f"{name}.triangles"] = facets.reshape(-1, 6)[:, FLAT_TRIANGLES].reshape(-1, 3).astype(np.int32)
        stress = np.array([frame.stresses[name] for frame in frames])[..., nodes]
        arrays[f"{name}.von_mises"] = np.minimum(stress, np.finfo(np.float16).max).astype(np.float16)
    (folder / TRAVEL).parent.mkdir(exist_ok=True)
    np.savez(folder / TRAVEL, allow_pickle=False, **arrays)
    return TRAVEL
