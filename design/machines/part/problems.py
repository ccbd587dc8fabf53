"""What cannot be in an own part's design file, although each key is valid by itself."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ...errors import DesignError, Problem, suggest
from ...formulas.travel import Route, read_travel
from ...lifting_codes import BTH_1
from ...load_cases import LoadCase, Loading, amount_of

if TYPE_CHECKING:
    from .tables import OwnPart

_OWN_IDS = "part.", "fatigue.", "fatigue_damage"  # the starts of the ids that a run gives


def problems_of(design: "OwnPart") -> Iterator[Problem]:
    yield from _part_problems(design)
    yield from _formula_problems(design)
    yield from _joining_problems(design)
    in_cases = [*_case_problems(design), *_combination_problems(design)]
    yield from in_cases
    if not in_cases:  # a loading is made of cases that exist
        for loading in design.loadings:
            yield from _loading_problems(design, loading)
        yield from _durability_problems(design)


def _used_twice(table: str, names: Sequence[str], key: str = "name", taken: Sequence[str] = ()) -> Iterator[Problem]:
    for k, name in enumerate(names):
        if name in names[:k] or name in taken:
            yield Problem(f"{table}.{k}.{key}", f'"{name}" is used twice', f"Give each its own {key}")


def _part_problems(design: "OwnPart") -> Iterator[Problem]:
    part = design.part
    if bool(part.step) == bool(part.script):
        yield Problem("part.step", "a part needs one source", 'Give either step = "part.step" or script = "part.py"')
    if part.parameters and not part.script:
        yield Problem("part.parameters", "a STEP file takes no parameters", "Remove them, or use a script")
    if not part.required_safety and not design.code:
        yield Problem("part.required_safety", "is missing", "Give it, or a code")
    if design.duty and design.code != BTH_1:
        yield Problem("duty.category", f"is only for {BTH_1}", "Leave it out, or give that code")
    for name, face in design.faces.items():
        if not face.has_one_selector:
            remedy = "Give one of select, near, named and diameter; `liftwright faces` lists them"
            yield Problem(f"faces.{name}", "needs one selector", remedy)


def _joining_problems(design: "OwnPart") -> Iterator[Problem]:
    yield from _used_twice("bolts", [bolts.name for bolts in design.bolts])
    for k, bolts in enumerate(design.bolts):
        yield from bolts.problems(f"bolts.{k}")
        yield from _unknown_face(design, f"bolts.{k}.holes", bolts.holes)
    for k, joint in enumerate(design.joints):
        if joint.friction and joint.kind != "contact":
            yield Problem(f"joints.{k}.friction", "applies only to contact", 'Leave it out, or give kind = "contact"')
    if design.part.friction and not design.has_contact:
        remedy = 'Give touching = "contact". A floor takes its friction in its support'
        yield Problem("part.friction", "no solids are in contact", remedy)


def _unknown_face(design: "OwnPart", key: str, face: str | None) -> Iterator[Problem]:
    if face is not None and face not in design.faces:
        remedy = suggest(face, design.faces) if design.faces else "Name it in a [faces] table"
        yield Problem(key, f'"{face}" is not in [faces]', remedy)


def _formula_problems(design: "OwnPart") -> Iterator[Problem]:
    ids = [formula.value_id for formula in design.formulas]
    expected = [f"{case.name}.{each.of}" for case in (*design.cases, *design.combinations) for each in case.expect]
    yield from _used_twice("formulas", ids, "id", expected)
    for k in (k for k, value_id in enumerate(ids) if value_id.startswith(_OWN_IDS)):
        yield Problem(f"formulas.{k}.id", f'"{ids[k]}" starts like the ids that a run gives', "Choose another")


def _case_problems(design: "OwnPart") -> Iterator[Problem]:
    yield from _used_twice("cases", [case.name for case in design.cases])
    for k, case in enumerate(design.cases):
        key = f"cases.{k}"
        is_loaded = case.loads or design.has_contact or any(any(support.displacement) for support in case.supports)
        is_for_modes = case.mode_count("frequencies") and not (case.buckling or case.collapse or case.nonlinear)
        if not is_loaded and not is_for_modes:
            yield Problem(f"{key}.loads", "is missing", "Give a load; only a case of modes alone needs none")
        yield from _action_problems(design, key, case)
        for name, text in case.travel.items():
            try:
                read_travel(name, text, design.worksheet)
            except ValueError as error:
                yield Problem(f"{key}.travel.{name}", str(error))


def _action_problems(design: "OwnPart", key: str, case: LoadCase) -> Iterator[Problem]:
    for table, entries in (("supports", case.supports), ("loads", case.loads)):
        for k, entry in enumerate(entries):
            yield from _unknown_face(design, f"{key}.{table}.{k}.face", entry.face)
            yield from entry.problems(f"{key}.{table}.{k}")


def _combination_problems(design: "OwnPart") -> Iterator[Problem]:
    names = [case.name for case in design.cases]
    yield from _used_twice("combinations", [each.name for each in design.combinations], taken=names)
    for k, combination in enumerate(design.combinations):
        for name in (name for name in combination.factors if name not in names):
            yield Problem(f"combinations.{k}.factors.{name}", f'there is no case "{name}"', suggest(name, names))
        if not any(combination.factors.values()):
            yield Problem(f"combinations.{k}.factors", "are all zero", "Give a case a factor")
    if not any(each.check for each in (*design.cases, *design.combinations)):
        yield Problem("cases.0.check", "no case or combination is checked", "Add a combination, or leave this key out")


def _loading_problems(design: "OwnPart", loading: Loading) -> Iterator[Problem]:
    own = [*loading.problems(), *_reading_problems(design, loading)]
    yield from own
    if loading.travel and not own:
        yield from _travel_problems(design, loading, design.route_of(loading.travel))


def _reading_problems(design: "OwnPart", loading: Loading) -> Iterator[Problem]:
    given, units = loading.given, design.quantities(loading)

    def of_values(key: str, quantity: str, values: dict[str, Any]) -> Iterator[Problem]:
        if quantity not in units:
            yield Problem(f"{key}.of", f'this case has no "{quantity}"', suggest(quantity, units))
        for name, value in values.items() if quantity in units else ():
            try:
                amount_of(value, units[quantity])
            except ValueError as error:
                yield Problem(f"{key}.{name}", str(error))

    for k, expected in enumerate(given.expect):
        yield from of_values(key := f"{loading.key}.expect.{k}", expected.of, {"value": expected.value})
        if any(expected.of == other.of for other in given.expect[:k]):
            yield Problem(f"{key}.of", f'"{expected.of}" is expected twice', "Keep one")
    yield from _used_twice(f"{loading.key}.limits", [limit.name for limit in given.limits])
    for k, limit in enumerate(given.limits):
        bounds = {name: value for name in ("at_most", "at_least") if (value := getattr(limit, name)) is not None}
        yield from of_values(key := f"{loading.key}.limits.{k}", limit.of, bounds)
        if not bounds:
            yield Problem(f"{key}.at_most", "is missing", "Give at_most, at_least or both")


def _travel_problems(design: "OwnPart", loading: Loading, route: Route) -> Iterator[Problem]:
    """Each input is moved by itself, to both its ends and to an odd place between, since a turn ends where it began."""
    for travel in route.travels:
        key = next(
            f"cases.{k}.travel.{travel.name}" for k, case in enumerate(design.cases) if travel.name in case.travel
        )
        try:
            moved = [design.at({travel.name: travel.at(share)}) for share in (0.0, 0.37, 1.0)]
        except DesignError as error:
            yield from (
                Problem(each.key, f"as {travel.name} travels, {each.cause}", each.remedy) for each in error.problems
            )
            continue
        held = [support.face for support in loading.supports]
        if _differ([(each.part, each.welds, each.bolts, [each.faces[face] for face in held]) for each in moved]):
            cause = f'"{travel.name}" changes the part, or a face that is held'
            yield Problem(key, cause, "Only loads may travel. Use `liftwright sweep` for anything else")
        elif not _differ([_actions_of(each, loading) for each in moved]):
            remedy = f'Use it in a load of this case, as in within = {{ centre = ["= {travel.name}", …], … }}'
            yield Problem(key, f'no load of "{loading.name}" depends on "{travel.name}"', remedy)


def _actions_of(design: "OwnPart", loading: Loading) -> object:
    cases = [case for case in design.cases if any(case.name == share.name for _, share in loading.shares)]
    return [(case.supports, [(load, design.faces.get(load.face or "")) for load in case.loads]) for case in cases]


def _differ(values: Sequence[object]) -> bool:
    return any(value != values[0] for value in values)


def _durability_problems(design: "OwnPart") -> Iterator[Problem]:
    yield from _used_twice("welds", [weld.name for weld in design.welds])
    yield from _used_twice("fatigue", [cycle.name for cycle in design.fatigue])
    for k, weld in enumerate(design.welds):
        if weld.kind == "fillet" and not weld.size:
            yield Problem(f"welds.{k}.throat", "is missing", 'Give the fillet\'s throat, like "6 mm", or its leg')
        if weld.throat and weld.leg:
            yield Problem(f"welds.{k}.leg", "stands in place of throat", "Give only one of them")
        if weld.is_for_all and any(other.is_for_all for other in design.welds[:k]):
            yield Problem(f"welds.{k}.solids", '"all" is used twice', "Name the solids of one of them")
        if weld.kind == "butt" and weld.sides:
            yield Problem(f"welds.{k}.sides", "does not apply", "A butt weld joins the whole face: leave it out")
    names = [*(each.name for each in (*design.cases, *design.combinations)), "none"]
    travelling = [loading.name for loading in design.loadings if loading.travel]
    for k, cycle in enumerate(design.fatigue):
        key = f"fatigue.{k}.between"
        yield from cycle.problems(f"fatigue.{k}")
        for name in cycle.between:
            if name not in names:
                yield Problem(key, f'there is no case "{name}"', suggest(name, names))
            if name in travelling:
                yield Problem(
                    key, f'the load in "{name}" travels', "Add a case for each end of the cycle, with the load at rest"
                )
        if cycle.between[0] == cycle.between[1]:
            yield Problem(key, "names one case twice", 'Give two, or one and "none"')
