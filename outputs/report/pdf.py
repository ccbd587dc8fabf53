"""report.pdf. Typst reads the report as JSON, so the user's text is never markup."""

import json
import shutil
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import typst

from ..fonts import font_folder
from ..wording import plain
from .content import Block, Report
from .formulas import TYPST, typeset
from .html import ASSETS


def write_pdf(report: Report, path: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def stored(content: bytes, suffix: str) -> str:
            (file := folder / f"{len(list(folder.iterdir()))}.{suffix}").write_bytes(content)
            return file.name

        def body(block: Block) -> Any:
            match block.kind:
                case "picture" | "view":
                    return stored(block.body, "png") if block.body else None
                case "plots":
                    return [stored(svg, "svg") for _, svg in block.body]
                case "figures":
                    return [(title, stored(svg, "svg")) for title, svg in block.body]
                case "steps":
                    return [
                        asdict(value) | {"key": key, "lines": typeset(value, TYPST)}
                        for key, value in block.body.items()
                    ]
            return asdict(block.body) if block.kind == "grid" else block.body

        data = vars(report) | {"blocks": [{"kind": block.kind, "body": body(block)} for block in report.blocks]}
        data["picture"] = stored(report.picture, "png") if report.picture else None
        (folder / "report.json").write_text(text := json.dumps(_plain(data), ensure_ascii=False), encoding="utf-8")
        template = shutil.copy(ASSETS / "report.typ", folder)
        with font_folder(text) as fonts:
            path.write_bytes(typst.compile(str(template), root=name, font_paths=[fonts]))


def _plain(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(item) for item in data]
    return plain(data) if isinstance(data, str) else data
