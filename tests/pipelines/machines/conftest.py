from pathlib import Path

import cadquery as cq
import pytest
import tomlkit
from liftwright.geometry.kernel import silence_kernel
from liftwright.pipelines import load
from liftwright.pipelines.stages.hand import Heading, calculate, hand_result
from liftwright.pipelines.stages.options import RunOptions, quiet
from liftwright.pipelines.stages.solids import build_model, plan_cases
from liftwright.pipelines.stages.solve import Solving
from liftwright.pipelines.stages.verdict import conclude, judge_cases

CASES = Path(__file__).with_name("cases")
ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}


@pytest.fixture
def design(tmp_path):
    """Writes a shape as STEP in some unit, with its design file."""

    def write(shape, faces=ENDS, cases=None, unit="MM", part=None, **tables):
        silence_kernel()
        if isinstance(shape, cq.Assembly):
            shape.export(str(tmp_path / "díl 1.step"))
        else:
            shape.exportStep(str(tmp_path / "díl 1.step"), outputUnit=unit)
        body = {"step": "díl 1.step", "material": "S355", "required_safety": 1.5} | (part or {})
        data = {
            "machine": "part",
            "part": body,
            "faces": faces,
            "cases": cases or [{"name": "c", "modes": 1}],
            **tables,
        }
        (tmp_path / "part.toml").write_text(tomlkit.dumps(data), encoding="utf-8")
        return tmp_path / "part.toml"

    return write


def _solved(path, changes=None, **options):
    loaded, options = load(path, set=changes), RunOptions(**options)
    model = build_model(loaded.spec)
    planned = plan_cases(loaded.spec, calculate(loaded.spec), model)
    with Solving(options, quiet) as solving:
        judged = [
            each
            for part, cases in solving.start(planned.parts)
            for each in judge_cases(part, cases, planned.sheet, options.draft)
        ]
    return conclude(hand_result(Heading.of(loaded), planned.sheet, is_built=True), judged, options, model)


@pytest.fixture
def solve(design):
    """The same design, solved without pictures or a report."""

    def solved(*arguments, tolerance=2.0, draft=False, **keywords):
        return _solved(design(*arguments, **keywords), tolerance=tolerance, draft=draft)

    return solved


@pytest.fixture
def solve_case():
    """A design file of the folder `cases`, with any changes, solved in the same way."""
    return lambda name, changes=None, **options: _solved(CASES / f"{name}.toml", changes, **options)
