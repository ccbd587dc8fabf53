"""The two ways in which a command can refuse, with their exit statuses."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

MODELLING = "Modelling: "  # starts a warning that is shown beside the verdict
OUT_OF_RANGE = "Out of range: "  # the same, for a result that its method cannot vouch for


@dataclass(frozen=True)
class Problem:
    key: str
    cause: str
    remedy: str = ""

    def __str__(self) -> str:
        return (f"{self.key}: " if self.key else "") + self.cause + (f". {self.remedy}" if self.remedy else "")


class DesignError(Exception):
    """Bad input (exit status 2). `problems` holds each key with its cause and remedy."""

    def __init__(self, *problems: Problem, file: str = "") -> None:
        super().__init__(*problems)
        self.problems = problems
        self.file = file

    def __str__(self) -> str:
        return "\n".join(f"{self.file}: {problem}" if self.file else str(problem) for problem in self.problems)


class AnalysisError(Exception):
    """The analysis could not be completed (exit status 3)."""


def refusal(key: str, cause: str, remedy: str = "", file: str = "") -> DesignError:
    return DesignError(Problem(key, cause, remedy), file=file)


def at_position(error: DesignError, where: str) -> DesignError:
    return DesignError(*(Problem(each.key, f"at {where}, {each.cause}", each.remedy) for each in error.problems))


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for a name that is not among `choices`."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), by_folded, n=1)
    return f'Did you mean "{by_folded[close[0]]}"?' if close else f"Choose from: {', '.join(by_folded.values())}"


@contextmanager
def naming_file(file: str) -> Iterator[None]:
    """Later stages know a bad key but not its file."""
    try:
        yield
    except DesignError as error:
        error.file = error.file or file
        raise
