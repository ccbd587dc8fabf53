"""The faces in contact, coloured by whether they are open, slip or stick, with the edges of the part near them."""

from typing import Any

import numpy as np

from ...analysis.fem.results import ContactStatus
from ..result import CaseResult
from . import scene

_COLOURS = {ContactStatus.OPEN: "#b4bac3", ContactStatus.SLIPS: "#e69f00", ContactStatus.STICKS: "#0072b2"}
_MOST_LABELS = 24


def draw_contact_status(plotter: Any, grid: Any, case: CaseResult) -> None:
    surface = scene.skin(grid)
    faces = surface.threshold(0.5, scalars="contact_status", all_scalars=True)
    colours = list(_COLOURS.values())
    plotter.add_mesh(
        faces, scalars="contact_status", cmap=colours, clim=(0.5, 3.5), lighting=False, show_scalar_bar=False
    )
    plotter.add_legend(
        [(status.name.lower(), colour) for status, colour in _COLOURS.items()],
        bcolor="white", size=(0.1, 0.12), loc="lower right", face="rectangle",
    )  # fmt: skip
    labelled = sorted(case.bolts.values(), key=lambda bolt: -bolt.tension)[:_MOST_LABELS]
    if labelled:
        heads = np.array([bolt.at for bolt in labelled])
        holes = heads + np.array([np.multiply(bolt.axis, bolt.grip / 2) for bolt in labelled])
        texts = [f"{bolt.tension / 1e3:.1f}" for bolt in labelled]
        plotter.add_point_labels(
            holes, texts, font_size=16, text_color="black", shape_color="white", always_visible=True
        )
    thinnest = np.linalg.svd(faces.points - faces.points.mean(axis=0), full_matrices=False)[2][-1]
    thinnest *= np.sign(thinnest[abs(thinnest).argmax()])
    scene.look_from(plotter, thinnest + np.array([0.25, -0.45, 0.3]))
    outline = surface.extract_feature_edges(40, boundary_edges=False, manifold_edges=False, non_manifold_edges=False)
    near = np.add(faces.bounds, 0.05 * faces.length * np.tile([-1, 1], 3))
    plotter.add_mesh(outline.clip_box(near, invert=False, crinkle=True), color="#777777", reset_camera=False)
    plotter.reset_camera_clipping_range()
    plotter.add_axes(color="black", viewport=(0, 0, 0.14, 0.2))
