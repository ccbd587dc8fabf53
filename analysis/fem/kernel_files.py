"""numba's files of compiled kernels, with checksums. numba itself would fail on a damaged one for ever, or run it."""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile

_SEAL = 32  # bytes


class CheckedFiles(IndexDataCacheFile):
    """Whatever cannot be read or trusted is compiled again."""

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # unpickling damaged bytes can raise anything
            stored_key, kernel = super().load(key) or (None, None)
            # Two processes that compile at once can give one file's name to different signatures.
            return kernel if stored_key == key else None
        return None

    def save(self, key: Any, data: Any) -> None:
        with suppress(OSError):
            super().save(key, (key, data))

    def _load_index(self) -> dict[Any, str]:
        with suppress(Exception):
            return self._load_data(self._index_name).get((self._version, self._source_stamp), {})
        return {}

    def _save_index(self, overloads: dict[Any, str]) -> None:
        self._save_data(self._index_name, {(self._version, self._source_stamp): overloads})

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        if stored[:_SEAL] != hashlib.sha256(stored[_SEAL:]).digest():
            raise OSError(f"{name} is damaged")
        return pickle.loads(stored[_SEAL:])

    def _save_data(self, name: str, data: Any) -> None:
        payload = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(payload).digest() + payload)


def check_files_of(kernel: Any) -> None:
    """numba has no public way to choose these files. If it moves them, kernels still work, and a test fails."""
    files = getattr(getattr(kernel, "_cache", None), "_cache_file", None)
    if files is not None and type(files) is IndexDataCacheFile:
        files.__class__ = CheckedFiles
