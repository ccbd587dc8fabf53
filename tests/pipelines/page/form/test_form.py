"""Whatever a design file can say has a field, and what a field shows can be typed back."""

from pathlib import Path

import pytest
from liftwright.design.errors import DesignError
from liftwright.design.machines import EXAMPLES
from liftwright.design.reading.design_file import entries, parsed, read_file
from liftwright.pipelines.page.documents.data import loads, value_at
from liftwright.pipelines.page.documents.rewriting import rewritten
from liftwright.pipelines.page.form.edits import Editor
from liftwright.pipelines.page.form.fields import Context, Field
from liftwright.pipelines.page.form.own_part import arrange
from liftwright.pipelines.page.form.tree import place_problems, tree_of
from liftwright.pipelines.stages.loading import validate

FILES = [*sorted(EXAMPLES.glob("*.toml")), *sorted((Path(__file__).parents[2] / "machines/cases").glob("*.toml"))]


def tree(file):
    data = loads(file.text)
    root = tree_of(file.schema, context := Context(data, data, {}, {}, {}))
    if not file.schema.is_built_in:
        arrange(root, context, None)
    return root


def fields(file):
    return [each for each in tree(file).everything() if isinstance(each, Field)]


def edited(file, change):
    data = loads(file.text)
    change(editor := Editor(file.schema, data, data))
    return parsed(file.label, file.path, rewritten(file.text, editor.data))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_value_has_a_field_and_means_the_same_when_typed_again(path):
    file = read_file(path)
    shown = fields(file)
    ids = [field.id for field in shown]
    assert len(set(ids)) == len(ids)
    left = {key for key, value in entries(file.data) if value != []} - {"machine", "part.script", *ids}
    assert {key for key in left if key.removesuffix(".name") not in ids} == set()

    def type_again(editor):
        for field in (each for each in shown if each.op == "set" and value_at(editor.data, each.path) is not None):
            for box, text in enumerate(field.texts):
                editor.set(field.path, text, box)

    assert validate(edited(file, type_again), {}).spec.model_dump(warnings=False) == validate(file, {}).spec.model_dump(
        warnings=False
    )


def test_a_weld_and_its_fatigue_are_set_without_a_quote_or_a_bracket():
    def change(editor):
        weld, cycle = editor.add(("welds",)), editor.add(("fatigue",))
        editor.set((*weld, "solids"), "fork", 0)
        editor.set((*weld, "solids"), "eye", 1)
        editor.set((*weld, "throat"), "5")
        editor.set((*weld, "leg"), "1/4 in")
        editor.set((*weld, "sides"), "+y; 0, 0, 2")
        block = editor.add((*cycle, "spectrum"))
        editor.set((*block, "share"), "0,5")
        editor.set((*block, "cycles"), "1e6")
        editor.set(("cases", 0, "name"), "12")
        editor.set((*editor.add(("sections",)), "normal"), "1, 0, 0")
        editor.set((*editor.attach(("cases", 0, "supports"), "held", "root"), "along"), "x, y")

    spec = validate(edited(read_file("clevis"), change), {}).spec
    (weld,), (cycle,), (support,) = spec.welds, spec.fatigue, spec.cases[0].supports
    assert (weld.solids, weld.throat, weld.leg, weld.sides) == (["fork", "eye"], None, 6.35, [(0, 1, 0), (0, 0, 1)])
    assert (cycle.between, cycle.blocks) == (["none", "12"], ((0.5, 1e6),))
    assert (support.kind, support.along, spec.sections["section-1"].normal) == (
        "held",
        [(1, 0, 0), (0, 1, 0)],
        (1, 0, 0),
    )


def test_a_new_name_reaches_whatever_refers_to_the_old():
    def change(editor):
        editor.rename(("faces", "eye"), "the hole")
        editor.rename(("sections", "net"), "cut")

    case = validate(edited(read_file("part"), change), {}).spec.cases[0]
    assert (case.loads[0].face, case.expect[0].of) == ("the hole", "sections.cut.membrane")
    hook = edited(read_file("hook-block"), lambda editor: editor.rename(("materials", "S355 as published"), "mine"))
    assert validate(hook, {}).spec.side_plate.material.yield_strength == 355
    with pytest.raises(DesignError, match="in use"):
        edited(read_file("part"), lambda editor: editor.rename(("faces", "eye"), "base"))
    with pytest.raises(DesignError, match="in use"):  # every S235 would get its strength
        edited(hook, lambda editor: editor.rename(("materials", "mine"), "S235"))


