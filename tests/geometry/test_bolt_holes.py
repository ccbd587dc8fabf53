"""Finding each bolt's holes, and the hardware that the CAD has in them."""

import cadquery as cq
import pytest
import tomlkit
from liftwright.design.errors import DesignError
from liftwright.outputs.drawings.fasteners import designation
from liftwright.pipelines import load
from liftwright.pipelines.stages.solids import build_model


def plate(low, high, hole=18):
    return cq.Workplane(origin=(0, 0, low)).rect(100, 70).circle(hole / 2).extrude(high - low)


def along_z(diameter, low, high):
    return cq.Workplane(origin=(0, 0, low)).circle(diameter / 2).extrude(high - low)


@pytest.fixture
def bolted(tmp_path):
    def build(solids, turn=0, **keys):
        whole = cq.Assembly()
        for name, solid in solids.items():
            whole.add(solid.rotate((0, 0, 0), (1, 2, 0), turn), name=name)
        whole.export(str(tmp_path / "joint.step"))
        data = {
            "machine": "part",
            "part": {"step": "joint.step", "material": "S355", "required_safety": 1.5},
            "faces": {"holes": {"diameter": "18 mm", "solid": "upper"}},
            "bolts": [{"name": "b", "holes": "holes", "size": "M16", "class": "8.8"} | keys],
            "cases": [{"name": "c"}],
        }
        (tmp_path / "joint.toml").write_text(tomlkit.dumps(data))
        return build_model(load(tmp_path / "joint.toml").spec)

    return build


def test_a_bolt_with_its_nut_and_washers_is_replaced_at_any_angle(bolted):
    head = cq.Workplane(origin=(0, 0, 13)).polygon(6, 27.7).extrude(10)
    nut = cq.Workplane(origin=(0, 0, -28)).polygon(6, 27.7).circle(6.9).extrude(13)
    washers = {f"washer{k}": along_z(30, z, z + 3).cut(along_z(17, -50, 50)) for k, z in enumerate((10, -15))}
    solids = {
        "upper": plate(0, 10),
        "bolt": head.union(along_z(16, -35, 13)),
        "nut": nut,
        **washers,
        "lower": plate(-12, 0),
    }
    model = bolted(solids, turn=37)
    part = model.parts["part"]
    (bolt,), (joint,) = part.bolts, part.joints
    assert [body.name for body in part.bodies] == ["upper", "lower"] and not joint.is_bonded
    assert (bolt.grip, bolt.is_tapped, bolt.plies[0].body) == (pytest.approx(22), False, 0)
    assert "4 solids are taken as bolts" in model.warnings[0]


def test_a_counterbore_and_a_blind_hole_give_a_tapped_bolt(bolted):
    block = cq.Workplane().rect(100, 70).extrude(-50).cut(along_z(14, -35, 0))
    (bolt,) = bolted({"upper": plate(0, 30).cut(along_z(30, 14, 30)), "block": block}).parts["part"].bolts
    assert (bolt.is_tapped, bolt.head, bolt.grip) == (True, pytest.approx((0, 0, 14)), pytest.approx(14))
    assert sum(face.Area() for face in bolt.seats[1]) == pytest.approx(3.1416 * 14 * 24, rel=1e-3)


def test_a_short_screw_in_the_cad_engages_only_as_far_as_it_reaches(bolted):
    block = cq.Workplane().rect(100, 70).extrude(-50).cut(along_z(14, -35, 0))
    screw = along_z(24, 20, 36).union(along_z(13.5, -5, 20))
    (bolt,) = bolted({"upper": plate(0, 20), "block": block, "screw": screw}).parts["part"].bolts
    assert bolt.plies[-1].end - bolt.plies[-1].start == pytest.approx(5)
    assert designation(bolt) == "M16 × 28, 8.8"  # with the washer that the design asks for


def test_a_spacer_has_no_edge_to_keep_a_distance_from(bolted):
    spacer = along_z(30, -30, 0).cut(along_z(18, -30, 0))
    (bolt,) = bolted({"upper": plate(0, 10), "spacer": spacer, "lower": plate(-40, -30)}).parts["part"].bolts
    assert [bool(ply.edges) for ply in bolt.plies] == [True, False, True]


def splice():
    left, right = (plate(-10, 0).translate((x, 0, 0)) for x in (-50, 50))
    return {"upper": left.union(right).translate((0, 0, 10)), "left": left, "right": right}


def bridged():
    return {"upper": plate(0, 10), "lower": plate(-10, 0), "strip": cq.Workplane(origin=(55, 0, 0)).box(10, 70, 20)}


@pytest.mark.parametrize("solids", [splice, bridged])
def test_no_bond_that_the_file_does_not_name_takes_the_load_off_the_bolts(bolted, solids):
    with pytest.raises(DesignError, match="take the load off the bolts"):
        bolted(solids())


def test_a_bolt_crosses_a_gap_unless_it_is_told_not_to(bolted):
    spool = plate(-10, 0).union(plate(-110, -100)).union(cq.Workplane(origin=(45, 0, -100)).rect(10, 70).extrude(90))
    solids = {"upper": plate(0, 10), "spool": spool}
    grips = [bolted(solids, **keys).parts["part"].bolts[0].grip for keys in ({}, {"longest_gap": "0 mm"})]
    assert grips == pytest.approx([120, 20])


@pytest.mark.parametrize(
    ("solids", "keys", "cause"),
    [
        ({"upper": plate(0, 10), "lower": plate(-10, 0)}, {"size": "M10"}, "does not suit M10"),
        ({"upper": plate(0, 10), "lower": plate(-10, 0)}, {"size": "M20"}, "no way in"),
        ({"upper": plate(0, 10), "lower": plate(-10, 0).translate((8, 0, 0))}, {}, "no second hole"),
        (
            {"upper": plate(0, 12).faces(">Z").workplane().cskHole(18, 32, 90), "lower": plate(-10, 0)},
            {},
            "Countersunk",
        ),
    ],
)
def test_holes_that_cannot_take_the_bolt_are_refused(bolted, solids, keys, cause):
    with pytest.raises(DesignError, match=cause):
        bolted(solids, **keys)
