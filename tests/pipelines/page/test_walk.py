"""A seeded random walk of edits, drops, reloads and restarts. `LIFTWRIGHT_WALKS=20` takes more and longer ones."""

import json
import os
import random
import re
import tomllib

import pytest
from liftwright.design.reading.design_file import entries
from liftwright.pipelines import run
from playwright.sync_api import expect

WALKS = int(os.environ.get("LIFTWRIGHT_WALKS", 0))
DESIGN = """# a post in tension
machine = "part"

[part]
step = "post.step"
material = "S355"  # of both
required_safety = 1.5

[part.materials]
2 = "S275"

[faces]
base = { select = "<Z" }
top = { near = [0, 0, "60 mm"] }

[[cases]]
name = "pull"
supports = [{ face = "base", kind = "fixed" }]
loads = [{ face = "top", kind = "force", force = [0, 0, "50 kN"] }]  # the test load
"""
# What may be typed in each box, by its label. An empty or wrong value is corrected in the end.
TYPED = {
    "Required safety factor": ["1.2", "2.0", "1.5", "", "much"],
    "Material": ["S235", "S460N", "S355", "cheese"],
    "Material of post": ["S235", "S275", "S690Q", ""],
    "Material of foot": ["S235", "S420N", ""],
    "Force z": ["30 kN", "72 kN", "5 t"],
    "Title": ['a "post" # 1', "Závěs", ""],
}


class Walk:
    """Knows by itself what each box must show, and what undo must bring back."""

    def __init__(self, user, write_post, seed):
        self.user, self.write_post, self.random = user, write_post, random.Random(seed)
        self.path, self.height = user.server.folder / "mine.toml", 60
        self.wanted = dict(zip(TYPED, ("1.5", "S355", "S275", "", "50 kN", ""), strict=True)) | {"probes": 0}
        self.past = []

    def box(self, label):
        return self.user.page.get_by_label(label, exact=True)

    def change(self, **changes):
        if (wanted := self.wanted | changes) != self.wanted:
            self.past.append(self.wanted)
        self.wanted = wanted

    def fill(self):
        label = self.random.choice(list(TYPED))
        self.box(label).fill(text := self.random.choice(TYPED[label]))
        self.change(**{label: text})
        return self.box(label)

    def type(self):
        self.fill().press(self.random.choice(["Enter", "Tab"]))

    def reload_while_typing(self):
        self.fill()
        self.user.page.reload()

    def add_probe(self):
        self.box("Add a probe").dblclick()
        self.change(probes=self.wanted["probes"] + 1)

    def remove_probe(self):
        if self.wanted["probes"]:
            self.user.page.get_by_label("Remove probe-").first.dblclick()
            self.change(probes=self.wanted["probes"] - 1)

    def undo(self):
        if self.past:
            self.user("#undo").click()
            self.wanted = self.past.pop()

    def save(self):
        self.user.save()

    def edit_outside(self):
        self.user.save()
        text, mark = self.path.read_text(encoding="utf-8"), f"{self.random.randint(20, 90)} kN"
        self.path.write_text(text.replace(json.dumps(self.wanted["Force z"]), f'"{mark}"'), encoding="utf-8")
        self.change(**{"Force z": mark})

    def drop_revision(self):
        self.height += 5
        order = self.random.sample(["foot", "post"], 2)
        self.user.drop(self.write_post(f"post-{self.height}.step", self.height, order))
        expect(self.user(".source")).to_contain_text(f"post-{self.height}.step")
        self.past.append(self.wanted)

    def drop_broken(self):
        (broken := self.path.with_name("broken.step")).write_text("ISO-10303-21;")
        self.user.drop(broken)
        self.user("#message button").click()

    def visit_another_design(self):
        self.user.start("Lifting lug")
        self.user("#designs").click()
        self.user("#recent tr", has_text="mine.toml").locator(".link").click()
        expect(self.user("#path")).to_contain_text("mine.toml")

    def restart(self):
        self.user.restart()
        self.past = []

    def look(self):
        self.user.wait()
        self.user.page.wait_for_selector("#middle.ready")
        self.user.open_nodes()
        for label in TYPED:
            expect(self.box(label)).to_have_value(self.wanted[label])
        expect(self.user.page.get_by_label("Remove probe-")).to_have_count(self.wanted["probes"])
        self.user.dismiss()

    def go(self, rounds):
        steps = [self.type] * 5 + [self.undo, self.add_probe] * 2
        steps += [self.reload_while_typing, self.remove_probe, self.save, self.edit_outside, self.drop_revision]
        steps = [*steps, self.drop_broken, self.visit_another_design, self.restart] * rounds
        self.look()
        for step in self.random.sample(steps, len(steps)):
            print(step.__name__, self.wanted)
            step()
            self.look()
        for label in ("Required safety factor", "Material"):
            if self.wanted[label] not in TYPED[label][:3]:
                self.box(label).fill(TYPED[label][0])
                self.box(label).press("Enter")
                self.change(**{label: TYPED[label][0]})
        self.look()


@pytest.mark.long
@pytest.mark.parametrize("seed", range(WALKS or 1))
def test_the_screen_the_file_and_the_run_agree(seed, serve, visit, write_post, tmp_path):
    write_post("post.step")
    (tmp_path / "mine.toml").write_text(DESIGN, encoding="utf-8")
    user = visit(serve("mine.toml"))
    (walk := Walk(user, write_post, seed)).go(rounds=3 if WALKS else 1)
    word, text = user.run(), user.save().read_text(encoding="utf-8")

    boxes = user.page.evaluate("[...document.querySelectorAll('#tree .value')].map((box) => [box.id, box.value])")
    screen = {
        box.removeprefix("key-"): re.sub(r"^0 \w+$", "0", value)
        for box, value in boxes
        if value and not box.endswith(" name")
    }
    in_file = {}
    for key, value in entries(tomllib.loads(text, parse_float=str)):
        if key.endswith(".near"):
            value = ", ".join(map(str, value))
        for k, component in enumerate(value if isinstance(value, list) else [value]):
            in_file[key + f" {k}" * bool(k)] = str(component)
    assert screen == {key: value for key, value in in_file.items() if key not in ("machine", "part.step")}
    assert all(comment in text for comment in ("# a post in tension", "# of both", "# the test load"))

    (folder,) = (tmp_path / "results/page/results").glob("mine-*")
    assert (folder / "design.toml").read_text(encoding="utf-8") == text
    shown, again = json.loads((folder / "result.json").read_bytes()), run(walk.path, out=tmp_path / "again")
    assert shown["checks"] == again.to_dict()["checks"] and (word == "PASSES") == again.passed
    for solid, result in shown["cases"]["part/pull"]["solids"].items():
        assert result["material"] == (walk.wanted[f"Material of {solid}"] or walk.wanted["Material"])
