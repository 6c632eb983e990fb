import sys
from contextlib import suppress
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest
from scipy.io import savemat

from wearmap import ReadError, Recording, discover
from wearmap.simulation import simulate
from wearmap_studies import accuracy
from wearmap_studies.accuracy import benchmarks, trials
from wearmap_studies.accuracy.pocket import turned
from wearmap_studies.accuracy.scores import Agreement, are_apart, best_f1, covering
from wearmap_studies.accuracy.sections import cpu_claim, summarise
from wearmap_studies.sources import take_inventory


def swings(*paces, n_channels=4, n_samples=1800):
    ticks = np.arange(n_samples)[:, None]
    waves = np.vstack([pace * np.sin(0.05 * pace * ticks + range(n_channels)) for pace in paces])
    return waves + np.random.default_rng(0).normal(0, 0.1, waves.shape)


@pytest.fixture
def data(tmp_path):
    """One series in the layout of MoCap."""
    folder = tmp_path / "data" / "mocap"
    folder.mkdir(parents=True)
    np.savetxt(folder / "amc_86_02.4d", swings(1, 3, 1))
    spans = [f"amc_86_02.4d,{1800 * at},{1800 * (at + 1)},{at % 2}" for at in range(3)]
    (folder / "labels.csv").write_text("\n".join(["file,start,end,label", *spans]))
    return folder.parent


def series_of(data, name):
    found = benchmarks.find_benchmarks(data, take_inventory(data))
    return next(each.series for each in found if each.name == name)


def verdict(report, words):
    return report.verdicts.filter(pl.col("claim").str.contains(words))["verdict"].item()


def test_the_best_f1_is_that_of_one_context_and_never_of_the_time_left_out():
    in_bed = np.array([1, 1, 1, 1, 0, 0], dtype=bool)
    assert best_f1(in_bed, np.array([0, 0, 0, 1, 0, 1])) == 2 * 3 / (4 + 4)
    assert best_f1(in_bed, np.array([-1, -1, -1, -1, 0, 0])) == 0


def test_postures_are_apart_when_each_has_its_own_commonest_context():
    sitting = np.arange(6) < 3
    assert are_apart([sitting, ~sitting], np.array([0, 0, 1, 1, 1, 0]))
    assert not are_apart([sitting, ~sitting], np.array([0, 0, 1, 0, 0, 2]))


def test_each_stay_is_turned_in_its_own_way_by_at_most_15_degrees():
    names = np.repeat(["sit", "", "walk"], 4)
    upright = Recording.from_array(np.tile([1, 0, 0], (12, 1)), 50, channels="xyz", labels=names)
    samples = turned(upright).samples
    assert np.unique(samples, axis=0, return_counts=True)[1].tolist() == [6, 6]
    assert np.linalg.norm(samples, axis=1) == pytest.approx(1)
    assert (samples[:, 0] >= np.cos(np.radians(15))).all()


def test_extrasensory_scores_the_first_label_that_is_set(tmp_path):
    labels = ["LYING_DOWN", "SITTING", "OR_standing", "FIX_walking", "FIX_running", "BICYCLING"]
    flags = np.zeros((30, 6))
    flags[:10, 0] = flags[5:20, 1] = 1
    noise = np.random.default_rng(0).random((30, 2))
    table = np.column_stack([1.5e9 + 60 * np.arange(30), noise, flags])
    header = ["timestamp", "raw_acc:3d:std_x", "audio:mean", *(f"label:{each}" for each in labels)]
    pl.DataFrame(table, header).write_csv(tmp_path / "AB12-34.features_labels.csv")
    (series,) = series_of(tmp_path, "ExtraSensory")
    recording = series.read()
    assert (series.name, recording.channels) == ("AB12", ("raw_acc:3d:std_x",))
    assert recording.track().counts() == {"lying down": 10, "sitting": 10}


@pytest.mark.parametrize(
    ("folder", "name", "least_f1"),
    [("armband", "Armband", 0.88), ("../devices/actiwatch", "Actigraphy", 0.92)],
)
def test_real_rest_is_one_context(real_data, folder, name, least_f1):
    found = benchmarks.find_benchmarks(None, take_inventory((real_data / folder).resolve()))
    benchmark, scores = next(each for each in found if each.name == name), []
    for series in benchmark.series:
        with suppress(ReadError):  # One is too short, and one has shifted cells.
            recording = series.read()
            track, labels = recording.track(), discover(recording, method="temporal").labels
            scored = track.codes >= 0
            scores.append(
                best_f1(track.codes[scored] == track.names.index(benchmark.rest), labels[scored])
            )
    assert len(scores) >= 3
    assert np.mean(scores) >= least_f1


def test_covering_weighs_each_true_stay_by_its_length():
    truth, found = np.array([0, 0, 0, 0, 1, 1]), np.array([5, 5, 5, 7, 7, 7])
    assert covering(truth, found) == pytest.approx((4 * 3 / 4 + 2 * 2 / 3) / 6)
    assert covering(truth, 9 - truth) == 1


def test_unannotated_samples_are_not_scored_but_their_contexts_are_counted():
    scores = Agreement.of(np.array([0, 0, -1, 1, 1]), np.array([4, 4, 9, 2, 2]))
    assert (scores.ari, scores.covering, scores.contexts, scores.annotated) == (1, 1, 3, 2)


