"""What takes a few seconds, and comes before any run. It runs in a worker process."""

from typing import Any

from ....analysis.fem.meshing.meshers import Meshers
from ....analysis.fem.problem import Accuracy
from ....analysis.fem.readout import taken_as_held
from ....analysis.fem.solving.statics import solve_cases
from ....analysis.worker import Worker
from ....design.errors import AnalysisError, DesignError, Problem
from ....design.machines.part import OwnPart
from ....design.reading.design_file import DesignFile
from ...planning.plan import PartPlan
from ...planning.problems import make_problem
from ...stages.hand import calculate
from ...stages.loading import validate
from ...stages.solids import build_model, joint_results, plan_cases
from ...stages.solve import GMSH_JOB
from .helper import answered


def answer(job: str, *arguments: Any) -> Any:
    return answered({"trial": _trial}, job, *arguments)


def _trial(file: DesignFile) -> dict[str, Any]:
    """An own part's joints, and its supports and loads tried on the roughest mesh."""
    spec = validate(file, {}).spec
    assert isinstance(spec, OwnPart)
    model = build_model(spec := spec.at_rest())
    notes, problems = list(model.warnings), list[Problem]()
    try:
        planned = plan_cases(spec, calculate(spec), model)
        notes += planned.sheet.warnings
        notes += _free_motions(planned.parts[0])
    except DesignError as error:
        problems += error.problems
    except AnalysisError as error:
        notes.append(str(error))
    joints = [vars(joint) for part in model.parts.values() for joint in joint_results(part)]
    return {"notes": notes, "problems": problems, "joints": joints}


def _free_motions(plan: PartPlan) -> list[str]:
    problem = make_problem(plan)
    with Worker(GMSH_JOB) as gmsh:
        mesh = Meshers(problem, gmsh).rough(Accuracy.budget)
    return [
        f"{solution.case.name}: the part is free to {motions}, which the loads do not drive."
        for solution in (solve_cases(mesh, problem, 1) if mesh else ())
        if (motions := taken_as_held(solution))
    ]
