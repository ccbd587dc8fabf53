"""Stress fields drawn with PyVista, for the pictures and the viewer alike."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator

from ...analysis.states import State
from ...design.errors import refusal
from ...design.figures import fe_figure
from ..result import SURFACES, CaseResult, Result
from ..wording import WORST_JOINTS, figure, peak_text, plain
from .colours import COLOUR_MAP, COMPONENTS, OVER_COLOUR, SECTION_COLOUR, colour_exponent, colour_range

_COLOURS = 1024
# These are drawn without the peak stress's label.
_OTHER_SCALARS = "contact_pressure", "contact_status", "life", "plastic_strain", "utilisation"
VIEW = np.array([1.0, -1.25, 0.75])


def read_field(folder: Path, case: CaseResult) -> Any:
    try:
        grid = pv.read(folder / case.field)
        if grid.n_points and "von_mises" in grid.point_data:
            return grid
    except (OSError, ValueError):
        pass
    raise refusal("", "is missing or damaged", "Run the design again", str(folder / case.field))


def components(grid: Any) -> list[str]:
    return [
        *COMPONENTS,
        *(
            name
            for name in grid.point_data
            if name.startswith(("mode_", "buckling_", "plastic_", "collapse_mode", "contact_", "life", "utilisation"))
        ),
    ]


def _scalars(mesh: Any, component: str) -> np.ndarray:
    if component in (
        "von_mises",
        "plastic_zone",
        "plastic_strain",
        "contact_pressure",
        "contact_status",
        "utilisation",
    ):
        return mesh.point_data[component]
    if component == "life":
        return np.log10(mesh.point_data[component])
    if component.startswith("stress_"):
        return mesh.point_data["stress"][:, COMPONENTS.index(component) - 1]
    return np.linalg.norm(mesh.point_data[component], axis=1)


def _legend(component: str) -> str:
    units = dict.fromkeys([*COMPONENTS, "contact_pressure"], "MPa") | {
        "displacement": "mm",
        "contact_status": "1 open, 2 slips, 3 sticks",
        "life": "log10 of cycles",
        "plastic_strain": "mm/mm",
        "utilisation": "judged stress over its limit",
    }
    unit = units.get(component, "relative")
    return f"{component.replace('_', ' ').replace('mises', 'Mises')} ({unit})"


def skin(grid: Any) -> Any:
    return grid.extract_surface(nonlinear_subdivision=1, algorithm="dataset_surface")


def exploded(grid: Any, share: float = 1.0) -> Any:
    """Each solid moved away from the middle of the whole. One that is then still inside a larger one is drawn out."""
    numbers = grid.cell_data["solid"]
    pieces = [grid.extract_cells(numbers == number) for number in np.unique(numbers)]
    grid = pieces[0].merge(pieces[1:], merge_points=False) if pieces[1:] else grid  # fused solids share their nodes
    solids = np.zeros(grid.n_points, int)
    solids[grid.cells.reshape(-1, 11)[:, 1:]] = grid.cell_data["solid"][:, None]
    moved, placed = grid.copy(), []
    for solid in sorted(np.unique(solids), key=lambda number: -np.prod(np.ptp(grid.points[solids == number], axis=0))):
        points = grid.points[solids == solid]
        points = points + 1.5 * share * ((points.min(axis=0) + points.max(axis=0)) / 2 - grid.center)
        axis = np.ptp(points, axis=0).argmax()
        for low, high in placed:
            if (points.min(axis=0) < high).all() and (points.max(axis=0) > low).all():
                points[:, axis] -= points[:, axis].max() - low[axis] + 0.3 * np.ptp(points[:, axis])
        moved.points[solids == solid] = points
        placed.append((points.min(axis=0), points.max(axis=0)))
    return moved


def true_scale(grid: Any, component: str) -> float:
    """The magnification at which the largest movement is a tenth of the part's size."""
    return 0.1 * grid.length / max(np.linalg.norm(grid.point_data[_motion(component)], axis=1).max(), 1e-30)


def _motion(component: str) -> str:
    return (
        "displacement"
        if component in (*COMPONENTS, *_OTHER_SCALARS)
        else "collapse_mode"
        if component == "plastic_zone"
        else component
    )


