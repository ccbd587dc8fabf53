"""Design files as people save and type them."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from liftwright.design.machines import EXAMPLES, MACHINES
from liftwright.design.units import parse_unit
from liftwright.pipelines import DesignError, check, load

CRANE = (
    (EXAMPLES / "jib-crane.toml")
    .read_text(encoding="utf-8")
    .replace("1700 kg jib crane", "Jeráb é")
    .replace('"45 deg"', '"45°"')
)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1250"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_any_encoding_gives_the_clean_file_s_result(encoding, newline, tmp_path):
    path = tmp_path / "můj jeřáb" / "návrh 1.toml"
    path.parent.mkdir()
    path.write_bytes(CRANE.replace("\n", newline).replace(" = ", "\u00a0= ").encode(encoding))
    result = check(path)
    assert (result.name, result.values) == ("Jeráb é", check("jib-crane").values)
    assert any("Windows-1252" in warning for warning in result.warnings) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("key", "typed", "internal"),
    [
        ("slewing.allowable_tooth_force", "16,5 kN", 16500),
        ("slewing.allowable_tooth_force", "1000 lbf", 4448.2216),
        ("load.rated", "16 000 kg", 16),
        ("load.rated", "16\u00a0000\u202fkg", 16),
        ("load.rated", "9.81 kN", 1),
        ("load.rated", "1000 lb", 0.45359237),
        ("boom.pin_offset", "90mm", 90),
        ("boom.length", "60 in", 1524),
        ("boom.length", '60"', 1524),
        ("boom.length", "5 ft", 1524),
        *(("boom.length", typed, 1905) for typed in ("6 ft 3 in", "6'3\"", "6' - 3\"", "６．２５ ft")),
        ("boom.length", "6'-3 1/2\"", 1917.7),
        *(("boom.pin_offset", typed, 19.05) for typed in ("3/4 in", "¾ in", '3/4"')),
        *(("boom.pin_offset", typed, 31.75) for typed in ("1 1/4 in", '1-1/4"', "1¼ in")),
        *(("load.rated", typed, 16) for typed in ("16 T", "16 Te", "16 tonnes", "16 metric tons", "16'000 kg")),
        ("load.rated", "5 short tons", 4.5359237),
        ("load.rated", "1 long ton", 1.0160469),
        ("cylinder.working_pressure", "12 N/mm²", 12),
        ("cylinder.working_pressure", "1000 psi", 6.894757),
        ("boom.min_angle", "42°", math.radians(42)),
        ("boom.required_safety", "2,5", 2.5),
    ],
)
def test_a_typed_quantity_has_its_value(key, typed, internal):
    table, name = key.split(".")
    assert getattr(getattr(load("jib-crane", set={key: typed}).spec, table), name) == pytest.approx(internal)


def test_sections_and_materials_as_typed():
    values = check("jib-crane", set={"boom.section": "200×150×8", "boom.material": "s355"}).values
    assert values["boom.section_modulus"].value == pytest.approx(282.85, rel=1e-4)
    assert (values["boom.yield_strength"].value, values["boom.tensile_strength"].value) == (355, 470)


def test_a_file_beyond_the_limit_is_refused(tmp_path):
    (tmp_path / "large.toml").write_text(CRANE + "#" * 1_000_000, encoding="utf-8")
    with pytest.raises(DesignError, match="1 MB"):
        check(tmp_path / "large.toml")


ODD = [
    "0",
    "-1",
    "nan",
    "inf",
    "true",
    "[]",
    "{}",
    "[1, 2]",
    "[{}]",
    '""',
    "2020-01-01",
    "1e308",
    "1",
    "999",
    '"x"',
    "0.5",
]
NUMBERS = ["0", "-5", "1e-11", "0.001", "1", "89.999", "179", "1e5", "1e11", "1e400", "1,500"]


@settings(max_examples=600)
@given(st.sampled_from(MACHINES), st.data())
def test_no_mutated_file_gives_a_traceback(tmp_path_factory, machine, data):
    lines = [
        line for line in (EXAMPLES / f"{machine}.toml").read_text(encoding="utf-8").splitlines() if line[:1] not in "#"
    ]
    for _ in range(data.draw(st.integers(1, 3))):
        line = lines[k := data.draw(st.integers(0, len(lines) - 1))]
        cut = data.draw(st.integers(0, len(line)))
        number = st.sampled_from(NUMBERS).map(
            lambda digits, line=line: re.sub(r'(?<=[" ])\d[\d.]*', digits, line, count=1)
        )
        odd = st.sampled_from(ODD).map(lambda value, line=line: f"{line.partition('=')[0]}= {value}")
        noise = st.text(max_size=3).map(lambda inserted, line=line, cut=cut: line[:cut] + inserted + line[cut + 1 :])
        lines[k] = data.draw(st.one_of(number, number, odd, noise, st.sampled_from(["", *lines])))
    folder = tmp_path_factory.getbasetemp()
    (folder / "lug.py").touch()
    (folder / "mutated.toml").write_text("\n".join(lines), encoding="utf-8")
    try:
        assert check(folder / "mutated.toml").to_json()  # which refuses NaN and infinity
    except DesignError as error:
        assert "mutated.toml: " in str(error)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("DEG", "deg"),
        ("Deg", "deg"),
        ("N/MM2", "MPa"),
        ("KNM", "kNm"),
        ("M/MIN", "m/min"),
        ("PSI", "psi"),
        ("DAN", "daN"),
    ],
)
def test_a_unit_may_be_in_any_case(typed, meant):
    assert parse_unit(typed) == parse_unit(meant)


@pytest.mark.parametrize("typed", ["Mm", "mN", "mn", "mPa", "ML", "MRAD", "N/Mm2"])
def test_milli_is_never_taken_for_mega(typed):
    with pytest.raises(ValueError, match="m is milli and M is mega"):
        parse_unit(typed)


@pytest.mark.parametrize(
    ("design", "key", "typed", "meant"),
    [
        ("lifting-lug", "plate.end", "ROUND", "round"),
        ("lifting-lug", "duty.category", " a", "A"),
        ("part", "part.form", "Flat ", "flat"),
        ("part", "part.buckling_curve", "A0", "a0"),
        ("part", "cases.0.loads.0.kind", "Bearing", "bearing"),
    ],
)
def test_a_choice_may_be_in_any_case(design, key, typed, meant):
    assert load(design, set={key: typed}).spec == load(design, set={key: meant}).spec
