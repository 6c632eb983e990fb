import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from wearmap import discover
from wearmap.export.folder import write_discovery

AWKWARD = ("=SUM(A1)", '<script>alert("x")</script>', "a,b\\c\nd", "-1", "$x^2$", "睡眠", "@x")


def lines(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def awkward(day):
    track = replace(day.track(), names=AWKWARD)
    channels = ("<i>x</i>", *day.channels[1:])
    samples = day.samples.copy()
    samples[100:110] = np.nan
    return discover(
        replace(day, name="=<b>me", channels=channels, samples=samples, annotations={"<u>": track})
    )


@pytest.fixture(scope="module")
def out(awkward, tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    awkward.write(folder)
    return folder


def test_labels_have_a_line_per_sample_and_no_context_without_signal(awkward, out):
    table = lines(out / "labels.csv")
    assert list(table[0]) == ["recording", "row", "time_s", "context", "annotation", "name"]
    assert [int(each["context"] or -1) for each in table] == awkward.labels.tolist()
    assert [at for at, each in enumerate(table) if not each["context"]] == list(range(100, 110))


def test_segments_cover_all_the_labelled_time(out):
    table = lines(out / "segments.csv")
    assert list(table[0]) == ["recording", "start", "end", "duration", "context", "name"]
    assert sum(float(each["duration"]) for each in table) == (1440 - 10) * 60


def test_a_spreadsheet_runs_no_name_as_a_formula(out):
    table = lines(out / "labels.csv")
    assert {each["recording"] for each in table} == {"'=<b>me"}
    assert {each["annotation"] for each in table} == {"'=SUM(A1)", *AWKWARD[1:6], "'@x"}


def test_the_summary_is_consistent(out):
    summary = json.loads((out / "summary.json").read_text(), parse_constant=pytest.fail)
    n_survivors = summary["n_clusters"] - len(summary["eliminated"])
    assert np.shape(summary["transitions_before"]) == (summary["n_clusters"],) * 2
    assert np.shape(summary["transitions_reduced"]) == (n_survivors,) * 2
    assert np.sum(summary["transitions"], axis=1) == pytest.approx([1] * summary["n_contexts"])
    indices = summary["davies_bouldin"]
    assert int(min(indices, key=indices.get)) == summary["n_clusters"]
    assert set(summary["timings_s"]) == {"read", "fit", "write"}
    assert summary["simulated"] is True


def test_the_report_is_self_contained_and_keeps_names_as_text(out):
    page = (out / "report.html").read_text("utf-8")
    sources = re.findall(r'(?:src|href)="(.{0,11})', page)
    assert sources == ["data:image/"] * 9
    assert "=&lt;b&gt;me" in page
    assert not re.search("<script|<i>|<u>|<b>me", page)
    assert "Simulated data" in page


def test_every_figure_can_be_written_beside_the_tables(found, tmp_path):
    files = write_discovery(found, tmp_path, report=False, figures="svg")
    assert sorted(files) == sorted(each for each in tmp_path.rglob("*") if each.is_file())
    figures = {each.name for each in files if each.parent.name == "figures"}
    assert {"timeline.svg", "profiles.svg", "signals.svg", "transitions.svg"} < figures


def test_the_summary_profiles_each_context_in_the_samples_own_values(awkward, out):
    (recording,) = awkward.recordings
    for context in json.loads((out / "summary.json").read_text())["contexts"]:
        own = recording.samples[awkward.labels == context["id"], 4]
        flux = context["profile"]["signals"]["heat flux"]
        assert flux["median"] == pytest.approx(np.quantile(own, 0.5, method="inverted_cdf"))
        assert context["profile"]["hours_per_day"] == pytest.approx(len(own) / 60, abs=0.17)
