import numpy as np
import pytest

import wearmap
from wearmap import SettingError
from wearmap.readers import FORMATS, list_recordings
from wearmap.simulation import simulate, simulate_day

HOURS = {"pdmc": 30, "sensewear": 9, "mmash": 1, "bbdc2019": 0.003, "bbdc2024": 0.1}


@pytest.mark.parametrize("name", ["set", "set.zip"])
@pytest.mark.parametrize("format", FORMATS)
def test_each_layout_is_detected_and_known_as_simulated(tmp_path, format, name):
    path = simulate(format, tmp_path / name, HOURS.get(format, 0.02))
    recordings = wearmap.read(path)
    assert {(each.format, each.simulated) for each in recordings} == {(format, True)}
    assert list_recordings(path).names == tuple(each.name for each in recordings)
    assert recordings[0].annotations
    assert not any("Not read" in note.text for note in recordings[0].notes)


@pytest.mark.parametrize(
    ("format", "name", "hours", "n_samples"),
    [("pdmc", "a.csv", 2, 120), ("sensewear", "a.xlsx", 1, 60), ("pamap2", "a.dat", 0.001, 360)],
)
def test_one_file_has_the_length_asked_for(tmp_path, format, name, hours, n_samples):
    (recording,) = wearmap.read(simulate(format, tmp_path / name, hours))
    assert recording.n_samples == n_samples


def test_the_seed_decides_the_samples(tmp_path):
    paths = [simulate("table", tmp_path / f"{at}.csv", 0.001, at // 2) for at in range(3)]
    assert paths[0].read_bytes() == paths[1].read_bytes() != paths[2].read_bytes()
    np.testing.assert_array_equal(simulate_day(seed=1).samples, simulate_day(seed=1).samples)


def test_a_simulated_day_has_the_papers_channels_and_a_night():
    day = simulate_day()
    assert (day.samples.shape, day.simulated) == ((1440, 8), True)
    assert day.track().counts()["sleeping"] > 5 * 60


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("pager", "a"), "format must be"),
        (("hapt", "a.csv"), "does not come as a .csv"),
        (("table", "a.csv", 0), "hours must be"),
        (("table", "a", float("nan")), "hours must be"),
        (("table", "a", 1e9), "hours must be"),
        (("table", "a", 1, -1), "seed must"),
    ],
)
def test_bad_settings_are_refused_and_leave_nothing(tmp_path, arguments, cause):
    with pytest.raises(SettingError, match=cause):
        simulate(arguments[0], tmp_path / arguments[1], *arguments[2:])
    assert list(tmp_path.iterdir()) == []
