"""A part with the forces of one case on it."""

from collections.abc import Mapping

import numpy as np

from ..result import CaseResult, Result
from ..wording import triple
from .paper import Label, Paper
from .part_views import PartViews

_ROOM, _ARROW = 170 + 75j, 14.0


def free_bodies(views: Mapping[str, PartViews], result: Result) -> dict[str, bytes]:
    """By case: each part's most stressed one."""
    worst = {case.part: key for key, case in sorted(result.cases.items(), key=lambda item: item[1].peak.von_mises)}
    return {key: _free_body(views[part], result.cases[key]) for part, key in worst.items() if part in views}


def _free_body(views: PartViews, case: CaseResult) -> bytes:
    """As SVG, in the view that shows most of the forces. One that points at the eye, and a couple, are rings."""
    forces = []
    for marker in (applied for applied in case.markers if applied.points):
        face, force, text = marker.label.rpartition(": ")[0], np.sum(marker.directions, axis=0), marker.label
        if marker.kind == "support" and face in case.reactions:
            force = np.array(case.reactions[face])
            text += f", reaction {triple([round(component / 1e3, 3) for component in force], 3)} kN"
        elif np.linalg.norm(force) < 0.3 * np.linalg.norm(marker.directions, axis=1).sum():
            force = 0 * force
        forces.append((np.mean(marker.points, axis=0), force / (np.linalg.norm(force) or 1), text))
    shown = [sum(abs(direction.flat(way)) for _, way, _ in forces) for direction in views.directions[:2]]
    view, paper = views.view(int(shown[1] > 1.2 * shown[0])), Paper()
    extent = view.direction.flat(views.extent)
    scale = min(_ROOM.real / abs(extent.real), _ROOM.imag / abs(extent.imag))
    upright = -1 if view.direction.up[2] < 0 else 1
    scale *= upright
    paper.draw("visible", *(scale * line for line in view.visible))
    paper.draw("hidden", *(scale * line for line in view.hidden))
    for number, (at, way, _) in enumerate(forces, 1):
        start, way = complex(scale * view.direction.flat(at)), complex(upright * view.direction.flat(way))
        if abs(way) > 0.3:
            tip = start + _ARROW * (way := way / abs(way))
            paper.draw("force", [start, tip], [tip - way * (3 + 1.2j), tip, tip - way * (3 - 1.2j)])
        else:
            tip, way = start + 2 + 2j, 0.7 + 0.7j
            paper.draw("force", start + 2.5 * np.exp(2j * np.pi * np.arange(25) / 24))
        spot = tip + 3.5 * way
        while any(abs(spot - label.at) < 5.5 for label in paper.labels):
            spot += 2 * way
        paper.labels.append(Label(str(number), spot, 4.0))
    low = paper.bounds[0]
    for number, (*_, text) in enumerate(forces, 1):
        paper.write(f"{number}  {text}", low - 1j * (2 + 4.5 * number), _ROOM.real)
    return paper.svg()
