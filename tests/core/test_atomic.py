import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from wearmap import WearmapError
from wearmap.atomic import atomic_file, atomic_folder
from wearmap.export import folder


def contents(path):
    return {each.name: each.read_bytes() for each in path.iterdir()}


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space"), WearmapError)],
)
def test_a_failure_midway_leaves_the_earlier_result(found, tmp_path, monkeypatch, failure, raised):
    def fail(*arguments):
        raise failure

    found.write(tmp_path, report=False)
    before = contents(tmp_path)
    monkeypatch.setattr(folder, "summarise", fail)
    for out in (tmp_path, tmp_path / "new" / "deeper"):
        with pytest.raises(raised):
            found.with_abstraction(alpha=0.9).write(out, report=False)
    assert contents(tmp_path) == before


def test_files_that_wearmap_did_not_write_stay(found, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    found.write(tmp_path, report=False)
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_file_or_a_folder_in_the_way_is_named(found, tmp_path):
    (tmp_path / "labels.csv").mkdir()
    with pytest.raises(WearmapError, match=r"labels\.csv: a folder of that name"):
        found.write(tmp_path, report=False)
    assert [each.name for each in tmp_path.iterdir()] == ["labels.csv"]
    with pytest.raises(WearmapError, match="is a folder"), atomic_file(tmp_path):
        pass


def write(out, text, names="abc"):
    with atomic_folder(out) as scratch:
        for name in names:
            (scratch / name).write_text(text)


def refuse(monkeypatch, is_locked):
    """Renaming fails, as on Windows onto a file that is open in a spreadsheet."""
    rename = Path.replace

    def replace(file, target):
        if is_locked(file, target):
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(file, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_a_file_that_cannot_be_replaced_leaves_all_as_they_were(tmp_path, monkeypatch):
    write(tmp_path, "old", "bc")
    refuse(monkeypatch, lambda file, target: target.name == "c")
    with pytest.raises(WearmapError, match=r"c: Access is denied\. Nothing was changed"):
        write(tmp_path, "new")
    assert contents(tmp_path) == {"b": b"old", "c": b"old"}


def test_a_mixture_that_cannot_be_undone_is_named(tmp_path, monkeypatch):
    write(tmp_path, "old")
    refuse(monkeypatch, lambda file, target: target.name == "b" or file.read_text() == "old")
    with pytest.raises(WearmapError, match="are mixed: only a are new"):
        write(tmp_path, "new")


posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes, links and locks")


@posix_only
def test_permissions_and_links_are_kept(tmp_path):
    write(tmp_path / "elsewhere", "old", "a")
    (tmp_path / "elsewhere/a").chmod(0o600)
    (tmp_path / "a").symlink_to("elsewhere/a")
    write(tmp_path, "new")
    assert (tmp_path / "a").is_symlink()
    assert contents(tmp_path / "elsewhere") == {"a": b"new"}
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o600


@posix_only
def test_the_folder_is_synced_after_the_rename(tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda at: seen.append((os.fstat(at).st_ino, (tmp_path / "a").exists()))
    )
    write(tmp_path, "new", "a")
    assert seen == [((tmp_path / "a").stat().st_ino, False), (tmp_path.stat().st_ino, True)]


@posix_only
def test_a_killed_runs_scratch_folder_is_swept_and_a_live_ones_is_not(tmp_path):
    killed = """import os, sys, pathlib, wearmap.atomic
with wearmap.atomic.atomic_folder(pathlib.Path(sys.argv[1])): os._exit(9)"""
    subprocess.run([sys.executable, "-c", killed, tmp_path], check=False)
    (left,) = tmp_path.iterdir()
    with atomic_folder(tmp_path) as live:
        write(tmp_path, "new", "a")
        assert (left.exists(), live.exists()) == (False, True)
