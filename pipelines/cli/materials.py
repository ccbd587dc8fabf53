"""`materials`: the catalogue."""

from argparse import Namespace

from ...design.catalogues.grades import GRADES
from ...outputs.tables import Grid
from ...outputs.terminal import print_grid
from .reply import Reply


def execute(_: Namespace) -> Reply:
    data = {name: vars(grade) | {"density": round(grade.density * 1e12)} for name, grade in GRADES.items()}
    rows = [
        (
            name,
            " ".join(
                f"{strength:g} ({size:g})"
                for size, strength in zip(material.up_to, material.yield_strength, strict=True)
            ),
            f"{material.tensile_strength[0]:g}",
            f"{material.elastic_modulus / 1e3:g}",
            str(data[name]["density"]),
            "; taken as ".join(filter(None, (material.source, material.note))),
        )
        for name, material in GRADES.items()
    ]
    headings = ("name", "yield MPa (up to mm)", "tensile MPa", "E GPa", "kg/m³", "source")
    notes = [
        "Suffixes such as J2+N, B or +QT, and material numbers, are understood. Check each against your certificate."
    ]
    return Reply(
        0,
        lambda: {"materials": data},
        lambda: print_grid(Grid("Materials", headings, rows, headings[2:5], notes=notes)),
    )
