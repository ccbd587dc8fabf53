"""Pictures without a screen. This runs in a worker process, since a missing OpenGL can crash VTK."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image

from ..result import CaseResult, Result
from ..wording import factor_text, plain
from . import scene
from .captions import write_caption
from .contact_status import draw_contact_status
from .load_steps import LoadSteps
from .travel import Travel

_NO_OUTLINE = np.empty((0, 2, 3))
_FRAME = 200  # ms


@contextmanager
def _canvas(path: Path, size: tuple[int, int], **options: Any) -> Iterator[Any]:
    plotter: Any = pv.Plotter(off_screen=True, window_size=list(size), border=False, **options)
    plotter.set_background("white")
    yield plotter
    path.parent.mkdir(parents=True, exist_ok=True)
    plotter.screenshot(path)
    plotter.close()


def case_picture(
    folder: Path,
    key: str,
    case: CaseResult,
    path: Path,
    component: str = "von_mises",
    section: np.ndarray = _NO_OUTLINE,
) -> None:
    """The whole part, and beside it the peak from close by. `section` is the outline of the critical section."""
    grid = scene.read_field(folder, case)
    if component not in scene.components(grid):
        raise ValueError(f"this case has no {component}; it has {', '.join(scene.components(grid))}")
    if component == "contact_pressure":
        return contact_picture(folder, key, case, path)
    if component == "contact_status":
        return slip_picture(folder, key, case, path)
    if component == "life":
        return life_picture(folder, key, case, path)
    if component == "utilisation":
        return utilisation_picture(folder, key, case, path)
    surface = scene.skin(grid)
    direction = scene.towards_peak(surface, case.peak.at)
    scale = 0.0 if component in scene.COMPONENTS else scene.true_scale(grid, component)
    with _canvas(path, (1400, 760), shape=(1, 2), col_weights=[1.7, 1]) as plotter:
        capped = scene.draw_case(plotter, grid, surface, case, component, scale)
        write_caption(
            plotter, scene.caption(key, case, capped) + "\nred line: the critical section" * bool(len(section))
        )
        scene.draw_section(plotter, section)
        scene.look_from(plotter, direction)
        plotter.camera.zoom(0.88)
        plotter.add_axes(color="black", viewport=(0, 0.08, 0.14, 0.28))
        plotter.subplot(0, 1)
        scene.draw_case(plotter, grid, surface, case, component, legend=False)
        scene.draw_section(plotter, section)
        scene.look_from(plotter, direction)
        plotter.enable_parallel_projection()
        plotter.camera.focal_point = case.peak.at
        plotter.camera.position = np.array(case.peak.at) + grid.length * direction
        plotter.camera.parallel_scale = min(0.14 * grid.length, 0.6 * np.median(grid.bounds_size))
        plotter.reset_camera_clipping_range()


def machine_picture(folder: Path, key: str, case: CaseResult, path: Path) -> None:
    """Its stress, and beside that the shape in which it would buckle."""
    grid = scene.read_field(folder, case)
    surface, shown = scene.skin(grid), ["von_mises", *["buckling_1"] * bool(case.buckling_factors)]
    captions = [f"{plain(key)}\nstress on coarse meshes, not judged", "buckling mode"]
    with _canvas(path, (1400, 760), shape=(1, len(shown))) as plotter:
        for k, component in enumerate(shown):
            plotter.subplot(0, k)
            scene.draw_case(plotter, grid, surface, case, component, k * scene.true_scale(grid, component), not k)
            plotter.remove_actor(["peak-points", "peak-labels"] * k)
            write_caption(plotter, captions[k])
            scene.look_from(plotter, scene.VIEW)
            plotter.camera.zoom(0.9)


def collapse_picture(folder: Path, key: str, case: CaseResult, path: Path) -> None:
    """The mechanism, coloured where the material flows."""
    assert case.collapse
    grid = scene.read_field(folder, case)
    surface = scene.skin(grid)
    with _canvas(path, (1400, 700)) as plotter:
        scene.draw_case(plotter, grid, surface, case, "plastic_zone", scene.true_scale(grid, "plastic_zone") / 2)
        write_caption(plotter, f"{plain(key)}\nmechanism and plastic zone at a factor of {factor_text(case.collapse)}")
        scene.look_from(plotter, scene.towards_peak(surface, case.peak.at))
        plotter.camera.zoom(0.88)


def failure_picture(folder: Path, key: str, case: CaseResult, path: Path) -> None:
    steps = LoadSteps(folder, key, case)
    with _canvas(path, (1400, 700)) as plotter:
        steps.draw(plotter, len(steps) - 1)
        scene.look_from(plotter, steps.best_view())
        plotter.camera.zoom(0.88)


def contact_picture(folder: Path, key: str, case: CaseResult, path: Path) -> None:
    grid = scene.exploded(scene.read_field(folder, case))
    surface = scene.skin(grid)
    with _canvas(path, (1400, 700)) as plotter:
        scene.draw_case(plotter, grid, surface, case, "contact_pressure")
        write_caption(
            plotter, f"{plain(key)}\ncontact pressure, with the solids moved apart; it is singular at their edges"
        )
        scene.look_from(plotter, scene.towards_peak(surface, grid.points[grid.point_data["contact_pressure"].argmax()]))


def slip_picture(folder: Path, key: str, case: CaseResult, path: Path) -> None:
    with _canvas(path, (1400, 800)) as plotter:
        draw_contact_status(plotter, scene.read_field(folder, case), case)
        write_caption(
            plotter,
            f"{plain(key)}\nwhere the faces open and slip" + ", with each bolt's tension in kN" * bool(case.bolts),
        )


def life_picture(folder: Path, key: str, case: CaseResult, path: Path) -> None:
    grid = scene.read_field(folder, case)
    surface = scene.skin(grid)
    with _canvas(path, (1400, 700)) as plotter:
        scene.draw_case(plotter, grid, surface, case, "life")
        write_caption(
            plotter, f"{plain(key)}\nfatigue life of plain metal and weld toes; the welds' roots are not shown"
        )
        scene.look_from(plotter, scene.towards_peak(surface, grid.points[grid.point_data["life"].argmin()]))


def utilisation_picture(folder: Path, key: str, case: CaseResult, path: Path) -> None:
    grid = scene.read_field(folder, case)
    surface = scene.skin(grid)
    with _canvas(path, (1400, 760)) as plotter:
        is_over = scene.draw_case(plotter, grid, surface, case, "utilisation")
        lines = [plain(key), "utilisation, with the hot-spot stress at the joints; the worst joints are numbered"]
        write_caption(plotter, "\n".join(lines + ["magenta: over the limit"] * is_over))
        scene.look_from(plotter, scene.towards_peak(surface, case.peak.at))


def assembly_picture(folder: Path, result: Result, path: Path, with_stress: bool) -> None:
    with _canvas(path, (1100, 900)) as plotter:
        if with_stress and result.travel:
            Travel(result, folder).draw(plotter, 0)
            scene.look_from(plotter, scene.VIEW)
        else:
            write_caption(plotter, scene.draw_assembly(plotter, result, folder, with_stress))
        plotter.camera.zoom(0.86 if with_stress else 1.0)


def travel_film(folder: Path, result: Result, path: Path) -> None:
    """A GIF that goes through the travel and back, over and over."""
    travel, pictures = Travel(result, folder), []
    plotter: Any = pv.Plotter(off_screen=True, window_size=[900, 760])
    plotter.set_background("white")
    travel.aim(plotter)
    for frame in range(len(travel)):
        travel.draw(plotter, frame)
        plotter.reset_camera_clipping_range()
        plotter.render()
        pictures.append(Image.fromarray(plotter.screenshot()))
    plotter.close()
    path.parent.mkdir(parents=True, exist_ok=True)
    first, *others = [*pictures, *pictures[-2:0:-1]]
    first.save(path, "GIF", save_all=True, append_images=others, duration=_FRAME, loop=0)


def faces_picture(faces: list[tuple[np.ndarray, np.ndarray]], path: Path) -> None:
    """Four views. Each face has its number where most of it shows, which a first pass in coded colours finds."""
    from matplotlib import colormaps, image
    from scipy import ndimage

    surfaces = [pv.PolyData.from_regular_faces(*face) for face in faces]
    numbers = np.repeat(np.arange(1, len(faces) + 1), [surface.n_cells for surface in surfaces])
    whole: Any = pv.merge(surfaces, merge_points=False)
    codes = np.column_stack([numbers % 256, numbers // 256, 0 * numbers]).astype(np.uint8)
    tints = (255 * colormaps["Set3"](numbers % 12)[:, :3]).astype(np.uint8)
    plotter: Any = pv.Plotter(off_screen=True, window_size=[900, 700])
    plotter.set_background("white")
    plotter.disable_anti_aliasing()
    views = []
    for direction in ((1, -1.25, 0.9), (-1, 1.25, 0.9), (-1, -1.25, -0.9), (1, 1.25, -0.9)):
        plotter.clear_actors()
        plotter.hide_axes()
        plotter.add_mesh(whole.copy(), scalars=codes, rgb=True, lighting=False, preference="cell", name="part")
        scene.look_from(plotter, np.array(direction))
        plotter.render()
        pixels = plotter.screenshot().astype(int)
        seen = np.where(pixels[..., 2] == 0, pixels[..., 0] + 256 * pixels[..., 1], 0)
        plotter.add_mesh(whole.copy(), scalars=tints, rgb=True, ambient=0.3, preference="cell", name="part")
        plotter.add_mesh(whole.extract_feature_edges(feature_edges=False, manifold_edges=False), color="#444444")
        for number, window in enumerate(ndimage.find_objects(seen), 1):
            if window:
                depth: Any = ndimage.distance_transform_edt(np.pad(seen[window] == number, 1))
                row, column = np.unravel_index(depth.argmax(), depth.shape)
                if depth.max() > 2:
                    at = (window[1].start + column - 5 * len(str(number)), len(seen) - window[0].start - row - 9)
                    plotter.add_text(str(number), at, font_size=8, color="black", render=False)
        plotter.add_axes(color="black")
        plotter.render()
        views.append(plotter.screenshot())
    plotter.close()
    image.imsave(path, np.vstack([np.hstack(views[:2]), np.hstack(views[2:])]))
