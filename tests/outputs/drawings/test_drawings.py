import csv
import math
from dataclasses import replace
from functools import cache
from itertools import combinations
from xml.etree import ElementTree

import cadquery as cq
import ezdxf
import numpy as np
import pytest
from ezdxf.path import make_path
from liftwright.design.machines import example_names
from liftwright.design.reading.design_file import entries
from liftwright.design.schema import Project
from liftwright.geometry.drafting.notes import Notes, load_limit, notes_of
from liftwright.geometry.model import STEEL, Model, Seam, make_part, place
from liftwright.outputs.drawings.dxf import write_dxf
from liftwright.outputs.drawings.files import Drawings
from liftwright.outputs.drawings.part_views import PartViews, as_figure
from liftwright.outputs.drawings.sheets import SIZE, Title
from liftwright.outputs.drawings.symbols import weld_symbol
from liftwright.pipelines import load
from liftwright.pipelines.stages.drawing import drawings_of
from liftwright.pipelines.stages.solids import build_model
from pypdf import PdfReader


def area_of(path):
    """The outer loop less the others, and how many arcs there are."""
    loops, areas = list(ezdxf.readfile(path).modelspace()), []
    for loop in loops:
        assert loop.closed
        x, y, _ = np.array(list(make_path(loop).flattening(0.001))).T
        areas.append(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2)
    return 2 * max(areas) - sum(areas), sum(bool(bulge) for loop in loops for (bulge,) in loop.get_points("b"))


def overlaps(paper):
    return [
        (first.text, second.text)
        for first, second in combinations(paper.labels, 2)
        if all(abs(part(first.at - second.at)) < part(first.half + second.half) for part in (np.real, np.imag))
    ]


MACHINES = ["hook-block", "jib-crane", "scissor-lift", "bench-ride", "log-grapple"]
# What a maker must find, by example and sheet.
WANTED = {
    "lifting-lug": {
        "lug": ["Ø44 H13", "R65", "a8", "plate to base", "Mark this part durably: WLL 8 t"],
        "pin": ["Ø41 h11"],
    },
    "lifting-beam": {
        "beam": ["IPE 300 × 3150", "6 × 1.4 to 1.1", "2 × Ø21 H13", "1575"],
        "beam.top_lug": ["R60", "45"],
    },
    "lifting-frame": {"part": ["BOX 80x60x6 × 1660", "45° / 45°", "4 × 1.2 to 1.3", "4 × Ø20 H13", "130", "1530"]},
    "davit": {"part": ["a4", "1.1 to 1.2", "1705", "Mark this part durably: WLL 250 kg"]},
    "clevis": {"part.fork": ["2 × Ø40.2 H9"], "part.pin": ["Ø40 h9", "42CrMo4+QT"]},
    "bolted-flange": {"part.post": ["8 × Ø18 evenly on Ø250, 22.5° off the axis", "Ø152", "Ø168"]},
    "c-hook": {"part": ["Ø50 H13", "2 × R80", "Mark this part durably: WLL 2 t"]},
    "hook-block": {
        "hook": ["Tr 90×12-7e, 106.1 long"],
        "axle": ["Ø90 g6", "3 × 45°, 2 places"],
        "hook_nut": ["Tr 90×12-7H"],
        "traverse": ["R3", "Ø90 f8", "Ø86.5"],
        "assembly": ["Mark the side plate durably: WLL 16 t"],
    },
    "bench-ride": {"shaft": ["Ø200 m6", "R5"]},
}


@cache
def drawn(name):
    design = load(name)
    return drawings_of(design, build_model(design.spec))


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.long] * (name in MACHINES)) for name in example_names()]
)
def test_sheets_say_what_to_make_with_labels_clear_and_outlines_of_the_solids_volume(name, tmp_path):
    drawings = drawn(name)
    sheets = dict(drawings.sheets())
    for part, paper in sheets.items():
        low, high = paper.bounds
        assert overlaps(paper) == [] and low == 10 + 10j and high == SIZE - low, part
    for part, texts in WANTED.get(name, {}).items():
        assert set(texts) - {label.text for label in sheets[part].labels} == set(), part
    assert all(overlaps(sketch) == [] for sketch in drawings.sketches().values())
    for views in (part_views for part_views in drawings.made.values() if part_views.flat_face):
        write_dxf(views.flat_face, views.front, tmp_path / "plate.dxf")
        assert area_of(tmp_path / "plate.dxf")[0] * views.extent.min() == pytest.approx(views.part.volume, rel=1e-3)
    for item in (item for item in drawings.items if item.pieces):
        assert sum(1e3 * each.mass * len(each.copies) for each in item.pieces) == pytest.approx(item.mass, rel=5e-3)


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_a_frame_has_a_cut_list_and_its_bill_still_adds_up(tmp_path):
    drawn("lifting-frame").write(tmp_path)
    cuts, bill = rows_of(tmp_path / "cut-list.csv"), rows_of(tmp_path / "bill-of-materials.csv")
    assert [[row[key] for key in ("item", "quantity", "stock", "length (mm)", "end cuts")] for row in cuts] == [
        ["1.1", "2", "BOX 80x60x6", "660", "45° / 45°"],
        ["1.2", "2", "BOX 80x60x6", "1660", "45° / 45°"],
        ["1.3", "4", "plate 12", "110", ""],
    ]
    assert all((tmp_path / "drawings" / name).exists() for row in cuts for name in row["files"].split())
    assert [(row["item"], row["mass (kg)"]) for row in bill] == [("1", "54.49"), ("1.1", ""), ("1.2", ""), ("1.3", "")]
    assert 12 * 7.85e-6 * area_of(tmp_path / "drawings/part.NE.dxf")[0] == pytest.approx(0.3595, rel=2e-3)


