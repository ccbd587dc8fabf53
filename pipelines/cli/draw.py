"""`draw`: drawings, cutting outlines and the bill of materials."""

from argparse import Namespace

from ...design.errors import AnalysisError, naming_file
from ...outputs.files.folder import files_in
from ...outputs.terminal import print_lines, print_warnings
from .. import api
from ..stages.solids import build_model
from ..stages.staging import result_folder, staged
from .reply import Reply, progress


def execute(options: Namespace) -> Reply:
    design = api.load(options.design, set=options.set)
    with naming_file(design.file.label):
        folder = result_folder(design, options.out)
        with staged(design, folder, progress, keep_others=True) as stage:
            model = build_model(design.spec, options.part)
            from ..stages.drawing import draw
            from ..stages.report import lettering_warnings

            if failures := draw(design, model, stage, options.part).warnings:
                raise AnalysisError(failures[0])
            files = [str(folder.path / name) for name in files_in(stage)]
    warnings = [*design.warnings, *model.warnings, *lettering_warnings(design, model)]

    def show() -> None:
        print_lines(files)
        print_warnings(warnings)

    return Reply(0, lambda: {"files": files, "warnings": warnings}, show)
