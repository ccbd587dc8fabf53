"""Times whole commands, as a user types them. Prints a Markdown table; names on the command line choose rows."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from liftwright.design.published import published_machines

_HAND = ("load.rated=10..20 t:10", "side_plate.thickness=10..28 mm:10", "traverse.height=110..155 mm:10")
_FE_SWEEP = ["sweep", "hook-block", "--fe", "--no-cache", "--part", "traverse", "--vary", "load.rated=12..15 t:4"]
_MACHINES = [*published_machines(), "lifting-lug", "lifting-beam"]
# Each row's arguments, and how often it is run.
COMMANDS: dict[str, tuple[list[str], int]] = {
    **{f"check {machine}": (["check", machine], 5) for machine in _MACHINES},
    "run hook-block, empty cache": (["run", "hook-block", "--no-cache"], 1),
    "run hook-block, unchanged": (["run", "hook-block"], 3),
    "run hook-block, a plate changed": (["run", "hook-block", "--set", "side_plate.width=230 mm"], 1),
    "run hook-block, every part changed": (["run", "hook-block", "--set", "load.rated=15 t"], 1),
    **{f"run {machine}": (["run", machine, "--no-cache"], 1) for machine in _MACHINES[1:]},
    **{f"run {name} --assembly": (["run", name, "--no-cache", "--assembly"], 1) for name in published_machines()},
    "sweep, 1,000 hook blocks by hand": (["sweep", "hook-block", *(f"--vary={variation}" for variation in _HAND)], 1),
    "sweep, 4 traverses with FE, --jobs 1": ([*_FE_SWEEP, "--jobs", "1"], 1),
    "sweep, 4 traverses with FE, --jobs 2": ([*_FE_SWEEP, "--jobs", "2"], 1),
}


def seconds(arguments: list[str], folder: str) -> float:
    start, command = time.perf_counter(), [Path(sys.executable).with_name("liftwright"), *arguments]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"LIFTWRIGHT_CACHE": f"{folder}/cache"}, capture_output=True, text=True
    )
    if done.returncode > 1:
        raise SystemExit(done.stderr)
    return time.perf_counter() - start


if __name__ == "__main__":
    print("| command | seconds |\n| --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        seconds(["run", "hook-block"], scratch)  # compiles the kernels, and fills the cache
        for name, (arguments, repeats) in COMMANDS.items():
            if not sys.argv[1:] or any(word in name for word in sys.argv[1:]):
                print(f"| {name} | {median(seconds(arguments, scratch) for _ in range(repeats)):.2f} |", flush=True)
