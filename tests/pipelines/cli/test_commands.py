import json
from importlib.metadata import version

import pytest

QUICK = ("run", "hook-block", "--part", "side_plate")


def test_new_writes_a_working_file_and_never_overwrites(cli):
    assert cli("new", "hook-block", "my block.toml").returncode == 0
    assert list(cli.json("check", "my block.toml"))[:6] == ["format", "machine", "name", "passed", "values", "checks"]
    (cli.folder / "my block.toml").write_text("mine")
    assert cli("new", "hook-block", "my block.toml").returncode == 2
    assert (cli.folder / "my block.toml").read_text() == "mine"


def test_the_verdict_comes_first_and_sets_the_status(cli):
    passing, failing = (
        cli("check", "hook-block"),
        cli("check", "hook-block", "--set", "load.rated=20 t", "--set", "name=[red]x"),
    )
    assert (passing.returncode, passing.stdout.split(":")[0]) == (0, "PASSES")
    assert passing.stdout.splitlines()[2].startswith("Not assessed: ") and "by FE" in passing.stdout.splitlines()[2]
    assert "fit.sheaves" in passing.stdout
    assert (failing.returncode, failing.stdout.splitlines()[0]) == (1, "FAILS: [red]x")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("check", "hook-blok"), 'Did you mean "hook-block"'),
        (("check", "missing.toml"), "missing.toml: cannot be read"),
        (("check", "hook-block", "--set", "load.rated"), "is not KEY=VALUE"),
        (("run", "hook-block", "--tolerance", "nan"), "--tolerance"),
        (("run", "hook-block", "--part", "sideplate"), 'Did you mean "side_plate"'),
        (("view", "."), "result.json: cannot be read"),
    ],
)
def test_bad_input_exits_2_and_leaves_nothing(cli, arguments, message):
    done = cli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert not list(cli.folder.glob("results/*"))


def test_a_draft_says_so_and_the_json_stands_alone(cli):
    result = cli.json(*QUICK, "--draft")
    assert list(result["cases"]) == ["side_plate/design-load"]
    assert result["draft"] and result["cases"]["side_plate/design-load"]["peak"]["state"] == "unconverged"
    assert cli(*QUICK, "--draft").stdout.startswith("DRAFT")


@pytest.mark.long
def test_an_unconverged_peak_never_passes(cli):
    result = cli.json(*QUICK, "--tolerance", "0.05", "--budget", "20000", status=3)
    assert not result["passed"] and result["checks"]["side_plate.design-load.peak_stress"]["state"] == "unconverged"


@pytest.mark.long
def test_without_opengl_the_numbers_still_come(cli):
    done = cli(*QUICK, "--draft", "--no-cache", "--out", "out", VTK_DEFAULT_OPENGL_WINDOW="vtkOSOpenGLRenderWindow",
               __EGL_VENDOR_LIBRARY_FILENAMES="none", LIBGL_DRIVERS_PATH="none", DISPLAY="")  # fmt: skip
    if list(cli.folder.glob("out/pictures/*.png")):
        pytest.skip("OSMesa is installed, so OpenGL cannot be taken away")
    assert done.returncode == 0 and done.stdout.count("no pictures") == 1
    assert (cli.folder / "out/fields/side_plate.design-load.vtu").is_file()


def test_version(cli):
    assert cli("--version").stdout == f"liftwright {version('liftwright')}\n"


def test_a_console_without_a_letter_still_tells_names_apart(cli):
    shown = cli("check", "hook-block", "--set", "name=吊钩", PYTHONIOENCODING="ascii").stdout
    assert "\\u540a\\u94a9" in shown and "mm^2" in shown and "?" not in shown


def test_doctor_names_a_broken_library_and_an_unwritable_cache(cli):
    (cli.folder / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    done = cli("doctor", "--json", PYTHONPATH=str(cli.folder), LIFTWRIGHT_CACHE=str(cli.folder / "gmsh.py/cache"))
    found = {finding["name"]: finding for finding in json.loads(done.stdout)["findings"]}
    assert done.returncode == 3 and [name for name in found if found[name]["state"] == "problem"] == ["mesher"]
    assert "libGLU.so.1 is missing" in found["mesher"]["remedy"]
    assert "LIFTWRIGHT_CACHE" in found["result cache"]["remedy"] and {"OpenGL", "fonts", "memory"} < set(found)


def test_ctrl_c_while_the_command_loads_gives_no_traceback(cli):
    (cli.folder / "pydantic.py").write_text("raise KeyboardInterrupt")
    done = cli("check", "hook-block", PYTHONPATH=str(cli.folder))
    assert (done.returncode, done.stderr.strip()) == (130, "interrupted")
