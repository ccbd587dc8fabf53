"""Line plots, for the report and for sweeps."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...analysis.fem.results import Peak
from ...analysis.hand.sheet import Diagram

_STYLE = {
    "font.size": 9, "axes.titlesize": 9.5, "axes.grid": True, "grid.alpha": 0.3, "axes.spines.top": False,
    "axes.spines.right": False, "svg.hashsalt": "liftwright", "text.parse_math": False, "axes.formatter.useoffset": False,
    "legend.fontsize": 8,
}  # fmt: skip


@contextmanager
def canvas(width: float = 4.6, height: float = 2.9) -> Iterator[Figure]:
    """In our own style, whatever the user's matplotlib settings are."""
    with matplotlib.style.context(["default", _STYLE]):
        yield Figure(figsize=(width, height), layout="constrained")


def _svg(figure: Figure) -> bytes:
    stream = BytesIO()
    figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return stream.getvalue()


def diagram_svg(diagram: Diagram) -> bytes:
    with canvas() as figure:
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
