"""The STEP file or the script that a design names, and digests that change whenever a result would."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ....design.errors import DesignError
from ....design.formulas.worksheet import Expression, Worksheet
from ....design.reading.design_file import DesignFile, worksheet_of
from ....design.schema import digests_of
from ...stages.cache import key_of
from .data import value_at


def sources_of(data: Any, folder: Path) -> dict[str, Path]:
    """By key: "step" or "script". The design need not be valid."""
    named = {key: str(name) for key in ("step", "script") if (name := value_at(data, ("part", key))) is not None}
    return {key: Path(os.path.abspath(folder / name.replace("\\", "/"))) for key, name in named.items()}


def digest_of(*values: Any) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()[:20]


def source_digest(file: DesignFile) -> str:
    """A script may import the modules beside it."""
    sources = sources_of(file.data, file.path.parent)
    modules = sorted(sources["script"].parent.glob("*.py")) if "script" in sources else []
    return digest_of(digests_of([*sources.values(), *modules]))


def solids_digest(file: DesignFile) -> str:
    """By the parameters' values, so that an input which only a load uses builds nothing again."""
    parameters, worksheet = value_at(file.data, ("part", "parameters")), worksheet_if_valid(file.data)
    values = worksheet.with_expressions(parameters) if worksheet else parameters
    return digest_of(source_digest(file), _exactly(values))


def _exactly(given: Any) -> Any:
    if isinstance(given, dict | list):
        return [
            (key, _exactly(value)) for key, value in (given.items() if isinstance(given, dict) else enumerate(given))
        ]
    with suppress(ValueError):
        return given.worked().value if isinstance(given, Expression) else given
    return str(given)


def worksheet_if_valid(data: Any) -> Worksheet | None:
    with suppress(DesignError):
        return worksheet_of(data)
    return None


def design_digest(file: DesignFile) -> str:
    """Another version of liftwright may give another result."""
    return key_of(source_digest(file), file.text)
