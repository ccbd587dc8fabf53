"""A server that a test starts for itself, and a user at a real browser."""

import http.client
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import cadquery as cq
import pytest
from playwright.sync_api import expect, sync_playwright

SLOW = 180_000  # ms
expect.set_options(timeout=30_000)


class Server:
    def __init__(self, folder, *arguments):
        self.folder, self.arguments = folder, arguments
        self.start()

    def start(self):
        command = [Path(sys.executable).with_name("liftwright"), "serve", *self.arguments, "--no-browser"]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True)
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

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def serve(tmp_path):
    servers = []

    def start(*arguments):
        servers.append(Server(tmp_path, *arguments))
        return servers[-1]

    yield start
    for server in servers:
        server.process.kill()


@pytest.fixture(scope="module")
def shared_server(tmp_path_factory):
    """For tests that only open designs of their own: loading the CAD kernel takes longer than most of them."""
    server = Server(tmp_path_factory.mktemp("page"))
    yield server
    server.kill()


class User:
    """One tab."""

    def __init__(self, page, server):
        self.page, self.server = page, server
        page.goto(server.address)

    def __call__(self, selector, **filters):
        return self.page.locator(selector, **filters)

    def box(self, key, axis="x"):
        return self(f'[id="key-{key}{["", " 1", " 2"]["xyz".index(axis)]}"]')

    def node(self, key):
        return self(f'[id="node-{key}"]')

    def error_at(self, key):
        return self(".field", has=self.box(key)).locator(".error")

    def wait(self):
        """Until every change has been answered, and its solids built."""
        self.page.wait_for_selector('main[aria-busy="false"]', timeout=SLOW)

    def open_nodes(self):
        while self.page.evaluate("""async () => {
            const closed = document.querySelectorAll('.title[aria-expanded="false"]');
            for (const title of closed) title.click();
            return closed.length;
        }"""):
            pass

    def type(self, key, text, axis="x"):
        self.box(key, axis).fill(text)
        self.box(key, axis).press("Enter")
        self.wait()

    def start(self, name):
        self("#designs, #welcome").first.wait_for()
        if self("#designs").count():
            self("#designs").click()
        self("#examples button", has_text=name).click()
        self.wait()
        self.dismiss()

    def dismiss(self):
        if self("#notice").count():
            self("#notice button").click()
            expect(self("#notice")).to_have_count(0)

    def uploading(self):
        return self.page.expect_response(lambda response: "upload?" in response.url, timeout=SLOW)

    def choose(self, path):
        with self.uploading():
            self.page.set_input_files("#open", path)

    def drop(self, path):
        """As from a file manager. Playwright drags only within a page."""
        self("#designs, #welcome").first.wait_for()
        devtools = self.page.context.new_cdp_session(self.page)
        dragged = {"x": 480, "y": 350, "data": {"items": [], "files": [str(path)], "dragOperationsMask": 1}}
        with self.uploading():
            for event in ("dragEnter", "dragOver", "drop"):
                devtools.send("Input.dispatchDragEvent", {"type": event} | dragged)

    def drop_new(self, path):
        self.drop(path)
        self.page.wait_for_selector('dialog, main[aria-busy="false"]', timeout=SLOW)
        if self("dialog").count():
            self("text=start afresh").click()
        expect(self(".source")).to_contain_text(path.name)
        self.wait()
        self.dismiss()

    def pick(self, *faces):
        self.page.wait_for_selector("#middle.ready")
        self("#faces").click()
        for face in faces:
            self("#picks .switch", has_text=face).click()
        self.page.keyboard.press("Escape")

    def give(self, table, kind, *faces):
        self.pick(*faces)
        self(f"#add-{table}").click()
        self.page.get_by_role("button", name=kind, exact=True).click()
        self.wait()

    def start_run(self):
        with self.page.expect_response("**/api/run?"):
            self("#run").click()

    def run(self):
        """The verdict's word."""
        self.start_run()
        self("#cancel").wait_for()
        self("#run").wait_for(timeout=SLOW)
        return self("#result .verdict strong").inner_text()

    def save(self):
        """The file."""
        self("#save").click()
        expect(self("#path")).not_to_contain_text("not saved")
        self.wait()
        return self.server.folder / self("#path").get_attribute("title")

    def download(self, what):
        self("#downloads").click()
        with self.page.expect_download(timeout=SLOW) as download:
            self(f"#get-{what}").click()
        return Path(download.value.path())

    def restart(self):
        """As after a power cut."""
        self.server.kill()
        self.server.start()
        self.page.goto(self.server.address)


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def visit(browser):
    """Opens a tab, in the narrowest window that the page is made for."""
    context, errors = browser.new_context(viewport={"width": 960, "height": 700}), []
    context.on("weberror", lambda error: errors.append(error.error))
    yield lambda server: User(context.new_page(), server)
    context.close()
    assert errors == []


@pytest.fixture
def user(visit, shared_server):
    shared_server.api("new", {"machine": "lifting-lug"})  # or a dropped part might revise the last test's
    return visit(shared_server)


@pytest.fixture
def write_post(tmp_path):
    """A square post of 20 mm, standing on a foot of the same section. Pulled with 72 kN, it has a mean stress of 180 MPa."""

    def write(name, height=60, order=("foot", "post")):
        solids = {
            "foot": cq.Workplane().rect(20, 20).extrude(-20),
            "post": cq.Workplane().rect(20, 20).extrude(height),
        }
        assembly = cq.Assembly()
        for solid in order:
            assembly.add(solids[solid], name=solid)
        assembly.export(str(tmp_path / name))
        return tmp_path / name

    return write
