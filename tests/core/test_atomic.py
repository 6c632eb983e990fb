import errno

import pytest

from wearmap import WearmapError
from wearmap.atomic import atomic_file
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
