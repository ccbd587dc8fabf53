"""Stops runs at seeded random moments. Each time the folder must hold one whole result, and the next run must be clean.

python benchmarks/kills.py [--design part] [--count 20] [--signal KILL]
"""

import argparse
import hashlib
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

COMMAND = str(Path(sys.executable).with_name("liftwright"))
MANIFEST = ".liftwright-files"


def is_whole(folder: Path) -> bool:
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST]
    found = {path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
    return "result.json" in found and found == json.loads((folder / MANIFEST).read_bytes())


def answer(command: list[str]) -> tuple[object, ...]:
    done = subprocess.run([*command, "--json"], capture_output=True)
    result = json.loads(done.stdout)
    return (
        done.returncode,
        result["warnings"],
        [f"{case['peak']['von_mises']:.4g}" for case in result["cases"].values()],
    )


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def stop(command: list[str], moment: float, number: int) -> tuple[int, float]:
    """The exit status, and the seconds until the last of its processes had ended."""
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    time.sleep(moment)
    everyone, start = [process, *process.children(recursive=True)], time.monotonic()
    process.send_signal(number)
    while any(map(is_alive, everyone)):
        time.sleep(0.01)
    return process.wait(), time.monotonic() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--design", default="part")
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--signal", default="KILL", choices=["KILL", "TERM", "INT"])
    options, seeded, failures, longest = parser.parse_args(), random.Random(1), 0, 0.0
    signal.signal(signal.SIGINT, signal.default_int_handler)  # in a background job, runs would inherit "ignore"
    with tempfile.TemporaryDirectory() as name:
        out, earlier, cache = (Path(name, folder) for folder in ("out", "earlier", "cache"))
        os.environ["LIFTWRIGHT_CACHE"], run = str(cache), [COMMAND, "run", options.design, "--out"]
        answer([*run, str(earlier), "--draft", "--no-cache", "--set", "name=earlier"])
        start, clean = time.monotonic(), answer([*run, str(out)])
        seconds = time.monotonic() - start
        for _ in range(options.count):
            for folder in (out, cache):
                shutil.rmtree(folder, ignore_errors=True)
            shutil.copytree(earlier, out)
            moment = seeded.uniform(0, seconds)
            status, ending = stop([*run, str(out)], moment, getattr(signal, f"SIG{options.signal}"))
            was_whole, is_clean = is_whole(out), answer([*run, str(out)]) == clean and is_whole(out)
            print(f"at {moment:5.2f} s: status {status}, ended in {ending:.2f} s, whole {was_whole}, clean {is_clean}")
            failures, longest = failures + (not (was_whole and is_clean)), max(longest, ending)
    print(f"{failures} of {options.count} failed; the slowest ended in {longest:.2f} s")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
