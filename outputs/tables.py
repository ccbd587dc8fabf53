"""A result's tables as rows of text, shared by the terminal and the reports."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from ..analysis.hand.sheet import Check
from ..analysis.states import State
from ..design.figures import fe_figure, with_error
from .result import CaseResult, Extreme, Result
from .wording import (
    WITHOUT_MASS,
    WORST_JOINTS,
    amount,
    capacity_text,
    critical_factor_text,
    factor_text,
    figure,
    outcome,
    peak_text,
    percent,
    stability_text,
    triple,
    utilisation_text,
)


@dataclass(frozen=True)
class Grid:
    """`numeric` names the columns that align right, and `flagged` numbers the rows that need attention."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[str] = ()
    flagged: Collection[int] = ()
    notes: Sequence[str] = ()


def summarised(checks: Mapping[str, Check]) -> dict[str, Check]:
    """Of the bolts of one entry, whose checks end in "/1", "/2" and so on, only the worst. Their own table has the rest."""
    by_entry: dict[str, list[str]] = {}
    for key in checks:
        entry, _, number = key.rpartition("/")
        by_entry.setdefault(entry if ".bolts." in entry and number.isdecimal() else key, []).append(key)
    return {
        worst: checks[worst] for keys in by_entry.values() for worst in [max(keys, key=lambda key: checks[key].rank)]
    }


def check_grid(result: Result) -> Grid:
    checks = summarised(result.checks)
    rows = [
        (
            key,
            "≤ " * (c.state == State.AT_MOST) + amount(c.demand, c.unit),
            capacity_text(c),
            utilisation_text(c),
            outcome(c, result.draft),
            c.where,
        )
        for key, c in checks.items()
    ]
    headings = ("check", "demand", "capacity", "utilisation", "result", "where")
    width = 6 if any(check.where for check in checks.values()) else 5
    flagged = [k for k, check in enumerate(checks.values()) if not check.passed]
    return Grid("Checks", headings[:width], [row[:width] for row in rows], headings[1:4], flagged)


def value_grid(result: Result) -> Grid:
    rows = [(key, amount(value.value, value.unit), value.title) for key, value in result.values.items()]
    return Grid("Hand values", ("id", "value", "meaning"), rows, ("value",))


def part_grid(result: Result) -> Grid:
    parts = result.parts
    rows = [
        (name, part.material, str(len(part.placements)), figure(part.mass), figure(part.mass * len(part.placements)))
        for name, part in parts.items()
    ]
    if rows:
        rows.append(("total", "", "", "", figure(sum(part.mass * len(part.placements) for part in parts.values()))))
    headings = ("part", "material", "count", "each (kg)", "together (kg)")
    return Grid("Parts", headings, rows, headings[2:])


def joint_grid(result: Result) -> Grid:
    rows = [
        (
            " / ".join(joint.solids),
            joint.kind + f", friction {joint.friction:g}" * bool(joint.friction),
            figure(joint.area),
            figure(joint.gap, 3),
        )
        for joint in result.joints
    ]
    flagged = [k for k, joint in enumerate(result.joints) if joint.kind != "contact" and joint.gap > 0]
    headings = ("solids", "kind", "area (mm²)", "gap (mm)")
    return Grid("Joints", headings, rows, headings[2:], flagged)


def peak_grid(result: Result) -> Grid:
    cases = {key: case for key, case in result.cases.items() if not case.joint_forces}
    rows = [
        (
            key,
            peak_text(case.peak),
            amount(result.peak_limit(case), "MPa") if case.check else "not checked",
            case.peak.place,
            f"{case.unknowns:,}",
        )
        for key, case in cases.items()
    ]
    flagged = [k for k, case in enumerate(cases.values()) if result.peak_fails(case)]
    return Grid("FE peaks", ("case", "von Mises", "limit", "place", "DOF"), rows, ("limit", "DOF"), flagged)


def combination_grid(result: Result) -> Grid:
    """The factors, and each combination's highest utilisation."""
    combined = {key: case for key, case in result.cases.items() if case.factors}
    names = list(dict.fromkeys(name for case in combined.values() for name in case.factors))
    rows = [
        (
            key,
            *(figure(case.factors[name]) if name in case.factors else "" for name in names),
            _peak_utilisation(result, case),
        )
        for key, case in combined.items()
    ]
    headings = ("combination", *(f"× {name}" for name in names), "peak over limit")
    flagged = [k for k, case in enumerate(combined.values()) if result.peak_fails(case)]
    return Grid("Load combinations", headings, rows, headings[1:], flagged)


