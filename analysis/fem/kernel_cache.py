"""Where compiled kernels are kept: in the user's cache folder, since the package's own may be read-only."""

import hashlib
import os
import re
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile

from platformdirs import user_cache_path

_KERNEL = re.compile(r"compiled\ndef .*?(?:\n\n\n|\Z)", re.S)


@cache
def kernel_folder() -> Path | None:
    """One for each version of the kernels, since numba misses a change in a file that another calls. None if unwritable."""
    sources = [path.read_text(encoding="utf-8") for path in sorted(Path(__file__).parent.rglob("*.py"))]
    digest = hashlib.sha256("".join(kernel for source in sources for kernel in _KERNEL.findall(source)).encode())
    digest.update(Path(__file__).with_name("kernel_files.py").read_bytes())  # the files' format
    name = f"{version('liftwright')}-numba{version('numba')}-{sys.implementation.cache_tag}-{digest.hexdigest()[:12]}"
    for root in filter(None, (user_cache_path("liftwright"), os.environ.get("LIFTWRIGHT_CACHE"))):
        with suppress(OSError):
            Path(root).mkdir(parents=True, exist_ok=True, mode=0o700)
            (folder := Path(root, "kernels", name)).mkdir(parents=True, exist_ok=True)
            with TemporaryFile(dir=folder):
                return folder
    return None


def needs_compiling() -> bool:
    folder = kernel_folder()
    return bool(folder and not any(folder.glob("*/cholesky.*.nbi")))
