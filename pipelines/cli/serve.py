"""`serve`: the local page."""

import os
from argparse import Namespace
from pathlib import Path

from threadpoolctl import threadpool_limits

from ...outputs.terminal import print_lines
from ..page.server import serve
from ..page.session import Session
from .reply import Reply


def execute(options: Namespace) -> Reply:
    session = Session(options.file, Path(options.out or "results/page"))
    # The hand checks' matrices are small, and idle BLAS threads would spin while a run needs the cores.
    with threadpool_limits(1):
        serve(session, options.port, options.browser, lambda address: print(address, file=options.stdout, flush=True))
    unsaved = session.draft and os.fspath(session.draft)
    return Reply(
        0, lambda: {"unsaved": unsaved}, lambda: print_lines([f"Your unsaved changes are in {unsaved}"] * bool(unsaved))
    )