def _peak_utilisation(result: Result, case: CaseResult) -> str:
    return utilisation_text(result.checks[case.check]) if case.check else "not checked"


def extreme_grid(title: str, extremes: Sequence[Extreme]) -> Grid:
    rows = [
        (each.of, amount(each.value, each.unit), "; ".join(filter(None, (each.case, each.where)))) for each in extremes
    ]
    return Grid(title, ("quantity", "worst", "where"), rows, ("worst",))


def rigging_grid(key: str, case: CaseResult) -> Grid:
    rows = [
        (face, f"{angle:.1f}°", figure(case.sling_forces[face]) if case.sling_forces[face] else "slack")
        for face, angle in case.sling_angles.items()
    ]
    hang = f"Tilt {case.tilt or 0:.2f}°. The hook is at {triple(case.hook or (0,))} mm in the part's coordinates."
    skew = f" The forces include a skew factor of {figure(case.skew or 1)}." * ((case.skew or 1) > 1)
    headings = ("leg", "from the vertical", "force (N)")
    return Grid(f"{key}: rigging", headings, rows, headings[1:], notes=[hang + skew])


def limit_grid(result: Result) -> Grid:
    rows = [
        (
            key,
            f"{fe_figure(case.narrowest.stress)} MPa on {figure(case.narrowest.area)} mm²"
            if case.narrowest
            else "none",
            factor_text(case.collapse),
            critical_factor_text(case.stability),
            stability_text(case.stability),
        )
        for key, case in result.cases.items()
        if case.collapse and case.stability
    ]
    headings = (
        "case",
        "critical section",
        "plastic limit load factor",
        "elastic critical load factor",
        "stability factor",
    )
    return Grid("Sections, collapse and stability", headings, rows)


def weld_grid(result: Result) -> Grid:
    rows = [
        (
            f"{key}: {name}",
            figure(weld.length),
            _marked(with_error(weld.max_force_per_length, weld.error), weld.state),
            fe_figure(weld.hand_force_per_length),
            figure(weld.averaged_over, 3),
            f"{weld.utilisation:.2f}",
        )
        for key, case in result.cases.items()
        for name, weld in case.welds.items()
    ]
    headings = ("weld", "length (mm)", "FE (N/mm)", "weld group (N/mm)", "mean over (mm)", "utilisation")
    return Grid("Welds", headings, rows, headings[1:])


def bolt_grid(key: str, case: CaseResult, most: int | None = None) -> Grid:
    """With `most`, only so many of the most utilised."""
    worst = sorted(case.bolts, key=lambda name: -case.bolts[name].utilisation)[:most]
    bolts = {name: bolt for name, bolt in case.bolts.items() if name in worst}

    def in_kilonewtons(*forces: float) -> list[str]:
        return [figure(round(force / 1e3, 2), 3) for force in forces]

    rows = [
        (
            name, bolt.bolt, triple([round(coordinate) for coordinate in bolt.at]),
            *in_kilonewtons(bolt.preload, bolt.tension, bolt.shear), figure(round(bolt.bending / 1e3, 1), 3),
            *in_kilonewtons(bolt.design_tension, bolt.design_shear), _marked(f"{bolt.utilisation:.2f}", bolt.state),
            bolt.governed_by,
        )
        for name, bolt in bolts.items()
    ]  # fmt: skip
    headings = (
        "bolt", "size", "head at (mm)", "preload (kN)", "tension (kN)", "shear (kN)", "bending (N·m)",
        "design tension (kN)", "design shear (kN)", "utilisation", "by",
    )  # fmt: skip
    factors = " and ".join(dict.fromkeys(figure(bolt.load_factor) for bolt in bolts.values()))
    notes = [
        f"The design forces are at {factors} times the loads, without preload or friction unless the part needs those to stand."
        + f" These are the {most} worst of {len(case.bolts)} bolts." * (len(bolts) < len(case.bolts))
    ]
    flagged = [k for k, bolt in enumerate(bolts.values()) if bolt.utilisation > 1]
    return Grid(f"{key}: bolts", headings, rows, headings[3:10], flagged, notes)


