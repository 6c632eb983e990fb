import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from wearmap.errors import SettingError
from wearmap.features import choose_plan, extract_rows
from wearmap.progress import silent
from wearmap.recording import Annotations, Origin, Recording
from wearmap.simulation import simulate
from wearmap_studies import challenge
from wearmap_studies.challenge import holdout, section
from wearmap_studies.challenge.contest import Wearer
from wearmap_studies.challenge.teaching import Learner
from wearmap_studies.challenge.units import name_units
from wearmap_studies.sources import Source


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr(holdout, "SEEDS", (0,))
    monkeypatch.setattr(holdout, "BUDGETS", (1, 5))


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr(section, "_exhibits", lambda *_: ((), ()))


def test_a_unit_takes_its_commonest_label_or_that_of_the_nearest_named_unit():
    codebook = np.array([[0.0], [1.0], [4.0], [5.0]])
    names = name_units(codebook, units=np.array([0, 0, 0, 3]), labels=np.array([2, 2, 1, 1]))
    assert names.tolist() == [2, 2, 1, 1]


def test_a_budget_gives_so_many_labels_of_each_class_and_only_known_ones():
    codes, known = np.array([0, 0, 0, 0, 0, 0, 1, 1, 0, 1]), np.arange(8)
    given = {budget: rows for budget, _, rows in holdout.draws(known, codes)}
    assert [np.bincount(codes[rows]).tolist() for rows in given.values()] == [
        [1, 1],
        [5, 2],
        [6, 2],
    ]
    assert max(map(max, given.values())) < 8


def test_balanced_accuracy_weighs_the_classes_alike():
    assert holdout.accuracies(np.array([0, 0, 0, 2]), np.array([0, 0, 0, 0])) == (0.75, 0.5)


def test_held_out_labels_reach_neither_teach_nor_the_map():
    samples = np.random.default_rng(0).normal(size=(40, 60, 2)) + np.tile([0, 9], 20)[:, None, None]
    whole = Recording.from_array(samples.reshape(-1, 2), rate_hz=60)
    clips = replace(whole, clips=True, breaks=np.arange(60, 2400, 60), origin=Origin("clips"))
    rows = extract_rows(clips, choose_plan([clips]))
    wearer = Wearer.of(Source(Path(), "table", "ann", key="ann"), clips, rows, {})
    learner = Learner.of([wearer], None, silent, cohort=True)
    swapped_later = Annotations(np.array([0, 1] * 10 + [1, 0] * 10), ("a", "b"))
    lines = holdout.score_part(learner, {"task": swapped_later}, np.repeat([0, 1], 20), part=1)
    learnt = [e for e in lines if e.labels_per_class == "all" and e.method != holdout.MAJORITY]
    assert [each.accuracy for each in learnt] == [0, 0, 0]


@pytest.mark.usefixtures("no_pictures")
def test_challenge_csv_is_filled_in_from_a_zip_even_for_a_missing_clip(tmp_path):
    folder = simulate("bbdc2019", tmp_path / "data", hours=0.04)
    asked = pl.read_csv(folder / "challenge.csv")
    (folder / asked["Datafile"][2]).unlink()
    shutil.make_archive(tmp_path / "set", "zip", folder)
    report = challenge.run(tmp_path / "set.zip", tmp_path / "out")

    answers = pl.read_csv(tmp_path / "out" / "challenge.csv")
    assert answers.drop("Label").equals(asked.drop("Label"))
    assert set(answers["Label"]) == set(pl.read_csv(folder / "train.csv")["Label"])
    assert "1 had no signal" in report.sections[0].text
    assert set(report.verdicts["verdict"]) == {"simulated: rule met", "not run"}


@pytest.mark.usefixtures("no_pictures")
def test_the_skeleton_keeps_its_lines_and_gets_the_contexts_of_those_moments(tmp_path):
    folder = simulate("bbdc2024", tmp_path / "data", hours=1)
    reported = pl.read_csv(folder / "student_data.csv", infer_schema=False).drop_nulls("context")
    asked = [f"{session};{ms};False;True" for session, ms in reported[::-1, :2].rows()]
    lines = ["sessionId;timestamp;affect;context", *asked, "1.5914412;True;False"]
    (folder / "student_skeleton.csv").write_text("\r\n".join(lines), "utf-16")
    challenge.run(folder / "student_data.csv", tmp_path / "out")

    answers = pl.read_csv(tmp_path / "out" / "student_skeleton.csv", infer_schema=False)
    columns = "sessionId", "timestamp", "context"
    assert answers[:-1].select(columns).equals(reported[::-1].select(columns))
    assert answers["sessionId"][-1] == "1.5914412"
    assert set(answers["affect"]) <= {"HAPPY", "RELAXED", "SAD", "ANGRY"}


def test_pdmc_is_answered_row_for_row_in_the_order_of_the_file(tmp_path):
    folder = simulate("pdmc", tmp_path / "data", hours=48)
    training = pl.read_csv(folder / "TrainingSet.csv")
    asked = training.filter(pl.col("annotation") > 0).sample(fraction=1, shuffle=True, seed=0)
    asked.drop("userID", "annotation", "gender").write_csv(folder / "TestSet.csv")
    report = challenge.run(folder, tmp_path / "out")

    answers = pl.read_csv(tmp_path / "out" / "TestSet_answers.csv")
    assert answers.columns == ["context1", "context2", "gender"]
    assert answers.height == asked.height
    assert set(asked["gender"]) == {0, 1}
    assert answers["gender"].equals(asked["gender"])
    assert (answers["context1"] == (asked["annotation"] == 3004)).mean() > 0.98
    assert (answers["context2"] == (asked["annotation"] == 5102)).mean() > 0.98
    scored = report.table("pdmc_scores").filter(
        task="context1", labels_per_class="all", method=holdout.MAJORITY
    )
    assert scored["scored"].sum() == asked.height
    sessions = report.table("pdmc_scores").filter(
        task="gender", labels_per_class="all", method=holdout.TEACH
    )
    assert sessions["scored"].sum() == training["sessionID"].n_unique()


@pytest.mark.usefixtures("no_pictures")
def test_too_few_sessions_for_gender_cost_only_that_task(tmp_path):
    report = challenge.run(simulate("pdmc", tmp_path / "data", hours=16), tmp_path / "out")
    (left_out,) = report.left_out
    assert left_out.name == "PDMC, gender"
    assert "majority class" in left_out.cause
    assert pl.read_csv(tmp_path / "out" / "TestSet_answers.csv")["gender"].n_unique() == 1


def test_the_answers_never_replace_the_questions(tmp_path):
    folder = simulate("pdmc", tmp_path / "data", hours=2)
    with pytest.raises(SettingError, match="another --out"):
        challenge.run(folder / "TrainingSet.csv", folder)
