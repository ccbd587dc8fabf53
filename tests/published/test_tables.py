"""Each CSV holds a publication's printed values, and model-computed expected values with its slips corrected."""

import csv
from functools import cache
from pathlib import Path

import pytest
from liftwright.pipelines import check

ROWS = [
    pytest.param(path.stem, row, id=f"{path.stem}:{row['id']}")
    for path in sorted(Path(__file__).parent.glob("*.csv"))
    for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines())
]
checked = cache(check)


@pytest.mark.parametrize(("machine", "row"), ROWS)
def test_value_holds(machine, row):
    value = checked(machine).values[row["id"]]
    assert value.unit == row["unit"]
    assert value.value == pytest.approx(float(row["expected"]), rel=0.005)
    assert value.formula and value.source and value.title
