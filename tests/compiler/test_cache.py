"""A kernel is compiled once, is never stale, and survives a damaged cache, no cache and two first runs at once."""

import gc
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba import TypingError

import permqio
from permqio.compiler import cache

# A kernel that compiles in a moment, and a function in another file that it inlines.
KERNEL = "from permqio.problems.tours.probe_part import part\ndef kernel(values):\n    return part(values[0])\n"
PART = "from permqio.compiler.inlining import inlined\n@inlined\ndef part(value):\n    return value * {}\n"
USER = """
import logging, numpy
from permqio.compiler import cache
from permqio.problems.tours import probe
logging.basicConfig(level="INFO")
print(cache.compile_kernel(probe.kernel, numpy.ones(1))(numpy.ones(1)))
"""


def test_two_first_runs_fill_the_cache_and_an_upgrade_does_not_use_it(tmp_path, monkeypatch):
    family = shutil.copytree(Path(permqio.__file__).parent, tmp_path / "permqio") / "problems" / "tours"
    (family / "probe.py").write_text(KERNEL)
    monkeypatch.setenv("PERMQIO_CACHE_DIR", str(tmp_path / "cache"))

    def run(count):
        """What each of these simultaneous processes prints, and whether it compiled."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started = [subprocess.Popen([sys.executable, "-c", USER], cwd=tmp_path, **pipes) for _ in range(count)]
        return [(float(out), b"Compiling" in err) for out, err in (process.communicate() for process in started)]

    (family / "probe_part.py").write_text(PART.format(2))
    assert [answer for answer, _ in run(2)] == [2, 2]
    assert len(list(tmp_path.glob("cache/*/*"))) == 1
    assert run(1) == [(2, False)]
    (family / "probe_part.py").write_text(PART.format(30))
    assert run(1) == [(30, True)]


def double(values):
    return 2 * values[0]


@pytest.fixture
def compiles(monkeypatch, caplog):
    """Whether a new process, with this cache, would have to compile."""

    def compiles(folder):
        monkeypatch.setattr(cache, "_kernels", {})
        monkeypatch.setattr(cache, "cache_folder", lambda: folder)
        caplog.clear()
        with caplog.at_level("INFO", "permqio"):
            assert cache.compile_kernel(double, np.ones(1))(np.ones(1)) == 2
        return "Compiling" in caplog.text

    return compiles


def test_a_damaged_kernel_is_compiled_again(compiles, tmp_path):
    assert [compiles(tmp_path), compiles(tmp_path)] == [True, False]
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:-1] + b"?")
    assert [compiles(tmp_path), compiles(tmp_path)] == [True, False]


def test_a_cache_that_cannot_be_written_is_a_warning(compiles, tmp_path, caplog):
    (tmp_path / "file").touch()
    assert compiles(tmp_path / "file" / "cache")
    assert "Set PERMQIO_CACHE_DIR" in caplog.text


def test_garbage_is_collected_again_after_compiling_even_if_that_failed():
    with pytest.raises(TypingError):
        cache.compile_kernel(double, 1.0)
    assert gc.isenabled()


def test_arrays_that_differ_in_any_part_of_their_type_get_their_own_kernels():
    square = np.arange(4).reshape(2, 2)
    frozen = square.copy()
    frozen.flags.writeable = False
    arrays = [square, square + 0.5, square.T, square[0], square[:, 1], frozen]
    for array in arrays:
        assert cache.compile_kernel(first_of, (array,))((array,)) == array.flat[0]
    assert len({cache._outline((array,)) for array in arrays}) == len(arrays)


def first_of(arrays):
    return arrays[0].flat[0]
