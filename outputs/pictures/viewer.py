"""The interactive window on a stored result."""

import time
from pathlib import Path
from typing import Any

import pyvista as pv

from ..result import Result
from . import scene
from .captions import write_caption
from .load_steps import LoadSteps
from .travel import Travel

ASSEMBLY = "assembly"
_FRAME = 0.35  # seconds
_SLIDER = {
    "pointa": (0.76, 0.2), "pointb": (0.96, 0.2), "color": "black", "fmt": "%.0f", "title_height": 0.02,
    "slider_width": 0.02, "tube_width": 0.004,
}  # fmt: skip
_HELP = """left, right: case
c: component
x: clip plane
h: hide a solid
e: explode
p: play the load steps, or the travel
a: assembly
q: quit"""


class Viewer:
    def __init__(self, result: Result, folder: Path, shown: str, component: str = "von_mises") -> None:
        self._result, self._folder = result, folder
        self._travel = Travel(result, folder) if result.travel else None
        self._pages = [*result.cases, ASSEMBLY]
        self.shown, self.component, self.scale = shown, component, 0.0
        self.clip: tuple[Any, Any] | None = None
        self.plotter: Any = pv.Plotter(title="liftwright", window_size=[1200, 850])
        self.plotter.set_background("white")
        self.plotter.iren.interactor.RemoveObservers("CharEvent")  # VTK's own "e" closes the window
        for key, action in (
            ("Right", lambda: self.turn_page(1)),
            ("Left", lambda: self.turn_page(-1)),
            ("a", lambda: self.open(ASSEMBLY)),
            ("c", lambda: self.next_component()),
            ("q", lambda: self.plotter.iren.terminate_app()),
            ("x", lambda: self.toggle_clip()),
            ("h", lambda: self.hide_next()),
            ("p", lambda: self.play()),
            ("e", lambda: self.toggle_exploded()),
        ):
            self.plotter.clear_events_for_key(key)
            self.plotter.add_key_event(key, action)
        self.open(shown)

    def turn_page(self, step: int) -> None:
        self.open(self._pages[(self._pages.index(self.shown) + step) % len(self._pages)])

    def open(self, shown: str) -> None:
        self.shown, self.clip, self.hidden, self.is_exploded = shown, None, 0, False
        self._remove_widgets()
        self.plotter.clear_actors()
        self._remove_legend()
        if shown == ASSEMBLY and self._travel:
            self._travel.aim(self.plotter)
            self._add_travel_slider(len(self._travel))
        elif shown == ASSEMBLY:
            write_caption(self.plotter, scene.draw_assembly(self.plotter, self._result, self._folder, True))
        else:
            self._grid = scene.read_field(self._folder, self._result.cases[shown])
            self._skin = scene.skin(self._grid)
            if self.component not in scene.components(self._grid):
                self.component = "von_mises"
            self._add_slider()
            scene.look_from(self.plotter, scene.towards_peak(self._skin, self._result.cases[shown].peak.at))
        self.plotter.add_text(_HELP, position="upper_right", font_size=9, color="black", name="help")
        self.plotter.render()

    def next_component(self) -> None:
        if self.shown != ASSEMBLY:
            choices = scene.components(self._grid)
            self.component = choices[(choices.index(self.component) + 1) % len(choices)]
            self._add_slider()

    def play(self) -> None:
        """The machine's travel, or the steps of a stability analysis. The last stays until another key is pressed."""
        for frame in range(len(self._travel or ()) if self.shown == ASSEMBLY else 0):
            self.set_pose(frame + 1)
            time.sleep(_FRAME)
        if self.shown == ASSEMBLY or not (case := self._result.cases[self.shown]).steps_field:
            return
        steps = LoadSteps(self._folder, self.shown, case)
        self.plotter.remove_actor(["peak-points", "peak-labels"])
        for frame in range(len(steps)):
            self._remove_legend()
            steps.draw(self.plotter, frame)
            self.plotter.render()
            time.sleep(_FRAME)

    def hide_next(self) -> None:
        """Each solid in turn, and then none."""
        if self.shown != ASSEMBLY and (count := len(self._result.cases[self.shown].solids)):
            self.hidden = (self.hidden + 1) % (count + 1)
            self._draw()

    def toggle_exploded(self) -> None:
        if self.shown != ASSEMBLY and self._result.cases[self.shown].solids:
            self.is_exploded = not self.is_exploded
            self._draw()

    def toggle_clip(self) -> None:
        if self.clip:
            self.clip = None
            self.plotter.widgets.clear_plane_widgets()
            self._draw()
        elif self.shown != ASSEMBLY:
            self.plotter.add_plane_widget(
                self._set_clip, bounds=self._grid.bounds, normal="-y", color="black", factor=1.1
            )

    def _set_clip(self, normal: Any, origin: Any) -> None:
        self.clip = normal, origin
        self._draw()

    def set_scale(self, scale: float) -> None:
        self.scale = scale
        self._draw()

    def set_pose(self, number: float) -> None:
        """They count from 1, as on the slider."""
        assert self._travel
        self._remove_legend()
        self._travel.draw(self.plotter, round(number) - 1)
        self.plotter.reset_camera_clipping_range()
        self.plotter.render()

    def _add_travel_slider(self, poses: int) -> None:
        if poses == 1:
            return self.set_pose(1)
        self.plotter.add_slider_widget(self.set_pose, (1, poses), value=1, title="pose", **_SLIDER)

    def _add_slider(self) -> None:
        most = scene.true_scale(self._grid, self.component)
        self.plotter.widgets.clear_slider_widgets()
        self.plotter.add_slider_widget(
            self.set_scale, (0, most), value=0 if self.component in scene.COMPONENTS else most / 2,
            title="deformation scale", **_SLIDER,
        )  # fmt: skip

    def _remove_widgets(self) -> None:
        self.plotter.widgets.clear_plane_widgets()
        self.plotter.widgets.clear_slider_widgets()

    def _remove_legend(self) -> None:
        for title in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title)

    def _draw(self) -> None:
        case = self._result.cases[self.shown]
        grid = scene.exploded(self._grid) if self.is_exploded else self._grid
        grid = grid.extract_cells(grid.cell_data["solid"] != self.hidden) if self.hidden else grid
        grid = grid.clip(normal=self.clip[0], origin=self.clip[1]) if self.clip else grid
        surface = self._skin if grid is self._grid else scene.skin(grid)
        self._remove_legend()
        capped = scene.draw_case(self.plotter, self._grid, surface, case, self.component, self.scale)
        write_caption(self.plotter, scene.caption(self.shown, case, capped))
        self.plotter.render()
