"""The formula reader on seeded random input."""

import math
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from liftwright.design.formulas.tables import Calculation
from liftwright.design.formulas.worksheet import Worksheet

SEARCH = Path(__file__).parents[3] / "benchmarks/formula_reader.py"
ARITHMETIC = st.recursive(
    st.sampled_from(["2.0", "3.0", "0.5", "7.0"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from(["+", "-", "*", "/", "**", "*-", "**-"]), inner).map("".join)
        | inner.map("({})".format)
        | inner.map("-{}".format)
    ),
    max_leaves=6,
)


def test_no_input_crashes_or_reaches_anything_but_arithmetic():
    """In a process of its own, since an audit hook cannot be taken off again."""
    done = subprocess.run([sys.executable, SEARCH, "3000", "1"], capture_output=True, text=True)
    assert done.returncode == 0 and "'value'" in done.stdout and "audit events: none" in done.stdout, done.stderr


@given(ARITHMETIC)
def test_signs_bind_as_in_mathematics(text):
    try:
        known = eval(text)
    except ArithmeticError:
        return
    if isinstance(known, float) and math.isfinite(known):
        assert Worksheet(Calculation()).evaluate(text).amount.value == pytest.approx(known, rel=1e-12)
