import locale

import cadquery as cq
import pytest
from liftwright.geometry.importing.sources import read_step
from liftwright.pipelines import DesignError, load
from liftwright.pipelines.stages.solids import build_model

DESIGN = """machine = "part"
part = { step = "a.step", material = "S355", required_safety = 1.5 }
faces = { root = { select = "<X", solid = "SOLID" } }
[[cases]]
name = "own"
supports = [{ face = "root", kind = "fixed" }]
loads = [{ kind = "gravity", acceleration = [0, 0, "-9.81 m/s^2"] }]
"""


@pytest.fixture
def step_with(tmp_path, monkeypatch):
    """Writes two solids, the first with these bytes for its name."""
    monkeypatch.setattr(locale, "getencoding", lambda: "UTF-8")
    path, box = tmp_path / "a.step", cq.Workplane().box(10, 10, 10)
    cq.Assembly(name="whole").add(box, name="FIRST").add(box.translate((10, 0, 0)), name="other").export(str(path))

    def write(name, author=b"Author"):
        path.write_bytes(path.read_bytes().replace(b"FIRST", name).replace(b"Author", author))
        return path

    return write


@pytest.mark.parametrize(
    ("written", "name", "is_guessed"),
    [
        (b"Tr\xe4ger", "Träger", True),
        (rb"\X\8Aroub", "Šroub", True),
        ("Träger 吊耳".encode(), "Träger 吊耳", False),
        ("Träger".encode(), "Träger", False),
        ("Träger 吊耳".encode().decode("latin-1").encode(), "Träger 吊耳", False),  # as CadQuery writes it
        (rb"Tr\X\E4ger", "Träger", False),
        (rb"Tr\S\dger", "Träger", False),
        (rb"\PB\Z\S\av\S\ls", "Závěs", False),
        (rb"\X2\540A8033\X0\ 1", "吊耳 1", False),
        (b"Tr\\X2\\00\r\nE4\\X0\\ger", "Träger", False),
    ],
)
def test_a_name_has_its_letters(written, name, is_guessed, step_with):
    bodies = read_step(step_with(written, author=b"Andr\xe9"), "")
    assert [bodies.name_of(solid) for solid in bodies.solids] == [name, "other"]
    assert [f'which gives "{name}".' in warning for warning in bodies.warnings] == [True] * is_guessed


def test_the_guess_is_said_with_the_model_and_with_a_name_that_is_not_found(step_with, tmp_path):
    def built(solid):
        (tmp_path / "a.toml").write_text(DESIGN.replace("SOLID", solid), encoding="utf-8")
        return build_model(load(tmp_path / "a.toml").spec)

    step_with("Závěs".encode("cp1250"))
    assert built("1").warnings[0].startswith('a.step is not UTF-8 and was read as Windows-1252, which gives "Závìs"')
    with pytest.raises(DesignError, match='no solid "Závěs".*Windows-1252'):
        built("Závěs")
