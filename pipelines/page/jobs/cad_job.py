"""The page's CAD work, in a worker process."""

import base64
import io
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from ....design.reading.design_file import DesignFile
from ....outputs.files.step import write_steps
from ...stages.drawing import drawings_of
from ...stages.loading import validate
from ...stages.solids import build_model
from . import own_solids, revising
from .bodies import remembered_body_of
from .cutting import cut
from .helper import answered


def answer(job: str, *arguments: Any) -> Any:
    jobs = {
        "build": _build,
        "sketches": _sketches,
        "files": _files,
        "cut": cut,
        "names": own_solids.names_in,
        "selector": own_solids.selector,
        "revised": revising.revised,
    }
    return answered(jobs, job, *arguments)


def _build(file: DesignFile, with_bodies: bool) -> dict[str, Any]:
    if not file.schema.is_built_in:
        return own_solids.marks(file) | (own_solids.scene(file) if with_bodies else {})
    model, bodies = build_model(validate(file, {}).spec), []
    for number, (name, part) in enumerate(model.parts.items()):
        locations = [placement.location for placement in model.placements if placement.part.name == name]
        moves = [location.wrapped.Transformation() for location in locations]
        matrices = [[move.Value(i, j) for i in (1, 2, 3) for j in (1, 2, 3, 4)] for move in moves]
        bodies.append(remembered_body_of(part.solid) | {"solid": number, "matrices": matrices})
    solids = [{"name": name, "word": name, "colour": part.colour} for name, part in model.parts.items()]
    return {"bodies": bodies, "solids": solids, "notes": list(model.warnings), "groups": dict(model.groups)}


def _sketches(file: DesignFile) -> dict[str, str]:
    design = validate(file, {})
    sketches = drawings_of(design, build_model(design.spec)).sketches()
    return {name: base64.b64encode(paper.svg()).decode() for name, paper in sketches.items()}


def _files(file: DesignFile, kind: str) -> bytes:
    design, stream = validate(file, {}), io.BytesIO()
    model = build_model(design.spec)
    with tempfile.TemporaryDirectory() as name, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        write_steps(model, design.name, Path(name)) if kind == "step" else drawings_of(design, model).write(Path(name))
        for path in sorted(filter(Path.is_file, Path(name).rglob("*"))):
            archive.write(path, path.relative_to(name))
    return stream.getvalue()
