import math
import re
from pathlib import Path
from textwrap import indent

import cadquery as cq
import pytest
from liftwright.geometry.blocks import Weldment, member
from liftwright.geometry.importing.sources import run_script
from liftwright.pipelines import DesignError, load, run
from liftwright.pipelines.page.jobs.own_solids import Solids
from liftwright.pipelines.stages.solids import build_model
from pytest import approx

HEAD = "import cadquery as cq\nfrom liftwright.geometry.blocks import *\ndef build():\n    w = Weldment()\n"
# Two flush members, a padeye on the first, and a hole through it.
TEE = """
w.add("a", member("BOX 100x60x5", (0, 0, 0), (600, 0, 0)).cut(cq.Solid.makeCylinder(10, 200, (500, 0, -100))))
w.add("b", member("BOX 100x60x5", (300, START, 0), (300, 400, 0)))
w.add("lug", padeye((100, 0, 50), hole=20, thickness=10, radius=30, height=40))
"""
BUTTED, OVERLAPPING = TEE.replace("START", "30"), TEE.replace("START", "0")
STACKED = """
w.add("base", cq.Solid.makeBox(100, 40, 10, (-50, -20, -10)))
w.add("lug", padeye((0, 0, 0), hole=20, thickness=10, radius=30, height=40))
w.name_face("under", "lug", "<Z")
"""
FUSED, WELDED, CONTACT = "", 'welds = [{ name = "all", solids = "all", throat = "3 mm" }]', 'part.touching = "contact"'
DESIGN = """machine = "part"
part.{source}
part.material = "S355"
part.required_safety = 1.5
{joining}
[faces]
root = {{ select = "<X" }}
{faces}
[[cases]]
name = "own"
supports = [{{ face = "root", kind = "fixed" }}]
loads = [{{ kind = "gravity", acceleration = [0, 0, "-9.81 m/s^2"] }}]
"""


@pytest.fixture
def areas(tmp_path):
    """Builds a script's part, and gives the area of each entry of [faces]."""

    def built(script, faces, joining=FUSED, source='script = "a.py"'):
        (tmp_path / "a.py").write_text(HEAD + indent(script + "\nreturn w", "    "))
        (tmp_path / "a.toml").write_text(DESIGN.format(source=source, joining=joining, faces=faces))
        part = build_model(load(tmp_path / "a.toml").spec).placements[0].part
        assert {face for found in part.faces.values() for face in found} <= set(part.solid.Faces())
        return {name: sum(face.Area() for face in found) for name, found in part.faces.items()}

    return built


@pytest.mark.parametrize("joining", [FUSED, WELDED])
def test_a_name_is_the_faces_own_free_area(joining, areas):
    faces = """
    top = { named = "a.top" }
    eye = { named = "lug.hole" }
    both = { named = ["a.bottom", "b.bottom"] }
    seat = { named = "a.top", within = { centre = ["100 mm", 0, "50 mm"], size = ["80 mm", "200 mm", "2 mm"] } }
    """
    found, top = areas(BUTTED, faces, joining), 600 * 60 - math.pi * 10**2
    assert (found["top"], found["eye"]) == approx((top - 600, math.pi * 200))
    assert (found["both"], found["seat"]) == approx((top + 370 * 60, 80 * 60 - 600))


def test_other_selectors_still_find_a_flush_face_whole(areas):
    found = areas(BUTTED, 'own = { named = "b.bottom" }\nflush = { near = ["50 mm", 0, "-50 mm"] }')
    assert (found["own"], found["flush"]) == approx((370 * 60, 970 * 60 - math.pi * 10**2))


@pytest.mark.parametrize("joining", [FUSED, 'part.touching = "bonded"'])
def test_a_name_keeps_the_area_that_overlaps_a_flush_neighbour(joining, areas):
    script = """
w.add("a", cq.Solid.makeBox(600, 60, 20))
w.add("b", cq.Solid.makeBox(50, 200, 20, (300, 30, 0)))
w.name_face("deck", "b", select=">Z")"""
    assert areas(script, 'deck = { named = "deck" }', joining)["deck"] == approx(50 * 200)


def test_a_name_does_not_spread_to_the_weld_metal_at_a_corner_radius(areas):
    script = """
w.add("a", member("SHS 60x4", (0, 0, 0), (300, 0, 0)))
w.add("b", member("SHS 60x4", (150, 30, 0), (150, 200, 0)))"""
    assert areas(script, 'top = { named = "a.top" }')["top"] == approx(300 * (60 - 2 * 8))


