"""A set-up on a revised STEP file: what was distinct stays so, and what is uncertain is not guessed."""

import math

import cadquery as cq
import pytest
from liftwright.design.reading.design_file import parsed
from liftwright.pipelines.page.documents.data import loads
from liftwright.pipelines.page.documents.rewriting import rewritten
from liftwright.pipelines.page.jobs.own_solids import marks, solids_of
from liftwright.pipelines.page.jobs.revising import revised

DESIGN = """machine = "part"
[part]
step = "{}"
materials = {{ 1 = "S235" }}
[faces]
inner = {{ near = ["57.9 mm", "-25 mm", 0], solid = "1" }}
outer = {{ near = ["87.9 mm", "-25 mm", 0], solid = "1" }}
"""


def write_arms(path, holes=(50, 80), shift=(0, 0, 0), sides=(-25, 25), turn=0):
    """Two solids that only their places tell apart."""
    arm = cq.Workplane().center(65, 0).rect(130, 30).center(-65, 0).pushPoints([(x, 0) for x in holes]).circle(8)
    solid = arm.extrude(5, both=True).val()
    arms = [solid.translate((0, y, 0)).rotate((0, 0, 0), (0, 0, 1), turn).translate(shift) for y in sides]
    cq.exporters.export(cq.Compound.makeCompound(arms), str(path))


def turned(x, y, degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return x * cos - y * sin, x * sin + y * cos


@pytest.mark.parametrize(
    ("revision", "solid", "inner", "outer"),
    [
        ({"holes": (68, 98)}, "1", (68, -25), (98, -25)),
        ({"shift": (12, 50, 70)}, "1", (62, 25), (92, 25)),
        ({"shift": (0, 30, 0), "sides": (25, -25)}, "2", (50, 5), (80, 5)),
        ({"holes": (20, 50, 80)}, "1", (50, -25), (80, -25)),
        ({"holes": (50,)}, "1", (50, -25), None),
        ({"holes": (25, 60, 95)}, "1", None, None),
        ({"holes": (50,), "shift": (30, 0, 0)}, "1", (80, -25), None),
        ({"holes": (20, 50)}, "1", None, None),
        ({"turn": 60, "sides": (25, -25)}, "2", turned(50, -25, 60), turned(80, -25, 60)),
    ],
)
def test_solids_and_holes_are_found_again_or_left_to_the_user(revision, solid, inner, outer, tmp_path):
    write_arms(tmp_path / "old.step")
    write_arms(tmp_path / "new.step", **revision)
    old, new = (parsed("a.toml", tmp_path / "a.toml", DESIGN.format(name)) for name in ("old.step", "new.step"))
    data, notes = revised([old], new, loads(new.text))
    assert data["part"]["materials"] == {solid: "S235"}
    assert any('Solid "1" is now solid "2"' in note for note in notes) == (solid == "2")
    solids, data = solids_of(new), loads(rewritten(new.text, data))
    for name, place in (("inner", inner), ("outer", outer)):
        centres = [solids.groups[pick].Center().toTuple()[:2] for pick in solids.find(name, data)]
        assert centres == ([pytest.approx(place)] if place else [])
        assert any(f'"{name}" was not found' in note for note in notes) == (place is None)


def write_plate(path, holes=(100, 140, 180), turn=0, axis=(0, 0, 1)):
    """Gives the turn, about the plate's middle."""
    plate = cq.Workplane().center(100, 0).rect(200, 60).center(-100, 0).pushPoints([(x, 0) for x in holes]).circle(6)
    middle = cq.Location((100, 0, 0))
    motion = middle * cq.Location((0, 0, 0), axis, turn) * middle.inverse
    cq.exporters.export(plate.extrude(5, both=True).val().moved(motion), str(path))
    return motion


PLATE = """machine = "part"
[part]
step = "{}"
[faces]
root = {{ select = "<X" }}
tip = {{ near = ["185.9 mm", 0, 0] }}
[[cases]]
loads = [{{ face = "root", kind = "force", within = {{ centre = [0, "20 mm", 0], size = ["2 mm", "4 mm", "20 mm"] }} }}]
"""


@pytest.mark.parametrize(
    ("turn", "axis", "holes"),
    [
        (90, (0, 0, 1), (100, 140, 180)),
        (180, (0, 0, 1), (100, 140, 180)),
        (90, (0, 1, 0), (100, 140, 180)),
        (37, (1, 2, 3), (100, 140, 180)),
        (-90, (0, 0, 1), (45, 100, 140, 180)),
    ],
)
def test_a_turned_part_keeps_its_faces_and_is_pointed_out(turn, axis, holes, tmp_path):
    write_plate(tmp_path / "old.step")
    motion = write_plate(tmp_path / "new.step", holes, turn, axis)
    old, new = (parsed("a.toml", tmp_path / "a.toml", PLATE.format(name)) for name in ("old.step", "new.step"))
    data, notes = revised([old], new, loads(new.text))
    solids, data = solids_of(new), loads(rewritten(new.text, data))
    for name, x in (("root", 0), ("tip", 180)):
        (pick,) = solids.find(name, data)
        expected = cq.Vertex.makeVertex(x, 0, 0).moved(motion).toTuple()
        assert solids.groups[pick].Center().toTuple() == pytest.approx(expected, abs=1e-3)
    assert "has been turned" in notes[0] and "boxes" in notes[-1]


def test_a_load_in_a_box_is_drawn_in_it(tmp_path):
    write_plate(tmp_path / "plate.step")
    (marker,) = marks(parsed("a.toml", tmp_path / "a.toml", PLATE.format("plate.step")))["markers"]
    assert len(marker["points"]) == 8 and all(18 <= y <= 22 for _, y, _ in marker["points"])
