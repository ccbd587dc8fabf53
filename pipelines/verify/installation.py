"""`doctor`: what this computer lacks, and how to fix it."""

import platform
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from ...analysis.computer import cores, free_memory, memory
from ...analysis.fem.kernel_cache import kernel_folder, needs_compiling
from ...analysis.fem.problem import Accuracy
from ...analysis.system_packages import FOR_SOLVING, absent, how_to_get_opengl, how_to_install, missing_library
from ...analysis.worker import Worker, WorkerError
from ...outputs.fonts import missing_letters
from ..stages.cache import SIZE_LIMIT, cache_folder
from ..stages.options import BYTES_PER_UNKNOWN

_REINSTALL = "In liftwright's folder, delete .venv and run: python make.py install"
_SECONDS = 120.0  # a virus scanner makes the first load of a large library slow
_LITTLE_MEMORY, _LITTLE_DISK = 2e9, 1e9  # bytes
# Each probe's job, its packages, and what does not work without them.
_LIBRARIES = {
    "CAD": ("cad", ("cadquery", "cadquery-ocp"), "No solid can be built"),
    "mesher": ("mesher", ("gmsh",), "No part can be meshed"),
    "solver": ("solver", ("scikit-fem", "numba", "scipy", "numpy"), "No part can be solved"),
    "PDF": ("pdf", ("typst",), "No drawing can be made"),
}
_SCRIPTS = {"Cyrillic": "Жя", "Greek": "Ωσ", "Chinese": "吊钩", "Japanese": "フっ", "Korean": "한글"}


@dataclass(frozen=True)
class Finding:
    """A `problem` stops a run. With a `warning` it works, but lacks something."""

    name: str
    state: Literal["ok", "warning", "problem"]
    found: str
    remedy: str = ""


def examine() -> Iterator[Finding]:
    yield _python()
    yield from _system_libraries()
    with Worker(f"{__package__}.probe_job") as worker:
        for name, (job, packages, lost) in _LIBRARIES.items():
            yield _library(worker, name, job, packages, lost)
    yield _opengl()
    yield _fonts()
    yield _result_cache()
    yield _kernels()
    yield _memory()
    yield _disk()


def _versions(*packages: str) -> dict[str, str]:
    found = dict.fromkeys(packages, "not installed")
    for package in packages:
        with suppress(ImportError):
            found[package] = version(package)
    return found


def _python() -> Finding:
    found = f"liftwright {version('liftwright')}, Python {platform.python_version()}, {platform.platform()}"
    if sys.platform == "win32" and _versions("casadi")["casadi"].startswith("3.8."):
        remedy = 'With casadi 3.8, a script that uses liftwright crashes as it ends. Run: pip install "casadi<3.8"'
        return Finding("Python", "warning", found, remedy)
    return Finding("Python", "ok", found)


def _system_libraries() -> Iterator[Finding]:
    if missing := absent(FOR_SOLVING):
        yield Finding("system libraries", "problem", f"missing: {', '.join(missing)}", how_to_install(missing))
    elif sys.platform == "linux":
        yield Finding("system libraries", "ok", "all that gmsh needs")


def _library(worker: Worker, name: str, job: str, packages: tuple[str, ...], lost: str) -> Finding:
    found = ", ".join(f"{package} {number}" for package, number in _versions(*packages).items())
    try:
        worker.call(job, seconds=_SECONDS)
    except WorkerError as error:
        return Finding(name, "problem", f"{found}: {error}. {lost}", missing_library(str(error)) or _REINSTALL)
    return Finding(name, "ok", found)


def _opengl() -> Finding:
    """In a process of its own, as in a run: gmsh brings an OpenGL library that could take the place of VTK's."""
    try:
        with Worker(f"{__package__}.probe_job") as worker:
            worker.call("picture", seconds=_SECONDS)
    except WorkerError as error:
        return Finding("OpenGL", "warning", f"the renderer {error}. Results will have no pictures", how_to_get_opengl())
    return Finding("OpenGL", "ok", "a picture was drawn")


def _fonts() -> Finding:
    try:
        lacking = [script for script, letters in _SCRIPTS.items() if missing_letters(letters)]
    except ImportError as error:
        return Finding("fonts", "problem", str(error), _REINSTALL)
    if lacking:
        remedy = "If your names have such letters, install a font like Noto Sans CJK"
        return Finding("fonts", "warning", f"none has {', '.join(lacking)} letters", remedy)
    return Finding("fonts", "ok", ", ".join(["Latin", *_SCRIPTS]))


def _result_cache() -> Finding:
    folder = cache_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        tempfile.TemporaryFile(dir=folder).close()
        size = sum(path.stat().st_size for path in folder.glob("*.entry"))
    except OSError as error:
        found = f"{folder} cannot be written ({error.strerror}), so every run solves every part"
        return Finding("result cache", "warning", found, "Set LIFTWRIGHT_CACHE to a folder of your own")
    return Finding("result cache", "ok", f"{folder}, {size / 1e9:.1f} of {SIZE_LIMIT / 1e9:g} GB")


def _kernels() -> Finding:
    try:
        folder = kernel_folder()
    except ImportError as error:
        return Finding("kernel cache", "problem", str(error), _REINSTALL)
    if not folder:
        found = "no folder can be written, so every run compiles the kernels"
        return Finding("kernel cache", "warning", found, "Set LIFTWRIGHT_CACHE to a folder of your own")
    return Finding("kernel cache", "ok", str(folder) + "; the first run will fill it" * needs_compiling())


def _memory() -> Finding:
    free, most = free_memory(), min(Accuracy.budget, memory() // BYTES_PER_UNKNOWN)
    found = f"{memory() / 1e9:.1f} GB, of which {free / 1e9:.1f} GB are free; up to {most:,} DOF; {cores()} cores"
    if free < _LITTLE_MEMORY:
        return Finding(
            "memory", "warning", found, "Large parts will not converge. Close other programs, or use --jobs 1"
        )
    return Finding("memory", "ok", found)


def _disk() -> Finding:
    free = shutil.disk_usage(Path.cwd()).free
    found = f"{free / 1e9:.1f} GB are free in {Path.cwd()}"
    if free < _LITTLE_DISK:
        return Finding("disk", "warning", found, "Make room, or give --out a folder on another disk")
    return Finding("disk", "ok", found)