def fatigue_grid(result: Result) -> Grid:
    rows = [
        (
            name,
            with_error(fatigue.range, fatigue.error, "MPa")
            + f" ({fatigue.state})" * (fatigue.state in (State.UNCONVERGED, State.AT_MOST)),
            figure(fatigue.category),
            figure(fatigue.life, 2) if fatigue.life else "unlimited",
            figure(fatigue.damage, 2),
            f"{fatigue.place}, at {triple(fatigue.at, 3)}",
        )
        for name, fatigue in result.fatigue.items()
    ]
    headings = ("cycle", "range", "category", "life (cycles)", "damage", "place")
    notes = [
        f"{name}: the highest range in a bolt is {fe_figure(fatigue.bolt_range, 3)} MPa."
        for name, fatigue in result.fatigue.items()
        if fatigue.bolt_range is not None
    ]
    return Grid("Fatigue", headings, rows, headings[1:5], notes=notes)


def free_body_grid(result: Result) -> Grid:
    """Each solid of a machine's assembly, beside the same part alone."""
    alone = {case.part: case.peak for case in sorted(result.cases.values(), key=lambda case: case.peak.von_mises)}
    rows = [
        (
            name,
            peak_text(solid.peak),
            peak_text(free_peak),
            percent(solid.peak.von_mises / free_peak.von_mises - 1, signed=True),
        )
        for case in result.cases.values()
        for name, solid in case.solids.items()
        if case.part not in result.parts and (free_peak := alone.get(name) or alone.get(name.rpartition("_")[0]))
    ]
    return Grid(
        "In contact, beside each free body", ("part", "in contact", "free body", "difference"), rows, ("difference",)
    )


def machine_grid(result: Result) -> Grid:
    rows = [
        (
            key,
            with_error(case.max_displacement, case.mode_error, "mm", 3),
            next((with_error(factor, case.mode_error, "", 3) for factor in case.buckling_factors), "none"),
            f"{sum(each.agrees for each in case.comparisons.values())} of {len(case.comparisons)}",
            f"{case.unknowns:,}",
        )
        for key, case in result.cases.items()
        if case.joint_forces
    ]
    headings = ("case", "largest displacement", "elastic critical load factor", "forces that agree", "DOF")
    note = (
        "The parts are elastic, and the joints ideal: without play or friction, and with rigid pins, bearings and oil. "
        "The meshes are coarse, so stress is judged in each part's own cases."
    )
    return Grid("The whole machine", headings, rows, headings[1:], notes=[note])


def _marked(text: str, state: str) -> str:
    if state == State.AT_MOST:
        return f"{text} (rough, safely below its limit)"
    return text if state == State.CONVERGED else f"{text} ({state})"


def comparison_grid(cases: Iterable[CaseResult], all_reasons: bool = False) -> Grid:
    pairs = [pair for case in cases for pair in case.comparisons.items()]
    rows = [
        (
            key,
            amount(comparison.hand, comparison.unit),
            _marked(amount(comparison.fe, comparison.unit), comparison.state),
            percent(comparison.difference, signed=True),
            f"± {percent(comparison.tolerance)}",
            "agrees" if comparison.agrees else "differs",
        )
        for key, comparison in pairs
    ]
    notes = [
        f"{key}: {comparison.reason}"
        for key, comparison in pairs
        if not comparison.agrees or (all_reasons and abs(comparison.difference) > 0.01)
    ]
    headings = ("value", "hand", "FE", "difference", "expected", "result")
    return Grid("FE beside hand", headings, rows, headings[1:5], notes=notes)


def notch_grid(cases: Iterable[CaseResult]) -> Grid:
    rows = [
        (key, figure(factor.given, 3), _marked(figure(factor.fe, 3), factor.state))
        for case in cases
        for key, factor in case.notch_factors.items()
    ]
    return Grid("Stress concentration factors (Kt)", ("input", "design file", "FE"), rows, ("design file", "FE"))


def worst_joint_grid(key: str, case: CaseResult) -> Grid:
    def ratio(value: float | None) -> str:
        return "" if value is None else f"{value:.2f}"

    joints = case.joint_stresses[:WORST_JOINTS]
    rows = [
        (
            str(number),
            " / ".join(joint.solids),
            triple([round(coordinate) for coordinate in joint.at]),
            "" if joint.hot_spot is None else with_error(joint.hot_spot, joint.error or 0, "MPa", 3),
            ratio(joint.utilisation),
            ratio(joint.weld_utilisation),
        )
        for number, joint in enumerate(joints, 1)
    ]
    headings = ("no.", "solids", "at (mm)", "hot-spot stress", "its utilisation", "weld's utilisation")
    flagged = [k for k, joint in enumerate(joints) if joint.worst > 1]
    return Grid(f"{key}: worst joints", headings, rows, headings[3:], flagged)