def _colour_map(surface: Any, component: str, top: float) -> Any:
    if component not in ("von_mises", "utilisation"):
        return COLOUR_MAP + "_r" * (component == "life")
    facets = surface.compute_cell_sizes(length=False, volume=False).point_data_to_cell_data()
    exponent = colour_exponent(facets.cell_data[component], facets.cell_data["Area"], top)
    return ListedColormap(colormaps[COLOUR_MAP](np.linspace(0, 1, _COLOURS) ** exponent))


def _paint(
    plotter: Any,
    surface: Any,
    component: str,
    limits: tuple[float, float],
    capped: bool,
    limit: float | None = None,
    colours_of: Any = None,
    **options: Any,
) -> None:
    bar = {
        "title": _legend(component) + (f", limit {figure(limit)}" if limit else ""),
        "fmt": "%.8g",  # the ticks are round, and fewer digits would write 20000 as 2e+04
        "n_labels": 4,
        "position_x": 0.15,
        "position_y": 0.03,
        "width": 0.7,
        "height": 0.09,
        "title_font_size": 18,
        "label_font_size": 16,
        "color": "black",
        "above_label": "",
    }
    is_capped_below = capped and limits[0] < 0
    bar |= {"below_label": ""} if is_capped_below else {}
    surface.point_data["shown"] = _scalars(surface, component)
    plotter.add_mesh(
        surface,
        scalars="shown",
        cmap=_colour_map(colours_of or surface, component, limits[1]),
        n_colors=_COLOURS,
        clim=limits,
        above_color=OVER_COLOUR if capped else None,
        below_color=OVER_COLOUR if is_capped_below else None,
        scalar_bar_args=bar,
        smooth_shading=True,
        split_sharp_edges=True,
        ambient=0.35,
        diffuse=0.7,
        reset_camera=False,
        annotations={limit: "limit"} if limit and limit <= limits[1] else None,
        **options,
    )
    if drawn := dict(plotter.scalar_bars.items()).get(bar["title"]):
        ticks = np.asarray(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(*limits))
        drawn.SetCustomLabels(pv.convert_array(ticks[(ticks >= limits[0]) & (ticks <= limits[1])], deep=True))
        drawn.UseCustomLabelsOn()
        drawn.GetTitleTextProperty().SetLineOffset(-10)  # clear of the middle tick


def paint_stress(plotter: Any, surface: Any, top: float, colours_of: Any) -> None:
    """In the colours that suit the surface `colours_of`, so that a series of pictures can share them."""
    _paint(plotter, surface, "von_mises", (0, top), False, colours_of=colours_of, name="field")


def draw_case(
    plotter: Any,
    grid: Any,
    surface: Any,
    case: CaseResult,
    component: str = "von_mises",
    scale: float = 0.0,
    legend: bool = True,
) -> bool:
    """Draws `surface` in the colours of the whole `grid`, and says whether the colour range had to be capped."""
    is_stress = component in COMPONENTS[:-1]
    peak = case.peak.von_mises if component == "von_mises" else None
    limits, capped = colour_range(_scalars(grid, component), grid.point_data["singular_zone"] * is_stress, peak)
    if component == "utilisation":
        limits, capped = (0.0, 1.0), limits[1] > 1
    if component == "life":
        limits = float(np.floor(min(_scalars(grid, component).min(), limits[1] - 1))), limits[1]
    at = np.array(case.peak.at)
    if scale:
        at += scale * grid.point_data[_motion(component)][grid.find_closest_point(at)]
        surface = surface.warp_by_vector(_motion(component), factor=scale)
    if surface.n_points:
        _paint(
            plotter,
            surface,
            component,
            limits,
            capped,
            case.limit if peak else None,
            name="field",
            show_scalar_bar=legend,
        )
        edges = surface.extract_feature_edges(35, boundary_edges=False, non_manifold_edges=False, manifold_edges=False)
        if edges.n_points:
            plotter.add_mesh(edges, color="#222222", name="edges", reset_camera=False)
    if component == "utilisation":
        number_joints(plotter, case)
    if _motion(component) == "collapse_mode" or component in _OTHER_SCALARS:
        return capped
    plotter.add_point_labels(
        [at],
        [f"peak {fe_figure(case.peak.von_mises)} MPa"],
        name="peak",
        point_color="red",
        point_size=16,
        render_points_as_spheres=True,
        always_visible=True,
        font_size=16,
        shape_color="white",
        shape_opacity=0.8,
        justification_vertical="bottom",
        reset_camera=False,
    )
    return capped


