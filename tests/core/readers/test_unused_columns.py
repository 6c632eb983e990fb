from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import wearmap
from wearmap.discovery import apply_model
from wearmap.simulation import simulate_day


@pytest.fixture
def path(tmp_path):
    day = simulate_day(4)
    columns = {"time_s": day.time_s, "a": day.samples[:, 0], "b": day.samples[:, 1]}
    pl.DataFrame(columns | {"battery": np.linspace(99, 60, 240)}).write_csv(tmp_path / "day.csv")
    return tmp_path / "day.csv"


@pytest.fixture
def found(path):
    return wearmap.discover(wearmap.read(path, channels=["a", "battery"]), map_shape=(6, 6))


def test_a_model_gets_the_unused_column_that_it_was_fitted_on(path, found, tmp_path):
    (recording,) = wearmap.read(path)
    assert recording.channels == ("a", "b")
    applied = apply_model(found.context_map, recording)
    assert applied.labels.tolist() == found.labels.tolist()
    assert wearmap.open_project(applied.save(tmp_path / "day")).changed_recordings == ()


def test_a_channel_that_the_user_took_out_stays_out(path, found):
    (recording,) = wearmap.read(path)
    without_a = replace(recording, samples=recording.samples[:, 1:], channels=("b",))
    with pytest.raises(wearmap.SettingError, match="lacks channels"):
        wearmap.classify(found.context_map, without_a)
