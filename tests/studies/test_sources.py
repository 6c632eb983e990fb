import shutil

import pytest

from wearmap.errors import ReadError, SettingError
from wearmap.simulation import simulate
from wearmap_studies.file_names import file_names
from wearmap_studies.gathering import gather
from wearmap_studies.sources import study_data, take_inventory

TABLE = "time_s,a\n" + "".join(f"{second},{second % 7 / 3}\n" for second in range(40))


def test_data_sets_and_tables_are_found_side_by_side_without_their_side_files(tmp_path):
    simulate("mmash", tmp_path / "mmash", hours=0.1)
    simulate("hapt", tmp_path / "hapt", hours=0.02)
    (tmp_path / "own.csv").write_text(TABLE)
    (tmp_path / "README.txt").write_text("Not data.")
    assert [(each.format, each.name) for each in take_inventory(tmp_path).sources] == [
        ("hapt", "exp01_user9900001"),
        ("mmash", "simulated_user_1"),
        ("table", "own"),
    ]


def test_devices_files_are_found_with_a_sessions_files_together(tmp_path):
    simulate("cwa", tmp_path / "ann.cwa", hours=0.001)
    simulate("e4", tmp_path / "bob", hours=0.005)
    simulate("e4", tmp_path / "eve.zip", hours=0.005)
    for name in ("joe_acc.csv", "joe_gyro.csv"):
        (tmp_path / name).write_text(TABLE)
    (tmp_path / "sam.mat").write_bytes(b"MATLAB 5.0\0")
    found = take_inventory(tmp_path)
    read = {each.key: (each.data_set, len(each.read().channels)) for each in found.sources}
    assert read == {
        "ann": ("Axivity", 5),
        "bob": ("Empatica E4", 7),
        "eve": ("Empatica E4", 7),
        "joe": ("sessions of several sensors", 2),
    }
    assert [each.name for each in found.unreadable] == ["sam.mat"]


def test_a_download_beside_what_was_unpacked_from_it_counts_once(tmp_path):
    simulate("mmash", tmp_path / "mmash", hours=0.1)
    shutil.make_archive(tmp_path / "download", "zip", tmp_path / "mmash")
    assert [each.path.suffix for each in take_inventory(tmp_path).sources] == [""]


def test_a_study_does_not_read_its_own_earlier_tables(tmp_path):
    (tmp_path / "out").mkdir()
    for name in ("own.csv", "out/table1.csv"):
        (tmp_path / name).write_text(TABLE)
    with study_data(tmp_path, {}, out=tmp_path / "out") as found:
        assert [each.name for each in found.sources] == ["own"]
    with pytest.raises(SettingError, match="--out"), study_data(tmp_path, {}, out=tmp_path):
        pass


def test_a_folder_without_recordings_is_refused(tmp_path):
    with pytest.raises(ReadError, match="Leave out --data"), study_data(tmp_path, {}):
        pass


def test_simulated_recordings_count_only_where_there_are_no_real_ones(tmp_path):
    simulate("table", tmp_path / "made.csv", hours=0.001)
    (tmp_path / "real.csv").write_text(TABLE)
    made, real = take_inventory(tmp_path).sources

    mixed = gather(lambda _, recording: recording.name, [made, real])
    assert (mixed.results, mixed.simulated) == ({real: "real"}, False)
    assert [each.name for each in mixed.left_out] == ["made"]
    assert gather(lambda _, recording: recording.name, [made]).simulated


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["day", "night"], ["day", "night"]),
        (["day", "Day"], ["a_day", "b_Day"]),
        (["a_day", "day", "day", "day"], ["a_day", "b_day", "a_day_2", "b_day_2"]),
        (["../up", "..", "con", "cohort.csv"], ["up", "recording", "con_", "cohort_csv"]),
        (["ü" * 200], ["ü" * 30]),
    ],
)
def test_file_names_are_safe_and_distinct(names, expected):
    assert file_names(names, ("ab" * 2)[: len(names)]) == expected
