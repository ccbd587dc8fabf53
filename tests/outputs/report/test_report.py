import json
import re
from xml.etree import ElementTree

import pytest
from liftwright.analysis.hand.sheet import Quantity, Value
from liftwright.design.published import published_machines
from liftwright.outputs.report.formulas import MATHML, typeset
from liftwright.pipelines import check, run
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

NAME = "<script>alert(1)</script> #panic() $x$"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def first_number(text):
    return float(re.search(r"-?\d[\d.]*(e-?\d+)?", text.replace("−", "-"))[0])


def pdf_text(folder):
    return [page.extract_text() for page in PdfReader(folder / "report.pdf").pages]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return run("hook-block", set={"name": NAME}, pdf=True, out=tmp_path_factory.mktemp("report")).folder


@pytest.mark.long
def test_the_report_in_a_browser_without_a_network(folder, program):
    result, troubles = json.loads((folder / "result.json").read_text()), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program("chromium"), args=[*QUIET, "--enable-unsafe-swiftshader"]
        )
        page = browser.new_context(offline=True).new_page()
        page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or troubles.append(request.url))
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.goto((folder / "report.html").as_uri())
        page.locator(".view.ready").nth(len(result["cases"]) - 1).wait_for(timeout=90_000)
        assert page.inner_text("h1") == page.title() == NAME
        for key, entry in result["checks"].items():
            shown = page.locator(f'[data-check="{key}"] .number').all_inner_texts()
            assert [*map(first_number, shown[:2])] == pytest.approx([entry["demand"], entry["capacity"]], rel=5e-4)
            assert first_number(shown[2]) == round(entry["utilisation"], 2)
        for key, entry in result["values"].items():
            assert first_number(page.locator(f'[data-value="{key}"] mn').last.text_content()) == pytest.approx(
                entry["value"], rel=5e-4
            )

        view = page.locator(".view").nth(list(result["cases"]).index("side_plate/design-load"))
        canvas = view.locator("canvas")

        def picture():
            page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
            return canvas.evaluate("(canvas) => canvas.toDataURL()")

        pictures = [picture()]
        assert len(pictures[0]) > 20_000  # a blank one packs smaller
        canvas.drag_to(canvas, source_position={"x": 300, "y": 200}, target_position={"x": 420, "y": 260})
        pictures.append(picture())
        for act in (
            lambda: page.mouse.wheel(0, -300),
            lambda: view.locator("select").select_option("stress_zz"),
            lambda: view.locator("[type=range]").fill("80"),
        ):
            act()
            pictures.append(picture())
        assert len(set(pictures)) == len(pictures)
        view.locator("[type=range]").fill("0")
        view.locator("select").select_option("von_mises")
        view.locator(".to-peak").click()
        picture()
        canvas.hover()
        peak = result["cases"]["side_plate/design-load"]["peak"]["von_mises"]
        assert first_number(view.locator("output").inner_text()) == pytest.approx(peak, rel=0.01)
    assert troubles == []
    assert (folder / "report.html").stat().st_size < 10e6


@pytest.mark.long
def test_the_pdf_keeps_the_name_as_text_and_numbers_its_pages(folder):
    pages = pdf_text(folder)
    assert all(NAME in page and f"Page {k} of {len(pages)}" in page for k, page in enumerate(pages, 1))
    assert "Checked by" in pages[0] and "143.6 MPa" in "".join(pages)


@pytest.mark.parametrize("machine", published_machines())
def test_check_reports_every_hand_value(machine, tmp_path):
    result = check(machine, pdf=True, out=tmp_path)
    html, pdf = (tmp_path / "report.html").read_text(encoding="utf-8"), "".join(pdf_text(tmp_path))
    assert all(f'data-value="{key}"' in html and key in pdf for key in result.values)
    assert "Beside the publication" in html and "<canvas" not in html


def test_a_changed_example_is_not_set_beside_the_publication(tmp_path):
    check("hook-block", set={"load.rated": "15 t"}, report=True, out=tmp_path)
    assert "Beside the publication" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_brackets_follow_the_formula_s_meaning():
    inputs = {"a": Quantity(-2, "mm"), "b": Quantity(3, "mm"), "c": Quantity(4, "1")}
    lines = typeset(Value(-4, "mm^2", "", "x = (a + b) * c - (b - a)**2 + b**c", inputs, ""), MATHML)
    texts = ["".join(ElementTree.fromstring(f"<math>{line}</math>").itertext()) for line in lines]
    assert texts == ["x=(a+b)⋅c−(b−a)2+bc", "=(−2mm+3mm)⋅4−(3mm−(−2mm))2+(3mm)4=−4mm²"]
