"""The page, in a real browser and over HTTP, on a server that each test starts for itself."""

import http.client
import io
import json
import os
import signal
import subprocess
import time
import zipfile
from contextlib import ExitStack
from urllib.parse import urlsplit

import cadquery as cq
import psutil
import pytest
from liftwright.design.machines import EXAMPLES
from liftwright.pipelines import check
from playwright.sync_api import expect, sync_playwright

SLOW = 120_000  # ms


class Server:
    def __init__(self, cli, *arguments):
        command = [cli.path, "serve", *arguments, "--no-browser"]
        self.process = subprocess.Popen(command, cwd=cli.folder, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        self.port, self.token = urlsplit(self.address).port, self.address.partition("token=")[2]

    def request(self, path, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=100)
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read()

    def api(self, name, body=None):
        content = body if body is None or isinstance(body, bytes) else json.dumps(body)
        return json.loads(self.request(f"/{self.token}/api/{name}", content)[1])

    def stop(self):
        if os.name == "nt":
            pytest.skip("Windows cannot send Ctrl-C to one process")
        self.process.send_signal(signal.SIGINT)
        return self.process.communicate(timeout=20)[0]


@pytest.fixture
def serve(cli):
    with ExitStack() as cleanup:

        def start(*arguments):
            server = Server(cli, *arguments)
            cleanup.callback(server.process.kill)
            return server

        yield start


@pytest.fixture
def page(program):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=["--enable-unsafe-swiftshader"])
        page, errors = browser.new_page(viewport={"width": 1280, "height": 800}), []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert errors == []


def key(page, name):
    return page.locator(f'[id="key-{name}"]')


def test_a_side_plate_is_thinned_until_it_fails(serve, page, cli):
    (cli.folder / "mine.toml").write_text((EXAMPLES / "hook-block.toml").read_text(encoding="utf-8"), encoding="utf-8")
    page.goto(serve("mine.toml").address)
    expect(page.locator("#hand .verdict strong")).to_have_text("PASSES")
    page.locator('[id="slide-side_plate.thickness"]').fill("14")
    expect(page.locator('#hand [data-check="side_plate.pressure"]')).to_have_class("check fail")
    key(page, "side_plate.width").fill("<b>wide</b>")
    key(page, "side_plate.width").press("Enter")
    expect(page.locator(".field .error:not(:empty)")).to_contain_text("<b>wide</b>")
    key(page, "side_plate.width").fill("240 mm")
    key(page, "side_plate.width").press("Enter")
    expect(page.locator("#hand .verdict strong")).to_have_text("FAILS")
    page.reload()
    expect(key(page, "side_plate.thickness")).to_have_value("14 mm")
    page.click("#save")
    expect(page.locator("#path")).to_contain_text("mine.toml")
    expect(page.locator("#path")).not_to_contain_text("not saved")
    assert "# assumed: axle to trunnion" in (cli.folder / "mine.toml").read_text(encoding="utf-8")
    assert not check(cli.folder / "mine.toml").checks["side_plate.pressure"].passed


def click_face(page, wanted, kind):
    """Tries spots of the view until the picked face is of that kind."""
    box = page.locator("#solids").bounding_box()
    for x, y in wanted:
        page.mouse.click(box["x"] + x * box["width"], box["y"] + y * box["height"])
        if kind in page.inner_text("#face"):
            return
    pytest.fail(f"no {kind} was found")


