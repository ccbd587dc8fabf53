import importlib.util
import sys

import pytest
from liftwright.analysis.fem import kernels


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives a kernel as a new process would have it."""
    monkeypatch.setattr(kernels, "kernel_folder", lambda: tmp_path / "kernels")
    (tmp_path / "doubling.py").write_text("def doubled(x):\n    return 2 * x\n")
    spec = importlib.util.spec_from_file_location("doubling", tmp_path / "doubling.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    monkeypatch.setitem(sys.modules, "doubling", module)
    return lambda: kernels.compiled(module.doubled)


def flipped(content):
    return content[:200] + bytes([content[200] ^ 1]) + content[201:]


@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:-40], flipped], ids=["empty", "cut", "bit"])
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_kernel_is_compiled_again_once(fresh, tmp_path, suffix, damage):
    fresh()(1.5)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    for hits in (0, 1):
        assert (kernel := fresh())(1.5) == 3 and len(kernel.stats.cache_hits) == hits


def test_a_kernel_in_another_signature_s_file_is_not_run(fresh, tmp_path):
    kernel = fresh()
    kernel(1), kernel(1.5)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert fresh()(1.5) == 3
