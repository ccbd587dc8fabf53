"""The command line: arguments in, exit status out."""

import argparse
import codecs
import gc
import json
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from importlib import import_module
from typing import Any, TextIO

from ...analysis.cancelling import heeding_interrupts
from ...analysis.watchdog import watched
from ...design.errors import AnalysisError, DesignError
from ...design.machines import example_names
from ...outputs.wording import plain
from .reply import Reply

_OPTIONS: dict[str, dict[str, Any]] = {
    "design": {"metavar": "DESIGN", "help": f"a TOML file, or a built-in example: {', '.join(example_names())}"},
    "--set": {
        "action": "append",
        "default": [],
        "metavar": "KEY=VALUE",
        "help": 'change a key: --set "load.rated=20 t"',
    },
    "--out": {"metavar": "FOLDER", "help": "where to write (default: results/DESIGN)"},
    "--part": {"action": "append", "default": [], "metavar": "NAME", "help": "only this part; may be repeated"},
    "--draft": {"action": "store_true", "help": "one coarse mesh, marked as unconverged"},
    "--tolerance": {
        "type": float,
        "default": 2.0,
        "metavar": "PERCENT",
        "help": "on peak stress (default: %(default)s)",
    },
    "--budget": {
        "type": int,
        "metavar": "DOF",
        "help": "the limit on degrees of freedom (default: 1000000, if memory allows)",
    },
    "--jobs": {"type": int, "metavar": "N", "help": "cores to use (default: all)"},
    "--no-cache": {"action": "store_false", "dest": "cache", "help": "neither read nor write the cache"},
    "--export": {"choices": ["calculix"], "help": "also write each case as an input deck"},
    "--collapse": {"action": "store_true", "help": "converge each plastic limit load factor, and show the mechanism"},
    "--assembly": {"action": "store_true", "help": "also solve the whole machine, and check the hand statics by it"},
    "--report": {"action": "store_true", "help": "write report.html with the hand calculation"},
    "--pdf": {"action": "store_true", "help": "also write report.pdf"},
    "--vary": {
        "action": "append",
        "default": [],
        "metavar": "KEY=VALUES",
        "help": "A,B,C or FROM..TO:COUNT; RHS, IPE, HEA, HEB, W or sections; stock or FROM..TO for plates and pins",
    },
    "--variants": {"metavar": "FILE.csv", "help": "keys in the first row, and a variant in each row below"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run on this Dask cluster"},
    "--fe": {"action": "store_true", "help": "also solve each variant's FE cases"},
    "--json": {"action": "store_true", "help": "print JSON alone on standard output"},
}
_FE = ("--part", "--draft", "--tolerance", "--budget", "--jobs", "--no-cache")
_NEVER_BUSY = ("new", "check", "materials", "serve")  # the page's server leaves all long work to other processes
_IN_ASCII = {
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "·": "*",
    "×": "x",
    "…": "...",
    "–": "-",
}


class _Version(argparse.Action):
    """Looks the version up only when asked, since that would slow every `check`."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"liftwright {version('liftwright')}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="liftwright",
        description="Lifting machines from a design file to hand calculations, CAD and FE stress.",
        epilog="Exit status: 0 every check passes, 1 a check fails, 2 bad input, 3 the analysis could not be completed.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, default=argparse.SUPPRESS, help="print the version")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, summary: str, *options: str) -> argparse.ArgumentParser:
        subparser = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        subparser.set_defaults(command=name)
        for option in (*options, "--json"):
            subparser.add_argument(option, **_OPTIONS[option])
        return subparser

    new = command("new", "write a commented design file to start from")
    new.add_argument("machine", metavar="MACHINE", help=", ".join(example_names()))
    new.add_argument("file", metavar="FILE", nargs="?", help="default: MACHINE.toml; never overwritten")
    new.add_argument("--published", action="store_true", help="as printed, even where that fails a check")
    command("check", "hand calculations only", "design", "--set", "--report", "--pdf", "--out")
    command("build", "STEP files for each part and the assembly", "design", "--set", "--out", "--part")
    command("draw", "drawings, cutting outlines and the bill of materials", "design", "--set", "--out", "--part")
    command(
        "run",
        "check, build, mesh, solve, compare and report",
        "design",
        "--set",
        "--out",
        *_FE,
        "--collapse",
        "--assembly",
        "--export",
        "--pdf",
    )
    view = command("view", "show a stored result")
    view.add_argument("folder", metavar="FOLDER")
    view.add_argument("part", metavar="PART", nargs="?", help="a part, PART/CASE, or assembly (the default)")
    view.add_argument("--screenshot", metavar="FILE.png", help="write a picture instead; needs no screen")
    view.add_argument("--animate", metavar="FILE.gif", help="write the machine's travel, after run --assembly")
    view.add_argument(
        "--component",
        default="von_mises",
        help="von_mises, stress_xx, …, displacement, mode_1, buckling_1, plastic_zone",
    )
    varying = ("design", "--vary", "--variants", "--set", "--out", *_FE, "--scheduler")
    command("sweep", "a table over variants", *varying, "--fe")
    command("size", "the lightest variant that passes every check, confirmed by FE", *varying)
    faces = command("faces", "list and draw a STEP file's faces, with a selector for each", "--out")
    faces.add_argument("file", metavar="FILE.step")
    serve = command("serve", "a local page to change, check and run a design in", "--out")
    serve.add_argument("file", metavar="DESIGN or FILE.step", nargs="?")
    serve.add_argument("--port", type=int, default=0, metavar="N", help="default: any free one")
    serve.add_argument("--no-browser", action="store_false", dest="browser", help="only print the address")
    command("materials", "list the catalogue of materials")
    command("doctor", "check this installation, and say how to fix it")
    verify = command("verify", "solve the benchmarks on this installation", "--tolerance", "--jobs")
    verify.add_argument("names", metavar="NAME", nargs="*", help="only these benchmarks")
    verify.set_defaults(tolerance=0.5)
    return parser


@contextmanager
def _output_to_stderr() -> Iterator[TextIO]:
    """Whatever a library or a user's script prints must not get into the JSON. Gives the real standard output."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield os.fdopen(saved, "w", closefd=False)
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


def _refuse(error: Exception, status: int, as_json: bool) -> int:
    for line in str(error).splitlines():
        print(f"error: {plain(line)}", file=sys.stderr)
    if as_json:
        problems = [asdict(problem) for problem in getattr(error, "problems", ())]
        print(json.dumps({"error": str(error), "file": getattr(error, "file", ""), "problems": problems}, indent=1))
    return status


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    """For letters that a legacy console or a pipe's code page lacks. Two names must not both print as ???."""
    assert isinstance(error, UnicodeEncodeError)
    letters = "".join(_IN_ASCII.get(letter, letter) for letter in error.object[error.start : error.end])
    return letters.encode("ascii", "backslashreplace").decode(), error.end


def _execute(options: argparse.Namespace) -> Reply:
    watchdog = nullcontext() if options.command in _NEVER_BUSY else watched()
    heeding = nullcontext() if options.command == "serve" else heeding_interrupts()  # there Ctrl-C is the way out
    with watchdog, heeding, _output_to_stderr() as options.stdout:
        return import_module(f".{options.command}", __package__).execute(options)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    # Looking for pydantic's plugins, and collecting garbage while libraries load, are a fifth of a `check`.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    gc.set_threshold(50_000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        codecs.register_error("liftwright", _spelt_out)
        reconfigure(errors="liftwright")
    try:
        reply = _execute(options)
        if options.json:
            # Indenting a sweep's many megabytes would take longer than the sweep.
            print(json.dumps(data := reply.data(), indent=None if "variants" in data else 1))
        else:
            reply.show()
        sys.stdout.flush()
        return reply.status
    except DesignError as error:
        return _refuse(error, 2, options.json)
    except AnalysisError as error:
        return _refuse(error, 3, options.json)
    except BrokenPipeError:
        os._exit(141)
    except KeyboardInterrupt:
        print("\ninterrupted", file=sys.stderr, flush=True)
        os._exit(130)  # the workers have been ended, and a solver's thread is not worth waiting for
    except Exception as error:
        if os.environ.get("LIFTWRIGHT_DEBUG"):
            raise
        # Python's own exit status for a traceback is 1, which would read as "the design fails".
        fault = AnalysisError(
            f"internal error ({type(error).__name__}: {error}). Set LIFTWRIGHT_DEBUG=1 for the details"
        )
        return _refuse(fault, 3, options.json)