def test_errors_stand_at_their_fields_without_advice_about_the_file():
    text = read_file("lifting-lug").text.replace('"25 mm"', "25").replace('hole = "44 mm"', "hoel = 1")
    root = tree(file := parsed("a.toml", Path("a.toml"), text.replace('"S355"', '"cheese"')))
    with pytest.raises(DesignError) as refused:
        validate(file, {})
    placed = place_problems(root, refused.value.problems, ["plate"])
    assert {each["id"] for each in placed} == {"plate.thickness", "plate.hole", "plate.hoel", "plate.material"}
    assert not [each for each in placed if any(sign in each["text"] for sign in ("quotes", "`", "_", "table"))]


def test_a_choice_is_shown_as_it_is_listed(tmp_path):
    text = read_file("lifting-lug").text.replace('"round"', '" ROUND"')
    (tmp_path / "lug.toml").write_text(f"```toml\n{text}```\n", encoding="utf-8")
    file = read_file(tmp_path / "lug.toml")
    (field,) = (field for field in fields(file) if field.id == "plate.end")
    assert (file.data["plate"]["end"], field.texts) == (" ROUND", ["round"])
    assert [choice[0] for choice in field.choices] == ["", "round", "straight"]  # the first leaves the key out


def test_a_lug_and_a_beam_take_what_riggers_add():
    ids = {field.id for field in fields(read_file("lifting-lug"))}
    assert {"shackle.wll", "pin.inside_width", "base.section", "lift.site"} <= ids and "pin.jaw_width" not in ids

    def add_pairs(editor):
        editor.set((*editor.add(("pairs",)), "span"), "2 m")
        editor.set((*(second := editor.add(("pairs",))), "span"), "1 m")
        editor.set((*second, "rated"), "7 t")

    beam = edited(read_file("lifting-beam"), add_pairs)
    assert [pair.span for pair in validate(beam, {}).spec.pairs] == [2000, 1000]
    shown = {field.id: field.texts for field in fields(beam)}
    assert (shown["pairs.0.span"], shown["pairs.1.rated"]) == (["2 m"], ["7 t"])


def test_an_input_or_a_case_is_renamed_wherever_it_is_used():
    def change(editor):
        for old, new in (("x", "place"), ("span", "L"), ("beam", "rail")):
            editor.rename(("inputs", old), new)
        editor.set(("cases", 1, "name"), "trolley")

    before, after = validate(file := read_file("monorail"), {}).spec, validate(edited(file, change), {}).spec
    assert after.cases[1].travel == {"place": "= stop..L - stop"} and after.cases[1].loads == before.cases[1].loads
    assert after.part == before.part and after.combinations[0].factors == {"dead": 1.35, "trolley": 1.725}


def test_formulas_combinations_limits_and_legs_are_added_without_a_quote_or_a_bracket():
    def change(editor):
        editor.set(editor.rename(editor.add(("inputs",)), "EA"), "5 MN")
        formula, limit = editor.add(("formulas",)), editor.add(("cases", 0, "limits"))
        for steps, text in {
            (*formula, "formula"): "ratio = depth / thickness",
            (*formula, "unit"): "1",
            (*formula, "at_most"): "8",
            (*limit, "at_most"): "= opening / 100",
            ("cases", 0, "supports", 0, "stiffness"): "= EA",
            (*editor.add(("combinations",)), "factors", "lift"): "1.25",
        }.items():
            editor.set(steps, text)

    spec = validate(edited(read_file("c-hook"), change), {}).spec
    assert spec.combinations[0].factors == {"lift": 1.25} and spec.cases[0].supports[0].stiffness[0] == 5e6
    assert spec.formulas[-1].at_most == 8 and spec.cases[0].limits[-1].at_most == "= opening / 100"
