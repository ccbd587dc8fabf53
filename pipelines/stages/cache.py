"""A content-addressed cache. A key covers the inputs, this program's source and the libraries' versions."""

import hashlib
import os
import pickle
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

SIZE_LIMIT = 2e9  # bytes
_SOURCES = (".py", ".toml", ".csv", ".html", ".css", ".js", ".typ")
_LIBRARIES = ("liftwright", "cadquery", "cadquery-ocp", "gmsh", "scikit-fem", "numpy", "scipy", "numba", "pymetis")


@cache
def versions() -> dict[str, str]:
    found = {}
    for name in _LIBRARIES:
        with suppress(ImportError):
            found[name] = version(name)
    return found


@cache
def source_digest() -> str:
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for layer in ("design", "geometry", "analysis", "outputs", "pipelines"):
        for path in sorted((root / layer).rglob("*"), key=Path.as_posix):
            if path.suffix in _SOURCES:
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def key_of(*inputs: object) -> str:
    """`inputs` must be plain data, whose repr holds all of it."""
    return hashlib.sha256(repr((source_digest(), versions(), inputs)).encode(errors="replace")).hexdigest()


def cache_folder() -> Path:
    return Path(os.environ.get("LIFTWRIGHT_CACHE") or user_cache_path("liftwright")).absolute()


class Cache:
    """Never an error: an entry that is damaged, missing or cannot be stored is simply computed."""

    def __init__(self, enabled: bool = True) -> None:
        self._folder = cache_folder() if enabled else None

    def get(self, key: str) -> Any:
        if self._folder:
            with suppress(OSError, MemoryError):
                path = self._folder / f"{key}.entry"
                stored = memoryview(path.read_bytes())
                if stored[:32] == _seal(key, stored[32:]):
                    path.touch()
                    return pickle.loads(stored[32:])
        return None

    def put(self, key: str, value: object) -> None:
        if not self._folder:
            return
        # What a killed run leaves of a draft is an entry that nobody asks for, and goes like any other old one.
        draft = self._folder / f"{os.urandom(8).hex()}.entry"
        with suppress(OSError, MemoryError):
            payload = pickle.dumps(value, protocol=5)
            self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            try:
                with draft.open("xb") as file:
                    file.writelines([_seal(key, payload), payload])
                os.replace(draft, self._folder / f"{key}.entry")
            finally:
                draft.unlink(missing_ok=True)
            total = 0
            for path in sorted(self._folder.glob("*.entry"), key=lambda path: -path.stat().st_mtime):
                if (total := total + path.stat().st_size) > SIZE_LIMIT:
                    path.unlink()


def _seal(key: str, payload: bytes | memoryview) -> bytes:
    """Ties the content to its key, so that neither damage nor a misplaced entry goes unnoticed."""
    digest = hashlib.sha256(key.encode())
    digest.update(payload)
    return digest.digest()
