import pytest
from liftwright.design.reading.spreadsheets import read_variants
from liftwright.design.reading.variants import variants_of
from liftwright.pipelines import DesignError


@pytest.mark.parametrize(
    ("option", "values"),
    [
        ("k=10 mm,12 mm", ["10 mm", "12 mm"]),
        ("k=10,12,14 mm", ["10 mm", "12 mm", "14 mm"]),
        ("k=16,5 kN;18 kN", ["16,5 kN", "18 kN"]),
        ("k=2,4", ["2", "4"]),
        ("k=S355,42CrMo4", ["S355", "42CrMo4"]),
        ("k=[0, 0, 1],[1, 0, 0]", ["[0, 0, 1]", "[1, 0, 0]"]),
        ("k=10..20 mm:3", ["10 mm", "15 mm", "20 mm"]),
        ("k=1 t..2000 kg:3", ["1 t", "1.5 t", "2 t"]),
        ("k=0.5..1.5:3", ["0.5", "1", "1.5"]),
        ("a.thickness=10..8 cm", ["80 mm", "90 mm", "100 mm"]),
        ("a.thickness=9..16 mm", ["10 mm", "12 mm", "15 mm"]),
        ("a.diameter=1..1.3 in", ["28 mm", "30 mm", "32 mm"]),
    ],
)
def test_values_of_one_key(option, values):
    found = [value for variant in variants_of([option], None, 100) for value in variant.changes.values()]
    assert found == values


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("k=16,5 mm", "ambiguous"),
        ("k=1..2 mm", "how many"),
        ("k=1..2:x", "count"),
        ("k=1 kg..2 mm:3", "length"),
        ("k=", "no values"),
        ("k=RHS", "limit"),
    ],
)
def test_unclear_values_are_refused(option, cause):
    with pytest.raises(DesignError, match=cause):
        variants_of([option], None, 100)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "load.rated;pose.angle\r\n1,5 t;42°\r\n;\r\n2 t;\r\n",
        "sep=;\nload.rated [t];pose.angle;\n1,5;42°;\n2;;\n",
        'load.rated,pose.angle\n"1,5 t", 42°\n2 t\n',
        "load.rated (t)\tpose.angle\n1,5\t42°\n2\t\n",
    ],
)
def test_spreadsheets_as_they_are_saved(text, encoding, tmp_path):
    (tmp_path / "v.csv").write_bytes(text.encode(encoding))
    rows = read_variants(tmp_path / "v.csv")
    assert [row.changes for row in rows] == [{"load.rated": "1,5 t", "pose.angle": "42°"}, {"load.rated": "2 t"}]
    assert not any(row.fault for row in rows)


def test_a_decimal_comma_is_never_taken_for_a_separator(tmp_path):
    (tmp_path / "one.csv").write_text("load.rated\n1,5 t\n")
    (tmp_path / "two.csv").write_text("load.rated,name\n1,5 t,x\n")
    assert read_variants(tmp_path / "one.csv")[0].changes == {"load.rated": "1,5 t"}
    assert "quotation marks" in read_variants(tmp_path / "two.csv")[0].fault


KEYS = ["name", "load.rated", "side_plate.thickness", "part.parameters.Depth"]


@pytest.mark.parametrize("delimiter", ";\t,")
def test_titles_units_remarks_and_wide_digits(delimiter, tmp_path):
    text = "Block study rev.2||\nblock.xlsx\n\nNo.|Load.Rated|PART.parameters.depth|Remarks\n"
    text += "|[t]|in|\n1|１２|¾|as built\n2|16 kN||=1\n"
    (tmp_path / "v.csv").write_text(text.replace("|", delimiter), encoding="utf-8")
    first, second = read_variants(tmp_path / "v.csv", KEYS)
    assert first.changes == {"load.rated": "12 t", "part.parameters.Depth": "3/4 in"}
    assert (second.changes, second.remarks, second.fault) == (
        {"load.rated": "16 kN"},
        {"No.": "2", "Remarks": "=1"},
        "",
    )


@pytest.mark.parametrize(
    "column", ["Thickness\n1 t;20", "Side plate thickness\n1 t;20", "t [mm]\n1 t;20", "plate\n1 t;20 mm"]
)
def test_values_never_pass_for_remarks(column, tmp_path):
    (tmp_path / "v.csv").write_text(f"load.rated;{column}\n")
    with pytest.raises(DesignError, match="looks like values"):
        read_variants(tmp_path / "v.csv", KEYS)
