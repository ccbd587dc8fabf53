import csv
import math
from itertools import combinations
from xml.etree import ElementTree

import cadquery as cq
import ezdxf
import numpy as np
import pytest
from ezdxf.path import make_path
from liftwright.design.machines import example_names
from liftwright.design.reading.design_file import entries
from liftwright.geometry.drafting.notes import notes_of
from liftwright.geometry.model import STEEL, make_part
from liftwright.outputs.drawings.dxf import write_dxf
from liftwright.outputs.drawings.part_views import PartViews, as_figure
from liftwright.outputs.drawings.sheets import SIZE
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


@pytest.mark.parametrize("name", example_names())
def test_labels_stand_clear_and_outlines_have_the_solids_volume(name, tmp_path):
    design = load(name)
    drawings = drawings_of(design, build_model(design.spec))
    for part, paper in drawings.sheets():
        low, high = paper.bounds
        assert overlaps(paper) == [] and low == 10 + 10j and high == SIZE - low, part
    assert all(overlaps(sketch) == [] for sketch in drawings.sketches().values())
    for views in (part_views for part_views in drawings.made.values() if part_views.flat_face):
        write_dxf(views.flat_face, views.front, tmp_path / "plate.dxf")
        assert area_of(tmp_path / "plate.dxf")[0] * views.extent.min() == pytest.approx(views.part.volume, rel=1e-3)


def value_at(spec, key):
    for step in key.split("."):
        spec = getattr(spec, step)
    return spec


@pytest.mark.parametrize("name", [name for name in example_names() if name not in ("part", "clevis")])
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
    assert {title, "1.10", "Ø44", "130", "25"} <= set(texts)
    assert title in PdfReader(folder / "drawings/assembly.pdf").pages[0].extract_text()
    lug, pin = csv.DictReader((folder / "bill-of-materials.csv").read_text(encoding="utf-8-sig").splitlines())
    volume = 25 * (130 * 100 + math.pi * (65**2 / 2 - 22**2))
    assert float(lug["mass (kg)"]) == pytest.approx(7.85e-6 * volume, rel=1e-3)
    assert (lug["material"], lug["stock size (mm)"]) == ("'=1+1", "plate 25 × 130 × 165") and "Ø41" in pin[
        "stock size (mm)"
    ]