def case_grids(key: str, case: CaseResult, with_sections: bool = True, most_bolts: int | None = None) -> list[Grid]:
    """The tables of one case that have anything in them."""
    singular = [
        (
            singularity.place,
            triple(singularity.at),
            ""
            if singularity.hot_spot is None
            else with_error(singularity.hot_spot, singularity.error or 0, "MPa", 3, singularity.error_of),
            "" if singularity.nominal is None else f"{fe_figure(singularity.nominal, 3)} MPa",
        )
        for singularity in case.singular_places
    ]
    probes = [
        (
            name,
            triple(probe.displacement),
            triple(probe.stress),
            _marked(with_error(probe.von_mises, probe.error), probe.state),
        )
        for name, probe in case.probes.items()
    ]
    sections = [
        (
            name,
            figure(section.area),
            triple([round(f / 1e3, 3) for f in section.force], 3),
            triple([round(m / 1e3, 1) for m in section.moment], 3),
            figure(round(section.membrane, 2)),
            figure(round(section.bending, 2)),
        )
        for name, section in case.sections.items()
        if with_sections
    ]
    reactions = [
        (
            face,
            triple([round(f, 3) for f in reaction]),
            triple([round(m / 1e3, 3) for m in case.reaction_moments.get(face, (0,))]),
            *[figure(case.sling_forces[face]) if face in case.sling_forces else ""] * bool(case.sling_forces),
        )
        for face, reaction in case.reactions.items()
    ]
    modes = [(f"natural frequency {k}", f"{figure(frequency)} Hz") for k, frequency in enumerate(case.frequencies, 1)]
    modes = [(name + f", {WITHOUT_MASS}" * case.omits_load_mass, text) for name, text in modes]
    modes += [(f"buckling factor {k}", figure(factor)) for k, factor in enumerate(case.buckling_factors, 1)]
    modes = [(name, _marked(f"{text} ± {percent(case.mode_error)}", case.mode_state)) for name, text in modes]
    local = [(name, triple(peak.at), peak_text(peak)) for name, peak in case.local_peaks.items()]
    contacts = [
        (
            name,
            triple([round(f, 1) for f in contact.force]),
            figure(contact.area)
            + ("" if contact.stuck_area is None else f", of which {figure(contact.stuck_area)} stick"),
            _marked(with_error(contact.peak_pressure, contact.error), contact.state)
            + ", read clear of the edge: it is higher there" * (contact.state == State.SINGULAR),
        )
        for name, contact in case.contacts.items()
    ]
    solids = [(name, solid.material, peak_text(solid.peak), solid.peak.place) for name, solid in case.solids.items()]
    grids = [
        extreme_grid(f"{key}: where each is worst", case.worst),
        rigging_grid(key, case),
        worst_joint_grid(key, case),
        bolt_grid(key, case, most_bolts),
        Grid(f"{key}: solids", ("solid", "material", "von Mises", "place"), solids),
        Grid(f"{key}: contacts", ("solids", "force on the second (N)", "area (mm²)", "peak pressure (MPa)"), contacts),
        Grid(f"{key}: local peaks", ("face", "at (mm)", "von Mises"), local),
        Grid(
            f"{key}: stress singularities",
            ("place", "worst at (mm)", "hot-spot stress", "on its critical section"),
            singular,
        ),
        Grid(
            f"{key}: probes",
            ("probe", "displacement (mm)", "stress xx yy zz xy yz xz (MPa)", "von Mises (MPa)"),
            probes,
        ),
        Grid(
            f"{key}: sections",
            ("section", "area (mm²)", "force (kN)", "moment (N·m)", "membrane (MPa)", "bending (MPa)"),
            sections,
        ),
        Grid(
            f"{key}: reactions",
            ("support", "force (N)", "moment (N·m)", "rope (N)")[: 3 + bool(case.sling_forces)],
            reactions,
        ),
        Grid(f"{key}: modes", ("mode", "value"), modes),
    ]
    return [grid for grid in grids if grid.rows]
