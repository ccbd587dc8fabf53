"""The whole machine with its stress, in each pose of its travel."""

from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import pyvista as pv

from ...design.errors import refusal
from ..result import SURFACES, WHOLE, Result
from ..wording import plain
from . import scene
from .captions import write_caption


class Travel:
    """All poses share one colour scale, which ends at the highest stress of the governing ones."""

    def __init__(self, result: Result, folder: Path) -> None:
        self._name, self._parts = result.name, list(result.parts)
        self._top = max(case.peak.von_mises for case in result.cases.values() if case.part == WHOLE and not case.check)
        try:
            with np.load(folder / SURFACES) as drawn, np.load(folder / str(result.travel)) as solved:
                self._arrays = {**drawn, **solved}
            self._captions = self._arrays["captions"].tolist()
        except (OSError, ValueError, KeyError, EOFError, BadZipFile):
            path = folder / str(result.travel)
            raise refusal("", "is missing or damaged", "Run the design again", str(path)) from None

    def __len__(self) -> int:
        return len(self._captions)

    def _placed(self, part: str, frame: int) -> Any:
        points, triangles = (self._arrays[f"{part}.{name}"] for name in ("points", "triangles"))
        matrices = self._arrays[f"{part}.placements"][frame]
        every = np.concatenate([points @ matrix[:, :3].T + matrix[:, 3] for matrix in matrices])
        cells = np.concatenate([triangles + k * len(points) for k in range(len(matrices))])
        surface = pv.PolyData.from_regular_faces(every, cells)
        if (stress := self._arrays.get(f"{part}.von_mises")) is not None:
            surface.point_data["von_mises"] = stress[frame].ravel().astype(float)
        return surface

    def _merged(self, frame: int, with_stress: bool) -> Any:
        parts = [part for part in self._parts if (f"{part}.von_mises" in self._arrays) == with_stress]
        return pv.merge([self._placed(part, frame) for part in parts], merge_points=False)

    def draw(self, plotter: Any, frame: int) -> None:
        """In place of the last pose."""
        scene.paint_stress(plotter, self._merged(frame, True), self._top, self._merged(0, True))
        others = self._merged(frame, False)
        plotter.add_mesh(others, color="#c8c8c8", ambient=0.2, name="others", reset_camera=False)
        lines = [
            plain(self._name),
            self._captions[frame],
            "coarse meshes: for notches and pins, see each part's own cases",
        ]
        write_caption(plotter, "\n".join(lines))

    def aim(self, plotter: Any) -> None:
        """So that every pose stays in the picture."""
        bounds = np.array([self._merged(k, shown).bounds for k in range(len(self)) for shown in (True, False)])
        scene.look_from(plotter, scene.VIEW)
        plotter.reset_camera(bounds=np.column_stack([bounds[:, ::2].min(axis=0), bounds[:, 1::2].max(axis=0)]).ravel())
