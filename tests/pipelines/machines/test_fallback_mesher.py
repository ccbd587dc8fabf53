import re

import pytest
from liftwright.analysis.fem.meshing import fallback
from liftwright.analysis.fem.meshing.mesher import Mesher
from liftwright.design.errors import MODELLING, AnalysisError
from liftwright.geometry.shapes import Z, box, centred, rod

PLATE = box((0, 160), centred(50), centred(10))
ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}
PULL = {
    "name": "c",
    "supports": [{"face": "root", "kind": "fixed"}],
    "loads": [{"face": "tip", "kind": "force", "force": ["10 kN", 0, 0]}],
}


@pytest.fixture(autouse=True)
def failing_gmsh(monkeypatch):
    def fail(*_):
        raise AnalysisError("meshing failed")

    monkeypatch.setattr(Mesher, "mesh", fail)


def approximations(result):
    return [warning for warning in result.warnings if warning.startswith(MODELLING) and "approximates" in warning]


@pytest.mark.long
def test_the_peak_at_a_hole_is_howlands(solve):
    result = solve(PLATE.cut(rod(15, Z, centred(20), (80, 0, 0))), ENDS, [PULL])
    peak = result.cases["part/c"].peak
    assert (peak.von_mises, peak.state) == (pytest.approx(3.36 * 20, rel=0.04), "converged")
    assert len(approximations(result)) == 1


def test_a_slit_that_the_mesh_closes_is_named_with_its_place(solve):
    slit = box((80, 80.001), (19, 30), centred(20))
    (warning,) = approximations(solve(PLATE.cut(slit), ENDS, [PULL], draft=True))
    deviation, x = map(float, re.search(r"about (\S+) mm, at \((\S+),", warning).groups())
    assert (deviation, x) == (pytest.approx(5, rel=0.1), pytest.approx(80, abs=0.01))  # half the plate's thickness


@pytest.mark.long
def test_a_load_on_a_face_that_the_mesh_loses_is_refused(solve, monkeypatch):
    monkeypatch.setattr(fallback, "_RETRIES", fallback._RETRIES[:1])  # the finer tries take minutes, and fail alike
    ledge = PLATE.fuse(box((0, 80), centred(50), (0, 5.001))).clean()
    faces = ENDS | {"tip": {"select": "+X and (not >X)"}}
    with pytest.raises(AnalysisError, match="cannot follow a face that is loaded"):
        solve(ledge, faces, [PULL], draft=True)
