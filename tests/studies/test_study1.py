from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest

from wearmap import Recording
from wearmap.evaluation import Correspondence
from wearmap.features import choose_plan
from wearmap.labelling import Stays
from wearmap.simulation import simulate
from wearmap_studies import daily, study1
from wearmap_studies.excerpts import excerpt, worn_h
from wearmap_studies.study1.annotations import fates
from wearmap_studies.study1.prediction import score_guesses
from wearmap_studies.study1.table1 import timestamps_s


def labelled(labels, rate_hz=1.0, breaks=()):
    recording = Recording.from_array(np.arange(len(labels)), rate_hz, labels=labels)
    return replace(recording, breaks=np.array(breaks, dtype=int))


def test_an_excerpt_breaks_where_samples_are_missing_and_where_its_source_does():
    part = excerpt(labelled("aabbcc", breaks=[5]), np.array([1, 1, 0, 1, 1, 1], dtype=bool))
    assert part.time_s.tolist() == [0, 1, 3, 4, 5]
    assert part.breaks.tolist() == [2, 4]
    assert part.track().codes.tolist() == [0, 0, 1, 2, 2]
    assert worn_h(part) == pytest.approx(5 / 3600)


def test_the_first_day_leaves_out_the_time_when_it_was_not_worn():
    hourly = labelled("a" * 40, 1 / 3600)
    day = daily.first_day(excerpt(hourly, (np.arange(40) < 10) | (np.arange(40) >= 20)))
    assert (day.n_samples, day.time_s[-1] / 3600) == (24, 33)


@pytest.mark.parametrize(
    ("rate_hz", "rows_per_minute", "kind"),
    [(1 / 60, 1, "raw"), (1 / 30, 1, "mean"), (1, 1, "mean-sad"), (25, 10, "mean-sad")],
)
def test_any_rate_is_brought_to_the_papers(rate_hz, rows_per_minute, kind):
    recording = labelled("a" * 9, rate_hz)
    plan = choose_plan([recording], daily.at_rate(recording, rows_per_minute))
    assert (plan.kind, plan.hop_s) == (kind, 60 / rows_per_minute)


def test_a_timestamp_is_where_an_annotation_begins_or_ends_but_not_at_a_break():
    recording = labelled(["a", "a", None, "b", "c", "d"], breaks=[5])
    assert timestamps_s(recording).tolist() == [2, 3, 4]


def test_annotations_are_found_split_or_merged():
    table = np.array([[90, 5, 5, 0], [0, 40, 40, 20], [1, 9, 0, 0]])
    lines = fates(Correspondence("", ("sleep", "desk", "meal"), (0, 1, 2, 3), table), "paper", 2)
    assert [(each.fate, each.merged_with, each.minutes) for each in lines] == [
        ("found", None, 200),
        ("split", None, 200),
        ("merged", "desk", 20),
    ]


def test_guesses_are_scored_at_changes_and_not_across_gaps():
    learnt = SimpleNamespace(
        contexts=[SimpleNamespace(id=at, share=share) for at, share in enumerate((0.3, 0.6, 0.1))],
        successor=lambda context: ((context + 1) % 3, 1.0),
        settings=SimpleNamespace(method="paper"),
    )
    starts_s = np.array([0, 1, 2, 3, 4, 9])
    line = score_guesses(learnt, Stays(starts_s, starts_s + 1, np.array([0, 1, 2, 0, 2, 1])))
    assert (line.changes, line.markov_accuracy, line.baseline_accuracy) == (4, 3 / 4, 1 / 4)


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing each recording is most of the cost, and the command's own test does it."""
    monkeypatch.setattr(study1.figures, "draw", lambda *_: [])


@pytest.mark.usefixtures("no_figures")
def test_short_recordings_are_tabulated_but_decide_nothing(tmp_path):
    simulate("sensewear", tmp_path / "data" / "hour.csv", hours=1)
    simulate("table", tmp_path / "data" / "brief.csv", hours=0.01)
    report = study1.run(tmp_path / "data", tmp_path / "out")
    assert report.table("table1").select("recording", "method").rows() == [
        ("hour", "paper"),
        ("hour", "temporal"),
    ]
    assert set(report.verdicts["verdict"]) == {"not judged", "not run"}
    assert [each.name for each in report.left_out] == ["brief"]


@pytest.mark.usefixtures("no_figures")
def test_beside_a_day_a_short_recording_is_left_out_and_the_step_is_swept(tmp_path):
    simulate("sensewear", tmp_path / "data" / "hour.csv", hours=1)
    simulate("sensewear", tmp_path / "data" / "day.csv", hours=14)
    report = study1.run(tmp_path / "data", tmp_path / "out")
    assert set(report.table("table1")["recording"]) == {"day"}
    assert [each.name for each in report.left_out] == ["hour"]

    steps = report.table("step")
    assert steps["step_minutes"].to_list() == [1, 2, 5, 10, 20]
    assert steps["contexts"][0] == report.table("table1")["contexts"][0] > steps["contexts"][-1]
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert page.index(">Summary<") < page.index("How to read this") < page.index(">Claims<")


def test_without_suitable_data_every_part_is_not_run(tmp_path):
    simulate("hapt", tmp_path / "data", hours=0.01)
    report = study1.run(tmp_path / "data", tmp_path / "out")
    assert set(report.verdicts["verdict"]) == {"not run"}
    assert all(section.not_run for section in report.sections)


@pytest.mark.usefixtures("no_figures")
def test_a_real_day_is_judged_and_its_sleep_is_not_merged(real_data, tmp_path):
    report = study1.run(real_data / "mmash" / "user_1", tmp_path)
    assert report.table("table1")["timestamps"].to_list() == [33, 33]
    assert {"held", "did not hold"} <= set(report.verdicts["verdict"])
    sleep = pl.read_csv(tmp_path / "annotations.csv").filter(annotation="sleeping")
    assert sleep["merged_with"].to_list() == [None, None]
