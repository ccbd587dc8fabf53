"""Gathers what the report needs, and has it written."""

import hashlib
import platform
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..design.published import CREDITS, is_published, table
from ..design.reading import Design, entries
from ..outputs.report.content import Background, Plots, compose
from ..outputs.report.html import write_html
from ..outputs.result import Result
from .cache import versions


def write_report(
    design: Design,
    result: Result,
    plots: Plots,
    stage: Path,
    pdf: bool,
    options: str = "",
    surfaces: Mapping[str, Any] | None = None,
) -> None:
    inputs = [
        (key, ", ".join(map(str, value)) if isinstance(value, list) else str(value))
        for key, value in entries(design.data)
    ]
    inputs += [(f"files.SHA-256 of {name}", digest) for name, digest in design.spec.file_digests().items()]
    background = Background(
        inputs=inputs,
        digest=hashlib.sha256((stage / "design.toml").read_bytes()).hexdigest(),
        versions=versions() | {"Python": platform.python_version()},
        plots=plots,
        credit=CREDITS.get(design.machine, ""),
        published=table(design.machine) if is_published(design) else (),
        options=options,
    )
    report = compose(result, background, stage)
    write_html(report, surfaces or {}, stage / "report.html")
    if pdf:
        from ..outputs.report.pdf import write_pdf

        write_pdf(report, stage / "report.pdf")