def test_giving_no_context_is_no_escape():
    assert Agreement.of(np.array([0, 0, 1, 1]), np.array([0, -1, -1, 1])).ari < 0


def test_the_spread_is_that_of_the_mean_from_seed_to_seed():
    lines = pl.DataFrame({"seed": [0, 0, 1, 1], "ari": [0.0, 0.8, 0.2, 1.0]})
    lines = lines.with_columns(data_set=pl.lit("set"), method=pl.lit("temporal"), ami=0)
    line = summarise(lines).row(0, named=True)
    assert (line["recordings"], line["ari"]) == (2, 0.5)
    assert line["ari_sd"] == pytest.approx(0.1 * np.sqrt(2))


@pytest.mark.parametrize(("peer_s", "held"), [(4.9, False), (5.1, True)])
def test_cpu_time_is_compared_on_the_recordings_that_both_ran(peer_s, held):
    lines = [("A", "temporal", "a", 0.1), ("A", "temporal", "b", 9.0), ("A", "E2USD", "a", peer_s)]
    frame = pl.DataFrame(lines, ["data_set", "method", "recording", "cpu_s"], orient="row")
    assert [finding.held for finding in cpu_claim(frame).findings] == [held]


def test_usc_had_is_twelve_trials_joined_without_breaks(tmp_path):
    (tmp_path / "Subject9").mkdir()
    for number in range(1, 13):
        readings = {"sensor_readings": np.full((number, 6), number)}
        savemat(tmp_path / "Subject9" / f"a{number}t1.mat", readings)
    (series,) = series_of(tmp_path, "USC-HAD")
    recording = series.read()
    assert (recording.samples[:, 0] == recording.track().codes + 1).all()
    assert (series.name, recording.n_samples, len(recording.breaks)) == ("Subject9", 78, 0)


def test_actrectut_keeps_ten_channels(tmp_path):
    (tmp_path / "subject1_walk").mkdir()
    content = {"data": np.ones((3, 24)), "labels": [[1], [1], [2]]}
    savemat(tmp_path / "subject1_walk" / "data.mat", content)
    recording = series_of(tmp_path, "ActRecTut")[0].read()
    assert (recording.samples.shape, recording.track().counts()) == ((3, 10), {"1": 2, "2": 1})


def test_pamap2_needs_all_eight_subjects_and_scores_activity_0(tmp_path):
    first = simulate("pamap2", tmp_path / "subject101.dat", hours=0.02)
    for number in range(102, 110):
        assert bool(series_of(tmp_path, "PAMAP2")) == (number == 109)
        (tmp_path / f"subject{number}.dat").write_bytes(first.read_bytes())
    series = series_of(tmp_path, "PAMAP2")
    recording = series[0].read()
    assert (len(series), len(recording.channels)) == (8, 9)
    assert sum(recording.track().counts().values()) == recording.n_samples
    assert "other" in recording.track().counts()


def test_the_study_scores_each_method_and_says_what_it_lacked(data, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "tsseg.algorithms", None)
    (data / "mocap" / "amc_86_03.4d").write_text("not numbers")
    report = accuracy.run(data, tmp_path / "out", peers=True)
    lines = pl.read_csv(tmp_path / "out" / "recordings.csv")
    assert lines.group_by("method").len()["len"].to_list() == [3, 3, 3]
    ari = dict(report.table("ablation_ari").rows())
    assert ari["the whole method"] == report.table("ari")[0, "MoCap"]
    assert ari["the whole method"] > ari["the map's clusters alone"]
    assert [each.name for each in report.left_out] == ["amc_86_03"]
    assert "amc_86_03.4d cannot be read" in report.left_out[0].cause
    assert verdict(report, "E2USD") == "not run"
    page = (tmp_path / "out" / "report.html").read_text()
    assert "HAPT needs" in page
    assert "pip install tsseg" in page


def test_peers_are_scored_and_one_that_fails_costs_only_itself(data, tmp_path, monkeypatch):
    def one_state(**settings):
        return SimpleNamespace(fit_predict=lambda samples: np.zeros(len(samples)))

    def broken(**settings):
        raise RuntimeError("out of order")

    names = ("E2USDDetector", "Time2StateDetector", "GaussianHMMDetector")
    stand_in = SimpleNamespace(**dict.fromkeys(names, one_state), ClapDetector=broken)
    monkeypatch.setitem(sys.modules, "tsseg.algorithms", stand_in)
    monkeypatch.setattr(trials, "SEEDS", (0,))
    report = accuracy.run(data, tmp_path / "out", peers=True)
    assert report.table("accuracy").filter(method="E2USD")["ari", "contexts"].row(0) == (0, 1)
    assert [each.name for each in report.left_out] == ["CLaP on amc_86_02"]
    assert verdict(report, "E2USD") == "did not hold"


def test_a_folder_without_a_data_set_is_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("nothing")
    with pytest.raises(ReadError, match="HAPT needs"):
        accuracy.run(tmp_path, tmp_path / "out")
    assert not (tmp_path / "out").exists()
