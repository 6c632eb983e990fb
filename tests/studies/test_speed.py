import numpy as np
import pytest

from wearmap import ReadError
from wearmap.model.grid import HexGrid
from wearmap.model.som import train_map
from wearmap_studies import speed
from wearmap_studies.speed import peers
from wearmap_studies.speed.workload import Sizes, Workload, target


def test_a_small_run_reports_each_trainer_with_its_error(tmp_path, monkeypatch):
    monkeypatch.setattr(speed.waits, "FIRST_RELEASE", "0" * 40)  # It would compile twice.
    monkeypatch.setattr(speed.growth, "_DEVICE_HOURS", {"cwa": 10})
    sizes = Sizes(small=60, large=120, file=3000, channels=(2,), repeats=1)
    report = speed.run(None, tmp_path, sizes=sizes)
    assert "needs a git clone" in report.sections[0].not_run[0]
    assert report.table("growth")["work"].str.starts_with("read cwa").any()
    training = report.table("training")
    assert {"wearmap", "MiniSom"} <= set(training["trainer"])
    assert training["quantization_error"].is_between(0, 2).all()
    assert training.filter(trainer="wearmap")["times_ours"].to_list() == [1, 1]
    assert report.verdicts.filter(subject="--help")["figure"].item() == "loads none"
    assert "simulated" in (tmp_path / "training.csv").read_text()


def test_a_ratio_outside_its_limit_misses_the_target():
    assert [each.held for each in target("", {"a": 19, "b": 21}, least=20).findings] == [
        False,
        True,
    ]
    assert [each.held for each in target("", {"a": 2, "b": 4}, most=3).findings] == [True, False]


def test_too_little_data_is_refused(day_csv, tmp_path):
    assert Workload.of(day_csv, 1000, tmp_path).rows(500).shape == (500, 8)
    with pytest.raises(ReadError, match="holds no 5,000 samples"):
        Workload.of(day_csv, 5000, tmp_path)


def test_xpysom_is_set_to_do_the_same_work():
    if not peers.load_xpysom():
        pytest.skip("needs the bench extra")
    rows, grid = np.random.default_rng(0).normal(size=(500, 3)).astype("f4"), HexGrid(6, 7)
    ours = train_map(rows, grid, np.linspace(3, 1, 10))
    theirs = peers.train_map_with_xpysom(rows, grid, 10)
    np.testing.assert_allclose(theirs.codebook, ours.codebook, atol=0.02)
