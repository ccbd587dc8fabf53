"""`view`: a stored result in a window, or as a picture."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from ...design.errors import AnalysisError, refusal, suggest
from ...outputs.files.folder import ResultFolder
from ...outputs.pictures.colours import COMPONENTS
from ...outputs.pictures.painter import Painter
from ...outputs.result import WHOLE, Result, read_result
from .reply import Reply


def execute(options: Namespace) -> Reply:
    folder = Path(options.folder)
    folder = folder.parent if folder.name == "result.json" else folder
    ResultFolder(folder).recover()
    result = read_result(folder)
    if options.animate:
        _animate(folder, result, options)
    if options.screenshot or not options.animate:
        _view(folder, result, options.part, options.component, options.screenshot)
    return Reply(0, lambda: {"screenshot": options.screenshot, "animation": options.animate}, lambda: None)


def _animate(folder: Path, result: Result, options: Namespace) -> None:
    if Path(options.animate).suffix.lower() != ".gif":
        raise refusal("--animate", f'"{options.animate}" does not end in .gif', "Give a GIF file's name")
    if options.part not in (None, WHOLE) or options.component != "von_mises":
        raise refusal("--animate", "it shows the whole machine's von Mises stress", "Leave out PART and --component")
    if not result.travel:
        raise refusal("--animate", "this result has no whole machine", "Run a published machine with --assembly")
    with Painter() as painter:
        painter.draw("travel_film", folder, result, Path(options.animate))
    if painter.failure:
        raise AnalysisError(f"there is no animation: {painter.failure}")


def _view(folder: Path, result: Result, part: str | None, component: str, screenshot: str | None) -> None:
    choices = {case.part: key for key, case in reversed(list(result.cases.items()))} | {"assembly": "assembly"}
    choices |= {key: key for key in result.cases}
    part = part or (next(iter(result.cases)) if len(result.parts) == 1 or component != "von_mises" else "assembly")
    if part not in choices:
        raise refusal("PART", f'this result has no FE case for "{part}"', suggest(part, choices))
    shown, known = choices[part], ["von_mises"]
    if case := result.cases.get(shown):
        known = COMPONENTS + [f"mode_{k + 1}" for k in range(len(case.frequencies))]
        known += [f"buckling_{k + 1}" for k in range(len(case.buckling_factors))]
        known += ["plastic_zone", "collapse_mode"] * bool(case.collapse) + ["contact_pressure"] * bool(case.contacts)
        known += ["plastic_strain"] * (case.plastic_strain is not None) + ["utilisation"]
        known += ["contact_status"] * bool(case.slip_picture)
    if component not in known:
        raise refusal("--component", f'{shown} has no "{component}"', suggest(component, known))
    if screenshot:
        if Path(screenshot).suffix.lower() != ".png":
            raise refusal("--screenshot", f'"{screenshot}" does not end in .png', "Give a PNG file's name")
        with Painter() as painter:
            if case:
                painter.draw("case_picture", folder, shown, case, Path(screenshot), component)
            else:
                painter.draw("assembly_picture", folder, result, Path(screenshot), True)
        if painter.failure:
            raise AnalysisError(f"there is no picture: {painter.failure}")
    elif sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise AnalysisError("there is no screen to open a window on. Add --screenshot FILE.png for a picture")
    else:
        from ...outputs.pictures.viewer import Viewer

        Viewer(result, folder, shown, component).plotter.show()
