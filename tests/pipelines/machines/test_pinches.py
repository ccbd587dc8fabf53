"""Solids that touch themselves along a line, which carries nothing."""

import cadquery as cq
import pytest
from liftwright.design.errors import AnalysisError, DesignError
from liftwright.geometry.importing.pinches import without_crumbs

ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}


def bar(*notch):
    return cq.Workplane().polyline([(0, 0), (200, 0), (200, 40), *notch, (0, 40)]).close().extrude(30).val()


def with_wedge(height):
    return bar((100, 40), (103, 40 + height), (97, 40 + height), (100, 40))


def test_a_small_piece_that_hangs_on_a_line_is_left_out():
    solid = with_wedge(4)
    healed = without_crumbs(solid, {"root": solid.faces("<X").Faces()}, "part.step")
    assert healed.solid.Volume() == pytest.approx(200 * 40 * 30)
    assert healed.crumbs == ["360 mm³ at 100, 42.7, 15"]
    assert healed.named["root"][0] in healed.solid.Faces()


@pytest.mark.parametrize(("height", "selector", "key"), [(40, "<X", "part.step"), (4, ">Y", "faces.loaded")])
def test_one_that_is_large_or_has_a_named_face_is_refused(height, selector, key):
    solid = with_wedge(height)
    with pytest.raises(DesignError, match=f"{key}.*only along a line"):
        without_crumbs(solid, {"loaded": solid.faces(selector).Faces()}, "part.step")


def test_a_notch_that_cuts_right_through_is_refused_with_its_place(solve):
    pull = {"face": "tip", "kind": "force", "force": ["100 N", 0, 0]}
    cases = [{"name": "c", "supports": [{"face": "root", "kind": "fixed"}], "loads": [pull]}]
    with pytest.raises(AnalysisError, match=r"at \((9\d|10\d)[.\d]*, .*near the face"):
        solve(bar((110, 40), (100, 0), (90, 40)), ENDS, cases)
