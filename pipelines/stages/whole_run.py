"""`run`: from a design to its result folder. Nothing here knows any one machine."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...analysis.hand.sheet import Sheet
from ...design.reading.design_file import Design
from ...outputs.files.folder import ResultFolder, files_in
from ...outputs.pictures.painter import Painter
from ...outputs.result import CaseResult, Result, read_result
from ...outputs.wording import file_names, verdict
from .advice import advice_for, responses
from .cache import Cache, key_of
from .hand import Heading, calculate, hand_result
from .options import Progress, RunOptions
from .solids import build_model, plan_cases
from .solve import Solving
from .staging import may_reuse_results, staged

CaseListener = Callable[[str, CaseResult, Any], None]


def run_design(
    design: Design, folder: ResultFolder, options: RunOptions, progress: Progress, on_case: CaseListener | None = None
) -> Result:
    """`on_case` is told of each case as it finishes, with its packed surface."""
    sheet = calculate(design.spec)
    if sheet.checks:
        progress("by hand: {}. {}".format(*verdict(hand_result(Heading.of(design), sheet))))
    cache = Cache(may_reuse_results(design, options))
    digests = design.spec.file_digests()
    key = key_of(design.text, Heading.of(design), digests, replace(options, jobs=None), options.accuracy())
    with staged(design, folder, progress, ["result.json", "report.html", *["report.pdf"] * options.pdf]) as stage:
        if not on_case and (files := cache.get(key)):
            progress("nothing has changed: the result comes from the cache")
            for name, content in files.items():
                (stage / name).parent.mkdir(exist_ok=True)
                (stage / name).write_bytes(content)
        elif _stages(design, sheet, stage, options, progress, on_case) and design.spec.file_digests() == digests:
            cache.put(key, {name: (stage / name).read_bytes() for name in files_in(stage)})
        result = read_result(stage)  # once it is in the folder, another run may replace it
    return replace(result, folder=folder.path)


def _stages(
    design: Design, sheet: Sheet, stage: Path, options: RunOptions, progress: Progress, on_case: CaseListener | None
) -> bool:
    """Fills the staging folder, and says whether it may be cached: with no fault in it, and nothing missing."""
    with Painter() as painter, Solving(options, progress, starts_warm=True) as solving:
        progress("building the solids")
        model = build_model(design.spec, options.parts)
        if design.spec.has_travel:
            progress("seeking the worst positions of the travelling loads")
        planned = plan_cases(design.spec, sheet, model, options.parts, options.assembly)
        finished = solving.start(planned.parts)
        reduced = solving.reduce(planned.whole, model) if planned.whole else ()
        # These load, and the files are written, while the parts are being solved.
        from ...outputs.drawings.free_body import free_bodies
        from ...outputs.files.step import write_steps, write_surfaces
        from ...outputs.report.content import draw_plots
        from ...outputs.report.surface import pack_mesh, pack_values
        from .case_files import with_whole_machine, without_pictures, write_case
        from .drawing import draw
        from .report import Source, lettering_warnings, write_report
        from .verdict import case_key, conclude, judge_cases

        result = hand_result(Heading.of(design), planned.sheet, is_built=True)
        result = replace(result, parts=write_steps(model, design.name, stage))
        write_surfaces(model.parts.values(), stage)
        painter.draw_later("assembly_picture", stage, result, stage / "pictures/assembly.png", False)
        names, judged, surfaces = (
            file_names(dict.fromkeys(case_key(part, plan) for part in planned.parts for plan in part.cases)),
            {},
            {},
        )
        answers, drawn = responses(design), draw(design, model, stage, options.parts)
        shortfalls = [*drawn.warnings, *lettering_warnings(design, model)]
        result = replace(result, warnings=[*result.warnings, *shortfalls])
        for part, solved in finished:
            meshes = {}  # packed, since most cases share one
            for each in judge_cases(part, solved, planned.sheet, options.draft):
                key, field = each.key, each.solved.field
                case = write_case(key, each.case, each.solved, names[key], stage, painter, bool(options.export))
                judged[key] = replace(each, case=case)
                if on_case or not case.is_bounded:
                    mesh = meshes[id(field.points)] = meshes.get(id(field.points)) or pack_mesh(field)
                    surfaces[key] = mesh, pack_values(field, case)
                if on_case:
                    on_case(key, case, surfaces[key])
        result = conclude(result, (judged[key] for key in names), options, model)
        if planned.whole:
            progress("solving the whole machine")
            result = with_whole_machine(result, planned, dict(reduced), stage, painter, on_case)
        progress("writing the report")
        result = replace(result, advice=advice_for(result, design, sheet.checks, answers))
        plots = replace(
            draw_plots(result, sheet.diagrams.values()),
            sketches=drawn.sketches,
            free_bodies=free_bodies(drawn.views, result),
        )
        painter.wait()
    if painter.failure:
        result = without_pictures(result, painter.failure)
    (stage / "result.json").write_text(result.to_json(), encoding="utf-8")
    used = "draft" if options.draft else f"tolerance {options.tolerance:g} % on peak stress"
    shown = {key: surfaces[key] for key in names if not result.cases[key].is_bounded}
    write_report(Source.of(design), result, plots, stage, options.pdf, used, shown)
    return not (painter.failure or shortfalls or solving.had_setbacks)
