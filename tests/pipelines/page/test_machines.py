"""Machines on the page, in a real browser."""

import re
import tomllib

import pytest
from liftwright.design.machines import EXAMPLES
from liftwright.pipelines import check
from playwright.sync_api import expect

pytestmark = pytest.mark.long
VERDICT = "#hand .verdict strong"


def stored(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def test_the_strength_follows_the_materials_name_and_errors_stand_at_their_field(user):
    user.start("Hook block")
    expect(user(VERDICT)).to_have_text("PASSES")
    user.box("axle.material").fill("s23")
    user("[role=option]", has_text="S235").click()
    expect(user(VERDICT)).to_have_text("FAILS")
    assert check(user.save()).values["axle.yield_strength"].value == 215  # EN 10025-2, from 80 to 100 mm

    user("#undo").click()
    user.open_nodes()
    defined = "materials.C45E as published"
    user.type(f"{defined}.name", "S235")
    expect(user.box(f"{defined}.yield_strength")).to_have_value("")
    expect(user(VERDICT)).to_have_text("FAILS")
    user.type(f"{defined}.name", "nonsense")
    expect(user.node(defined).locator(".error")).to_contain_text("not in the catalogue")
    user.type(f"{defined}.name", "S355")
    user.type("axle.material", "<b>nonsense</b>")
    expect(user.error_at("axle.material")).to_contain_text('"<b>nonsense</b>" is not in the catalogue')
    expect(user(".verdict")).to_have_count(0)
    user.type("axle.material.yield_strength", "400")
    expect(user(VERDICT)).to_have_text("PASSES")


def test_sliders_follow_what_is_typed_and_history_undoes_them(user):
    user.start("Hook block")
    user.box("load.rated").fill("20 t")
    user.page.keyboard.press("Tab")
    user.page.keyboard.press("ArrowRight")
    expect(user.box("load.rated")).to_have_value("21 t")
    expect(user('[id="slide-load.rated"]')).to_have_value("21")
    user('[id="slide-rope.breaking_force"]').fill("100")
    expect(user('[data-check="rope.safety"]')).to_have_class("check fail")
    for shortcut, rated in (("z", "21 t"), ("z", "20 t"), ("z", "16000 kg"), ("y", "20 t")):
        user.page.keyboard.press(f"Control+{shortcut}")
        user.wait()
        expect(user.box("load.rated")).to_have_value(rated)
    expect(user.box("rope.breaking_force")).to_have_value("227.5 kN")
    assert user.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_check_shows_its_formula_its_part_and_what_eases_it(user):
    user.start("Hook block")
    user('[data-check="side_plate.pressure"]').click()
    expect(user("#formulas mfrac").first).to_be_visible()
    expect(user(".explanation")).to_contain_text("Where: side plate")
    expect(user(".easing li", has_text="thickness")).to_contain_text("9\u00a0% less")  # p = F / (d t), and 1 / 1.1
    user(".easing button", has_text="thickness").click()
    expect(user.box("side_plate.thickness")).to_be_focused()


def test_a_design_that_cannot_be_built_does_not_pass(user):
    user.start("Hook block")
    user.type("sheaves.diameter", "900 mm")
    assert not check(user.save()).checks["fit.sheaves"].passed
    expect(user(VERDICT)).to_have_text("CANNOT BE BUILT")
    expect(user.error_at("side_plate.hole_spacing")).to_contain_text("sheaves above the hook's nut")
    user("#downloads").click()
    user("#get-step").click()
    expect(user("#message")).to_contain_text("sheaves above the hook's nut")


def test_a_result_is_read_at_its_peak_and_is_marked_once_it_is_old(user):
    user.start("Lifting lug")
    assert user.run() == "PASSES"
    user("#shown").select_option(index=1)
    user("#middle.ready .to-peak").click()
    user("#solids").click()
    peak = re.search(r"[\d.]+ MPa", user("#peak").inner_text())[0]
    expect(user("output")).to_contain_text(peak)
    user("text=Forces and tables").click()
    expect(user("#panel table", has_text="Reactions")).to_contain_text("-78480")  # 8 t
    for table in ("Contacts", "Forces in the welds"):
        expect(user("#panel caption", has_text=table)).to_be_visible()

    report = user.page.context.new_page()
    report.set_content(user.download("report").read_text(encoding="utf-8"))
    report.locator(".view.ready .to-peak").click()
    report.locator(".view canvas").click()
    expect(report.locator(".view output")).to_contain_text(peak)
    report.close()

    user.type("plate.thickness", "12")
    expect(user("#result .verdict strong")).to_have_text("OUT OF DATE")
    expect(user("#middle .older").first).to_contain_text("earlier design")
    user("#downloads").click()
    user("#get-report").click()
    expect(user("#message")).to_contain_text("changed since its last run")
    user.type("plate.thickness", "thick")
    user("#downloads").click()
    user("#get-drawings").click()
    expect(user("#message")).to_contain_text("thick")
    user.type("plate.thickness", "25")
    expect(user("#result .verdict strong")).to_have_text("PASSES")
    user("#designs").click()
    expect(user("#recent tbody tr").first).to_contain_text("PASSES")


def test_size_gives_the_thinnest_plate_that_passes(user):
    user.start("Lifting lug")
    user("#size").click()
    user("#sizable").get_by_label("from").fill("10 mm")
    user("#sizable").get_by_label("to", exact=True).fill("12 mm")
    user("#start-size").click()
    expect(user("#sized")).to_contain_text("NOTHING PASSES")
    expect(user("#apply")).to_have_count(0)
    user("#sizable").get_by_label("to", exact=True).fill("25 mm")
    user("#start-size").click()
    user("#apply").click(timeout=180_000)
    expect(user("dialog")).to_have_count(0)
    user.wait()
    thickness = user.box("plate.thickness").input_value()
    assert thickness in ("15 mm", "18 mm", "20 mm", "25 mm") and check(user.save()).passed


def test_the_file_is_followed_and_nothing_is_lost(serve, visit, tmp_path):
    original = (EXAMPLES / "lifting-lug.toml").read_bytes().replace(b"\n", b"\r\n")
    (path := tmp_path / "mine.toml").write_bytes(original)
    user = visit(server := serve("mine.toml"))
    user.wait()

    # Emptied, saved and filled again, it differs in that value alone.
    for key, text in (("plate.width", "140"), ("plate.thickness", "25"), ("weld.throat", "8")):
        user.type(key, "")
        user.save()
        user.type(key, text)
    assert user.save().read_bytes() == original.replace(b'"130 mm"', b'"140 mm"')

    # A change outside joins an unsaved one, in both tabs.
    user.type("plate.height", "110")
    other = visit(server)
    path.write_bytes(path.read_bytes().replace(b'"8 t"', b'"7 t"') + b"# mine\r\n")
    for tab in (user, other):
        expect(tab.box("load.rated")).to_have_value("7 t")
        expect(tab.box("plate.height")).to_have_value("110 mm")
    expect(user("#notice")).to_contain_text("changed outside")
    assert user.save().read_bytes().endswith(b"# mine\r\n") and stored(path)["plate"]["height"] == "110 mm"

    # What an old tab has typed goes to its own design.
    user.box("plate.material").fill("S275")
    other.start("Lifting beam")
    expect(user("#path")).to_contain_text("lifting-beam")
    user.wait()
    expect(user.box("beam.material")).to_have_value("S355")

    other.box("name").fill("typed last")
    other.page.close()
    expect(user.box("name")).to_have_value("typed last")
    user.restart()
    expect(user.box("plate.material")).to_have_value("S275")
    expect(user("#notice")).to_contain_text("typed last")
    user("#designs").click()
    user("#recent button", has_text="typed last").click()
    expect(user.box("beam.section")).to_have_value("IPE 300")
