"""A result is replaced whole or not at all, whichever step fails."""

import errno
import io
import json
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from liftwright.design.errors import AnalysisError, DesignError
from liftwright.outputs.files import workspace
from liftwright.outputs.files.folder import ResultFolder

OLD = {"result.json": "old", "report.html": "old", "step/a.step": "old", "step/same.step": "same", "gone/b.vtu": "old"}
NEW = {"result.json": "new", "report.html": "new", "step/a.step": "new", "step/same.step": "same", "more/c.vtu": "new"}
MINE = {"notes.txt": "mine", "step/mine.step": "mine"}
BEFORE = OLD | MINE | {"report.html": "edited"}
AFTER = NEW | MINE | {"report.edited-1.html": "edited"}
OPERATIONS = "open", "rename", "replace", "unlink", "mkdir", "rmdir", "listdir", "fsync"
# Writes a result, and dies without any clean-up at a given move, as under `kill -9`. A power cut takes the guard too.
DYING = """
import json, os, pathlib, sys, psutil
from liftwright.outputs.files.folder import ResultFolder
folder, files, left, is_power_cut = json.loads(sys.argv[1])
def dying(real):
    def operation(*arguments, **keywords):
        global left
        if (left := left - 1) < 0:
            for guard in psutil.Process().children(recursive=True) if is_power_cut else ():
                guard.kill()
            os._exit(9)
        return real(*arguments, **keywords)
    return operation
with ResultFolder(pathlib.Path(folder)).staged() as stage:
    for name, text in files.items():
        (stage / name).parent.mkdir(exist_ok=True)
        (stage / name).write_text(text)
    os.rename, os.unlink = dying(os.rename), dying(os.unlink)
"""


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def write(folder, files, **options):
    with ResultFolder(folder).staged(**options) as stage:
        put(stage, files)


def shown(folder):
    names = [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]
    return {name: (folder / name).read_text() for name in names if not name.startswith(".")}


def litter(folder):
    return [path.name for path in folder.iterdir() if path.is_dir() and path.name.startswith(".")]


@pytest.fixture
def earlier(tmp_path):
    """Makes a folder with a result, an edited file of it, and files of the user's own."""
    write(pattern := tmp_path / "pattern", OLD)
    put(pattern, MINE | {"report.html": "edited"})
    numbers = count()
    return lambda: shutil.copytree(pattern, tmp_path / str(next(numbers)))


def attempt(folder, monkeypatch, error, fails):
    """Replaces the result, with an `error` at each operation whose number `fails`. Gives their count, and the message."""
    numbers = count()

    def failing(real):
        def operation(*arguments, **keywords):
            if fails(next(numbers)):
                raise error
            return real(*arguments, **keywords)

        return operation

    with monkeypatch.context() as patch:
        patch.setattr(workspace, "start_detached", lambda *_: None)  # the command must manage without its guard
        patch.setattr(workspace, "end", lambda _: None)
        for module, name in [(io, "open"), *((os, name) for name in OPERATIONS)]:
            patch.setattr(module, name, failing(getattr(module, name)))
        try:
            write(folder, NEW)
        except (AnalysisError, DesignError, KeyboardInterrupt) as raised:
            return next(numbers), str(raised) or "interrupted"
    return next(numbers), ""


def assert_the_next_run_is_clean(folder):
    write(folder, NEW)
    assert shown(folder) == AFTER and not (folder / "gone").exists()


@pytest.mark.parametrize("error", [OSError(errno.EIO, "I/O error"), KeyboardInterrupt()], ids=["error", "ctrl-c"])
def test_each_file_operation_fails_in_turn(earlier, monkeypatch, error):
    operations, _ = attempt(earlier(), monkeypatch, error, lambda _: False)
    outcomes = []
    for failed in range(operations):
        _, message = attempt(folder := earlier(), monkeypatch, error, failed.__eq__)
        outcomes.append(shown(folder))
        assert outcomes[-1] in (BEFORE, AFTER), failed
        assert message == "interrupted" or outcomes[-1] == (BEFORE if message else AFTER), (failed, message)
        write(folder, NEW)
        assert shown(folder) == AFTER, failed
    assert outcomes.count(BEFORE) > 30 and AFTER in outcomes


def test_a_drive_that_goes_away_never_shows_a_mixture_and_the_message_is_true(earlier, monkeypatch):
    error = OSError(errno.EIO, "I/O error")
    operations, _ = attempt(earlier(), monkeypatch, error, lambda _: False)
    torn = 0
    for first in range(operations):
        _, message = attempt(folder := earlier(), monkeypatch, error, first.__le__)
        found = shown(folder)
        assert not {"old", "new"} <= set(found.values())
        assert "result.json" not in found or found in (BEFORE, AFTER)
        assert "unchanged" not in message or found == BEFORE
        torn += found not in (BEFORE, AFTER)
        ResultFolder(folder).recover()
        assert shown(folder) == (BEFORE if message else AFTER), first
    assert torn > 5


@pytest.mark.parametrize("is_power_cut", [False, True], ids=["killed", "power cut"])
def test_a_command_dies_at_each_move_in_turn(earlier, is_power_cut):
    for moves in count():
        given = json.dumps([str(folder := earlier()), NEW, moves, is_power_cut])
        # The guard shares the command's standard error, so this waits for it too.
        done = subprocess.run([sys.executable, "-c", DYING, given], capture_output=True)
        if is_power_cut:
            assert "result.json" not in shown(folder) or shown(folder) in (BEFORE, AFTER)
            ResultFolder(folder).recover()
        assert done.returncode == 9 and shown(folder) in (BEFORE, AFTER) and not litter(folder)
        if shown(folder) == AFTER:
            break
        assert_the_next_run_is_clean(folder)
    assert moves > 10


