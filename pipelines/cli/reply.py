"""What a command hands back, and what commands share."""

import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...design.reading.design_file import Design
from ...design.reading.spreadsheets import Variant
from ...design.reading.variants import variants_of
from ...outputs import terminal
from ...outputs.files.folder import ResultFolder
from ...outputs.result import Result
from ...outputs.wording import plain
from .. import api
from ..stages.options import RunOptions
from ..stages.staging import result_folder


@dataclass(frozen=True)
class Reply:
    status: int
    data: Callable[[], Any]
    show: Callable[[], None]


def progress(message: str) -> None:
    sys.stderr.write(f"{plain(message)}\n")


def reply_with(result: Result, with_values: bool = False) -> Reply:
    return Reply(result.exit_status, result.to_dict, lambda: terminal.print_result(result, with_values))


def varying(options: Namespace, suffix: str, most: int) -> tuple[Design, list[Variant], ResultFolder, RunOptions]:
    design = api.load(options.design, set=options.set)
    fe = RunOptions(
        tuple(options.part), options.draft, options.tolerance, options.jobs, options.budget, cache=options.cache
    )
    folder = result_folder(design, options.out, suffix, options.variants)
    vary = options.vary or (design.spec.sized_by if options.command == "size" and not options.variants else ())
    return design, variants_of(vary, options.variants, most, design.variable_keys), folder, fe
