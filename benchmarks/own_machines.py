"""Seconds for the examples of own machines, and for thirty combinations beside one case. Each is the whole command.

python benchmarks/own_machines.py
"""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tomlkit

COMMAND = Path(sys.executable).with_name("liftwright")
EXAMPLES = "c-hook", "davit", "lifting-frame", "monorail"


def seconds(folder: Path, *arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([COMMAND, *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def with_combinations(folder: Path, example: str, face: str, down: float, count: int) -> str:
    """The example's part under a pull, a side load of either sign and its own weight. Without a count, one plain case."""
    if not (source := folder / f"{example}.toml").exists():
        seconds(folder, "new", example, source.name)
    data, chance = tomlkit.parse(source.read_text(encoding="utf-8")).unwrap(), random.Random(1)
    loads = {
        "pull": {"face": face, "kind": "bearing", "force": [0, 0, f"{down} kN"]},
        "side": {"face": face, "kind": "bearing", "force": [f"{down / 4} kN", 0, 0]},
        "dead": {"kind": "gravity", "acceleration": [0, 0, "-9.81 m/s^2"]},
    }
    supports = data["cases"][0]["supports"]
    data["cases"] = [
        {"name": name, "check": False, "supports": supports, "loads": [load]} for name, load in loads.items()
    ]
    data["combinations"] = [
        {
            "name": f"C{k}",
            "factors": {"pull": chance.uniform(0.5, 1.5), "side": chance.uniform(-1.5, 1.5), "dead": 1.35},
        }
        for k in range(count)
    ]
    if not count:
        data["cases"] = [{"name": "one", "supports": supports, "loads": [loads["pull"], loads["dead"]]}]
    (path := folder / f"{example}-{count}.toml").write_text(tomlkit.dumps(data), encoding="utf-8")
    return path.name


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for example in EXAMPLES:
            by_hand, whole = seconds(folder, "check", example), seconds(folder, "run", example, "--no-cache")
            print(f"{example}: check {by_hand:.2f} s, run {whole:.0f} s")
        for example, down in (("part", 20), ("davit", -2.5)):
            one, thirty = (
                seconds(folder, "run", with_combinations(folder, example, "eye", down, count), "--no-cache")
                for count in (0, 30)
            )
            print(f"{example}: one case {one:.1f} s, thirty combinations {thirty:.1f} s, ratio {thirty / one:.2f}")


if __name__ == "__main__":
    main()
