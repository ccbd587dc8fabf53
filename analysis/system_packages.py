"""The system libraries that the wheels expect on Linux, and how each distribution installs them.

`make.py` reads this before anything is installed, so it uses the standard library alone.
"""

import ctypes
import os
import platform
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress

_INSTALLERS = {
    "debian": "apt-get install -y --no-install-recommends",
    "fedora": "dnf install -y",
    "suse": "zypper install -y",
    "arch": "pacman -S --needed --noconfirm",
}
_ALIASES = {"ubuntu": "debian", "rhel": "fedora", "centos": "fedora", "opensuse": "suse"}
MESA = "Mesa's OpenGL drivers"
# A package for each of the installers above.
_PACKAGES = {
    "libGLU.so.1": "libglu1-mesa mesa-libGLU libGLU1 glu",
    "libGL.so.1": "libgl1 mesa-libGL Mesa-libGL1 libglvnd",
    "libX11.so.6": "libx11-6 libX11 libX11-6 libx11",
    "libXcursor.so.1": "libxcursor1 libXcursor libXcursor1 libxcursor",
    "libXext.so.6": "libxext6 libXext libXext6 libxext",
    "libXfixes.so.3": "libxfixes3 libXfixes libXfixes3 libxfixes",
    "libXft.so.2": "libxft2 libXft libXft2 libxft",
    "libXinerama.so.1": "libxinerama1 libXinerama libXinerama1 libxinerama",
    "libXrender.so.1": "libxrender1 libXrender libXrender1 libxrender",
    "libfontconfig.so.1": "libfontconfig1 fontconfig libfontconfig1 fontconfig",
    "libgomp.so.1": "libgomp1 libgomp libgomp1 gcc-libs",
    "libEGL.so.1": "libegl1 mesa-libEGL Mesa-libEGL1 libglvnd",
    MESA: "libgl1-mesa-dri mesa-dri-drivers Mesa-dri mesa",
}
FOR_PICTURES = ("libEGL.so.1", MESA)
FOR_SOLVING = tuple(name for name in _PACKAGES if name not in FOR_PICTURES)


def distribution() -> str | None:
    """The family of this Linux, if it is a known one."""
    release: Mapping[str, str] = {}
    with suppress(OSError):
        release = platform.freedesktop_os_release() if sys.platform == "linux" else {}
    families = (_ALIASES.get(name, name) for name in f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split())
    return next((family for family in families if family in _INSTALLERS), None)


def absent(libraries: Iterable[str]) -> list[str]:
    """Drivers are loaded by EGL, so they count as absent with it."""
    if sys.platform != "linux":
        return []
    return [name for name in libraries if not _loads(FOR_PICTURES[0] if name == MESA else name)]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_commands(libraries: Iterable[str]) -> list[list[str]]:
    """None where the distribution is not known."""
    if not (family := distribution()):
        return []
    packages = dict.fromkeys(_PACKAGES[name].split()[list(_INSTALLERS).index(family)] for name in libraries)
    commands = [["apt-get", "update"]] * (family == "debian") + [[*_INSTALLERS[family].split(), *packages]]
    return [["sudo"] * (not is_root()) + command for command in commands]


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def how_to_install(libraries: Iterable[str]) -> str:
    libraries = list(libraries)
    line = " && ".join(map(" ".join, install_commands(libraries)))
    return f"Run: {line}" if line else f"Install your system's packages for {', '.join(libraries)}"


def how_to_get_opengl() -> str:
    if sys.platform == "linux":
        return how_to_install(FOR_PICTURES)
    if sys.platform == "win32":
        return "Update the graphics driver. In a virtual machine or a remote desktop, install Mesa3D"
    return "Run liftwright while you are logged in at the desktop"


def missing_library(message: str) -> str | None:
    """What to install, if `message` is the loader's complaint about a shared library."""
    if "DLL load failed" in message:
        return f"{message.rstrip('. ')}. Install the latest Microsoft Visual C++ Redistributable (x64)"
    if not (match := re.search(r"lib[\w+-]+\.so[.\d]*(?=: cannot open shared object)", message)):
        return None
    if match[0] not in _PACKAGES:
        return f"the system library {match[0]} is missing. Install the package that has it"
    return (
        f"the system library {match[0]} is missing. {how_to_install(dict.fromkeys([match[0], *absent(FOR_SOLVING)]))}"
    )
