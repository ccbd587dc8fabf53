"""A set-up on a revised STEP file: what was distinct stays so, and what is uncertain is not guessed."""

import cadquery as cq
import pytest
from liftwright.design.reading.design_file import parsed
from liftwright.pipelines.page.documents.data import loads
from liftwright.pipelines.page.documents.rewriting import rewritten
from liftwright.pipelines.page.jobs.own_solids import solids_of
from liftwright.pipelines.page.jobs.revising import revised

DESIGN = """machine = "part"
[part]
step = "{}"
materials = {{ 1 = "S235" }}
[faces]
inner = {{ near = ["57.9 mm", "-25 mm", 0], solid = "1" }}
outer = {{ near = ["87.9 mm", "-25 mm", 0], solid = "1" }}
"""


def write_arms(path, holes=(50, 80), shift=(0, 0, 0), sides=(-25, 25)):
    """Two solids that only their places tell apart."""
    arm = cq.Workplane().center(65, 0).rect(130, 30).center(-65, 0).pushPoints([(x, 0) for x in holes]).circle(8)
    solid = arm.extrude(5, both=True).val()
    arms = [solid.translate((0, y, 0)).translate(shift) for y in sides]
    cq.exporters.export(cq.Compound.makeCompound(arms), str(path))


@pytest.mark.parametrize(
    ("revision", "solid", "inner", "outer"),
    [
        ({"holes": (68, 98)}, "1", (68, -25), (98, -25)),
        ({"shift": (12, 50, 70)}, "1", (62, 25), (92, 25)),
        ({"shift": (0, 30, 0), "sides": (25, -25)}, "2", (50, 5), (80, 5)),
        ({"holes": (20, 50, 80)}, "1", (50, -25), (80, -25)),
        ({"holes": (50,)}, "1", (50, -25), None),
        ({"holes": (25, 60, 95)}, "1", None, None),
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
