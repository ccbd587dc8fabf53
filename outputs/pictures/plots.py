"""Line plots, for the report and for sweeps."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.image import imread
from matplotlib.ticker import MaxNLocator

from ...analysis.fem.results import Peak
from ...analysis.hand.sheet import Diagram
from ..fonts import fonts_for

_STYLE = {
    "font.size": 9, "axes.titlesize": 9.5, "axes.grid": True, "grid.alpha": 0.3, "axes.spines.top": False,
    "axes.spines.right": False, "svg.hashsalt": "liftwright", "text.parse_math": False, "axes.formatter.useoffset": False,
    "legend.fontsize": 8,
}  # fmt: skip


@contextmanager
def canvas(width: float = 4.6, height: float = 2.9, text: str = "") -> Iterator[Figure]:
    """In our own style, whatever the user's matplotlib settings are, and with fonts for the user's `text`."""
    fonts = fonts_for(text)
    for font in fonts:
        fontManager.addfont(font.path)
    families = list(dict.fromkeys(["DejaVu Sans", *(font.family for font in fonts)]))
    with matplotlib.style.context(["default", _STYLE, {"font.family": families}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently")  # `font_warnings` says it once
        yield Figure(figsize=(width, height), layout="constrained")


def text_pixels(text: str, size: float) -> np.ndarray:
    """Black letters of `size` pixels on a clear ground, as rows of red, green, blue and opacity."""
    with canvas(text=text) as figure:
        figure.set_layout_engine("none")
        figure.text(0, 0, text, fontsize=size)
        stream = BytesIO()
        figure.savefig(stream, format="png", dpi=72, transparent=True, bbox_inches="tight", pad_inches=0.03)
    stream.seek(0)
    return np.round(255 * imread(stream)).astype(np.uint8)


def _svg(figure: Figure) -> bytes:
    stream = BytesIO()
    figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return stream.getvalue()


def diagram_svg(diagram: Diagram) -> bytes:
    with canvas(text="".join([diagram.title, *diagram.curves])) as figure:
        axes: Any = figure.subplots()
        axes.axhline(0, color="black", linewidth=0.6)
        for k, (label, values) in enumerate(diagram.curves.items()):
            axes.plot(diagram.x, values, label=label, linestyle=("-", "--", "-.", ":")[k % 4])
        axes.set(title=diagram.title, xlabel=diagram.x_label, ylabel=diagram.y_label)
        if len(diagram.curves) > 1:
            axes.legend(ncols=1 + len(diagram.curves) // 7)
        return _svg(figure)


def convergence_svg(peak: Peak, limit: float) -> bytes:
    with canvas(6.0, 2.2) as figure:
        axes: Any = figure.subplots()
        values, meshes = [step.von_mises for step in peak.history], range(1, len(peak.history) + 1)
        errors = [step.von_mises * step.error for step in peak.history]
        axes.errorbar(meshes, values, errors, marker="o", capsize=3, label="peak and its estimated error")
        if limit < 1.3 * max(values) and min(values) < 1.5 * limit:
            axes.axhline(limit, color="#b3261e", linestyle="--", label="limit")
        axes.set_xticks(meshes, [f"{step.unknowns:,}" for step in peak.history], fontsize=8 if len(meshes) < 8 else 6.5)
        axes.yaxis.set_major_locator(MaxNLocator(5))
        axes.set(
            xlabel="degrees of freedom (DOF) of each mesh",
            ylabel="von Mises (MPa)",
            xlim=(0.5, len(meshes) + 0.5),
            title=f"Refinement: {peak.state}",
        )
        axes.legend()
        return _svg(figure)


def load_path_svg(path: Sequence[tuple[float, float]], required: float, failure: str | None) -> bytes:
    with canvas(6.0, 2.4) as figure:
        axes: Any = figure.subplots()
        factors, displacements = zip(*path, strict=True)
        axes.plot(displacements, factors, marker="o", markersize=4, label="stable equilibrium")
        if failure:
            axes.plot(displacements[-1], factors[-1], "x", color="#b3261e", markersize=11, label=f"fails by {failure}")
        axes.axhline(required, color="#b3261e", linestyle="--", label="required")
        axes.set(
            xlabel="largest displacement (mm)", ylabel="factor on the loads", title="Load path of the imperfect part"
        )
        axes.set(xlim=(0, None), ylim=(0, None))
        axes.legend(loc="lower right")
        return _svg(figure)
