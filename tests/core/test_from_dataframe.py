from datetime import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

import wearmap
from wearmap import Recording, WearmapError

MINUTES = pd.to_datetime("2024-03-31 01:58") + pd.to_timedelta([0, 1, 2, 3, 60, 61], "min")
COLUMNS = {"hr": [60, 61, None, 63, 90, 91], "doing": ["sit", "sit", None, "sit", "run", "run"]}
FRAMES = {
    "pandas, an index": pd.DataFrame(COLUMNS, MINUTES),
    "pandas, a column": pd.DataFrame({"when": MINUTES, **COLUMNS}),
    "pandas, nullable": pd.DataFrame({"when": MINUTES, **COLUMNS}).convert_dtypes(),
    "pandas, reversed": pd.DataFrame(COLUMNS, MINUTES)[::-1],
    "pandas, summer time begins": pd.DataFrame(
        COLUMNS, (MINUTES - pd.Timedelta("1h")).tz_localize("UTC").tz_convert("Europe/Berlin")
    ),
    "polars": pl.DataFrame({"when": MINUTES.to_numpy(), **COLUMNS}),
    "polars, zoned": pl.DataFrame({"when": MINUTES.to_numpy(), **COLUMNS}).with_columns(
        pl.col("when").dt.replace_time_zone("Asia/Tokyo")
    ),
    "polars, epoch seconds": pl.DataFrame(
        {"timestamp": MINUTES.to_numpy().astype("M8[s]").astype(int), **COLUMNS}
    ),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_each_kind_of_frame_gives_the_same_recording(kind):
    recording = Recording.from_dataframe(FRAMES[kind], label_column="doing")
    assert recording.start == datetime(2024, 3, 31, 1, 58)
    assert (recording.time_s / 60).tolist() == [0, 1, 2, 3, 60, 61]
    assert (recording.rate_hz, recording.breaks.tolist()) == (1 / 60, [4])
    assert recording.channels == ("hr",)
    assert recording.samples[:, 0].tolist() == [60, 61, 62, 63, 90, 91]
    track = recording.track("doing")
    assert [track.names[at] if at >= 0 else None for at in track.codes] == COLUMNS["doing"]


@pytest.mark.parametrize("library", [pd, pl])
def test_a_frame_gives_the_labels_that_its_file_gives(library, day_csv):
    frame = library.read_csv(day_csv)
    before = frame.to_numpy().copy()
    ours, theirs = Recording.from_dataframe(frame), wearmap.read(day_csv)
    assert wearmap.discover(ours).labels.tolist() == wearmap.discover(theirs).labels.tolist()
    assert np.array_equal(frame.to_numpy(), before)


def test_without_times_a_rate_will_do_and_text_is_no_channel():
    recording = Recording.from_dataframe(pd.DataFrame(COLUMNS), 2)
    assert (recording.start, recording.time_s[-1], recording.channels) == (None, 2.5, ("hr",))
    assert "doing" in recording.notes[-1].text


@pytest.mark.parametrize(
    ("columns", "keywords", "cause"),
    [
        (COLUMNS, {}, "has no times"),
        (COLUMNS, {"time_column": "clock"}, "no column 'clock'"),
        (COLUMNS, {"time_column": "doing"}, "must be datetimes"),
        (COLUMNS, {"rate_hz": 1, "channels": ["doing"]}, "must hold numbers"),
        ({"start": MINUTES, "end": MINUTES, "hr": range(6)}, {}, "time_column from start, end"),
        ({"time": [1.7e12, 1.8e12], "hr": [1, 2]}, {}, "not in seconds"),
        ({"time": [0, None], "hr": [1, 2]}, {}, "a time in every row"),
    ],
)
def test_what_is_unclear_is_refused(columns, keywords, cause):
    with pytest.raises(WearmapError, match=cause):
        Recording.from_dataframe(pd.DataFrame(columns), **keywords)
