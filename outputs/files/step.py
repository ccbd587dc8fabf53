"""STEP files for each part and the assembly, and the assembly's surfaces for the viewer."""

import errno
import re
from collections.abc import Collection
from pathlib import Path

import cadquery as cq
import numpy as np

from ...design.units import in_unit
from ...geometry.kernel import silence_kernel, tessellated
from ...geometry.model import Model, Part
from ..result import SURFACES, PartResult
from ..wording import plain

_STAND_IN = "liftwright-title"


def write_steps(model: Model, name: str, folder: Path, only: Collection[str] = ()) -> dict[str, PartResult]:
    """With `only`, just those parts and no assembly."""
    silence_kernel()
    (folder / "step").mkdir(exist_ok=True)
    results = {}
    for part in model.parts.values():
        if only and part.name not in model.members(only):
            continue
        path = f"step/{part.name}.step"
        _export(cq.Assembly(part.solid, name=part.name, color=cq.Color(*part.colour)), folder / path)
        matrices = [placement.matrix.tolist() for placement in model.placements if placement.part.name == part.name]
        results[part.name] = PartResult(path, part.volume, in_unit(part.mass, "kg"), part.material, matrices)
    if not only:
        instances = model.instances()
        assembly = cq.Assembly(name=_STAND_IN)
        for label, placement in instances.items():
            colour = cq.Color(*placement.part.colour)
            assembly.add(placement.part.solid, name=label, loc=placement.location, color=colour)
        _export(assembly, path := folder / "step/assembly.step")
        title = _as_step_text(f"{name} assembly" if name in instances else name)
        path.write_bytes(path.read_bytes().replace(_STAND_IN.encode(), title.encode()))
    return results


def _as_step_text(text: str) -> str:
    """By ISO 10303-21's escapes, which the kernel does not apply."""
    text = plain(text).replace("\\", "\\\\").replace("'", "''")
    text = re.sub("[\x80-\uffff]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", text)
    return re.sub("[^\0-\x7f]+", lambda run: f"\\X4\\{run[0].encode('utf-32-be').hex().upper()}\\X0\\", text)


def _export(assembly: cq.Assembly, path: Path) -> None:
    assembly.export(str(path), "STEP")
    # The kernel does not raise when the disk is full.
    if not path.is_file() or not path.read_bytes().rstrip().endswith(b"END-ISO-10303-21;"):
        raise OSError(errno.EIO, f"{path.name} is incomplete; the disk may be full")


def triangles(shape: cq.Shape) -> tuple[np.ndarray, np.ndarray]:
    points, cells = tessellated(shape.copy(), 0.25)
    return points.astype(np.float32), cells


def write_surfaces(parts: Collection[Part], folder: Path) -> None:
    arrays = {}
    for part in parts:
        arrays[f"{part.name}.points"], arrays[f"{part.name}.triangles"] = triangles(part.solid)
        arrays[f"{part.name}.colour"] = np.array(part.colour)
    (folder / SURFACES).parent.mkdir(exist_ok=True)
    np.savez_compressed(folder / SURFACES, **arrays)
