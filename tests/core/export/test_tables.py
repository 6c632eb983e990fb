from dataclasses import replace
from datetime import datetime, timedelta, timezone

import numpy as np
import polars as pl
import pytest

from wearmap import FeatureSettings, SettingError, discover
from wearmap.export import tables
from wearmap.export.folder import write_discovery
from wearmap.export.frames import labels_frame, stays_frame


@pytest.fixture
def table(tmp_path):
    def written(write, found, changes=None, **options):
        labellings = [
            replace(each, recording=replace(each.recording, **changes or {}))
            for each in found.labellings
        ]
        write(labellings, tmp_path / "table.csv", contexts=found.contexts, **options)
        return pl.read_csv(tmp_path / "table.csv")

    return written


@pytest.mark.parametrize(
    ("start", "first", "last"),
    [
        (datetime(2024, 3, 4, 7), "2024-03-04T07:00:00", "2024-03-05T07:00:00"),
        (
            datetime(1918, 1, 1, 9, 0, 0, 500_000),
            "1918-01-01T09:00:00.500",
            "1918-01-02T09:00:00.500",
        ),
        (
            datetime(2024, 3, 4, 7, tzinfo=timezone(timedelta(hours=-3.5))),
            "2024-03-04T07:00:00-03:30",
            "2024-03-05T07:00:00-03:30",
        ),
        (None, 0, 86_400),
    ],
)
def test_episodes_are_on_the_wearers_clock_where_it_is_known(found, table, start, first, last):
    episodes = table(tables.write_episodes, found.renamed({0: "mine"}), {"start": start})
    assert episodes.columns == ["recording", "start", "end", "duration", "context", "name"]
    assert (episodes["start"][0], episodes["end"][-1]) == (first, last)
    assert episodes["start"][1:].to_list() == episodes["end"][:-1].to_list()
    names = dict(episodes.select("context", "name").unique().rows())
    assert (names[0], names[1]) == ("mine", found.contexts[1].description)


def test_episodes_say_so_if_the_clock_is_in_utc(found, table):
    assert table(tables.write_episodes, found, {"in_utc": True})["start"][0].endswith("07:00:00Z")


def test_every_minute_of_a_day_is_in_a_context_or_unworn_or_unlabelled(day, table):
    samples, unworn = day.samples.copy(), np.zeros(day.n_samples, dtype=bool)
    samples[100:110] = samples[1000:1060] = np.nan
    unworn[1000:1060] = True  # From 23:40 to 0:40.
    found = discover(replace(day, samples=samples, unworn=unworn))
    days = table(tables.write_days, found)
    assert days.select("day", "date", "unworn", "unlabelled").rows() == [
        (1, "2024-03-04", 20, 10),
        (2, "2024-03-05", 40, 0),
    ]
    for context in found.contexts:
        own = found.labels == context.id
        assert days[f"context_{context.id}"].to_list() == [own[:1020].sum(), own[1020:].sum()]


def test_labels_can_have_a_line_for_each_row(day, table):
    found = discover(day, features=FeatureSettings(kind="mean", window_s=180))
    (labelling,) = found.labellings
    assert table(tables.write_labels, found).height == 1440
    assert table(tables.write_labels, found, {"label_rows": True}, lines="samples").height == 1440
    by_rows = table(tables.write_labels, found, {"label_rows": True})
    assert by_rows.equals(table(tables.write_labels, found, lines="rows"))
    assert by_rows["context"].to_list() == labelling.placement.labels.tolist()
    assert by_rows["time_s"].to_list() == pytest.approx(labelling.rows.time_s)
    assert by_rows["annotation"].to_list() == [
        day.track().names[c] for c in day.track().codes[1::3]
    ]


def test_the_users_own_names_get_a_column_before_the_last(found, table):
    labels = table(tables.write_labels, found.renamed({0: "=bed", 1: "=bed"}))
    assert labels.columns[-2:] == ["label", "name"]
    assert labels["label"].to_list() == ["'=bed" if each < 2 else None for each in found.labels]
    assert labels["name"].null_count() == 0


def test_a_confidence_of_one_is_written_as_a_fraction(found, table):
    (labelling,) = found.labellings
    confidence = np.where(np.arange(1440) < 1000, 1, 0.998).astype(np.float32)
    sure = replace(labelling, placement=replace(labelling.placement, confidence=confidence))
    labels = table(tables.write_labels, replace(found, labellings=(sure,)))
    assert labels["confidence"].to_list() == [1.0] * 1000 + [0.998] * 440


def test_frames_hold_names_as_they_were_given(found):
    named = found.renamed({0: "=bed"})
    assert labels_frame(named)["context"].to_list() == found.labels.tolist()
    assert set(stays_frame(named).filter(context=0)["name"]) == {"=bed"}


@pytest.mark.parametrize("wrong", [{"lines": "all"}, {"figures": "jpg"}])
def test_a_wrong_choice_is_refused_before_anything_is_written(found, tmp_path, wrong):
    with pytest.raises(SettingError, match=r"must be .*, not '(all|jpg)'"):
        write_discovery(found, tmp_path / "out", **wrong)
    assert not (tmp_path / "out").exists()
