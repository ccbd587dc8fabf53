"""The FE cases of one case or combination: one for each of its positions and, with a skew, each way the legs share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....analysis.fem.problem import Case, scaled
from ....analysis.fem.scouting.hanging_case import Hanging
from ....design.figures import figure
from ....design.load_cases import Loading
from ....design.machines.part import OwnPart
from ....design.units import in_unit
from ....geometry.model import Part
from ...planning.plan import CasePlan, Margin, PartPlan, Variant
from .actions import case_of, legs_of, upward
from .readings import pairings_of, probe_of, restrictions_of
from .scouts import Scouts
from .stops import Stop

_FEW = 3  # combinations, up to which each is analysed in full


def case_plans(design: OwnPart, stops: Sequence[Stop], plan: PartPlan, scouts: Scouts) -> list[CasePlan]:
    """The first keeps the name that the file gives, by which a fatigue cycle finds it."""
    states = [(stop, *state) for stop in stops for state in _states(stop, plan.part, scouts)]
    loading = stops[0].loading
    is_one_of_many = len(states) > 1 or (bool(loading.factors) and len(design.combinations) > _FEW)
    may_follow = (is_one_of_many or not loading.given.check) and _bounds_will_do(design, loading, plan)
    plans = []
    for stop, label, case, hanging in states:
        where = ", ".join(filter(None, (stop.where, label)))
        case = replace(case, name=f"{loading.name} ({where})" if plans else loading.name, may_follow=may_follow)
        plans.append(_case_plan(stop, case, hanging, where, plan.strength.safety))
    return plans


def _states(stop: Stop, part: Part, scouts: Scouts) -> Iterator[tuple[str, Case, Hanging | None]]:
    """Codes put the skew factor on all loads. A leg that is really short also twists the part, which that does not show."""
    loading, case = stop.loading, case_of(stop.design, stop.loading, part)
    skewed, label = _times(case, loading.skew), f"loads × {figure(loading.skew)} for skew" * (loading.skew > 1)
    if not loading.is_rigged:
        yield label, skewed, None
        return
    rigger, legs, key = scouts.rough().rigger, legs_of(loading, part), f"{loading.key}.supports"
    hanging = rigger.hung(skewed, legs, upward(loading), key)[""]
    yield label, hanging.case, hanging
    for face, twisted in rigger.hung(case, legs, upward(loading), key, loading.skew).items() if label else ():
        if face:
            yield f'leg "{face}" short', twisted.case, twisted


def _times(case: Case, factor: float) -> Case:
    if factor == 1:
        return case
    shares = [(factor * share, loads) for share, loads in case.shares]
    return replace(case, loads=[scaled(load, factor) for load in case.loads], shares=shares)


def _bounds_will_do(design: OwnPart, loading: Loading, plan: PartPlan) -> bool:
    """Not where it asks for more than its verdict, nor where the part yields, cracks, lifts off or leans on ropes."""
    given = loading.given
    asks_for_more = (
        given.collapse or loading.is_nonlinear or any(map(given.mode_count, ("frequencies", "buckling_factors")))
    )
    reads_stress = any(quantity == "peak" or probe_of(quantity) for quantity in given.quantities_read)
    is_cycled = any(loading.name in cycle.between for cycle in design.fatigue)
    is_brittle = any(strength.metal.is_brittle for strength in plan.strengths or [plan.strength])
    may_lift_off = design.has_contact or any(support.kind == "resting" for support in loading.supports)
    may_lift_off |= any(support.kind == "sling" and not support.length for support in loading.supports)
    return not (asks_for_more or reads_stress or is_cycled or is_brittle or may_lift_off or plan.may_yield)


def _case_plan(stop: Stop, case: Case, hanging: Hanging | None, where: str, safety: float) -> CasePlan:
    design, loading = stop.design, stop.loading
    margin = Margin(
        f"part.{loading.name}.buckling",
        "Linear buckling factor",
        safety,
        lambda solved: solved.mode("buckling_factors"),
        "1",
    )
    position = {
        name: in_unit(value, "deg") if design.worksheet[f"inputs.{name}"].amount.is_angle else value
        for name, value in stop.position.items()
    }
    return CasePlan(
        case,
        _description(loading),
        list(pairings_of(design, loading, hanging, where)),
        margins=[margin] * loading.given.check,
        omits_load_mass=bool(case.modes) and any(load.face and not load.mass for load in loading.loads),
        restrictions=list(restrictions_of(design, loading, hanging)),
        variant=Variant(loading.name, where, position, loading.factors, loading.skew, hanging),
    )


def _description(loading: Loading) -> str:
    terms = " + ".join(f"{figure(factor)} × {name}" for name, factor in loading.factors.items()).replace("+ -", "− ")
    loads = ", ".join(f"{load.kind} on {load.patch or 'the whole part'}" for load in loading.loads) or "none"
    supports = ", ".join(
        f"{support.face} {support.kind}" + (f" of {figure(support.length, 5)} mm" if support.length else "")
        for support in loading.supports
    )
    return f"Combination: {terms}. " * bool(terms) + f"Loads: {loads}. Supports: {supports or 'none, a free body'}."
