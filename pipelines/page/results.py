"""A result as the page shows it: the verdict, the checks and each case's tables, in an engineer's words."""

import base64
from collections.abc import Collection
from dataclasses import asdict, replace
from typing import Any

from ...design.schema import Spec
from ...outputs.report.content import bars
from ...outputs.result import CaseResult, Result
from ...outputs.tables import (
    Grid,
    case_grids,
    combination_grid,
    comparison_grid,
    extreme_grid,
    fatigue_grid,
    joint_grid,
    limit_grid,
    machine_grid,
    part_grid,
    weld_grid,
)
from ...outputs.variant_tables import Sized
from ...outputs.wording import amount, caveats, peak_text, triple, verdict
from .form.labels import full_label, reworded, sentence_case


def tables_of(schema: type[Spec]) -> Collection[str]:
    """What a key or a check's id may start with."""
    return {*schema.model_fields, "materials", "lug"}


def case_label(key: str, case: CaseResult, spec: Spec) -> str:
    name = key.partition("/")[2]
    return f"{sentence_case(full_label(case.part))}, {name.replace('-', ' ')}" if spec.is_built_in else name


def _start_of(key: str) -> str:
    """Of the ids of a case's checks."""
    return key.replace("/", ".", 1) + "."


def _case_of(check_id: str, result: Result) -> str | None:
    """The key of the FE case that the check is from."""
    starts = {key: _start_of(key) for key in result.cases}
    return max((key for key, start in starts.items() if check_id.startswith(start)), key=len, default=None)


def _check_label(check_id: str, result: Result, spec: Spec) -> str:
    title = result.checks[check_id].title
    if key := _case_of(check_id, result):
        case = result.cases[key]
        inner = check_id.removeprefix(_start_of(key)).removesuffix("peak_stress")
        subject = (
            inner.removeprefix("welds.").removeprefix("bolts.").removeprefix("limit.").rstrip(".")
            if "." in inner
            else ""
        )
        return f"{', '.join(filter(None, (case_label(key, case, spec), subject)))}: {title}"
    if check_id.startswith("fatigue."):
        name = check_id.removeprefix("fatigue.")
        return f"Fatigue, {full_label(name) if spec.is_built_in else name}: {title}"
    owner = check_id.rpartition(".")[0]
    return f"{sentence_case(full_label(owner))}: {title}" if owner else title


def _place_of(check_id: str, key: str | None, result: Result) -> dict[str, Any]:
    """The case that shows an FE check, and the point if it has one."""
    if cycle := result.fatigue.get(check_id.removeprefix("fatigue.")):
        first = next((key for key, case in result.cases.items() if case.life_picture), next(iter(result.cases)))
        return {"case": first, "at": cycle.at}
    if not key:
        return {}
    case = result.cases[key]
    points = {solid.check: solid.peak.at for solid in case.solids.values()} | {case.check: case.peak.at}
    points |= {case.check_id(f"welds.{name}"): weld.at for name, weld in case.welds.items()}
    points |= {case.check_id(f"bolts.{name}"): bolt.at for name, bolt in case.bolts.items()}
    return {"case": key, "at": points.get(check_id)}


def summary(result: Result, spec: Spec) -> dict[str, Any]:
    (word, sentence), tables = verdict(result), tables_of(type(spec))
    checks = [
        bar | {"label": _check_label(bar["key"], result, spec), "state": result.checks[bar["key"]].state}
        | {"where": result.checks[bar["key"]].where} | _place_of(bar["key"], _case_of(bar["key"], result), result)
        for bar in bars(result)
    ]  # fmt: skip
    if governing := next((check for check in checks if check["key"] == result.governing), None):
        sentence = sentence.replace(f"{governing['key']} ({result.checks[governing['key']].title})", governing["label"])
    notes = dict.fromkeys([*caveats(result.warnings, result.not_assessed), *result.warnings])
    return {
        "word": word,
        "sentence": sentence,
        "tone": "pass" if result.passed else "fail",
        "notes": [reworded(note, tables) for note in notes],
        "assumptions": [reworded(assumption, tables) for assumption in result.assumptions],
        "checks": checks,
    }


def case_heading(key: str, case: CaseResult, spec: Spec) -> dict[str, Any]:
    peak = f"Peak von Mises stress {peak_text(case.peak)}: {case.peak.place}, at {triple(case.peak.at)} mm"
    peak += f", with {case.where}." if case.where else "."
    moves = f"Largest displacement {amount(case.max_displacement, 'mm')}."
    return {"key": key, "label": case_label(key, case, spec), "about": f"{peak} {moves}", "file": case.field}


def _grids(grids: list[Grid]) -> list[dict[str, Any]]:
    return [asdict(grid) for grid in grids if grid.rows]


def details(result: Result, spec: Spec) -> dict[str, Any]:
    return {
        "cases": [case_heading(key, case, spec) for key, case in result.cases.items()],
        "tables": {key: _tables(key, case, result) for key, case in result.cases.items()},
    }


def _tables(key: str, case: CaseResult, result: Result) -> dict[str, Any]:
    """The forces come first."""
    from ...outputs.pictures.plots import convergence_svg, load_path_svg

    own = [replace(grid, title=grid.title.removeprefix(f"{key}: ").capitalize()) for grid in case_grids(key, case)]
    forces = [
        grid
        for title in ("Rigging", "Where each is worst", "Reactions", "Bolts", "Contacts")
        for grid in own
        if grid.title == title
    ]
    alone = replace(result, cases={key: case})
    grids = [
        *forces,
        weld_grid(alone),
        _weld_forces(case),
        limit_grid(alone),
        machine_grid(alone),
        fatigue_grid(result),
        comparison_grid([case]),
        combination_grid(result),
        extreme_grid("Envelope", result.envelope),
    ]
    grids += [*(grid for grid in own if grid not in forces), joint_grid(result), part_grid(result)]
    curves = {"The peak stress on each mesh": convergence_svg(case.peak, result.peak_limit(case))}
    if case.check and case.stability and len(case.path) > 1:
        required = result.checks[case.check_id("stability")].demand
        curves = {"Load against displacement": load_path_svg(case.path, required, case.stability.failure)} | curves
    return {
        "grids": _grids(grids),
        "curves": {title: base64.b64encode(svg).decode() for title, svg in curves.items()},
        "hasLoadPath": len(curves) > 1,
    }


def _weld_forces(case: CaseResult) -> Grid:
    rows = [(name, triple([round(f, 1) for f in weld.force]), triple(weld.at)) for name, weld in case.welds.items()]
    return Grid("Forces in the welds", ("weld", "force on the second solid (N)", "worst at (mm)"), rows)


def sizing_summary(sized: Sized, spec: Spec) -> dict[str, Any]:
    """`values` is empty if nothing passes."""
    lines = [reworded(line, tables_of(type(spec))) for line in sized.lines() if not line.startswith("Design file:")]
    if not spec.has_hand_checks:
        lines = [line.replace("pass the hand checks", "can be built") for line in lines]
    return {"lines": lines, "values": dict(sized.best["set"]) if sized.file else {}}
