"""Files of each released format, which must keep opening whole. They are never rewritten."""

import json
import shutil
from pathlib import Path

import pytest
from liftwright.outputs.result import read_result
from liftwright.pipelines import check

FORMAT_1 = Path(__file__).with_name("format-1")


def holds(whole, part):
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    return len(whole) == len(part) and all(map(holds, whole, part)) if isinstance(part, list) else whole == part


@pytest.mark.parametrize("folder", [FORMAT_1, FORMAT_1.with_name("format-1-assembly")], ids=["cb85151", "5da638c"])
def test_a_stored_result_keeps_every_key(folder):
    stored = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    del stored["format"]
    assert holds(json.loads(read_result(folder).to_json()), stored)


def test_a_stored_design_opens(tmp_path):
    (tmp_path / "bar.py").touch()
    assert check(shutil.copy(FORMAT_1 / "design.toml", tmp_path)).values["bend.sections.middle.bending"].value == 15
