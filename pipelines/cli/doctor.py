"""`doctor`: a check of this installation."""

from argparse import Namespace

from ...outputs.terminal import print_lines
from ..verify.installation import Finding, examine
from .reply import Reply, progress


def execute(_options: Namespace) -> Reply:
    progress("trying each library")
    findings = list(examine())
    passed = all(finding.state != "problem" for finding in findings)
    last = "liftwright can run here." if passed else "liftwright cannot run in full until each problem is fixed."
    return Reply(
        0 if passed else 3,
        lambda: {"passed": passed, "findings": [vars(finding) for finding in findings]},
        lambda: print_lines([*(line for finding in findings for line in _lines(finding)), "", last]),
    )


def _lines(finding: Finding) -> list[str]:
    """Not a table, whose wrapping would break a command that is to be copied."""
    found = f"{finding.state:<8} {finding.name}: {finding.found}"
    return [found, f"{'':<8} {finding.remedy}"] if finding.remedy else [found]