@pytest.mark.long
def test_a_lug_loaded_by_clicks_gives_the_same_peak_on_the_command_line(serve, page, cli):
    lug = cq.Workplane("XZ").rect(100, 160).center(0, -30).circle(20).extrude(20)
    cq.exporters.export(lug, str(cli.folder / "lug <1>.step"))
    page.goto(serve().address)
    page.set_input_files("#open", cli.folder / "lug <1>.step")
    expect(page.locator("#own")).to_be_visible()
    expect(page.locator("#solids")).not_to_have_class("busy", timeout=SLOW)
    click_face(page, [(x / 100, 0.66) for x in range(38, 56)], "cylinder")
    page.select_option("#kind", "force")
    page.get_by_label("force z").fill("-30 kN")
    page.click("#add")
    expect(page.locator("#notes")).to_contain_text("Use a `bearing` load", timeout=SLOW)
    expect(page.locator("#notes")).to_contain_text("balance")
    page.get_by_label("Remove force on cylinder-1").click()
    page.select_option("#kind", "bearing load (a pin in a hole)")
    page.get_by_label("force z").fill("-30 kN")
    page.click("#add")
    click_face(page, [(0.5, y / 200) for y in range(4, 60)], "plane")
    page.select_option("#kind", "fixed support")
    page.click("#add")
    expect(page.locator("#actions li")).to_have_count(2)
    page.check("#nonlinear")
    page.click("#run")
    expect(page.locator("#result .verdict strong")).to_have_text("PASSES", timeout=SLOW)
    page.click("#tabs >> text=part/load")
    page.locator(".view.ready canvas").click(position={"x": 280, "y": 150})
    expect(page.locator(".view output")).to_contain_text("von Mises")
    page.click("#save")
    expect(page.locator("#path")).not_to_contain_text("not saved")
    stored = json.loads((cli.folder / "results/page/result/result.json").read_text())["cases"]["part/load"]
    again = cli.json("run", "results/page/lug-1.toml", "--no-cache")["cases"]["part/load"]
    assert again["peak"]["von_mises"] == pytest.approx(stored["peak"]["von_mises"], rel=0.01)
    assert again["reactions"]["plane-1"][2] == pytest.approx(30e3, rel=1e-4) and again["analysis"] == "nonlinear"
    expect(key(page, "faces.plane-1.select")).to_have_value(">Z")
    key(page, "part.required_safety").fill("2")
    key(page, "part.required_safety").press("Enter")
    expect(page.locator(".older")).to_be_visible()


def test_only_its_own_page_with_the_token_is_answered(serve):
    server = serve("hook-block")
    state = f"/{server.token}/api/state"
    assert server.request(f"/?token={server.token}")[0] == server.request(state)[0] == 200
    refused = [
        server.request("/"),
        server.request("/?token=wrong"),
        server.request("/api/state"),
        server.request("/wrong/page/main.js"),
        server.request(state, Origin="http://example.invalid"),
        server.request(state, Host=f"example.invalid:{server.port}"),
        server.request(f"/{server.token}/api/save", "{}", Origin="null"),
    ]
    assert {status for status, _ in refused} == {403}
    assert {connection.laddr.ip for connection in psutil.Process(server.process.pid).net_connections()} == {"127.0.0.1"}


def test_no_script_and_no_other_file_comes_in_through_the_page(serve, cli):
    (cli.folder / "other.py").write_text("open('ran', 'w')")
    (cli.folder / "other.step").write_text("")
    server = serve("part")
    for name, text in (("script", "never runs a script"), ("step", "was not given this file")):
        path = (cli.folder / f"other.{'py' if name == 'script' else name}").as_posix()
        assert text in server.api("edit", {"set": {f"part.{name}": path}})["error"]
        assert (
            text in server.api("upload?name=a.toml", f'machine = "part"\n[part]\n{name} = "{path}"'.encode())["error"]
        )
    server.api("upload?name=..%2F..%2Fup.step", b"no STEP")
    assert "error" in server.api("scene")
    assert (cli.folder / "results/page/up.step").exists() and not (cli.folder / "ran").exists()


@pytest.mark.long
def test_it_outlives_its_workers_and_leaves_none(serve, cli):
    server = serve("lifting-lug")
    assert len(server.api("scene")["bodies"]) == 2
    (worker,) = psutil.Process(server.process.pid).children()
    worker.kill()
    time.sleep(0.2)
    content = server.request(f"/{server.token}/api/download?what=drawings")[1]
    assert "drawings/lug.dxf" in zipfile.ZipFile(io.BytesIO(content)).namelist()
    server.api("edit", {"set": {"load.rated": "7 t"}})
    server.api("run", {})
    assert server.api("cancel", {})["error"] == "cancelled"
    server.api("run", {})
    while "building" not in server.api("progress")["progress"]:
        time.sleep(0.1)
    workers = psutil.Process(server.process.pid).children(recursive=True)
    assert "unsaved" in server.stop() and len(workers) > 2
    assert [process for process in psutil.wait_procs(workers, 10)[1] if process.status() != psutil.STATUS_ZOMBIE] == []
    assert 'rated = "7 t"' in (cli.folder / "results/page/lifting-lug.unsaved.toml").read_text(encoding="utf-8")


def test_a_result_shows_in_a_notebook_with_its_name_as_text():
    shown = check("scissor-lift", set={"name": "<i>mine</i>"})._repr_html_()
    assert "FAILS: &lt;i&gt;mine" in shown and "<td>pins.shear</td>" in shown
