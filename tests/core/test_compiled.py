import errno
import importlib.util
import logging

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from wearmap import compiled

SOURCE = """from wearmap.compiled import compiled

@compiled
def double(x):
    return 2 * x
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives a small loop as a new process would find it, with its cache in `tmp_path`."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    (tmp_path / "loops.py").write_text(SOURCE)

    def load():
        spec = importlib.util.spec_from_file_location("json", tmp_path / "loops.py")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module.double

    return load


def was_cached(loop):
    assert loop(21) == 42
    return bool(loop.stats.cache_hits)


def flipped(content):
    at = content.index(b"double") + 1
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [("nbi", lambda whole: b""), ("nbc", lambda whole: whole[:99]), ("nbc", flipped)],
)
def test_a_damaged_cache_is_written_anew(fresh, tmp_path, suffix, damage):
    assert not was_cached(fresh())
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert not was_cached(fresh())
    assert was_cached(fresh())


def test_a_full_cache_disk_stops_nothing(fresh, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "save", full)
    assert not was_cached(fresh())


def test_compiling_is_announced_and_loading_is_not(fresh, caplog):
    caplog.set_level(logging.INFO, "wearmap")
    for _ in range(2):
        compiled._announce_compiling.cache_clear()
        fresh()(1)
    (message,) = caplog.messages
    assert message.startswith("Compiling")
