"""What each example's publication prints. `expected` in the tables is model-computed, with the slips corrected."""

import csv
from dataclasses import dataclass
from pathlib import Path

from ..machines import EXAMPLES
from ..reading import Design, read_file

CREDITS = {
    "hook-block": "M. Straka, “Crane hook block, lifting capacity 16 tons”, Brno University of Technology, 2013",
    "jib-crane": "T. Knapec, “Jib type crane”, Brno University of Technology, 2013",
    "scissor-lift": "“Lifting platform, scissor mechanism, loading capacity 500 kg”, Czech Technical University in Prague",
    "bench-ride": "B. Paraska, “Design of bench rotating mechanism”, Brno University of Technology, 2012",
    "log-grapple": "M. Suchý, “Drapákové kleštiny nakládací ruky”, Brno University of Technology, 2010",
}


@dataclass(frozen=True)
class Printed:
    """`status` is agrees, rounded, method, erratum, unknown or, where nothing is printed, added."""

    id: str
    unit: str
    printed: str
    expected: str
    status: str
    source: str
    note: str


def table(machine: str) -> list[Printed]:
    text = Path(__file__).with_name(f"{machine}.csv").read_text(encoding="utf-8")
    return [Printed(**row) for row in csv.DictReader(text.splitlines())]


def is_published(design: Design) -> bool:
    """Whether this is a built-in example, unchanged but for its name and its assembly's pose."""
    if design.machine not in CREDITS:
        return False
    example = read_file(EXAMPLES / f"{design.machine}.toml").data
    return all(design.data.get(key) == example.get(key) for key in {*design.data, *example} - {"name", "pose"})
