"""The page's server, over HTTP."""

import io
import time
import tomllib
import zipfile

import psutil
import pytest
from liftwright.design.machines import EXAMPLES
from liftwright.pipelines import check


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
    server.api("upload?name=..%2F..%2Fup.toml", b'machine = "hook-block"')
    assert (cli.folder / "results/page/up.unsaved.toml").exists() and not (cli.folder / "ran").exists()


def test_an_edit_is_refused_if_what_it_names_has_changed_since_it_was_seen(serve):
    server = serve("lifting-lug")

    def edit(tab, revision, op, path, **rest):
        return server.api("edit", {"tab": tab, "revision": revision, "op": op, "path": path, **rest})

    seen, width, spectrum = server.api("state")["design"]["revision"], ["plate", "width"], ["duty", "spectrum"]
    assert "error" not in edit("a", seen, "set", width, text="140")
    assert "error" not in edit("a", seen, "set", width, text="150")
    assert "changed meanwhile" in edit("b", seen, "set", width, text="160")["error"]
    assert "error" not in edit("b", seen, "set", ["plate", "height"], text="110")
    now = edit("a", seen, "add", spectrum)["design"]["revision"]
    assert "changed meanwhile" in edit("a", seen, "add", spectrum)["error"]
    now = edit("a", now, "add", spectrum)["design"]["revision"]
    assert "error" not in edit("a", now, "remove", [*spectrum, 0])
    assert "changed meanwhile" in edit("a", now, "remove", [*spectrum, 0])["error"]
    draft = tomllib.loads((server.folder / "results/page/lifting-lug.unsaved.toml").read_text(encoding="utf-8"))
    assert (draft["plate"]["width"], draft["plate"]["height"], draft["duty"]["spectrum"]) == ("150 mm", "110 mm", [{}])


@pytest.mark.long
def test_it_outlives_its_workers_and_leaves_none(serve, cli):
    server = serve("lifting-lug")
    while server.api("state")["design"]["isBusy"]:
        time.sleep(0.1)
    assert len(server.api("scene")["bodies"]) == 2
    (worker,) = psutil.Process(server.process.pid).children()
    worker.kill()
    time.sleep(0.2)
    content = server.request(f"/{server.token}/api/download?what=drawings")[1]
    assert "drawings/lug.dxf" in zipfile.ZipFile(io.BytesIO(content)).namelist()
    server.api("edit", {"set": {"load.rated": "7 t"}})
    server.api("run", {})
    assert server.api("cancel", {})["run"]["error"] == "cancelled"
    server.api("run", {})
    while "Building" not in server.api("state")["run"]["progress"]:
        time.sleep(0.1)
    workers = psutil.Process(server.process.pid).children(recursive=True)
    assert "unsaved" in server.stop() and len(workers) > 2
    assert [process for process in psutil.wait_procs(workers, 10)[1] if process.status() != psutil.STATUS_ZOMBIE] == []
    assert 'rated = "7 t"' in (cli.folder / "results/page/lifting-lug.unsaved.toml").read_text(encoding="utf-8")


ARM = """import cadquery as cq
def build(length=120, rib=False):
    assert length > 100, "too short"
    holes = [(length - 20, 0), (length - 50, 0)]
    arm = cq.Workplane().moveTo(length / 2, 0).rect(length, 30).pushPoints(holes).circle(5).extrude(10 + 5 * rib)
    return arm
"""


@pytest.mark.long
def test_a_scripts_faces_follow_its_parameters_and_a_switch_takes_no_word(serve, tmp_path):
    (tmp_path / "arm.py").write_text(ARM)
    (tmp_path / "arm.toml").write_text(
        'machine = "part"\n[part]\nscript = "arm.py"\n[faces]\nouter = { near = ["104.9 mm", 0, "5 mm"] }\n'
    )
    server = serve("arm.toml")

    def outer_hole_after(name, text):
        server.api("edit", {"op": "set", "path": ["part", "parameters", name], "text": text, "tab": text})
        while (design := server.api("state")["design"])["isBusy"]:
            time.sleep(0.05)
        (faces,) = (node for node in design["tree"]["children"] if node["id"] == "faces")
        return faces["children"][0]["summary"] or " ".join(problem["text"] for problem in design["problems"])

    assert "(125, 0, 5)" in outer_hole_after("length", "145")
    assert "too short" in outer_hole_after("length", "50")
    assert "(160, 0, 5)" in outer_hole_after("length", "180")
    assert "(160, 0, 5)" in outer_hole_after("rib", "False")
    assert "true or false" in outer_hole_after("rib", "no")
    assert "(160, 0, 7.5)" in outer_hole_after("rib", "true")


def test_one_undo_brings_back_only_what_a_change_outside_has_overruled(serve, tmp_path):
    (path := tmp_path / "mine.toml").write_bytes((EXAMPLES / "lifting-lug.toml").read_bytes())
    server = serve("mine.toml")
    server.api("edit", {"set": {"load.rated": "4 t"}})
    path.write_bytes(path.read_bytes().replace(b'"8 t"', b'"6 t"').replace(b"50000", b"80000"))
    assert "load.rated" in server.api("state")["design"]["notice"]
    assert b'"4 t"' in (tmp_path / "results/page/mine.overwritten.toml").read_bytes()
    server.api("history", {"way": "undo"})
    server.api("save", {})
    saved = tomllib.loads(path.read_text(encoding="utf-8"))
    assert (saved["load"]["rated"], saved["duty"]["cycles"]) == ("4 t", 80000)


def test_a_design_that_was_only_looked_at_can_be_gone_back_to(serve, tmp_path):
    (tmp_path / "mine.toml").write_bytes((EXAMPLES / "lifting-lug.toml").read_bytes())
    server = serve("mine.toml")
    server.api("new", {"machine": "hook-block"})
    assert [design["path"] for design in server.api("recent")] == ["mine.toml"]


def test_a_result_shows_in_a_notebook_with_its_name_as_text():
    shown = check("scissor-lift", set={"name": "<i>mine</i>"})._repr_html_()
    assert "FAILS: &lt;i&gt;mine" in shown and "<td>pins.shear</td>" in shown
