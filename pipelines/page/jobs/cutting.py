"""A case's fields on a section plane, from the run's own VTU file."""

from pathlib import Path
from typing import Any

import numpy as np

from ....design.errors import refusal
from .bodies import packed


def cut(path: Path, axis: int, position: float) -> dict[str, Any]:
    """Triangles, each with its solid and with three corners of its own. `stress` has the columns of the surface's."""
    import pyvista as pv

    try:
        grid: Any = pv.read(path)
    except (OSError, ValueError):
        raise refusal("", "the fields of this result are gone", "Run the design again") from None
    normal = np.eye(3)[axis]
    piece = grid.slice(normal=normal, origin=position * normal, generate_triangles=True)
    if not piece.n_cells:
        return {"solids": [], "points": "", "stress": "", "others": {}}
    corners = piece.regular_faces.ravel()
    arrays = {name: np.asarray(piece.point_data[name])[corners] for name in piece.point_data}
    stress = np.column_stack([arrays.pop(name) for name in ("von_mises", "stress", "singular_zone")])
    return {
        "solids": (np.asarray(piece.cell_data["solid"]) - 1).tolist(),
        "points": packed(piece.points[corners]),
        "stress": packed(stress),
        "others": {name: packed(values) for name, values in arrays.items()},
    }
