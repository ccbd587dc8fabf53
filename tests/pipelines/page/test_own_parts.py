"""Own parts on the page, in a real browser."""

import json
import tomllib

import cadquery as cq
import pytest
from liftwright.pipelines import run
from playwright.sync_api import expect

pytestmark = pytest.mark.long
FORCE = "cases.0.loads.0.force"


def stored(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def pull(user, step, force="72"):
    user.drop_new(step)
    user.give("supports", "fixed support", "(0, 0, -20)")
    user.give("loads", "force", "(0, 0, 60)")
    user.type(FORCE, force, "z")


def test_a_set_up_carries_over_to_a_revision_and_what_is_shown_is_run(user, write_post, tmp_path):
    pull(user, write_post("post.step"))
    user.open_nodes()
    user.type("part.materials.post", "S235")
    user.drop(write_post("post-B.step", height=80, order=("post", "foot")))
    expect(user("#notice")).to_contain_text("(0, 0, 80)")
    user.wait()
    user.open_nodes()
    expect(user.box("part.materials.post")).to_have_value("S235")
    user.start_run()

    # Files that are no STEP leave the design and its run alone.
    whole = (tmp_path / "post.step").read_bytes()
    for content, cause in ((whole[: len(whole) // 2], "cut short"), (b"", "not a STEP file")):
        (broken := tmp_path / "post-B.step").write_bytes(content)
        user.drop(broken)
        expect(user("#message")).to_contain_text(cause)
    expect(user("#result .verdict strong")).to_have_text("FAILS", timeout=180_000)
    user.drop(broken)
    user('[data-check="part.load.post.peak_stress"]').click()
    expect(user(".explanation")).to_contain_text("capacity 150 MPa")  # 225 MPa / 1.5, against 72 kN / 400 mm²

    # Inside the post, the section plane reads F / A.
    user("#middle.ready #views").click()
    user("text=Top").click()
    user("#cut").click()
    user("#middle .items button", has_text="z").click()
    user.page.get_by_label("Place of the section plane").fill("0.7")
    with user.page.expect_response("**/api/cut?*at=4*"):
        user.page.keyboard.press("Escape")
    user.page.wait_for_timeout(200)
    size = user("#solids").bounding_box()
    user("#solids").click(position={"x": size["width"] / 2 + 40, "y": size["height"] / 2})
    expect(user("output")).to_contain_text("von Mises: 180 MPa")

    path = user.save()
    (shown,) = (path.parent / "results").glob("post-*/result.json")
    again = run(path, out=tmp_path / "again").to_dict()["checks"]
    assert again == json.loads(shown.read_text(encoding="utf-8"))["checks"]


def test_loads_are_added_once_edited_in_place_and_removed_once(user, write_post):
    pull(user, write_post("loads.step"))
    loads = user.node("cases.0.loads").locator("> .contents > .node")
    user.type(FORCE, "0", "x")
    expect(user("#problems")).to_have_count(0)
    user.give("loads", "force", "(0, 0, 60)")
    expect(loads).to_have_count(1)
    expect(user.box(FORCE, "z")).to_have_value("72 kN")

    user.pick("(10, 0, 30)", "(-10, 0, 30)")
    user("#add-loads").click()
    user.page.get_by_role("button", name="pressure", exact=True).dblclick()
    user.wait()
    user.type("cases.0.loads.1.pressure", "2")
    assert len(stored(user.save())["faces"]["plane-3"]["near"]) == 2
    user.page.get_by_label("Remove Force on").dblclick(delay=120)
    user.wait()
    user.page.get_by_label("Add a case").dblclick(delay=120)
    user.wait()
    cases = stored(user.save())["cases"]
    assert [[load["kind"] for load in case.get("loads", [])] for case in cases] == [["pressure"], []]


def test_a_face_is_picked_by_a_click_and_forgotten_with_its_part(user, write_post, tmp_path):
    pull(user, write_post("first.step"))
    user("#solids").press("6")
    user("#solids").click()
    expect(user("#face")).to_have_text("post: plane of 400 mm² at (0, 0, 60)")
    user("#solids-shown").click()
    user.page.get_by_label("Show only foot").click()
    user("#solids").click(modifiers=["Shift"])
    expect(user("#face")).to_have_text("2 faces are picked.")
    user("#picks button", has_text="Probe").click()
    user.wait()
    assert [float(text.split()[0]) for text in stored(user.save())["probes"]["probe-1"]] == pytest.approx(
        [0] * 3, abs=0.3
    )

    user("#solids").click()
    cq.exporters.export(cq.Workplane().circle(10).extrude(50), str(other := tmp_path / "other.step"))
    user.drop_new(other)
    expect(user("#add-supports")).to_have_count(0)
    user.give("supports", "fixed support", "(0, 0, 0)")
    assert stored(user.save())["faces"] == {"plane-1": {"select": "<Z"}}


def test_a_saved_part_opens_after_a_restart(serve, visit, write_post, tmp_path):
    user = visit(serve())
    pull(user, step := write_post("post.step"))
    saved = user.save()
    user.restart()
    user("#recent button", has_text="post").click()
    user.wait()
    expect(user.node("cases.0.loads.0")).to_contain_text("0, 0, 72 kN")

    user.choose(saved)
    expect(user("#path")).to_contain_text("post-2.toml")
    (mine := tmp_path / "mine.toml").write_text(
        saved.read_text().replace(stored(saved)["part"]["step"], "cad/post.step")
    )
    user.drop(mine)
    expect(user("#message")).to_contain_text("Drop it here now")
    user.drop(step)
    expect(user("#path")).to_contain_text("mine.toml")
    user.page.wait_for_selector("#middle.ready")
    expect(user("#problems")).to_have_count(0)


def test_an_input_drives_the_formulas_the_solid_and_the_run(user):
    user.start("C-hook")
    expect(user('[id="slide-inputs.thickness"]')).to_be_visible()
    user.type("inputs.thickness", "20")
    user.wait()
    expect(user(".verdict strong").first).to_have_text("FAILS")
    user('[data-check="bend.stress"]').click()
    expect(user("math").first).to_be_visible()
    expect(user("body")).to_contain_text("Increase inputs › depth")
    user.type("inputs.thickness", "35")
    user.run()
    expect(user("#result .verdict strong")).to_have_text("PASSES")


def test_bolts_are_set_by_clicking_a_hole(user, tmp_path):
    def plate(z):
        return cq.Workplane(origin=(0, 0, z)).box(100, 60, 10).faces(">Z").workplane().rarray(50, 1, 2, 1).hole(18)

    cq.Assembly().add(plate(10), name="upper").add(plate(0), name="lower").export(str(tmp_path / "plates.step"))
    user.drop_new(tmp_path / "plates.step")
    user.give("bolts", "in every hole of this size", "(25, 0, 10)")
    user.type("bolts.0.preload", "60")
    saved = stored(user.save())
    assert saved["bolts"] == [
        {"name": "bolts-1", "class": "8.8", "holes": "holes-1", "size": "M16", "preload": "60 kN"}
    ]
    assert saved["faces"]["holes-1"] == {"diameter": "18 mm", "solid": "upper"}
