import json

import polars as pl
import pytest

from wearmap.simulation import simulate_day

SMALL = ("--map", "6x7", "--no-report")


@pytest.fixture
def examples(tmp_path):
    path = tmp_path / "examples.csv"
    path.write_text("start,end,label\n70000,70600,asleep\n9000,9600,desk\n")
    return path


@pytest.fixture
def teach(cli, day_csv, examples, tmp_path):
    def run(*more):
        return cli("teach", day_csv, "--examples", examples, "--out", tmp_path / "out", *more)

    return run


def labels_in(folder):
    return pl.read_csv(folder / "labels.csv", infer_schema_length=None)["label"]


def test_a_cohorts_examples_and_diary_may_lie_among_its_files(cli, day_csv, tmp_path):
    people, out = tmp_path / "people", tmp_path / "out"
    people.mkdir()
    for name in ("ann", "bob"):
        (people / f"{name}.csv").write_bytes(day_csv.read_bytes())
    flags = []
    for name, file in (("examples", "examples.csv"), ("annotations", "notes/ann.csv")):
        table = people / file
        table.parent.mkdir(exist_ok=True)
        table.write_text("recording,start,end,label\nann,70000,70600,asleep\nbob,0,600,desk\n")
        flags += [f"--{name}", table]
    assert cli("teach", people, "--cohort", *flags, "--out", out, *SMALL).status == 0
    assert set(pl.read_csv(out / "people.csv")["recording"]) == {"ann", "bob"}


def test_a_run_without_questions_can_be_repeated(teach):
    assert [teach("--questions", 0, *SMALL).status for _ in range(2)] == [0, 0]


def test_the_episodes_of_a_result_teach_their_names(teach, cli, day_csv, tmp_path):
    teach(*SMALL)
    episodes, again = tmp_path / "out" / "episodes.csv", tmp_path / "again"
    assert cli("teach", day_csv, "--examples", episodes, "--out", again, *SMALL).status == 0
    assert labels_in(again).equals(labels_in(tmp_path / "out"))


def test_every_sample_gets_a_label_that_classify_and_stream_apply(teach, cli, day_csv, tmp_path):
    assert teach(*SMALL).status == 0
    out, labels = tmp_path / "out", labels_in(tmp_path / "out")
    assert set(labels) == {"asleep", "desk"}
    assert (
        pl.read_csv(out / "labels.csv", infer_schema_length=None)["confidence"]
        .is_between(0, 1)
        .all()
    )
    assert json.loads((out / "summary.json").read_text())["settings"]["method"] == "temporal"

    assert cli("classify", out / "model.npz", day_csv, "--out", tmp_path / "again").status == 0
    assert (labels_in(tmp_path / "again") == labels).mean() > 0.99
    lines = map(json.loads, cli("stream", day_csv, "--model", out / "model.npz").out.splitlines())
    streamed = [each["label"] for each in lines if "label" in each]
    assert (pl.Series(streamed) == labels).mean() > 0.9


def test_unknown_leaves_labels_empty(teach, tmp_path):
    teach("--unknown", *SMALL)
    assert set(labels_in(tmp_path / "out")) == {"asleep", "desk", None}


def test_answers_are_learnt_from_and_never_overwritten(teach, tmp_path):
    teach("--questions", 3, *SMALL)
    path = tmp_path / "out" / "questions.csv"
    questions = pl.read_csv(path)
    assert questions["label"].to_list() == [None] * 3
    assert set(questions["guess"]) <= {"asleep", "desk"}
    questions.with_columns(label=pl.Series(["out", None, None])).write_csv(path, separator=";")

    assert "holds answers that are not used" in teach(*SMALL).err
    for _ in range(2):
        assert teach("--examples", path, "--questions", 3, *SMALL).status == 0
        assert pl.read_csv(path)["label"].to_list() == ["out", None, None, None]
        assert set(labels_in(tmp_path / "out")) == {"asleep", "desk", "out"}


def test_it_starts_from_a_saved_model_whose_names_count(teach, found, tmp_path):
    found.renamed({3: "errands"}).model.save(tmp_path / "model.npz")
    assert teach("--model", tmp_path / "model.npz", "--no-report").status == 0
    assert set(labels_in(tmp_path / "out")) == {"asleep", "desk", "errands"}
    assert "brings its own settings" in teach("--model", tmp_path / "model.npz", *SMALL).err


def test_one_persons_examples_label_a_cohort(cli, as_csv, examples, tmp_path):
    paths = [tmp_path / f"{name}.csv" for name in ("ann", "bob")]
    for seed, path in enumerate(paths):
        path.write_text(as_csv(simulate_day(seed=seed)))
    command = ("teach", *paths, "--examples", examples, "--out", tmp_path / "out", *SMALL)
    assert "does not say which recording" in cli(*command).err

    examples.write_text("recording,start,end,label\nann,70000,70600,asleep\nann,9000,9600,desk\n")
    assert cli(*command, "--cohort", "--jobs", 1).status == 0
    assert labels_in(tmp_path / "out")[[1440 + 150, 1440 + 1170]].to_list() == ["desk", "asleep"]


def test_an_example_outside_the_recording_is_told_of(teach, examples):
    examples.write_text(examples.read_text() + "900000,900600,holiday\n")
    outcome = teach(*SMALL)
    assert outcome.status == 0
    assert "Not all examples are used" in outcome.err
    assert "line 4" in " ".join(outcome.err.split())


@pytest.mark.parametrize("text", ["start,end,label\n", "start,end,label\n0,600,\n", "a,b\n1,2\n"])
def test_a_table_without_examples_is_refused(teach, examples, text, tmp_path):
    examples.write_text(text)
    assert teach(*SMALL).status == 2
    assert not (tmp_path / "out").exists()
