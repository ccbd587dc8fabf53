import cadquery as cq
import ezdxf
import numpy as np
import pytest
from liftwright.design.schema import Project
from liftwright.geometry.drafting.notes import Notes
from liftwright.geometry.importing.sources import read_step
from liftwright.geometry.model import STEEL, Model, make_part, place
from liftwright.outputs.drawings.files import Drawings
from liftwright.outputs.drawings.sheets import Title


def rectangle():
    return cq.Workplane().rect(160, 100).center(30, 10).circle(10).extrude(8)


def in_two_pieces():
    halves = [cq.Workplane().center(x, 0).rect(80, 100).extrude(8) for x in (-40, 40)]
    return halves[0].union(halves[1], clean=False)


# Each is 8 mm thick: how it is made, its area, and the width and length of its blank.
PLATES = {
    "rectangle": (rectangle, 16000 - 100 * np.pi, "100 × 160"),
    "split": (in_two_pieces, 16000, "100 × 160"),
    "ellipse": (lambda: cq.Workplane().ellipse(80, 50).extrude(8), 4000 * np.pi, "100 × 160"),
    "frame": (lambda: cq.Workplane().rect(400, 30).rect(398, 28).extrude(8), 12000 - 398 * 28, "30 × 400"),
}
TURNS = [((1, 1, 0), 35), ((3, -1, 7), 137), ((1, 0, 0), 0.02)]


def drawings_of(solid):
    return Drawings(Model([place(make_part("plate", solid, STEEL))]), Notes(), Title("", Project()))


def cut_area(path):
    loops = [ezdxf.path.make_path(loop) for loop in ezdxf.readfile(path).modelspace()]
    *holes, outline = sorted(ezdxf.math.area(loop.flattening(0.001)) for loop in loops)
    return outline - sum(holes)


@pytest.mark.parametrize("as_splines", [False, True])
@pytest.mark.parametrize("turn", TURNS)
@pytest.mark.parametrize("name", PLATES)
def test_a_tilted_plate_is_drawn_listed_and_cut_at_its_true_size(name, turn, as_splines, tmp_path):
    make, area, blank = PLATES[name]
    solid = make().val().rotate((0, 0, 0), *turn).translate((500, -20, 3))
    (solid.toNURBS() if as_splines else solid).exportStep(str(tmp_path / "plate.step"))
    drawings = drawings_of(*read_step(tmp_path / "plate.step", "").solids)
    drawings.write(tmp_path)
    assert drawings.items[0].stock == f"plate 8 × {blank}"
    assert cut_area(tmp_path / "drawings/plate.dxf") == pytest.approx(area, rel=1e-3)
    assert ">8</text>" in (tmp_path / "drawings/plate.svg").read_text(encoding="utf-8")


def test_a_plate_that_is_turned_in_its_own_plane_has_its_own_blank():
    assert drawings_of(rectangle().rotate((0, 0, 0), (0, 0, 1), 30).val()).items[0].stock == "plate 8 × 100 × 160"


def test_a_plate_that_stands_on_an_edge_is_not_turned():
    drawings = drawings_of(cq.Workplane("XZ").polyline([(0, 0), (60, 0), (200, 150)]).close().extrude(8).val())
    assert drawings.made["plate"] is drawings.as_placed["plate"] and drawings.made["plate"].flat_face


@pytest.mark.parametrize(
    "solid",
    [
        rectangle().cut(cq.Workplane().rect(20, 20).extrude(2)),
        rectangle().faces(">Z").chamfer(1),
        cq.Workplane().rect(160, 100).workplane(8).center(20, 0).rect(160, 100).loft(),
        cq.Workplane().box(50, 40, 30),
    ],
    ids=["pocket", "chamfer", "bevelled", "block"],
)
def test_what_cannot_be_cut_from_its_outline_is_no_plate(solid):
    assert drawings_of(solid.rotate((0, 0, 0), (1, 1, 0), 35).val()).made["plate"].flat_face is None
