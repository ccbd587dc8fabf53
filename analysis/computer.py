"""What this computer has: cores and memory."""

import ctypes
import os
import platform
from contextlib import suppress
from pathlib import Path

_LITTLE, _USABLE = 5e7, 0.85  # bytes that need no check, and the share of the free ones that one array may take
_TRIM_THRESHOLD, _MMAP_MAX, _ARENA_MAX = -1, -4, -8  # options of glibc's mallopt


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory(root: Path = Path("/")) -> int:
    """In bytes: the machine's, or less where a container or a batch job is limited."""
    import psutil

    limits, groups = [psutil.virtual_memory().total], ["/"]
    with suppress(OSError):
        groups += [line.split(":", 2)[-1] for line in (root / "proc/self/cgroup").read_text().splitlines()]
    for group in {parent for group_path in groups for parent in Path(group_path.lstrip("/"), "_").parents}:
        for path in (group / "memory.max", "memory" / group / "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(int((root / "sys/fs/cgroup" / path).read_text()))
    return min(limits)


def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def reuse_freed_memory() -> None:
    """For the rest of this process, so not for a library's caller.

    glibc gives each large array back to the system. Getting fresh pages for the next factor can then take longer than
    computing it, above all in a virtual machine.
    """
    if library := _glibc():
        library.mallopt(_ARENA_MAX, 1)  # the arenas of other threads cannot hold a large array
        library.mallopt(_MMAP_MAX, 0)
        library.mallopt(_TRIM_THRESHOLD, -1)


def free_memory() -> int:
    """In bytes: what this process can still take, before the system would swap or end it."""
    import psutil

    process = psutil.Process()
    used = process.memory_info().rss
    for child in process.children():
        with suppress(psutil.Error):
            used += child.memory_info().rss
    return min(psutil.virtual_memory().available, memory() - used)


def require_memory(needed: float, purpose: str) -> None:
    """Raises MemoryError now, since Linux would grant the memory and end the process once it is used."""
    if needed <= _LITTLE or needed <= _USABLE * free_memory():
        return
    if library := _glibc():
        library.malloc_trim(0)  # what is kept for reuse has counted as used
    if needed > _USABLE * (free := free_memory()):
        raise MemoryError(f"{purpose} needs {needed / 1e9:.1f} GB, and {max(free, 0) / 1e9:.1f} GB are free")
