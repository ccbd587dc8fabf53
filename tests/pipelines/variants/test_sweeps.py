import csv
import json
import pickle
import re
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import cadquery as cq
import psutil
import pytest
from distributed import Client
from liftwright.pipelines import check, load
from liftwright.pipelines.variants.row import Job
from liftwright.pipelines.variants.workers import _Task

PLATE = ("--part", "side_plate")
SCRIPT = """
import os, cadquery as cq
def build(depth):
    if depth == 13:
        os._exit(9)
    return cq.Workplane().box(100, 20, depth)
"""
BAR = """machine = "part"
part = { script = "bar.py", material = "S355", required_safety = 1.5, parameters = { depth = "10 mm" } }
faces = { root = { select = "<X" }, tip = { select = ">X" } }
[[cases]]
name = "c"
supports = [{ face = "root", kind = "fixed" }]
loads = [{ face = "tip", kind = "force", force = [0, 0, "1 kN"] }]
"""


@pytest.fixture
def bar(cli):
    (cli.folder / "bar.py").write_text(SCRIPT)
    (cli.folder / "bar.toml").write_text(BAR)
    return "bar.toml"


def test_each_row_equals_check_of_that_variant(cli):
    arguments = (
        "--set",
        "axle.diameter=95 mm",
        "--vary",
        "load.rated=12..20 t:3",
        "--vary",
        "side_plate.thickness=18 mm,-1 mm,=1+1",
    )
    rows = cli.json("sweep", "hook-block", *arguments, "--out", "out")["variants"]
    assert [(row["passed"], bool(row["error"])) for row in rows[::3] + rows[1:3]] == [(True, False)] * 2 + [
        (False, False)
    ] + [(False, True)] * 2
    for row in rows[::3]:
        alone = json.loads(check("hook-block", set=row["set"]).to_json())
        assert all(row[key] == alone[key] for key in ("passed", "values", "checks"))
    table = list(csv.DictReader((cli.folder / "out/sweep.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [line["side_plate.thickness"] for line in table[:3]] == ["18 mm", "'-1 mm", "'=1+1"]
    assert float(table[0]["mass (kg)"]) == rows[0]["mass"]
    assert (cli.folder / "out/sweep.png").read_bytes().startswith(b"\x89PNG")


def test_a_misspelt_key_stops_the_sweep(cli):
    done = cli("sweep", "hook-block", "--vary", "load.ratd=1 t,2 t")
    assert done.returncode == 2 and 'Did you mean "rated"' in done.stderr
    (cli.folder / "v.csv").write_text("LOAD.RATED;Remarks\n12,5 t;light\n")
    assert cli.json("sweep", "hook-block", "--variants", "v.csv")["variants"][0]["remarks"] == {"Remarks": "light"}
    (cli.folder / "v.csv").write_text("load.ratd;Remarks\n12,5 t;light\n")
    assert "v.csv: load.ratd: is not a design key" in cli("sweep", "hook-block", "--variants", "v.csv").stderr


@pytest.mark.long
def test_a_variant_that_crashes_is_a_row(cli, bar):
    rows = cli.json("sweep", bar, "--fe", "--draft", "--vary", "part.parameters.depth=13,20,40 mm")["variants"]
    assert "crashed" in rows[0]["error"]
    assert [row["mass"] for row in rows[1:]] == pytest.approx([0.314, 0.628])
    assert rows[1]["cases"]["part/c"]["peak"]["state"] == "unconverged"


@pytest.mark.long
@pytest.mark.parametrize("is_script", [False, True])
def test_a_killed_sweep_resumes(is_script, cli, bar):
    """A script's rows are made again, since it may read files that have changed."""
    if not is_script:
        cq.Workplane().box(100, 20, 25).val().exportStep(str(cli.folder / "bar.step"))
        (cli.folder / bar).write_text(
            re.sub(", parameters = {.*?}", "", BAR).replace('script = "bar.py"', 'step = "bar.step"')
        )
    vary = "part.parameters.depth=20..30 mm:6" if is_script else "cases.0.loads.0.force.2=1..2 kN:6"
    arguments = ("sweep", bar, "--fe", "--draft", "--vary", vary, "--jobs", "1")
    process = psutil.Popen([cli.path, *arguments], cwd=cli.folder, stderr=subprocess.PIPE, text=True)
    assert any("2 of 6" in line for line in process.stderr)
    workers = process.children(recursive=True)
    process.kill()
    assert not psutil.wait_procs([process, *workers], timeout=15)[1]
    resumed = cli(*arguments, "--json")
    assert bool(re.search("resuming: [2-5] of 6", resumed.stderr)) != is_script
    assert json.loads(resumed.stdout) == cli.json(*arguments)


@pytest.mark.long
def test_size_finds_the_brute_force_optimum_where_fe_refuses_lighter_ones(cli):
    grid = (
        "--set",
        "side_plate.peak_safety=2.2",
        "--vary",
        "side_plate.thickness=15..25 mm",
        "--vary",
        "side_plate.width=200 mm,240 mm",
        *PLATE,
    )
    rows = cli.json("sweep", "hook-block", "--fe", *grid)["variants"]
    best = min((row for row in rows if row["passed"]), key=lambda row: row["mass"])
    sized = cli.json("size", "hook-block", *grid)
    assert (sized["set"], sized["mass"]) == (best["set"], best["mass"])
    assert sized["refused"] and all("peak_stress" in row["governing"] for row in sized["refused"])
    assert sized["mass_saved"] == pytest.approx(check("hook-block").values["structure.mass"].value - best["mass"])
    assert "# between the side plates" in (cli.folder / sized["file"]).read_text(encoding="utf-8")
    assert cli.json("check", sized["file"])["values"] == best["values"]


def test_size_says_what_is_closest_when_nothing_passes(cli):
    done = cli("size", "scissor-lift", "--vary", "pins.diameter=20..30 mm")
    assert done.returncode == 1 and done.stdout.startswith("NOTHING PASSES")
    assert "Closest: pins.diameter = 30 mm" in done.stdout
    assert not list(cli.folder.rglob("*.toml"))


@pytest.mark.long
def test_a_sized_part_still_finds_its_script(cli, bar):
    sized = cli.json("size", bar, "--vary", "part.parameters.depth=20,8,12 mm")
    assert sized["set"] == {"part.parameters.depth": "12 mm"}
    assert cli.json("build", sized["file"])["parts"]["part"]["volume"] == pytest.approx(24000)


@pytest.mark.long
def test_a_cluster_that_loses_a_worker_gives_the_local_table(cli, bar, tmp_path_factory):
    dask, home = shutil.which("dask", path=Path(sys.executable).parent), tmp_path_factory.mktemp("cluster")
    arguments = ("sweep", bar, "--fe", "--draft", "--no-cache", "--vary", "part.parameters.depth=20..30 mm:6", "--json")
    loopback = (
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        home / "scheduler.json",
    )
    with ExitStack() as started:

        def start(*command, **options):
            process = started.enter_context(
                subprocess.Popen(command, **{"cwd": home, "stderr": subprocess.DEVNULL} | options)
            )
            started.callback(process.kill)
            return process

        start(dask, "scheduler", "--port", "0", *loopback)
        workers = {
            name: start(dask, "worker", "--name", name, "--nthreads", "1", "--no-nanny", *loopback) for name in "ab"
        }
        client = started.enter_context(Client(scheduler_file=home / "scheduler.json", timeout=60))
        client.wait_for_workers(2, timeout=60)
        sweep = start(
            cli.path, *arguments, "--scheduler", client.scheduler.address, cwd=cli.folder, stdout=subprocess.PIPE
        )
        while sweep.poll() is None and not all(psutil.Process(worker.pid).children() for worker in workers.values()):
            time.sleep(0.1)
        assert sweep.poll() is None
        workers["a"].kill()
        (cli.folder / "bar.py").rename(cli.folder / "elsewhere")  # the workers must manage without this file system
        on_cluster = json.loads(sweep.communicate(timeout=240)[0])
    (cli.folder / "elsewhere").rename(cli.folder / "bar.py")
    assert [row["error"] for row in on_cluster["variants"]] == [None] * 6
    assert on_cluster == json.loads(cli(*arguments).stdout)


def test_a_cluster_s_task_holds_no_path_of_this_system(cli, bar):
    sent = pickle.dumps(_Task([Job(load(cli.folder / bar).file, {}, sizing=True)]))
    assert b"pathlib" not in sent and b"def build" in sent
