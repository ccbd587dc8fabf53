"""The STEP file or the script that a design names, and digests that change whenever a result would."""

import hashlib
import os
from pathlib import Path
from typing import Any

from ....design.reading.design_file import DesignFile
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
    return digest_of(source_digest(file), value_at(file.data, ("part", "parameters")))


def design_digest(file: DesignFile) -> str:
    """Another version of liftwright may give another result."""
    return key_of(source_digest(file), file.text)
