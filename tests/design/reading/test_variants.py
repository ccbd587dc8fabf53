import json
import locale

import pytest
from liftwright.design.reading.spreadsheets import read_variants
from liftwright.design.reading.variants import variants_of
from liftwright.pipelines import DesignError
from liftwright.pipelines.cli import main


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


def table(text, folder, encoding="utf-8"):
    (folder / "v.csv").write_bytes(text.encode(encoding))
    return read_variants(folder / "v.csv", KEYS)


def test_a_table_in_another_code_page_shows_its_words_as_read(tmp_path, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "UTF-8")
    (row,) = table("name;pose.angle\nZávěs;42°\n", tmp_path, "cp1250")
    (warning,) = row.warnings
    assert warning.startswith('v.csv is not UTF-8 and was read as Windows-1252, which gives "Závìs", "42°"')
    assert "CSV UTF-8" in warning and not table("name\nZávěs\n", tmp_path)[0].warnings


@pytest.mark.parametrize(("word", "code_page"), [("Závěs", "cp1250"), ("Проушина", "cp1251"), ("吊耳", "cp936")])
def test_windows_reads_a_table_in_its_own_code_page(word, code_page, tmp_path, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: code_page)
    (row,) = table(f"name;load.rated\n{word};1 t\n", tmp_path, code_page)
    assert row.changes["name"] == word and word in row.warnings[0]


@pytest.mark.parametrize("total", ["Total;3", "TOTAL:;3", ";Sum", "Celkem;3", "Subtotal (A);3"])
def test_a_total_is_left_out_and_that_is_said(total, tmp_path):
    rows = table(f"```csv\nname;load.rated [t]\nTotal lift;1\nname;load.rated [t]\nB;2\n{total}\n```\n", tmp_path)
    assert [row.changes["name"] for row in rows] == ["Total lift", "B"]
    (warning,) = rows[0].warnings
    assert "left out as a total" in warning


@pytest.mark.parametrize(("loads", "is_sum"), [("1 2 4 7", True), ("1 2 4 8", False), ("1 2 3", False)])
def test_a_sum_without_its_word_is_run_and_that_is_said(loads, is_sum, tmp_path):
    rows = table("\n".join(["load.rated [t]", *loads.split()]), tmp_path)
    assert len(rows) == len(loads.split()) and any("is the sum" in text for text in rows[0].warnings) == is_sum


def test_names_and_remarks_stay_as_typed(tmp_path):
    text = "name (text);load.rated [t];project.title;Note;Note\nL;;;a;b\nV1;2;甲（一）–2;;\n"
    first, second = table(text, tmp_path)
    assert (first.changes, first.remarks) == ({"name": "L"}, {"Note": "a", "Note (2)": "b"})
    assert second.changes == {"name": "V1", "load.rated": "2 t", "project.title": "甲（一）–2"}


def test_an_unknown_unit_in_a_heading_is_refused_once(tmp_path):
    with pytest.raises(DesignError, match='v.csv: side_plate.thickness: in its heading, "Mm" .* Did you mean "mm"'):
        table("side_plate.thickness [Mm]\n12\n", tmp_path)


@pytest.mark.parametrize("as_json", [[], ["--json"]])
@pytest.mark.parametrize("command", ["sweep", "size"])
def test_the_table_s_warnings_reach_the_user(command, as_json, tmp_path, capsys):
    """The load is too high for the hand checks, so `size` needs no FE."""
    (tmp_path / "v.csv").write_bytes("name;load.rated [T];pose.angle [DEG]\nTräger;90;40\nTotal;90\n".encode("cp1252"))
    options = ["--variants", str(tmp_path / "v.csv"), "--out", str(tmp_path / "out"), "--jobs", "1", *as_json]
    assert main([command, "jib-crane", *options]) == 1
    shown = capsys.readouterr().out
    warnings = " ".join(json.loads(shown)["warnings"] if as_json else shown.split())
    assert 'which gives "Träger"' in warnings and "left out as a total" in warnings


@pytest.mark.parametrize("heads", ["Code", "Code,load.rated"])
def test_a_column_of_codes_changes_the_design(heads, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text(f"Codes to compare\n{heads}\nEN 1993\nEN 13155\n")
    main(["sweep", "lifting-lug", "--variants", "t.csv", "--json"])
    rows = json.loads(capsys.readouterr().out)["variants"]
    assert [(row["set"], row["error"]) for row in rows] == [({"code": code}, None) for code in ("EN 1993", "EN 13155")]


@pytest.mark.parametrize("second", ["plate.thickness [mm],load.rated [kN]", "t,mm"])
def test_rows_below_other_headings_are_not_read_under_the_first(second, tmp_path):
    first = "load.rated,plate.thickness\nkN,mm\n60,25\n"
    assert [row.changes["load.rated"] for row in table(first * 2, tmp_path)] == ["60 kN"] * 2
    with pytest.raises(DesignError, match="a second row of headings or units"):
        table(f"{first}\n{second}\n10,30\n", tmp_path)


def test_a_markdown_table(tmp_path):
    (row,) = table("```\n| load.rated [t] | plate.end |\n| ---: | :--- |\n| 6,5 | round |\n```\n", tmp_path)
    assert (row.changes, row.fault) == ({"load.rated": "6,5 t", "plate.end": "round"}, "")


def test_a_refusal_names_the_encoding_that_was_assumed(tmp_path, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "UTF-8")
    with pytest.raises(DesignError, match="(?s)not a known unit.*read as Windows-1252"):
        table("load.angle [°]\n30\n", tmp_path, "mac-roman")
