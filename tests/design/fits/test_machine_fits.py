import pytest
from liftwright.design.machines import machine_module
from liftwright.design.published.mends import mended
from liftwright.geometry.collisions import Collisions
from liftwright.pipelines import DesignError, check, load
from liftwright.pipelines.stages.solids import build_model


def failing(design, changes):
    spec = load(design, set=changes).spec
    return [fit.name for fit in machine_module("design.fits", spec.machine).fits(spec) if not fit.holds]


@pytest.mark.parametrize("machine", ["scissor-lift", "log-grapple", "jib-crane"])
def test_the_published_and_the_mended_example_fit(machine, tmp_path):
    path = tmp_path / "mended.toml"
    path.write_text(mended(machine, load(machine).text), encoding="utf-8")
    assert failing(machine, {}) == failing(path, {}) == []


@pytest.mark.parametrize(
    ("machine", "changes", "fits"),
    [
        ("scissor-lift", {"arms.lowered_angle": "4 deg"}, ["folding"]),
        ("scissor-lift", {"platform.length": "1550 mm"}, ["track"]),
        ("scissor-lift", {"platform.width": "850 mm"}, ["cylinders"]),
        (
            "scissor-lift",
            {"cylinder.lower_at": "0 mm", "cylinder.cross_tube": "CHS 193.7x12"},
            ["lower_cross_tube", "cylinder"],
        ),
        ("scissor-lift", {"arms.stages": 5, "pins.gap": "3 mm"}, []),
        ("log-grapple", {"pivot_pin.cheek_thickness": "15.1 mm", "pivot_pin.diameter": "46.7 mm"}, []),
        ("log-grapple", {"frame.cheek_radius": "70 mm"}, ["bushes"]),
        ("log-grapple", {"cylinder.bore": "80 mm"}, ["cylinder"]),
        ("log-grapple", {"link.length": "900 mm"}, ["link"]),
        ("jib-crane", {"boom.max_angle": "175 deg"}, ["boom", "cylinder_at_column"]),
        ("jib-crane", {"cylinder.bore": "160 mm"}, ["cylinder_at_column"]),
        ("jib-crane", {"boom.section": "RHS 180x120x8", "extension.section": "BOX 160x100x8"}, ["corners"]),
    ],
)
def test_what_a_change_runs_into(machine, changes, fits):
    assert failing(machine, changes) == fits


def test_a_sleeve_that_check_fails_is_what_build_refuses():
    changes = {"pins.diameter": "65 mm"}
    assert not check("scissor-lift", set=changes).checks["fit.sleeve"].passed
    with pytest.raises(DesignError, match="pins.diameter"):
        build_model(load("scissor-lift", set=changes).spec)


def test_a_clearance_that_fails_is_a_collision_of_the_solids():
    model = build_model(load("log-grapple", set={"frame.cheek_radius": "70 mm"}).spec)
    assert set(Collisions().among(model.placements)) == {("frame", "cylinder_barrel"), ("frame", "cylinder_rod")}
