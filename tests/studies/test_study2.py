from dataclasses import replace

import numpy as np
import pytest

from wearmap import Recording, discover
from wearmap.evaluation import Correspondence
from wearmap.readers import ReadOptions
from wearmap.simulation import simulate, simulate_day
from wearmap.simulation.day import CHANNELS
from wearmap_studies import study2
from wearmap_studies.sources import Source
from wearmap_studies.study2 import cases
from wearmap_studies.study2.movement import second_recordings
from wearmap_studies.study2.replay import error_in
from wearmap_studies.study2.sensors import as_minutes
from wearmap_studies.study2.sleep import sleep_context
from wearmap_studies.study2.trials import find_bouts, try_method


def test_the_armbands_channels_give_the_papers_eight_cases():
    assert list(cases.cases_for(CHANNELS).values()) == [
        (),
        ("skin_conductance",),
        ("heat_flux",),
        ("near_body_temperature",),
        ("skin_temperature",),
        ("longitudinal_acc_sad", "transverse_acc_sad"),
        ("longitudinal_acc", "transverse_acc"),
        ("longitudinal_acc", "longitudinal_acc_sad"),
        ("transverse_acc", "transverse_acc_sad"),
    ]


def test_other_channels_are_left_out_singly_and_never_all_at_once():
    assert cases.cases_for(["motion_x", "steps", "pulse"]) == {
        cases.ALL: (),
        cases.AMOUNTS: ("motion_x", "steps"),
        "no pulse": ("pulse",),
    }
    assert cases.cases_for(["acc_x", "acc_y"]) == {cases.ALL: ()}


def test_a_fast_accelerometers_mean_and_amount_of_motion_are_separate_cases():
    recording = Recording.from_array(np.arange(120) % 2, 1, channels=["acc"], labels="a" * 120)
    minutes = as_minutes(recording)
    assert minutes.samples.tolist() == [[0.5, 59], [0.5, 59]]
    assert cases.cases_for(minutes.channels) == {
        cases.ALL: (),
        cases.AMOUNTS: ("acc_sad",),
        cases.MEANS: ("acc",),
    }


def test_sleep_is_scored_by_the_one_context_that_matches_it_best():
    table = np.array([[6, 4], [14, 0]])
    assert sleep_context(Correspondence("", ("Sleep", "desk"), (3, 7), table)) == (7, 8 / 14)
    assert sleep_context(Correspondence("", ("walk", "desk"), (3, 7), table)) is None


def test_a_lag_is_timed_only_where_another_movement_came_before():
    test = Recording.from_array(np.zeros(10), 2, labels=[*"aa", None, *"bbbbaab"])
    test = replace(test, breaks=np.array([9]))
    guesses, live = np.array([0, 0, 0, 0, 1, 1, 1, 1, 1, 1]), np.array([0] * 6 + [1, 1, 0, 0])
    bouts = find_bouts(test, "paper", guesses, live)
    assert [(b.movement, b.share_right, b.change, b.lag_s, b.live_lag_s) for b in bouts] == [
        ("a", 1.0, False, None, None),
        ("b", 0.75, True, 0.5, 1.5),
        ("a", 0.0, True, None, 0.5),
        ("b", 1.0, False, None, None),
    ]


def test_contexts_are_named_from_the_training_data_alone():
    levels = np.repeat([0.0, 1.0] * 2, 40) + np.random.default_rng(0).normal(0, 0.01, 160)
    training = Recording.from_array(levels, 1, labels=np.repeat([*"abab"], 40))
    swapped = Recording.from_array(1 - levels, 1, labels=np.repeat([*"abab"], 40))
    assert try_method(training, training, "paper").line.accuracy == 1
    assert try_method(training, swapped, "paper").line.accuracy == 0


def test_each_person_is_paired_with_their_own_second_recording(tmp_path):
    names = "exp01_user01", "exp02_user01", "exp03_user02", "exp04_user03", "exp05_user03"
    a, b, c, d, e = (Source(tmp_path, "hapt", name) for name in names)
    assert second_recordings([a, b, c, d, e]) == ({a: b, d: e}, [c])


def test_a_maps_error_does_not_depend_on_the_scale_of_its_own_projection():
    found = discover(simulate_day(6))
    learnt, rows = found.context_map, found.labellings[0].rows.values
    shrunk = replace(
        learnt,
        projection=replace(learnt.projection, scale=2 * learnt.projection.scale),
        som=replace(learnt.som, codebook=learnt.som.codebook / 2),
    )
    assert error_in(shrunk, shrunk, rows) == pytest.approx(learnt.quantization_error / 2, 1e-3)
    assert error_in(learnt, shrunk, rows) == pytest.approx(learnt.quantization_error, 1e-3)


def test_every_part_runs_on_a_day_and_a_pair_of_sessions(tmp_path, monkeypatch):
    monkeypatch.setattr(study2.replay, "BUFFERS_H", (4.0, 8.0))
    monkeypatch.setattr(study2.rates, "SEEDS", (0, 1))
    simulate("mmash", tmp_path / "data" / "mmash", hours=18)
    simulate("hapt", tmp_path / "data" / "hapt", hours=0.12)
    report = study2.run(tmp_path / "data", tmp_path / "out")

    assert report.left_out == ()
    assert report.verdicts.filter(verdict="not run")["claim"].to_list() == [
        "Sleep is captured best without the skin temperature."
    ]
    assert report.table("replay").select("method", "rows_per_minute", "buffer_h").rows() == [
        ("paper", 1, 4),
        ("paper", 10, 4),
        ("paper", 10, 8),
        ("temporal", 1, 4),
    ]
    assert all(report.table("timings")["updates"] > 3)
    assert report.table("memory")["buffer_mb"].item() == 14_400 * (10 * 4 + 1) / 1e6
    movements = report.table("movement")
    assert all(movements["accuracy"] > 2 * movements["majority_accuracy"])
    drawn = {each.stem for each in (tmp_path / "out" / "figures").glob("*.pdf")}
    assert {"figure10", "figure14_mmash", "figure15_mmash", "movement_hapt"} <= drawn


def test_clips_are_classified_one_by_one_and_the_other_parts_are_not_run(tmp_path):
    simulate("bbdc2019", tmp_path / "data", hours=0.1)
    options = ReadOptions(recordings=("SimulatedSubject01",))
    report = study2.run(tmp_path / "data", tmp_path / "out", options=options)
    movements = report.table("movement")
    assert movements["method"].to_list() == ["paper", "temporal"]
    assert movements["accuracy"].equals(movements["bouts_right"])
    assert [each.title for each in report.sections if each.tables] == ["Movements"]
