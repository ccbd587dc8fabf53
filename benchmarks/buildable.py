"""A seeded search for a design that passes `check`, and then fails to build or collides somewhere in its travel.

Each is a machine's mended example with one to five sizes scaled by 0.6 to 1.7. Exits with 1 if it finds one.
"""

import argparse
import random
import re
import sys
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from liftwright.design.errors import AnalysisError, DesignError
from liftwright.design.machines import machine_module
from liftwright.design.published import published_machines
from liftwright.design.published.mends import mended
from liftwright.design.reading.design_file import entries
from liftwright.geometry.collisions import Collisions
from liftwright.pipelines import check, load
from liftwright.pipelines.stages.solids import build_model

_SIZE = re.compile(r"[\d.]+ mm|(RHS|SHS|BOX|CHS) [\d.x]+")


def sizes_of(path: Path) -> dict[str, str]:
    """Every length and section, as typed or assumed."""
    design = load(path)
    typed = dict(entries(dict(design.assumed))) | dict(entries(design.data))
    return {key: value for key, value in typed.items() if _SIZE.fullmatch(str(value)) and not key.startswith("pose.")}


def scaled(size: str, pick: random.Random) -> str:
    """Each of a section's figures has a factor of its own."""
    return re.sub(r"[\d.]+", lambda found: f"{float(found[0]) * 0.6 * (1.7 / 0.6) ** pick.random():.1f}", size)


def passing_changes(path: Path, pick: random.Random) -> Iterator[dict[str, str]]:
    sizes = sizes_of(path)
    while True:
        changes = {key: scaled(sizes[key], pick) for key in pick.sample(sorted(sizes), pick.randint(1, 5))}
        try:
            if check(path, set=changes).passed:
                yield changes
        except DesignError:
            continue


def fault_of(path: Path, changes: dict[str, str]) -> str:
    """At the ends and the middle of each travel."""
    spec, collisions = load(path, set=changes).spec, Collisions()
    geometry = machine_module("geometry", spec.machine)
    steps = {
        key: [f"{value!r} {unit}" if unit else value for value in (low, (low + high) / 2, high)]
        for key, (low, high, unit) in spec.travel().items()
    }
    try:
        parts = build_model(spec).parts
        for values in product(*steps.values()):
            pose = dict(zip(steps, values, strict=True))
            posed = load(path, set=changes | pose).spec
            placed = (
                geometry.placements(posed, parts) if hasattr(geometry, "placements") else build_model(posed).placements
            )
            if found := collisions.among(placed):
                pairs = "; ".join(f"{one} and {other}, {volume:.3g} mm³" for (one, other), volume in found.items())
                return f"collides at {pose}: {pairs}"
    except (DesignError, AnalysisError) as error:
        return f"does not build: {error}"
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--machine", action="append", choices=published_machines(), help="by default all five")
    parser.add_argument("--count", type=int, default=200, help="of designs that pass, over all machines")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    machines, faults = options.machine or list(published_machines()), 0
    with tempfile.TemporaryDirectory() as folder:
        for k, machine in enumerate(machines):
            path, count = Path(folder, f"{machine}.toml"), len(range(k, options.count, len(machines)))
            path.write_text(mended(machine, load(machine).text), encoding="utf-8")
            designs, before = passing_changes(path, random.Random(f"{machine} {options.seed}")), faults
            for changes in (next(designs) for _ in range(count)):
                if fault := fault_of(path, changes):
                    faults += 1
                    print(
                        machine,
                        *(f'--set "{key}={value}"' for key, value in changes.items()),
                        f"\n  {fault}",
                        flush=True,
                    )
            print(f"{machine}: {faults - before} of {count} designs that pass cannot be built", flush=True)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
