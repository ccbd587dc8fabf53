"""Each kind of fault is caused, and the next run must give the clean answer."""

import json
import os
import random
import re
import signal
import subprocess
import sys
import threading
import time
import traceback

import cadquery as cq
import psutil
import pytest
from liftwright.analysis.fem import study
from liftwright.analysis.fem.meshing import mesher
from liftwright.analysis.fem.solvers import davidson
from liftwright.analysis.worker import Worker
from liftwright.design.reading.design_file import read_file
from liftwright.geometry.machines import part as part_geometry
from liftwright.outputs.files.folder import _digest, files_in
from liftwright.pipelines import AnalysisError, build, run
from liftwright.pipelines.cli import main
from liftwright.pipelines.stages import solids
from liftwright.pipelines.stages.options import RunOptions, quiet
from liftwright.pipelines.variants.journal import Journal
from liftwright.pipelines.variants.row import Job, evaluate

posix_only = pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")

PLATE = """machine = "part"
part = { step = "plate.step", material = "S355", required_safety = 1.5 }
faces = { root = { select = "<X" }, tip = { select = ">X" } }
[[cases]]
name = "pull"
supports = [{ face = "root", kind = "sliding" }]
loads = [{ face = "tip", kind = "force", force = ["20 kN", 0, 0] }]
"""
# One call that never lets Python handle a signal, as a long one of the CAD kernel.
BUSY = """
import sys
def build():
    print("busy", file=sys.stderr, flush=True)
    return sum(range(10**13))
"""