def test_a_hole_is_not_the_pin_in_it(areas):
    script = """
w.add("lug", padeye((0, 0, 0), hole=20, thickness=10, radius=30, height=40))
w.add("pin", cq.Solid.makeCylinder(10, 40, (0, -20, 40), (0, 1, 0)))"""
    assert areas(script, 'eye = { named = "lug.hole" }', CONTACT)["eye"] == approx(math.pi * 200)


def test_a_name_stays_on_a_face_that_was_a_spline(areas):
    script = """
w.add("bar", cq.Solid.makeCylinder(10, 100, (0, 0, 0), (1, 0, 0)).toNURBS())
w.name_face("skin", "bar", near=(50, 0, 10))"""
    assert areas(script, 'skin = { named = "skin" }')["skin"] == approx(math.pi * 2000, 1e-4)


def test_a_member_alone_has_names_without_a_prefix(areas):
    script = 'w = member("BOX 100x60x5", (0, 0, 0), (600, 0, 0))'
    assert areas(script, 'tip = { named = "end" }')["tip"] == approx(1500)


@pytest.mark.parametrize(
    ("script", "name", "joining", "cause"),
    [
        (STACKED, "lug.hol", FUSED, 'Did you mean "lug.hole"'),
        (STACKED, "under", FUSED, '"under" is on the surface'),
        (STACKED, "under", 'part.touching = "bonded"', '"under" is on the surface'),
        (STACKED, "lug.hole", "part.solids = [1]", "left out"),
        ("w = cq.Workplane().box(9, 9, 9)", "top", FUSED, "names no faces"),
        ('w.add("a", 3)', "top", FUSED, "a.py, line 5: ValueError"),
    ],
)
def test_a_name_without_a_face_is_refused(script, name, joining, cause, areas):
    with pytest.raises(DesignError, match=cause):
        areas(script, f'it = {{ named = "{name}" }}', joining)


def test_a_step_file_has_no_names(areas, tmp_path):
    cq.Workplane().box(9, 9, 9).export(str(tmp_path / "a.step"))
    with pytest.raises(DesignError, match="faces.it.named: a STEP file has no named faces"):
        areas("", 'it = { named = "top" }', source='step = "a.step"')


def test_the_page_finds_the_same_faces(tmp_path):
    (tmp_path / "a.py").write_text(HEAD + indent(OVERLAPPING + "return w", "    "))
    solids = Solids(run_script(tmp_path / "a.py", {}, ""))
    picks = solids.find("it", {"faces": {"it": {"named": ["b.top", "lug.hole"]}}})
    assert [solids.words[solid] for solid, _ in picks] == ["b", "lug"]
    assert [solids.groups[pick].Area() for pick in picks] == approx([400 * 60, math.pi * 200])


def test_solids_with_the_same_centre_and_volume_keep_their_own_names(tmp_path):
    script = 'w.add("x", cq.Workplane().box(90, 9, 9))\nw.add("y", cq.Workplane().box(9, 90, 9))\nreturn w'
    (tmp_path / "a.py").write_text(HEAD + indent(script, "    "))
    assert Solids(run_script(tmp_path / "a.py", {}, "")).words == ["x", "y"]


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda w, beam: w.add("beam", cq.Workplane().box(1, 1, 1)), 'solid "beam" already'),
        (lambda w, beam: w.add("again", beam), 'same solid as "beam"'),
        (lambda w, beam: w.add("2", beam), "not a number"),
        (lambda w, beam: w.name_face("beam.top", "beam", ">Z"), 'face "beam.top" already'),
        (lambda w, beam: w.name_face("side", "bean", ">Y"), 'Did you mean "beam"'),
        (lambda w, beam: w.name_face("side", "beam"), "exactly one"),
        (lambda w, beam: w.name_face("side", "beam", "%CONE"), "matches nothing"),
    ],
)
def test_a_weldment_refuses_bad_names(misuse, cause):
    weldment, beam = Weldment(), member("BOX 100x60x5", (0, 0, 0), (600, 0, 0))
    weldment.add("beam", beam)
    with pytest.raises(ValueError, match=cause):
        misuse(weldment, beam)


@pytest.mark.long
def test_the_manuals_example_runs(tmp_path):
    manual = (Path(__file__).parents[3] / "docs/scripts.md").read_text(encoding="utf-8")
    script, design, *_ = re.findall(r"```\w+\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "frame.py").write_text(script)
    (tmp_path / "frame.toml").write_text(design)
    (case,) = run(tmp_path / "frame.toml", draft=True, out=tmp_path / "out").to_dict()["cases"].values()
    assert case["reactions"]["foot"] == approx([0, 0, 2000], abs=2)
    assert case["reaction_moments"]["foot"] == approx([0, -2000 * 720, 0], abs=2000)
