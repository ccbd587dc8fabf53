"""What the report says, in order, as blocks of plain text, tables and pictures."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from ...analysis.hand.sheet import Diagram, Value
from ...analysis.states import State
from ...design.figures import fe_figure
from ...design.published import Printed
from ...design.schema import Project
from ..pictures.plots import convergence_svg, diagram_svg, load_path_svg
from ..result import CaseResult, Result
from ..tables import (
    Grid,
    case_grids,
    combination_grid,
    comparison_grid,
    extreme_grid,
    fatigue_grid,
    free_body_grid,
    joint_grid,
    limit_grid,
    machine_grid,
    notch_grid,
    part_grid,
    peak_grid,
    summarised,
    weld_grid,
)
from ..wording import (
    advice_text,
    amount,
    capacity_text,
    caveats,
    critical_factor_text,
    factor_text,
    figure,
    outcome,
    peak_text,
    percent,
    stability_text,
    triple,
    utilisation_text,
    verdict,
)

_LIMITS = "Stress is linear elastic unless a case says otherwise. This is an engineer's aid and no certification."
_METHOD = (
    "Each part is meshed with curved ten-node tetrahedra and refined until its peak von Mises stress converges. At a "
    "re-entrant corner or the edge of a fixed support or load the stress is singular, so there the hot-spot stress is "
    "judged instead: the stress linearised through the wall and extrapolated to the edge, and never less than the "
    "nominal stress on the critical section there. A value marked as at most is a bound, safely below its limit. "
    "The plastic limit load factor is that of a rigid-plastic body, and "
    "the stability factor is the load that the part stands in a nonlinear analysis, with yielding, large displacement "
    "and an imperfection in the shape of a buckling mode. Hand values are "
    "nominal, so they stand beside the FE stress integrated over the same section. Coordinates are the part's own, as "
    "in its STEP file."
)
_FOLLOWING = (
    "The most stressed combination is analysed in full. The others are read on its mesh, and their collapse and stability "
    "factors are lower bounds. Any that those bounds do not pass is analysed in full too."
)
_STATUS = {"erratum": "slip", "method": "other method", "unknown": "not comparable"}


@dataclass(frozen=True)
class Plots:
    """As SVG: each diagram by its title, and each case's curves and free body by its key, and each part's inputs."""

    diagrams: Mapping[str, bytes]
    refinements: Mapping[str, bytes]
    sketches: Mapping[str, bytes] = field(default_factory=dict)
    free_bodies: Mapping[str, bytes] = field(default_factory=dict)
    load_paths: Mapping[str, bytes] = field(default_factory=dict)


def draw_plots(result: Result, diagrams: Iterable[Diagram]) -> Plots:
    return Plots(
        {diagram.title: diagram_svg(diagram) for diagram in diagrams},
        {
            key: convergence_svg(case.peak, result.peak_limit(case))
            for key, case in result.cases.items()
            if not case.is_bounded and not case.joint_forces
        },
        load_paths={
            key: load_path_svg(
                case.path,
                result.checks[case.check_id("stability")].demand,
                case.stability.failure,
            )
            for key, case in result.cases.items()
            if case.check and case.stability and len(case.path) > 1
        },
    )


@dataclass(frozen=True)
class Background:
    """What the report needs beside the result."""

    inputs: Sequence[tuple[str, str]]
    digest: str
    versions: Mapping[str, str]
    plots: Plots
    project: Project
    credit: str = ""
    published: Sequence[Printed] = ()
    options: str = ""


@dataclass(frozen=True)
class Block:
    """`kind` names the way in which the templates set `body`."""

    kind: str
    body: Any
    key: str = ""


@dataclass(frozen=True)
class Report:
    name: str
    word: str
    sentence: str
    caveats: Sequence[str]
    tone: str
    subtitle: str
    digest: str
    blocks: Sequence[Block]
    project: Mapping[str, str]
    picture: bytes


def compose(result: Result, background: Background, folder: Path) -> Report:
    word, sentence = verdict(result)
    tone = "fail" if not result.passed else "warning" if result.draft or not result.checks else "pass"
    subtitle = f"Calculation report · {result.machine.replace('-', ' ')} · liftwright {background.versions.get('liftwright', '')}"
    blocks = [block for block in _blocks(result, background, folder) if block.kind != "grid" or block.body.rows]
    beside = caveats(result.warnings, result.not_assessed)
    picture = folder / "pictures/assembly.png"
    return Report(
        result.name, word, " ".join([sentence, *advice_text(result.advice)]), beside, tone, subtitle, background.digest[:12],
        blocks, dict(background.project), picture.read_bytes() if picture.is_file() else b"",
    )  # fmt: skip


def _blocks(result: Result, background: Background, folder: Path) -> Iterator[Block]:
    if background.plots.free_bodies:
        yield Block("heading", "Free bodies")
        yield Block("figures", list(background.plots.free_bodies.items()))
    if result.checks:
        yield Block("heading", "Checks")
        yield Block("bars", list(bars(result)))
    if result.warnings:
        yield Block("heading", "Warnings")
        yield Block("warnings", result.warnings)
    yield Block("heading", "Assumptions")
    yield Block("bullets", [_LIMITS, *result.assumptions])
    yield Block("heading", "Inputs")
    tables = groupby(background.inputs, lambda entry: entry[0].partition(".")[0] if "." in entry[0] else "design")
    yield Block(
        "inputs", [(name, [(key.removeprefix(f"{name}."), text) for key, text in rows]) for name, rows in tables]
    )
    if background.plots.sketches:
        yield Block("figures", [(f"The inputs of {name}", svg) for name, svg in background.plots.sketches.items()])
    if result.parts:
        yield Block("heading", "Parts")
        yield Block("grid", replace(part_grid(result), title=""))
    if result.values:
        yield Block("heading", "Hand calculation")
    groups: dict[str, dict[str, Value]] = {}
    for key, value in result.values.items():
        groups.setdefault(key.partition(".")[0] if "." in key else "formulas", {})[key] = value
    for name, steps in groups.items():
        yield Block("subheading", name.replace("_", " ").capitalize())
        yield Block("steps", steps)
    if background.plots.diagrams:
        yield Block("heading", "Diagrams")
        yield Block("plots", list(background.plots.diagrams.items()))
    if result.cases:
        yield Block("heading", "Finite elements")
        yield Block("text", _METHOD)
        if any(case.is_bounded and case.check for case in result.cases.values()):
            yield Block("text", _FOLLOWING)
        yield Block("grid", combination_grid(result))
        yield Block("grid", extreme_grid("Envelope", result.envelope))
        yield Block("grid", peak_grid(result))
        yield Block("grid", limit_grid(result))
        yield Block("grid", joint_grid(result))
        yield Block("grid", weld_grid(result))
        yield Block("grid", fatigue_grid(result))
        yield Block("grid", free_body_grid(result))
        yield Block("grid", machine_grid(result))
    for key, case in result.cases.items():
        yield from _case(key, case, result, folder, background.plots)
    if background.published:
        yield Block("heading", "Beside the publication")
        yield Block("text", f"This design is from {background.credit}.")
        yield Block("grid", _published_grid(result, background.published))
    yield Block("heading", "Record")
    record = [
        ("SHA-256 of design.toml", background.digest),
        *[("options", background.options)] * bool(background.options),
    ]
    record.append(("versions", ", ".join(f"{name} {version}" for name, version in background.versions.items())))
    yield Block("grid", Grid("", ("item", "value"), record))


def bars(result: Result) -> Iterator[dict[str, Any]]:
    """The failed checks first, and then by utilisation. A bar is full at 1.5."""
    for key, check in sorted(summarised(result.checks).items(), key=lambda item: item[1].rank, reverse=True):
        yield {
            "key": key,
            "about": "; ".join(filter(None, (check.title, check.where, check.state))),
            "demand": amount(check.demand, check.unit),
            "capacity": capacity_text(check),
            "utilisation": utilisation_text(check),
            "share": min(max(check.utilisation, 0) / 1.5, 1),
            "outcome": outcome(check, result.draft),
            "tone": "fail" if not check.passed else "warning" if check.state == State.UNCONVERGED else "pass",
        }


def _case(key: str, case: CaseResult, result: Result, folder: Path, plots: Plots) -> Iterator[Block]:
    peak, limit = case.peak, result.peak_limit(case)
    yield Block("subheading", key)
    yield Block("text", case.description)
    if case.joint_forces:
        yield from _whole_machine(key, case, folder)
        return
    if not case.is_bounded:
        yield Block("view", (folder / case.picture).read_bytes() if case.picture else b"", key)
    facts = [
        (
            "peak von Mises",
            peak_text(peak) + (f", against a limit of {amount(limit, 'MPa')}" if case.check else ", not checked"),
        ),
        *[("field and peak at", f"{case.where}; each other reading is at its own worst")] * bool(case.where),
        ("place", f"{peak.place}, at {triple(peak.at)} mm"),
        *[("analysis", case.analysis)] * (case.analysis != "linear"),
        *_limit_facts(case),
        ("largest displacement", f"{fe_figure(case.max_displacement, 3)} mm"),
        ("boundary conditions", "; ".join(marker.label for marker in case.markers)),
        ("mesh", f"{case.unknowns:,} DOF; forces out of balance by {percent(case.imbalance)}"),
    ]
    flagged = [0] * result.peak_fails(case)
    yield Block("grid", Grid("", ("result", "value"), facts, flagged=flagged))
    for title, picture in {
        "utilisation": case.utilisation_picture,
        "contact pressure": case.contact_picture,
        "opening and slip": case.slip_picture,
        "fatigue life": case.life_picture,
        "collapse mechanism": case.collapse_picture,
        "failed shape": case.failure_picture,
    }.items():
        if picture:
            yield Block("picture", (folder / picture).read_bytes(), f"The {title} of {key}")
    yield Block("grid", comparison_grid([case], all_reasons=True))
    yield Block("grid", notch_grid([case]))
    if key in plots.refinements:
        yield Block("plots", [("The peak stress on each mesh", plots.refinements[key])])
    if key in plots.load_paths:
        yield Block("plots", [("The load factor against the displacement", plots.load_paths[key])])
    for grid in case_grids(key, case):
        yield Block("grid", replace(grid, title=grid.title.removeprefix(f"{key}: ").capitalize()))


def _whole_machine(key: str, case: CaseResult, folder: Path) -> Iterator[Block]:
    if case.picture:
        yield Block("picture", (folder / case.picture).read_bytes(), f"The stress and the buckling mode of {key}")
    yield Block("grid", comparison_grid([case], all_reasons=True))
    for grid in case_grids(key, case):
        yield Block("grid", replace(grid, title=grid.title.removeprefix(f"{key}: ").capitalize()))


def _limit_facts(case: CaseResult) -> Iterator[tuple[str, str]]:
    if cut := case.narrowest:
        where = f"{figure(cut.area)} mm² at {triple(cut.at)} mm, square to {triple(cut.normal, 3)}"
        yield "critical section", f"{fe_figure(cut.stress)} MPa nominal on {where}; {cut.place}"
    if case.collapse and case.stability:
        yield "plastic limit load factor", factor_text(case.collapse)
        yield (
            "stability factor",
            f"{stability_text(case.stability)}; elastic critical load factor: {critical_factor_text(case.stability)}",
        )
    if case.plastic_strain:
        yield "plastic strain", f"{percent(case.plastic_strain)} at the factored load, as a mean through the wall"
    if case.permanent_set:
        yield "permanent set", f"{figure(case.permanent_set, 3)} mm, after the loads times peak_safety"


def _published_grid(result: Result, published: Sequence[Printed]) -> Grid:
    ours = {key: check.demand for key, check in result.checks.items()} | {
        key: value.value for key, value in result.values.items()
    }
    rows = [
        (
            row.id,
            row.source,
            amount(float(row.printed), row.unit),
            amount(ours[row.id], row.unit),
            percent(ours[row.id] / float(row.printed) - 1, signed=True),
            ": ".join(filter(None, (_STATUS.get(row.status, row.status), row.note))),
        )
        for row in published
        if row.printed and row.id in ours
    ]
    headings = ("value", "where", "printed", "ours", "difference", "reason")
    return Grid("", headings, rows, headings[2:5])