def test_users_names_are_text_and_never_share_a_file(tmp_path):
    names = ["../a", "A", "a", "=1+1", "</text>"]
    plates = {name: [cq.Solid.makeBox(100 + k, 50, 5, (0, 0, 5 * k))] for k, name in enumerate(names)}
    part = replace(make_part("part", cq.Solid.makeBox(100, 50, 25), STEEL), pieces=plates)
    Drawings(Model([place(part)]), Notes(), Title("", Project())).write(tmp_path)
    assert len({path.name.casefold() for path in tmp_path.glob("drawings/part.*.dxf")}) == 5
    assert [row["piece"] for row in rows_of(tmp_path / "cut-list.csv")] == ["../a", "A", "a", "'=1+1", "</text>"]
    assert "</text>" in ElementTree.parse(tmp_path / "drawings/part.svg").getroot().itertext()


def test_a_weld_symbol_has_its_dashed_line_unless_both_sides_are_alike():
    one = weld_symbol(Seam(("1.1", "1.2"), 6, (0, 0, 0), 4), 1)
    both = weld_symbol(Seam(("1.1", "1.2"), 6, (0, 0, 0), is_all_round=False, is_on_both_sides=True), -1)
    assert [label.text for label in one.labels] == ["a6", "4 × 1.1 to 1.2"] and one.lines["other side"]
    assert [label.text for label in both.labels] == ["a6", "a6", "1.1 to 1.2"] and not both.lines["other side"]


@pytest.mark.parametrize(("tonnes", "text"), [(16, "WLL 16 t"), (0.8, "WLL 800 kg"), (2.26796, "WLL 2.267 t")])
def test_a_marking_never_exceeds_the_rated_load(tonnes, text):
    assert load_limit(tonnes) == text


def value_at(spec, key):
    for step in key.split("."):
        spec = getattr(spec, step)
    return spec


@pytest.mark.parametrize("name", [*MACHINES, "lifting-lug", "lifting-beam"])
def test_every_dimension_follows_its_key(name):
    """All keys change at once, each by a share of its own."""
    before = load(name)
    keys = sorted({size.key for part_sizes in notes_of(before.spec).sizes.values() for size in part_sizes})
    lengths = [key for key in keys if not key.endswith("section")]
    changes = {key: f"{value_at(before.spec, key) * (0.999 - 4e-4 * k):.2f} mm" for k, key in enumerate(lengths)}
    typed = dict(entries(before.data)) | dict(before.assumed)
    for key in set(keys) - set(lengths):
        section = value_at(before.spec, key)
        changes[key] = (
            "IPE 330"
            if "IPE" in section.name
            else f"{typed[key][:3]} {section.depth - 2}x{section.width - 1}x{section.wall}"
        )
    spec = load(name, set=changes).spec
    model, seen = build_model(spec), set()
    for part, sizes in notes_of(spec).sizes.items():
        for size in (measured for measured in PartViews(model.parts[part], sizes).sizes if measured.key):
            wanted = value_at(spec, size.key)
            choices = [wanted] if size.key in lengths else [wanted.depth, wanted.width]
            assert wanted != value_at(before.spec, size.key)
            assert any(
                math.isclose(float(as_figure(size).lstrip("ØR")), choice, abs_tol=0.006) for choice in choices
            ), size.key
            seen.add(size.key)
    assert seen == set(keys)


def test_a_plate_with_splines_and_slots_is_cut_whole(tmp_path):
    outline = (
        cq.Workplane("YZ")
        .spline([(0, 0), (60, 25), (140, 0)])
        .lineTo(140, -60)
        .threePointArc((70, -45), (0, -60))
        .close()
    )
    plate = outline.extrude(6).cut(cq.Workplane("YZ").center(70, -15).slot2D(50, 14, 20).extrude(6))
    views = PartViews(make_part("plate", plate.val(), STEEL), ())
    write_dxf(views.flat_face, views.front, tmp_path / "plate.dxf")
    area, arcs = area_of(tmp_path / "plate.dxf")
    assert 6 * area == pytest.approx(views.part.volume, rel=1e-3) and arcs == 6
    pocketed = plate.cut(cq.Workplane("YZ").center(20, -20).circle(5).extrude(2))
    assert PartViews(make_part("plate", pocketed.val(), STEEL), ()).flat_face is None


def test_draw_writes_sheets_with_the_users_text_as_text(cli):
    title, material = (
        "</text><script>#panic(1) é",
        '{name = "=1+1", yield_strength = "355 MPa", tensile_strength = "470 MPa"}',
    )
    cli.json(
        "draw",
        "lifting-lug",
        "--set",
        f"project.title={title}",
        "--set",
        "project.revision=1.10",
        "--set",
        f"plate.material={material}",
        "--out",
        "out",
    )
    folder = cli.folder / "out"
    texts = [
        element.text
        for element in ElementTree.parse(folder / "drawings/lug.svg").iter("{http://www.w3.org/2000/svg}text")
    ]
    assert {title, "1.10", "Ø44 H13", "130", "25"} <= set(texts)
    assert title in PdfReader(folder / "drawings/assembly.pdf").pages[0].extract_text()
    lug, pin = csv.DictReader((folder / "bill-of-materials.csv").read_text(encoding="utf-8-sig").splitlines())
    volume = 25 * (130 * 100 + math.pi * (65**2 / 2 - 22**2))
    assert float(lug["mass (kg)"]) == pytest.approx(7.85e-6 * volume, rel=1e-3)
    assert (lug["material"], lug["stock size (mm)"]) == ("'=1+1", "plate 25 × 130 × 165") and "Ø41" in pin[
        "stock size (mm)"
    ]
