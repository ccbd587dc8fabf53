"""Does `check` pass what `run` fails? Random lugs and beams, each loaded until its hand checks are near their limit.

    python benchmarks/hand_against_fe.py [FIRST_SEED] [COUNT]

Even seeds are lugs, and odd ones beams. It ends with status 1 if any fails FE's collapse, stability or weld check.
"""

import math
import random
import sys
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

from liftwright.design.catalogues.shackles import SHACKLES
from liftwright.design.catalogues.stock import PLATES
from liftwright.pipelines import DesignError, check, load
from liftwright.pipelines.stages.hand import calculate
from liftwright.pipelines.stages.options import RunOptions
from liftwright.pipelines.stages.solids import build_model, plan_cases
from liftwright.pipelines.stages.solve import Solving
from liftwright.pipelines.stages.verdict import judge_cases

UTILISATION = 0.9  # by hand
CODES = "ASME BTH-1", "EN 1993", "EN 13155", "DNV-ST-N001"
STEELS = "S235", "S355", "S355", "S690Q"
SECTIONS = (
    "IPE 160", "IPE 240", "IPE 360", "HEA 160", "HEA 280", "HEB 140", "HEB 220", "W8x31", "RHS 160x80x5", "RHS 250x150x8",
    "SHS 150x6", "SHS 250x6", "CHS 114.3x5", "CHS 219.1x6",
)  # fmt: skip

Changes = dict[str, Any]


def mm(length: float) -> str:
    return f"{length:.0f} mm"


def random_code(draw: random.Random) -> Changes:
    return {"code": draw.choice(CODES), "duty": {"category": draw.choice("AB")}}


def random_lug(draw: random.Random) -> Changes:
    shackle = draw.choice(SHACKLES[5:16])
    hole = math.ceil(shackle.largest_pin * draw.uniform(1.02, 1.2))
    thickness = draw.choice([plate for plate in PLATES if 0.25 * shackle.pin <= plate <= 0.8 * shackle.jaw])
    width, height = hole * draw.uniform(1.8, 4), hole * draw.uniform(1.1, 4)
    changes = random_code(draw) | {
        "plate.material": draw.choice(STEELS),
        "plate.thickness": mm(thickness),
        "plate.hole": mm(hole),
        "plate.width": mm(width),
        "plate.base_width": mm(width * draw.choice([1, 1, 1.5, 2])),
        "plate.end": draw.choice(["round", "round", "straight"]),
        "plate.end_distance": mm(width * draw.uniform(0.45, 0.6)),
        "plate.height": mm(height),
        "load.angle": f"{draw.choice([0, 0, 30, 45, 90])} deg",
        "load.side_load": f"{draw.choice([0, 0, 0, 5])} %",
        "weld.throat": draw.choice(["butt", mm(max(0.25 * thickness, 3)), mm(max(0.5 * thickness, 4))]),
    }
    pin = {"diameter": mm(shackle.pin), "material": draw.choice(["42CrMo4+QT", "34CrNiMo6+QT", "C45E"])}
    changes |= draw.choice([{"shackle.wll": f"{shackle.wll} t"}, {"pin": pin}])
    cheeks = {"thickness": mm(max(0.3 * thickness, 6)), "diameter": mm(0.75 * min(width, 2 * height)), "throat": "4 mm"}
    gussets = {"thickness": mm(max(0.5 * thickness, 6)), "width": mm(0.6 * height), "height": mm(height - 0.7 * hole)}
    length, across = (mm(width * draw.uniform(least, 6)) for least in (2.3, 1))
    plate = {"thickness": mm(thickness * draw.uniform(0.5, 1.5)), "length": length, "width": across}
    beam = {"section": draw.choice(SECTIONS[2:8]), "span": mm(draw.uniform(1000, 2500))}
    return changes | draw.choice(
        [{}, {}, {"cheeks": cheeks}, {"gussets": gussets}, {"base": plate}, {"base": plate}, {"base": beam}]
    )


def random_beam(draw: random.Random) -> Changes:
    span = draw.uniform(1200, 5000)
    changes = random_code(draw) | {
        "beam.section": draw.choice(SECTIONS),
        "beam.material": draw.choice(STEELS),
        "beam.span": mm(span),
        "beam.hung_from": draw.choice(["lug", "lug", "slings"]),
        "load.off_centre": mm(draw.choice([0, 0, 15])),
    }
    throat = draw.choice(["butt", "4 mm", "6 mm"])
    pairs = {"pairs": [{"span": mm(span / 2)}], "load.carried_by": draw.choice(["one pair", "all pairs"])}
    return changes | draw.choice(
        [{}, {"top_lug.throat": throat, "load_lug.throat": throat}, {"top_lug.throat": throat}, pairs]
    )


def highest_by_hand(machine: str, changes: Changes) -> tuple[float, str]:
    """A shackle's rating is left out: it would keep most lugs far from their own limit."""
    checks = check(machine, set=changes).checks.items()
    return max((found.rank[2], key) for key, found in checks if not key.endswith("rating"))


def near_its_limit(machine: str, changes: Changes) -> Changes:
    """With the load at which the hand checks reach UTILISATION. Empty if they do not pass even under a light one."""
    low, high, best = 0.1, 300.0, {}
    for _ in range(11):
        trial, is_within = changes | {"load.rated": f"{math.sqrt(low * high):.4g} t"}, False
        with suppress(DesignError):
            highest = highest_by_hand(machine, trial)[0]
            is_within = highest <= UTILISATION
            best = (trial if highest > 0.9 * UTILISATION else {}) if is_within else best
        low, high = (math.sqrt(low * high), high) if is_within else (low, math.sqrt(low * high))
    return best


def random_design(seed: int) -> tuple[str, Changes]:
    draw, (machine, make) = random.Random(seed), (("lifting-lug", random_lug), ("lifting-beam", random_beam))[seed % 2]
    while not (changes := near_its_limit(machine, make(draw))):
        pass
    return machine, changes


def fe_checks(machine: str, changes: Changes) -> dict[str, Any]:
    """As in `run`, but with no files, and with nothing converged beyond what the verdict needs."""
    spec, checks = load(machine, set=changes).spec, {}
    planned = plan_cases(spec, calculate(spec), build_model(spec))
    (part,) = planned.parts
    lean = [replace(plan, case=replace(plan.case, reads_collapse=False, reads_joints=False)) for plan in part.cases]
    with Solving(RunOptions(tolerance=5, cache=False), lambda _: None) as solving:
        for part, solved in solving.start([replace(part, cases=lean)]):  # noqa: B020
            for judged in judge_cases(part, solved, planned.sheet, False):
                checks |= judged.checks
    return checks


def main(first: int = 0, count: int = 60) -> int:
    failures = 0
    for seed in range(first, first + count):
        start, (machine, changes) = time.perf_counter(), random_design(seed)
        checks = fe_checks(machine, changes)
        failed = [key for key, found in checks.items() if not found.passed and not key.endswith("peak_stress")]
        failures += bool(failed)
        figures = ", ".join(
            f"{key.split('.', 1)[1]} {found.utilisation:.2f} ({found.state})" for key, found in checks.items()
        )
        governing = highest_by_hand(machine, changes)[1]
        print(
            f"{seed}: {'FAILS' if failed else 'ok'}, {time.perf_counter() - start:.0f} s. {governing}; {figures}",
            flush=True,
        )
        if failed:
            print(f"   {machine} with {changes}", flush=True)
    print(f"{failures} of {count} pass by hand and fail FE's collapse, stability or weld check.")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