def test_a_file_that_is_held_open_is_named(earlier, monkeypatch):
    folder, rename = earlier(), os.rename

    def as_on_windows(source, target):
        if source == folder / "step/a.step":
            raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
        rename(source, target)

    monkeypatch.setattr(os, "rename", as_on_windows)
    with pytest.raises(AnalysisError, match="step/a.step: Access is denied.*unchanged. Close any program"):
        write(folder, NEW)
    assert shown(folder) == BEFORE and not litter(folder)
    write(folder, NEW | {"step/a.step": "old"})  # a file that stays as it is need not be moved


def test_commands_that_write_at_once_leave_one_whole_result(tmp_path):
    def files_of(writer):
        return {name: str(writer) for name in (*NEW, f"step/only-{writer}.step")}

    with ThreadPoolExecutor(6) as pool:
        for _ in range(3):
            list(pool.map(lambda writer: write(tmp_path, files_of(writer)), range(6)))
            assert shown(tmp_path) in map(files_of, range(6)) and not litter(tmp_path)


def test_a_command_that_is_still_at_work_keeps_its_files(tmp_path):
    with ResultFolder(tmp_path).staged() as stage:
        put(stage, NEW)
        write(tmp_path, OLD)
    assert shown(tmp_path) == NEW


def test_a_note_of_moves_cannot_reach_outside_its_folder(tmp_path):
    put(tmp_path, {"elsewhere.txt": "mine"})
    (abandoned := tmp_path / "out/.liftwright-staging-0/new").mkdir(parents=True)
    abandoned.with_name("moves").write_text(json.dumps([[".liftwright-staging-0/new/x", "../elsewhere.txt"]]))
    ResultFolder(tmp_path / "out").recover()
    assert shown(tmp_path) == {"elsewhere.txt": "mine"} and not litter(tmp_path / "out")


def test_nothing_is_staged_in_a_private_folder(tmp_path, monkeypatch):
    """On Windows, a file keeps the permissions of the folder that it was made in."""
    monkeypatch.delattr(tempfile, "mkdtemp")
    (ordinary := tmp_path / "ordinary").mkdir()
    with ResultFolder(tmp_path).staged() as stage:
        assert {stat.S_IMODE(path.stat().st_mode) for path in (stage, stage.parent)} == {
            stat.S_IMODE(ordinary.stat().st_mode)
        }


def test_other_files_stay_only_with_the_same_inputs(tmp_path):
    write(tmp_path, OLD, design="text", inputs="one STEP file")
    write(tmp_path, {"sweep.csv": "1", "sweep.png": "1"}, keep_others=True, design="text", inputs="one STEP file")
    write(tmp_path, {"sweep.csv": "2"}, names=["sweep.png"], keep_others=True, design="text", inputs="one STEP file")
    assert shown(tmp_path) == OLD | {"design.toml": "text", "sweep.csv": "2"}
    write(tmp_path, {"step/a.step": "new"}, keep_others=True, design="text", inputs="another STEP file")
    assert shown(tmp_path) == {"design.toml": "text", "step/a.step": "new"}


def test_a_hand_report_leaves_a_run_s_report(tmp_path):
    write(tmp_path, OLD, design="text", inputs="same")
    write(tmp_path, {"report.html": "by hand"}, keep_others=True, design="text", inputs="same")
    assert shown(tmp_path) == OLD | {"design.toml": "text", "hand-report.html": "by hand"}


def test_a_run_leaves_a_sweep_of_its_design_and_says_when_it_removes_one(tmp_path):
    studies = {"sweep.json": "1", "size.json": "2", "lug-sized.toml": "3"}
    write(tmp_path, studies | {"step/a.step": "old"}, design="text", inputs="same")
    write(tmp_path, {"result.json": "4"}, design="text", inputs="same")
    assert shown(tmp_path) == studies | {"result.json": "4", "design.toml": "text"}
    with (folder := ResultFolder(tmp_path)).staged(keep_others=True, design="other", inputs="other"):
        pass
    assert shown(tmp_path) == {"size.json": "2", "lug-sized.toml": "3", "design.toml": "other"}
    assert [note.split()[2] for note in folder.notes if "were removed" in note] == ["run", "sweep"]


@pytest.mark.parametrize("written", [{}, {"step/a.step": "new"}])
def test_a_command_s_input_is_never_deleted(written, tmp_path):
    write(tmp_path, {"step/a.step": "input", "step/b.step": "old"}, design="one", inputs="one")
    with ResultFolder(tmp_path, [tmp_path / "step/../step/a.step"]).staged(design="two", inputs="two") as stage:
        put(stage, written)
    place = "step/a.edited-1.step" if written else "step/a.step"
    assert shown(tmp_path) == written | {"design.toml": "two", place: "input"}
    write(tmp_path, {}, design="three", inputs="three")
    assert shown(tmp_path) == {"design.toml": "three", "step/a.edited-1.step": "input"}


def test_an_edited_design_that_was_run_is_not_lost_later(tmp_path):
    write(tmp_path, {}, design="first", inputs="first")
    put(tmp_path, {"design.toml": "edited"})
    for text in ("edited", "edited", "other", "last"):
        write(tmp_path, {}, design=text, inputs=text)
    assert shown(tmp_path) == {"design.toml": "last", "design.edited-1.toml": "edited"}