def number_joints(plotter: Any, case: CaseResult) -> None:
    """The worst ones, as in their table."""
    if joints := case.joint_stresses[:WORST_JOINTS]:
        labels = [f"{number}: {joint.worst:.2f}" for number, joint in enumerate(joints, 1)]
        plotter.add_point_labels(
            [joint.at for joint in joints], labels, name="peak", point_color="red", point_size=12, always_visible=True,
            render_points_as_spheres=True, font_size=16, shape_color="white", shape_opacity=0.8, reset_camera=False,
        )  # fmt: skip


def draw_section(plotter: Any, outline: np.ndarray) -> None:
    if len(outline):
        lines = pv.line_segments_from_points(outline.reshape(-1, 3))
        plotter.add_mesh(lines, color=SECTION_COLOUR, line_width=6, render_lines_as_tubes=True, reset_camera=False)


def caption(key: str, case: CaseResult, capped: bool) -> str:
    lines = [key, f"peak von Mises {peak_text(case.peak)}"]
    return "\n".join(map(plain, lines + ["magenta: beyond the scale at a stress singularity, mesh-dependent"] * capped))


def look_from(plotter: Any, direction: np.ndarray) -> None:
    plotter.view_vector(direction, viewup=(0, 0, 1))


def towards_peak(surface: Any, at: Sequence[float]) -> np.ndarray:
    """The oblique view, or one of its mirror images, from which the peak is best seen."""
    cell = surface.get_cell(surface.find_closest_cell(at)).points
    normal = np.cross(cell[1] - cell[0], cell[2] - cell[0])
    normal /= np.linalg.norm(normal)
    start = cell.mean(axis=0) + 1e-4 * surface.length * normal
    # Plates and long members show most from their broad side.
    view = VIEW * (1.15 - 0.6 * np.array(surface.bounds_size) / max(surface.bounds_size))
    views = sorted(
        (view * signs for signs in product((1, -1), repeat=3)),
        key=lambda direction: -direction @ normal - 0.2 * direction[2],
    )
    return next(
        (
            direction
            for direction in views
            if not len(surface.ray_trace(start, start + 2 * surface.length * direction)[1])
        ),
        views[0],
    )


def draw_assembly(plotter: Any, result: Result, folder: Path, with_stress: bool) -> str:
    """Every part in its place. Each analysed part shows its worst case. Returns the caption."""
    worst = {
        case.part: case
        for case in sorted(result.cases.values(), key=lambda case: case.peak.von_mises)
        if with_stress and case.part in result.parts
    }
    top = max((case.peak.von_mises for case in worst.values()), default=0.0)
    solved_with_another = {name for case in worst.values() for name in case.solids} - set(worst)
    with np.load(folder / SURFACES) as stored:
        for name, part in result.parts.items():
            if name in solved_with_another:
                continue
            if name in worst:
                surface = skin(read_field(folder, worst[name]))
            else:
                surface = pv.PolyData.from_regular_faces(stored[f"{name}.points"], stored[f"{name}.triangles"])
            for matrix in part.placements:
                placed = surface.transform(np.vstack([matrix, (0, 0, 0, 1)]), inplace=False)
                if name in worst:
                    _paint(plotter, placed, "von_mises", (0, top), capped=False)
                else:
                    colour = "#c8c8c8" if worst else tuple(stored[f"{name}.colour"])
                    opacity = 0.35 if worst else 1.0
                    plotter.add_mesh(
                        placed, color=colour, opacity=opacity, smooth_shading=True, ambient=0.15, specular=0.2
                    )
    look_from(plotter, VIEW)
    if not worst:
        return plain(result.name)
    unconverged = "\nunconverged: " + ", ".join(
        name for name, case in worst.items() if case.peak.state == State.UNCONVERGED
    )
    return (
        f"{plain(result.name)}\neach part in its own worst case; the scale ends at the highest judged peak"
        + unconverged.removesuffix("\nunconverged: ")
    )
