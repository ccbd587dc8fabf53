"""The load steps of a case's stability analysis, drawn one at a time."""

from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from ...design.errors import refusal
from ..result import CaseResult
from ..wording import figure, plain
from . import scene
from .captions import write_caption
from .colours import COLOUR_MAP


class LoadSteps:
    """The last frame is the failed shape, if the part failed. All have one magnification and one range of colours."""

    def __init__(self, folder: Path, key: str, case: CaseResult) -> None:
        assert case.steps_field and case.stability
        try:
            grid: Any = pv.read(folder / case.steps_field)
        except (OSError, ValueError):
            raise refusal("", "is missing or damaged", "Run the design again", str(folder / case.steps_field)) from None
        self.surface, self._key, self._failure = scene.skin(grid), key, case.stability.failure
        data = self.surface.point_data
        self._factors = [float(name.rpartition("_")[2]) for name in data if name.startswith("displacement_at_")]
        self._moves = [data[name] for name in data if name.startswith(("displacement_at_", "failed_shape"))]
        self._strains = [data[name] for name in data if name.startswith("plastic_strain_at_")]
        self._largest = max(max(float(np.linalg.norm(move, axis=1).max()) for move in self._moves), 1e-30)
        self._scale = max(float(f"{0.08 * grid.length / self._largest:.1g}"), 1.0)

    def __len__(self) -> int:
        return len(self._moves)

    def draw(self, plotter: Any, frame: int) -> None:
        shape, move = self.surface.copy(), self._moves[frame]
        shape.points = shape.points + self._scale * move
        title, values, most = "displacement (mm)", np.linalg.norm(move, axis=1), self._largest
        if self._strains[-1].any():
            title, values, most = (
                "plastic strain (%)",
                100 * self._strains[min(frame, len(self._strains) - 1)],
                100 * self._strains[-1].max(),
            )
        bar = {
            "title": title,
            "color": "black",
            "fmt": "%.3g" if most < 999 else "%.0f",
            "n_labels": 4,
            "height": 0.06,
            "title_font_size": 16,
            "label_font_size": 14,
        }
        plotter.add_mesh(
            shape, scalars=values, clim=(0, most), cmap=COLOUR_MAP, ambient=0.25, name="field", scalar_bar_args=bar
        )
        outline = self.surface.extract_feature_edges(
            35, boundary_edges=False, non_manifold_edges=False, manifold_edges=False
        )
        if outline.n_points:
            plotter.add_mesh(outline, color="#888888", name="edges", reset_camera=False)
        write_caption(plotter, f"{plain(self._key)}\n{self._caption(frame)}")

    def _caption(self, frame: int) -> str:
        state = f"at {figure(self._factors[min(frame, len(self._factors) - 1)], 3)} times the loads"
        if frame >= len(self._factors):
            state = f"fails by {self._failure}, after it last stood {state}"
        return f"{state}\ndisplacement × {figure(self._scale)}; grey: without load"

    def best_view(self) -> np.ndarray:
        """Oblique, and mostly across the largest movement."""
        move = self._moves[-1][np.linalg.norm(self._moves[-1], axis=1).argmax()]
        long = np.array(self.surface.bounds_size) / max(self.surface.bounds_size)
        return np.array([1.0, -1.25, 0.75]) * (1.15 - 0.85 * np.maximum(long, abs(move) / (abs(move).max() or 1)))
