import csv
import json
import subprocess
import sys

import pytest

from wearmap.settings import FeatureSettings, ModelSettings
from wearmap_app.cli.modelling import model_flags_for


def contexts(folder):
    with (folder / "labels.csv").open(newline="") as file:
        return [line["context"] for line in csv.DictReader(file)]


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_the_demo_writes_every_file_and_says_that_it_is_simulated(cli, tmp_path):
    outcome = cli("demo", "--out", tmp_path)
    assert outcome.status == 0
    assert outcome.out.startswith("Simulated data")
    assert "Likeliest next" in outcome.out
    assert sorted(each.name for each in tmp_path.iterdir()) == [
        *("days.csv", "episodes.csv", "labels.csv", "model.npz", "report.html", "segments.csv"),
        *("summary.json", "transitions.png", "transitions.svg"),
    ]
    assert "The actogram" in (tmp_path / "report.html").read_text("utf-8")
    assert 3 <= summary(tmp_path)["n_contexts"] <= 8
    assert summary(tmp_path)["prediction"]["next"]["n_guesses"] > 0
    again = cli("demo", "--out", tmp_path, "--no-report", "--alpha", 0.4)
    assert "not of this run" in again.err
    assert summary(tmp_path)["settings"]["method"] == "paper"


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_classify_repeats_the_labels_of_discover(cli, day_csv, tmp_path, method):
    fitted, classified = tmp_path / "fitted", tmp_path / "classified"
    assert cli("discover", day_csv, "--out", fitted, "--no-report", "--method", method).status == 0
    assert cli("classify", fitted / "model.npz", day_csv, "--out", classified).status == 0
    assert contexts(classified) == contexts(fitted)
    assert len(contexts(fitted)) == 1440


def test_a_saved_tree_can_be_cut_elsewhere(cli, day_csv, tmp_path):
    cli("discover", day_csv, "--out", tmp_path, "--no-report", "--method", "temporal")
    cli("classify", tmp_path / "model.npz", day_csv, "--out", tmp_path, "--contexts", 2)
    assert set(contexts(tmp_path)) == {"0", "1"}


def test_the_flags_reach_the_fit(cli, day_csv, tmp_path):
    settings = ModelSettings(alpha=0.4, n_components=3, map_shape=(6, 7), k_range=(4, 5))
    flags = model_flags_for(settings, FeatureSettings(kind="mean", window_s=120))
    assert cli("discover", day_csv, "--out", tmp_path, "--no-report", *flags).status == 0
    written = summary(tmp_path)
    assert list(written["davies_bouldin"]) == ["4", "5"]
    assert len(written["explained_variance"]) == 3
    assert written["settings"]["alpha"] == 0.4
    assert written["recordings"][0]["n_rows"] == 720


def test_online_labels_begin_after_the_first_buffer(cli, day_csv, tmp_path):
    assert cli("discover", day_csv, "--out", tmp_path, "--online", "--buffer", "2h").status == 0
    labels = contexts(tmp_path)
    assert labels[:120] == [""] * 120
    assert set(labels[120:]) <= {str(each["id"]) for each in summary(tmp_path)["contexts"]}
    assert (tmp_path / "report.html").exists()


@pytest.mark.parametrize("suffix", ["svg", "png", "pdf", "dot", "graphml"])
def test_graph_writes_each_format(cli, found, tmp_path, suffix):
    found.model.save(tmp_path / "model.npz")
    out = tmp_path / f"graph.{suffix}"
    assert cli("graph", tmp_path / "model.npz", "--out", out, "--before", "--dpi", 40).status == 0
    assert out.stat().st_size > 1000


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--alpha", "1.5"], "alpha must be between 0 and 1, not 1.5"),
        (["--alpha", "nan"], "alpha must be between 0 and 1"),
        (["--map", "wide"], "map must look like 20x23"),
        (["--map", "1x5"], "at least 2x2"),
        (["--k", "9:3"], "2 <= MIN <= MAX"),
        (["--components", "0"], "components must be at least 1"),
        (["--method", "magic"], "one of paper, temporal"),
        (["--contexts", "3"], "Add --method temporal"),
        (["--window", "-1"], "window must be a positive number"),
        (["--track", "mood"], "no annotation track 'mood'"),
        (["--labels", "all"], "labels must be samples or rows"),
        (["--figures", "jpg"], "figures must be pdf, svg or png"),
        (["--buffer", "1h"], "need --online"),
        (["--online", "--buffer", "soon"], "buffer must look like"),
        (["--online", "--buffer", "5min"], "at least 30 rows"),
        (["--online", "--buffer", "2d"], "fills only 50% of the first buffer"),
    ],
)
def test_a_bad_setting_gets_one_message_and_no_output(cli, day_csv, tmp_path, flags, message):
    outcome = cli("discover", day_csv, "--out", tmp_path / "out", *flags)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("content", [None, "", "a,b\nx,y\nz,w\n", "time,x\n0,1\n60,3\n120,2\n"])
def test_an_unusable_file_gets_one_message_and_no_output(cli, tmp_path, content):
    if content is not None:
        (tmp_path / "mine.csv").write_text(content)
    outcome = cli("discover", tmp_path / "mine.csv", "--out", tmp_path / "out")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert "mine" in outcome.err
    assert not (tmp_path / "out").exists()


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "wearmap_app", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "PySide6", "matplotlib", "polars", "sklearn", "scipy"}
