import importlib.util
import platform
import sys
from pathlib import Path

import pytest
from liftwright.analysis import system_packages
from liftwright.analysis.system_packages import how_to_get_opengl, missing_library

ROOT = Path(__file__).parents[2]
COMPLAINT = "libGLU.so.1: cannot open shared object file: No such file"


@pytest.fixture
def linux(monkeypatch):
    """A user's, with only GLU missing."""

    def be(**release):
        monkeypatch.setattr(sys, "platform", "linux")
        monkeypatch.setattr(platform, "freedesktop_os_release", lambda: release)

    monkeypatch.setattr(system_packages, "is_root", lambda: False)
    monkeypatch.setattr(system_packages, "_loads", lambda library: library != "libGLU.so.1")
    return be


@pytest.mark.parametrize(
    ("release", "line"),
    [
        ({"ID": "linuxmint", "ID_LIKE": "ubuntu"}, "sudo apt-get install -y --no-install-recommends libglu1-mesa"),
        ({"ID": "rocky", "ID_LIKE": "rhel centos fedora"}, "Run: sudo dnf install -y mesa-libGLU"),
        ({"ID": "opensuse-leap", "ID_LIKE": "suse opensuse"}, "Run: sudo zypper install -y libGLU1"),
        ({"ID": "manjaro", "ID_LIKE": "arch"}, "Run: sudo pacman -S --needed --noconfirm glu"),
        ({"ID": "nixos"}, "Install your system's packages for libGLU.so.1"),
    ],
)
def test_a_missing_library_names_this_distribution_s_line(linux, release, line):
    linux(**release)
    assert missing_library(COMPLAINT).endswith(line)
    assert ("apt-get" in how_to_get_opengl()) == ("apt-get" in line)
    assert missing_library("something else") is None


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_other_systems_get_no_advice_for_linux(monkeypatch, system):
    monkeypatch.setattr(sys, "platform", system)
    assert "sudo" not in how_to_get_opengl() and not system_packages.absent(system_packages.FOR_SOLVING)


def test_the_set_up_names_the_line_for_a_user_and_runs_it_for_root(linux, monkeypatch):
    monkeypatch.setitem(sys.modules, "analysis", sys.modules["liftwright.analysis"])
    spec = importlib.util.spec_from_file_location("make", ROOT / "make.py")
    spec.loader.exec_module(make := importlib.util.module_from_spec(spec))
    linux(ID="fedora")
    commands = []
    monkeypatch.setattr(make, "succeeds", lambda *command: commands.append(command))
    with pytest.raises(SystemExit, match="sudo dnf install -y mesa-libGLU\n"):
        make.install_system_libraries()
    assert not commands
    monkeypatch.setattr(system_packages, "is_root", lambda: True)
    monkeypatch.setattr(system_packages, "_loads", lambda library: library != "libGLU.so.1" or bool(commands))
    make.install_system_libraries()
    assert commands == [("dnf", "install", "-y", "mesa-libGLU")]
