"""`run` or `size` for the page, as a process of its own: the task comes in pickled, and events go out as lines of JSON."""

import json
import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

from ....analysis.processes import follow
from ....design.errors import AnalysisError, DesignError
from ....design.reading.design_file import Design
from ....design.reading.variants import variants_of
from ....design.schema import digests_of
from ....outputs.result import CaseResult
from ...stages.loading import validate
from ...stages.options import RunOptions
from ...stages.staging import result_folder
from ...stages.whole_run import run_design
from ...variants.size import MOST_CANDIDATES, size_design
from ..results import case_heading, details, sizing_summary, summary
from .running import Task

Tell = Callable[..., None]


def _run(design: Design, task: Task, tell: Tell) -> None:
    def on_case(key: str, case: CaseResult, surface: Any) -> None:
        from ....outputs.report.html import views_of

        tell(case=case_heading(key, case, design.spec), views=views_of({key: surface}))

    options = RunOptions(collapse=task.collapse, assembly=task.assembly)
    result = run_design(design, result_folder(design, task.folder), options, lambda line: tell(progress=line), on_case)
    report = digests_of([task.folder / "report.html"])
    tell(outcome={"summary": summary(result, design.spec), "report": report} | details(result, design.spec))


def _size(design: Design, task: Task, tell: Tell) -> None:
    variants, folder = variants_of(task.vary, None, MOST_CANDIDATES), result_folder(design, task.folder)
    sized = size_design(design, variants, folder, RunOptions(), None, lambda line: tell(progress=line))
    tell(outcome=sizing_summary(sized, design.spec))


def _main() -> None:
    events, lock = os.fdopen(os.dup(1), "w"), threading.Lock()
    os.dup2(2, 1)  # whatever a library prints must stay out of the events
    follow(int(sys.argv[1]))

    def tell(**event: Any) -> None:
        with lock:
            print(json.dumps(event), file=events, flush=True)

    task: Task = pickle.load(sys.stdin.buffer)
    try:
        (_size if task.vary else _run)(validate(task.file, {}), task, tell)
    except DesignError as error:
        tell(error="\n".join(map(str, error.problems)))
    except AnalysisError as error:
        tell(error=str(error))
    except KeyboardInterrupt:
        os._exit(130)


if __name__ == "__main__":
    _main()
