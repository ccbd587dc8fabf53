"""The solids, and the FE cases on them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...analysis.hand.sheet import Sheet
from ...analysis.system_packages import missing_library
from ...design.errors import AnalysisError, DesignError, refusal, suggest
from ...design.fits.fit import require_solids
from ...design.machines import machine_module
from ...design.schema import Spec
from ...outputs.result import JointResult

if TYPE_CHECKING:
    from ...geometry.model import Model, Part
    from ..planning.plan import PartPlan
    from ..whole.plan import WholePlan


@dataclass(frozen=True)
class Planned:
    """`sheet` has gained whatever only the solids could tell."""

    parts: Sequence["PartPlan"]
    sheet: Sheet
    whole: "WholePlan | None" = None


def build_model(spec: Spec, only: Collection[str] = ()) -> "Model":
    try:
        geometry = machine_module("geometry", spec.machine)
    except ImportError as error:
        raise AnalysisError(
            missing_library(str(error)) or f"CadQuery does not load ({error}). Run `liftwright doctor`"
        ) from None
    if spec.has_fits:
        require_solids(machine_module("design.fits", spec.machine).fits(spec))
    try:
        model: Model = geometry.build(spec)
    except (DesignError, AnalysisError):
        raise
    except Exception as error:  # the kernel's exceptions have no common base
        cause = str(error) or type(error).__name__
        raise AnalysisError(
            f"the CAD kernel could not build these dimensions ({cause}). Check the proportions"
        ) from error
    for name in model.members(only):
        if name not in model.parts:
            raise refusal("--part", f'this design has no part "{name}"', suggest(name, model.parts))
    return model


def plan_cases(spec: Spec, sheet: Sheet, model: "Model", only: Sequence[str] = (), assembly: bool = False) -> Planned:
    sheet = sheet.copy()
    machine = machine_module("pipelines", spec.machine)
    if assembly and not spec.has_fits:
        raise refusal("--assembly", f"a {spec.machine} is solved whole without it", "Leave it out")
    plans: list[PartPlan] = machine.plan(spec, sheet, model)
    names, only = [plan.part.name for plan in plans], model.members(only)
    for name in only:
        if name not in names:
            raise refusal("--part", f'"{name}" has no FE case', f"Choose from: {', '.join(names)}")
    plans = [plan for plan in plans if not only or plan.part.name in only]
    if not assembly:
        return Planned(plans, sheet)
    in_contact = [machine.plan_assembly(spec, sheet, model)] if hasattr(machine, "plan_assembly") else []
    whole = machine_module("pipelines.whole", spec.machine).plan(spec, sheet, model)
    return Planned([*in_contact, *plans], sheet, whole)


def joint_results(part: "Part") -> list[JointResult]:
    return [JointResult(joint.names, joint.kind, joint.area, joint.gap, joint.friction) for joint in part.joints]
