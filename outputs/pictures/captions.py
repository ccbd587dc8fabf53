"""Text in the corners of a VTK picture, in any script."""

from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkImageMapper

from ..fonts import is_latin_1

_MARGIN = 5  # pixels
_PIXELS = 19  # the letters' size, about that of VTK's own captions


def write_caption(plotter: Any, text: str) -> None:
    """In the upper left corner, in place of the last one."""
    # VTK takes $…$ for mathematics and | for a table's column. It has one font, and drops the letters that this lacks.
    if is_latin_1(text) and not set("$|") & set(text):
        plotter.add_text(text, position="upper_left", font_size=10, color="black", name="caption")
    else:
        from .plots import text_pixels

        actor = _in_the_corner(text_pixels(text, _PIXELS))
        plotter.add_actor(actor, name="caption", reset_camera=False, pickable=False)


def _in_the_corner(pixels: np.ndarray) -> vtkActor2D:
    height, width, _ = pixels.shape
    image = pv.ImageData(dimensions=(width, height, 1))
    image.point_data["colours"] = pixels[::-1].reshape(-1, 4)
    mapper = vtkImageMapper()
    mapper.SetInputData(image)
    mapper.SetColorWindow(255)  # with this level, the colours stay as they are
    mapper.SetColorLevel(127.5)
    corner = vtkCoordinate()
    corner.SetCoordinateSystemToNormalizedViewport()
    corner.SetValue(0, 1)
    actor = vtkActor2D()
    actor.SetMapper(mapper)
    actor.GetPositionCoordinate().SetReferenceCoordinate(corner)
    actor.SetPosition(_MARGIN, -_MARGIN - height)
    return actor
