"""`run` for the page, as a process of its own: the design comes in pickled, and events go out as lines of JSON."""

import json
import os
import pickle
import sys
import threading
from typing import Any

from ...analysis.processes import follow
from ...design.errors import AnalysisError, DesignError
from ...outputs.files.folder import ResultFolder
from ...outputs.result import CaseResult
from ...outputs.wording import peak_text
from ..stages.loading import validate
from ..stages.options import RunOptions
from ..stages.whole_run import run_design
from .session import summary


def _main() -> None:
    events, lock = os.fdopen(os.dup(1), "w"), threading.Lock()
    os.dup2(2, 1)  # whatever a library prints must stay out of the events
    follow(int(sys.argv[1]))

    def tell(**event: Any) -> None:
        with lock:
            print(json.dumps(event), file=events, flush=True)

    def on_case(key: str, case: CaseResult, surface: Any) -> None:
        from ...outputs.report.html import views_of

        tell(case=key, peak=peak_text(case.peak), views=views_of({key: surface}))

    file, folder = pickle.load(sys.stdin.buffer)
    try:
        result = run_design(
            validate(file, {}), ResultFolder(folder), RunOptions(), lambda line: tell(progress=line), on_case
        )
        tell(summary=summary(result))
    except (DesignError, AnalysisError) as error:
        tell(error=str(error))
    except KeyboardInterrupt:
        os._exit(130)


if __name__ == "__main__":
    _main()
