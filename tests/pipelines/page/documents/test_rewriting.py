"""A design file keeps its user's layout, whatever is changed in it."""

import copy
import random
import re
from pathlib import Path

import pytest
from liftwright.design.machines import EXAMPLES
from liftwright.pipelines.page.documents.data import Number, is_same, loads, merged
from liftwright.pipelines.page.documents.disk import Layout
from liftwright.pipelines.page.documents.rewriting import rewritten

ODD = '''# top
machine = "part"
"a = b" = 1e3 # quoted
part.material = "S355"   # dotted
part.required_safety = 1.50

[[cases]] # first
name = """two
lines"""
loads = [
  { kind = "force" }, # wind
  # between
  { kind = "mass" },  # snow
]
[faces.a]
select = "#Z"
[[cases]]
name = 'b'
[[cases.supports]]
face = "a"
[faces.b.within]
size = [1, 2, 3]'''
TEXTS = {path.stem: path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob("*.toml"))} | {"odd": ODD}


def holders(data):
    yield data
    for value in data.values() if isinstance(data, dict) else data:
        if isinstance(value, dict | list):
            yield from holders(value)


def change_at_random(data, chance):
    holder = chance.choice(list(holders(data)))
    value = chance.choice(['x "y" # z', 3, Number("2.50"), True, [0, "1 mm"], {"a.b": "é"}, [{"k": 1}, {}]])
    places = list(holder) if isinstance(holder, dict) else range(len(holder))
    if places and chance.random() < 0.4:
        del holder[chance.choice(places)]
    elif places and chance.random() < 0.5:
        holder[chance.choice(places)] = value
    elif isinstance(holder, dict):
        holder[chance.choice(["new", "thickness", "cheeks", "base_width"])] = value
    else:
        holder.insert(chance.randint(0, len(holder)), copy.deepcopy(chance.choice(holder or [value])))


@pytest.mark.parametrize("name", TEXTS)
def test_any_data_is_written_and_no_line_of_comment_is_lost(name):
    chance, layout = random.Random(name), TEXTS[name]
    prose = [line for line in layout.splitlines() if re.fullmatch(r"#[^=\[]*", line)]
    for _ in range(25):
        data = loads(layout)
        for _ in range(chance.randint(1, 5)):
            change_at_random(data, chance)
        text = rewritten(layout, data)
        assert is_same(loads(text), data) and all(line in text for line in prose)


def changed(layout, change):
    change(data := loads(layout))
    return rewritten(layout, data)


def test_a_key_that_is_left_out_and_given_again_returns_to_its_line():
    without = changed(TEXTS["lifting-lug"], lambda data: data["plate"].pop("width"))
    assert '# width = "130 mm"               # across the hole' in without
    assert changed(without, lambda data: data["plate"].update(width="130 mm")) == TEXTS["lifting-lug"]
    cheeks = changed(TEXTS["lifting-lug"], lambda data: data.update(cheeks={"throat": "4 mm"}))
    assert cheeks == TEXTS["lifting-lug"].replace("# [cheeks]", "[cheeks]").replace('# throat = "5', 'throat = "4')


def test_the_entries_of_a_list_keep_their_own_comments():
    def change(data):
        del data["cases"][0]["loads"][0]
        data["cases"][0]["loads"][0]["face"] = "a"

    assert re.search(r'\{ kind = "mass", face = "a" \},\s*# snow', changed(ODD, change))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_bytes_differ_in_the_value_alone(encoding):
    text = 'machine = "part"\r\nname = "a"\u00a0# Träger\n[part]\rgap = "1 mm"\r\n# end'
    layout = Layout.of(text.encode(encoding), Path("a.toml"))
    content = layout.encoded(changed(layout.text, lambda data: data["part"].update(gap="2 mm")))
    assert content == text.replace("1 mm", "2 mm").encode(encoding)


def test_changes_are_merged_unless_both_sides_made_one_or_a_list_has_shifted():
    def case(name, modes=0):
        return {"name": name, "modes": modes}

    base, clashes = {"a": 1, "b": 1, "c": 1, "cases": [case("x"), case("y")]}, []
    ours = {"a": 2, "b": 2, "cases": [case("x", 3), case("y")]}
    theirs = {"a": 1, "b": 3, "c": 1, "d": 4, "cases": [case("y"), case("x")]}
    assert merged(base, ours, theirs, clashes) == {"a": 2, "b": 3, "d": 4, "cases": theirs["cases"]}
    assert clashes == [("b",), ("cases",)]
