"""Gathers what the report needs, and has it written."""

import hashlib
import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from ...design.published import Printed, is_published, table
from ...design.reading.design_file import Design, entries, value_of_expression
from ...design.schema import Project
from ...outputs.fonts import font_warnings
from ...outputs.report.content import Background, Plots, compose
from ...outputs.report.html import write_html
from ...outputs.result import Result
from .cache import versions

if TYPE_CHECKING:
    from ...geometry.model import Model


@dataclass(frozen=True)
class Source:
    """What the report shows of the design file."""

    inputs: Sequence[tuple[str, str]]
    project: Project
    credit: str
    published: Sequence[Printed]

    @classmethod
    def of(cls, design: Design) -> Self:
        # The formulas are typeset with the hand calculation.
        inputs = [
            (key, _shown(value, design)) for key, value in entries(design.data) if not key.startswith("formulas.")
        ]
        inputs += [(key, f"{value} (assumed)") for key, value in entries(dict(design.assumed))]
        tables = [key.partition(".")[0] if "." in key else "" for key, _ in inputs]
        inputs = [
            entry for _, entry in sorted(zip(tables, inputs, strict=True), key=lambda pair: tables.index(pair[0]))
        ]
        inputs += [(f"files.SHA-256 of {name}", digest) for name, digest in design.spec.file_digests().items()]
        return cls(
            inputs, design.spec.project, design.spec.credit, table(design.machine) if is_published(design) else ()
        )


def _shown(value: Any, design: Design) -> str:
    typed = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
    return f"{typed} → {found}" if (found := value_of_expression(value, design.worksheet)) else typed


def lettering_warnings(design: Design, model: "Model | None" = None) -> list[str]:
    """Of the letters that the drawings, the pictures and the PDF cannot show. The file's comments are not shown."""
    solids = [body.name for part in model.parts.values() for body in part.bodies] if model else []
    return font_warnings([design.name, *(f"{key}{value}" for key, value in entries(design.data)), *solids])


def write_report(
    source: Source, result: Result, plots: Plots, stage: Path, pdf: bool, options: str = "",
    surfaces: Mapping[str, Any] | None = None,
) -> None:  # fmt: skip
    background = Background(
        **vars(source),
        digest=hashlib.sha256((stage / "design.toml").read_bytes()).hexdigest(),
        versions=versions() | {"Python": platform.python_version()},
        plots=plots,
        options=options,
    )
    report = compose(result, background, stage)
    write_html(report, surfaces or {}, stage / "report.html")
    if pdf:
        from ...outputs.report.pdf import write_pdf

        write_pdf(report, stage / "report.pdf")
