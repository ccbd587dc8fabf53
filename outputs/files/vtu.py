"""A stress field, or the load steps of a stability analysis, as a VTU file."""

from pathlib import Path
from typing import Any

import meshio
import numpy as np

from ...analysis.fem.results import Field, LoadSteps


def write_vtu(field: Field, path: Path) -> None:
    arrays = {"displacement": field.displacement, "stress": field.stress, "von_mises": field.von_mises}
    arrays |= {"singular_zone": field.singular_zone.astype(np.uint8), **field.shapes}
    if field.plastic_zone is not None:
        arrays["plastic_zone"] = field.plastic_zone
    if field.contact_pressure is not None:
        arrays["contact_pressure"] = field.contact_pressure
    if field.contact_status is not None:
        arrays["contact_status"] = field.contact_status
    if field.utilisation is not None:
        arrays["utilisation"] = field.utilisation
    if field.life is not None:
        arrays["life"] = field.life
    if field.plastic_strain is not None:
        arrays["plastic_strain"] = field.plastic_strain
    _write(field.points, field.tets, arrays, {"solid": [field.solid.astype(np.int16) + 1]}, path)


def write_steps(steps: LoadSteps, path: Path) -> None:
    """On the imperfect shape. Each array's name ends with its load factor."""
    arrays = {}
    for factor, displacement, strain in zip(steps.factors, steps.displacements, steps.plastic_strains, strict=True):
        arrays |= {f"displacement_at_{factor:.5g}": displacement, f"plastic_strain_at_{factor:.5g}": strain}
    if steps.failed is not None:
        arrays["failed_shape"] = steps.failed
    arrays["imperfection"] = steps.model.points - steps.mesh.points
    _write(
        steps.model.points,
        steps.model.tets,
        {name: array.astype(np.float32) for name, array in arrays.items()},
        {},
        path,
    )


def _write(points: np.ndarray, tets: np.ndarray, arrays: Any, cells: Any, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    # Compression would save a third of the size and take longer than the solve.
    meshio.vtu.write(
        path,
        meshio.Mesh(points, [("tetra10", tets)], point_data=dict(arrays), cell_data=dict(cells)),
        compression=None,  # type: ignore
    )
