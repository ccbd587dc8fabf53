import subprocess
import sys

import matplotlib.image
import pytest

DRIVER = """
import sys
from pathlib import Path
from liftwright.outputs.result import read_result
from liftwright.outputs.pictures.viewer import Viewer

folder = Path(sys.argv[1])
viewer = Viewer(read_result(folder), folder, "side_plate/design-load")
plotter = viewer.plotter
plotter.show(interactive_update=True, auto_close=False)
pictures = [plotter.screenshot().tobytes()]
for key in ("c", "slider", "x", "Right", "p", "a", "Left"):
    if key == "slider":
        slider = plotter.widgets.slider_widgets[0]
        slider.GetRepresentation().SetValue(slider.GetRepresentation().GetMaximumValue())
        slider.InvokeEvent("EndInteractionEvent")
    else:
        plotter.iren.interactor.SetKeySym(key)
        plotter.iren.interactor.KeyPressEvent()
    pictures.append(plotter.screenshot(folder.parent / f"viewer-{key}.png").tobytes())
    print(key, viewer.shown, viewer.component, viewer.scale > 0, bool(viewer.clip), pictures[-1] != pictures[-2])
"""


@pytest.mark.long
def test_the_window_answers_its_keys_and_slider(program, hook_block):
    command = [program("xvfb-run"), "-a", sys.executable, "-c", DRIVER, hook_block.folder]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.stdout.splitlines() == [
        "c side_plate/design-load stress_xx False False True",
        "slider side_plate/design-load stress_xx True False True",
        "x side_plate/design-load stress_xx True True True",
        "Right axle/design-load stress_xx False False True",
        "p axle/design-load stress_xx False False True",
        "a assembly stress_xx False False True",
        "Left hook/two-legs stress_xx False False True",
    ], done.stderr


@pytest.mark.parametrize("part", ["assembly", "traverse"])
@pytest.mark.long
def test_a_screenshot_needs_no_screen(cli, hook_block, part):
    assert cli("view", hook_block.folder, part, "--screenshot", "a picture.png", DISPLAY="").returncode == 0
    pixels = matplotlib.image.imread(cli.folder / "a picture.png")[..., :3]
    assert 0.05 < (pixels.max(axis=2) - pixels.min(axis=2) > 0.1).mean() < 0.8