@pytest.fixture
def plate(tmp_path, monkeypatch):
    """It takes several meshes, and has a cache of its own."""
    cq.Workplane().box(120, 40, 10).faces(">Z").hole(12).val().exportStep(str(tmp_path / "plate.step"))
    (tmp_path / "plate.toml").write_text(PLATE)
    monkeypatch.setenv("LIFTWRIGHT_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "plate.toml"


def peak_of(result):
    return result.cases["part/pull"].peak


def assert_the_next_run_is_clean(plate):
    said = []
    result = run(plate, progress=said.append)
    assert not any("cache" in line for line in said)
    assert result.passed and peak_of(result).state == "converged" and len(peak_of(result).history) > 1
    assert peak_of(result).von_mises == pytest.approx(168.4, rel=0.04)  # Howland: Kt = 2.36 on the net section


def after_the_first_mesh(monkeypatch, fault):
    """Has `fault` change the arguments of each later call of gmsh."""
    call, has_begun = Worker.call, threading.Event()

    def faulty(worker, function, *arguments, seconds):
        if function == "tetrahedra" and has_begun.is_set():
            arguments, seconds = fault(arguments, seconds)
        return call(worker, function, *arguments, seconds=seconds)

    def finer(*arguments, real=study._Refinement._finer):
        has_begun.set()
        return real(*arguments)

    monkeypatch.setattr(Worker, "call", faulty)
    monkeypatch.setattr(study._Refinement, "_finer", finer)


class Unpacks:
    """Calls a function in the worker, as that unpacks its arguments."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


@pytest.mark.long
def test_an_interrupted_script_leaves_nothing_cut_short(plate):
    is_interrupted = threading.Event()

    def interrupt(line):
        if "mesh 1" in line:
            signal.raise_signal(signal.SIGINT)
            is_interrupted.wait()

    threads = set(threading.enumerate())
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        run(plate, progress=interrupt)
    signal.signal(signal.SIGINT, before)
    is_interrupted.set()
    for thread in set(threading.enumerate()) - threads:
        thread.join()
    assert not list(plate.parent.glob("cache/*.entry")) and not list(plate.parent.glob("results/*"))
    assert_the_next_run_is_clean(plate)


@pytest.mark.long
@pytest.mark.parametrize(
    ("fault", "cause"),
    [(lambda *_: ([Unpacks(time.sleep, 600)], 0.5), "did not finish"), (lambda _, s: ([Unpacks(os._exit, 9)], s), "crashed")],
    ids=["stalled", "killed"],
)  # fmt: skip
def test_a_mesher_s_failure_is_named_and_not_kept(plate, monkeypatch, fault, cause):
    with monkeypatch.context() as patch:
        after_the_first_mesh(patch, fault)
        result = run(plate)
    assert (
        result.exit_status == 3 and cause in " ".join(result.warnings) and "--budget" not in " ".join(result.warnings)
    )
    assert_the_next_run_is_clean(plate)


def test_a_mesher_that_is_killed_once_gives_the_same_mesh(bench):
    problem = bench.problem(cq.Workplane().box(30, 20, 10).val())
    clean, call, faults = bench.mesh(problem, 8), bench.worker.call, [[], [Unpacks(os._exit, 9)], []]

    class Unlucky:
        def call(self, function, *arguments, seconds):
            return call(function, *arguments, *faults.pop(), seconds=seconds)

    mesh = mesher.Mesher(problem, problem.solids[0].piece, Unlucky()).mesh(mesher.Sizing(8), 10**6)
    assert not faults and (mesh.points == clean.points).all()


@pytest.mark.long
def test_modes_that_do_not_fit_the_memory_leave_the_stress(plate, monkeypatch):
    def refuse(_needed, purpose):
        if any(frame.f_code.co_name == "_asked_modes" for frame, _ in traceback.walk_stack(None)):
            raise MemoryError(f"{purpose} needs 9 GB")

    with monkeypatch.context() as patch:
        patch.setattr(davidson, "require_memory", refuse)
        result = run(plate, set={"cases.0.modes": 30, "cases.0.buckling": 1})
    case = result.cases["part/pull"]
    assert case.peak.state == "converged" and not case.frequencies and "needs 9 GB" in " ".join(result.warnings)
    assert result.exit_status == 3 and result.checks["part.pull.buckling"].state == "unconverged"
    assert not list(plate.parent.glob("cache/*.entry"))


@pytest.mark.long
def test_a_sweep_tries_a_row_with_a_fault_again(plate, monkeypatch):
    class Here:
        def rows(self, jobs):
            return enumerate(evaluate(jobs))

    def row():
        return Journal(plate.parent, True).complete([Job(read_file(plate), {}, RunOptions())], Here(), quiet)[0]

    with monkeypatch.context() as patch:
        after_the_first_mesh(patch, lambda *_: ([Unpacks(time.sleep, 600)], 0.5))
        assert row()["status"] == 3
    assert (clean := row())["status"] == 0 and "try_again" not in clean


def test_an_interrupt_while_a_library_loads_is_an_interrupt(monkeypatch, tmp_path):
    def load(*_):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ImportError("initialization failed") from None

    monkeypatch.setattr(solids, "machine_module", load)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        build("lifting-lug", out=tmp_path)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@posix_only
def test_sigterm_ends_a_command_that_is_busy_in_a_library(cli):
    (cli.folder / "busy.py").write_text(BUSY)
    (cli.folder / "busy.toml").write_text(PLATE.replace('step = "plate.step"', 'script = "busy.py"'))
    process = psutil.Popen([cli.path, "run", "busy.toml"], cwd=cli.folder, stderr=subprocess.PIPE, text=True)
    assert any("busy" in line for line in process.stderr)
    others = process.children(recursive=True)
    process.terminate()
    assert "interrupted" in process.communicate(timeout=60)[1]
    assert_ended(others)
    assert not list(cli.folder.glob("results/busy/*"))


def assert_ended(processes):
    """Nobody may be there to collect an orphan's status."""
    deadline = time.monotonic() + 60
    for process in processes:
        try:
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline, process.cmdline()
                time.sleep(0.05)
        except psutil.NoSuchProcess:
            pass


def test_a_busy_worker_follows_a_killed_command_where_the_parent_s_id_never_changes(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import os\nos.getppid = lambda: 4")
    code = (
        "from liftwright.analysis.worker import Worker; w = Worker('time'); w.call('time', seconds=60); "
        "print(flush=True); w.call('sleep', 600, seconds=600)"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    process = psutil.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, env=environment)
    process.stdout.readline()
    workers = process.children(recursive=True)
    process.kill()
    assert workers
    assert_ended(workers)


def test_a_crash_while_libraries_unload_leaves_the_exit_status(cli):
    (cli.folder / "sitecustomize.py").write_text("import atexit, os\natexit.register(os._exit, 99)")
    done = cli("check", "lifting-lug", "--json", PYTHONPATH=str(cli.folder))
    assert done.returncode == 0 and json.loads(done.stdout)["passed"]


@pytest.mark.long
def test_two_runs_into_one_folder_each_give_their_own_verdict(plate, cli):
    loads = {0: "20 kN", 1: "90 kN"}
    started = {
        status: subprocess.Popen(
            [cli.path, "run", plate, "--draft", "--json", "--set", f"cases.0.loads.0.force.0={load}"],
            stdout=subprocess.PIPE,
        )
        for status, load in loads.items()
    }
    printed = {status: json.loads(process.communicate()[0]) for status, process in started.items()}
    assert [(started[status].returncode, printed[status]["passed"]) for status in loads] == [(0, True), (1, False)]
    folder = plate.parent / "results/plate"
    last = 0 if loads[0] in (folder / "design.toml").read_text() else 1
    assert json.loads((folder / "result.json").read_bytes()) == printed[last] and is_whole(folder)


def is_whole(folder):
    listed = json.loads((folder / ".liftwright-files").read_bytes())
    found = {name: _digest(folder / name) for name in files_in(folder) if name != ".liftwright-files"}
    return "result.json" in found and found == listed


@pytest.mark.long
def test_a_run_that_is_killed_at_random_moments(plate, cli):
    """benchmarks/kills.py tries many more moments."""
    folder, seeded = plate.parent / "results/plate", random.Random(28)
    start, clean = time.monotonic(), cli.json("run", plate, "--no-cache")
    seconds = time.monotonic() - start
    earlier = cli.json("run", plate, "--no-cache", "--draft", "--set", "name=earlier")
    for share in sorted(seeded.uniform(0.2, 0.95) for _ in range(4)):
        process = psutil.Popen([cli.path, "run", plate], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        time.sleep(share * seconds)
        others = process.children(recursive=True)
        process.kill()
        process.communicate()
        assert_ended(others)
        assert is_whole(folder) and json.loads((folder / "result.json").read_bytes())["name"] in (
            earlier["name"],
            "plate",
        )
    again = cli.json("run", plate)
    assert again["cases"]["part/pull"]["peak"]["von_mises"] == pytest.approx(
        clean["cases"]["part/pull"]["peak"]["von_mises"], rel=1e-4
    )
    assert again["warnings"] == clean["warnings"] and again["passed"] and is_whole(folder)


@pytest.mark.long
def test_nothing_outlives_a_change_to_a_script_s_module(plate, monkeypatch, capsys):
    plate.write_text(re.sub(r'step = "[^"]*"', 'script = "shape.py"', plate.read_text()))
    (plate.parent / "shape.py").write_text(
        "import cadquery as cq, sizes\ndef build(): return cq.Workplane().box(100, 40, sizes.THICKNESS)"
    )
    monkeypatch.setattr(Journal, "remove", lambda _: None)  # as if the sweep were interrupted
    out = ["--out", str(plate.parent / "out"), "--json"]

    def swept_mass(thickness):
        (plate.parent / "sizes.py").write_text(f"THICKNESS = {thickness}")
        main(["sweep", str(plate), "--fe", "--draft", "--jobs", "1", "--vary", "part.material=S355", *out])
        return json.loads(capsys.readouterr().out)["variants"][0]["mass"]

    assert [swept_mass(10), swept_mass(5)] == pytest.approx([0.314, 0.157])
    (plate.parent / "sizes.py").write_text("THICKNESS = 12.5")
    main(["draw", str(plate), *out])
    assert "were removed" in capsys.readouterr().err and not (plate.parent / "out/sweep.json").exists()


@pytest.mark.long
@pytest.mark.parametrize("command", ["run", "draw"])
def test_a_step_file_that_changes_meanwhile_gives_no_result(command, plate, monkeypatch, capsys):
    def build_and_export_again(spec):
        model = real(spec)
        cq.Workplane().box(120, 40, 1).val().exportStep("plate.step")
        return model

    real = part_geometry.build
    monkeypatch.setattr(part_geometry, "build", build_and_export_again)
    assert main([command, str(plate), "--out", "out"]) == 3
    assert "plate.step changed while it was in use" in capsys.readouterr().err
    assert not (plate.parent / "out").exists()


def test_nor_does_it_give_a_sweep_a_row(plate):
    class ExportedMeanwhile:
        def rows(self, jobs):
            cq.Workplane().box(120, 40, 1).val().exportStep("plate.step")
            yield 0, {"passed": True}

    with pytest.raises(AnalysisError, match="plate.step changed while it was in use"):
        Journal(plate.parent, True).complete([Job(read_file(plate), {}, RunOptions())], ExportedMeanwhile(), quiet)
    assert not (plate.parent / ".liftwright-journal").read_text()
