"""report.html: one file that needs no network."""

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from matplotlib import colormaps

from ...analysis.hand.sheet import Value
from ..pictures.colours import COLOUR_MAP, COMPONENTS, OVER_COLOUR, SECTION_COLOUR
from ..wording import plain
from .content import Report
from .formulas import MATHML, typeset

ASSETS = Path(__file__).with_name("assets")


def _mathml(value: Value) -> list[Markup]:
    return [Markup(f'<math displaystyle="true">{line}</math>') for line in typeset(value, MATHML)]


def templates(*others: Path) -> Environment:
    """Everything is escaped but our own assets and the formulas, whose typesetter lets no markup through."""
    environment = Environment(
        loader=FileSystemLoader([*others, ASSETS]), autoescape=True, undefined=StrictUndefined, trim_blocks=True,
        lstrip_blocks=True, finalize=lambda shown: plain(shown) if type(shown) is str and len(shown) < 10_000 else shown,
    )  # fmt: skip
    environment.filters |= {
        "base64": lambda content: base64.b64encode(content).decode(),
        "mathml": _mathml,
        "asset": lambda name: Markup((ASSETS / name).read_text(encoding="utf-8")),
    }
    return environment


def views_of(surfaces: Mapping[str, Any]) -> dict[str, Any]:
    """What view.js takes."""
    meshes: list[Any] = []
    for mesh, _ in surfaces.values():
        meshes += [mesh] * (mesh not in meshes)
    return {
        "meshes": meshes,
        "cases": [values | {"key": key, "mesh": meshes.index(mesh)} for key, (mesh, values) in surfaces.items()],
        "colours": colormaps[COLOUR_MAP](range(256), bytes=True).tolist(),
        "stresses": COMPONENTS[:-1],
        "over": OVER_COLOUR,
        "section": SECTION_COLOUR,
    }


def write_html(report: Report, surfaces: Mapping[str, Any], path: Path) -> None:
    path.write_text(
        templates().get_template("report.html").render(report=report, views=views_of(surfaces)), encoding="utf-8"
    )
