"""Sets liftwright up in .venv, on Windows, macOS or Linux, and runs its demo or its tests. It needs only Python.

python make.py demo      runs the hook block
python make.py test      runs the quick tests
python make.py verify    runs the slow tests
python make.py install   only sets up; with --dev, for the tests and linters too
"""

import os
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path

# This file keeps to the syntax of Python 3.6, so that an old Python gets this far.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"liftwright needs Python 3.11 or later, and this is {platform.python_version()}. See python.org/downloads"
    )

from analysis import system_packages

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
PYTEST = [PYTHON, "-m", "pytest", "--numprocesses", "2"]
COMMANDS = {
    "install": [],
    "demo": [PROGRAMS / "liftwright", "run", "hook-block"],
    "test": [*PYTEST, "--dist", "loadfile", "-m", "not long"],
    "verify": [*PYTEST, "--dist", "worksteal", "-m", "long"],
}


def succeeds(*command: object, is_quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if is_quiet else None
    try:
        return subprocess.call(list(map(str, command)), cwd=ROOT, stdout=output, stderr=output) == 0
    except OSError:
        return False


def require_wheels() -> None:
    target = sysconfig.get_platform()
    if target in ("win32", "win-arm64"):
        sys.exit("gmsh and CadQuery need the x86-64 build of Python. Install that one from python.org/downloads")
    if target.startswith("linux") and not target.endswith("x86_64"):
        sys.exit(f"gmsh has no wheel for {target}. On Linux, liftwright needs an x86-64 computer")


def install_system_libraries() -> None:
    """Only root installs them, since nobody should have to give a script their password."""
    wanted = (*system_packages.FOR_SOLVING, *system_packages.FOR_PICTURES)
    missing = system_packages.absent(wanted)
    if missing and system_packages.is_root():
        print("Installing the system libraries that gmsh and the pictures need", flush=True)
        for command in system_packages.install_commands(missing):
            succeeds(*command)
        missing = system_packages.absent(wanted)
    remedy = system_packages.how_to_install(missing)
    if set(missing) & set(system_packages.FOR_SOLVING):
        sys.exit(f"gmsh needs system libraries that are missing. {remedy}\nThen give this command again.")
    if missing:
        print(f"There will be no pictures without OpenGL. {remedy}", flush=True)


def make_venv() -> None:
    """Also where the last try was cut short, or the Python that it was made from is gone."""
    if succeeds(PYTHON, "-m", "pip", "--version", is_quiet=True):
        return
    if not succeeds(sys.executable, "-m", "venv", "--clear", VENV):
        package = f"python{sysconfig.get_python_version()}-venv"
        remedy = f" If its venv module is missing, run: sudo apt-get install {package}"
        sys.exit(f"Python could not make {VENV}." + remedy * (system_packages.distribution() == "debian"))


def install(for_development: bool) -> None:
    """A stamp holds what was installed and from where, so a changed or moved project is installed again."""
    stamps = [VENV / "installed", VENV / "installed-dev"][: 1 + for_development]
    state = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    if PYTHON.exists() and stamps[-1].exists() and stamps[-1].read_bytes() == state:
        return stamps[-1].touch()  # make goes by its time
    make_venv()
    print("Installing liftwright's Python packages into .venv. The first time takes a few minutes", flush=True)
    project = ".[test,lint]" if for_development else "."
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", project):
        sys.exit(
            "pip could not install the packages, for the reason above. If it found no version of one, "
            f"that has no build for Python {sysconfig.get_python_version()} yet: delete .venv, and use an older Python."
        )
    for stamp in stamps:
        stamp.write_bytes(state)


def main(arguments: "list[str]") -> int:
    if not arguments or arguments[0] not in COMMANDS:
        print(__doc__)
        return 0 if arguments in (["-h"], ["--help"]) else 2
    name, *options = arguments
    require_wheels()
    install_system_libraries()
    install(for_development=name in ("test", "verify") or "--dev" in options)
    if name in ("test", "verify"):
        os.environ["PYTHONUTF8"] = "1"  # the tests' own files and pipes, on Windows
    status = subprocess.call([*map(str, COMMANDS[name]), *options], cwd=ROOT) if COMMANDS[name] else 0
    if name in ("install", "demo"):
        print(f"\nThe command is {PROGRAMS / 'liftwright'}. To call it as liftwright, activate the environment .venv.")
    return status


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
