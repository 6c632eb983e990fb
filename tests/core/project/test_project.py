import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import wearmap
from wearmap import Example, ModelFileError, SettingError, open_project
from wearmap.model.archive import FORMAT_VERSION
from wearmap.project import MissingDataError
from wearmap.simulation import simulate_day

SAVED = Path(__file__).parents[1] / "saved"
SMALL = {"method": "temporal", "map_shape": (6, 7)}
EXAMPLES = [Example(70_000, 70_600, "asleep"), Example(9_000, 9_600, "desk")]


def worked_on(found):
    named = found.renamed({len(found.contexts) - 1: "rare"})
    return named.taught(EXAMPLES, unknown=True).relabelled(600, 1800, "shower")


def assert_same(opened, found):
    assert opened.labels.tolist() == found.labels.tolist()
    assert opened.contexts == found.contexts
    assert (opened.examples, opened.corrections) == (found.examples, found.corrections)
    assert (opened.scores, opened.changed_recordings) == (found.scores, ())


@pytest.fixture
def study(tmp_path, day_csv):
    """A folder with a recording, its diary, and a project on them."""
    folder = tmp_path / "study"
    (folder / "data").mkdir(parents=True)
    path, diary = shutil.copy(day_csv, folder / "data"), folder / "diary.csv"
    diary.write_text("start,end,label\n0,30000,up\n60000,80000,asleep\n")
    recordings = wearmap.read(path, channels=["*acc*", "*temp*"], annotations=str(diary))
    found = worked_on(wearmap.discover(recordings, **SMALL))
    found.save(folder / "day", extra={"zoom": 2})
    return folder, found


def test_a_project_opens_as_it_was_saved_and_goes_on_alike(study):
    folder, found = study
    opened = open_project(folder / "day.wearmap")
    assert_same(opened, found)
    assert opened.extra == {"zoom": 2}
    assert opened.recordings[0].channels == found.recordings[0].channels
    for step in (
        lambda each: each.taught([Example(30_000, 30_600, "out")], unknown=True),
        lambda each: each.with_abstraction(n_contexts=3),
    ):
        assert_same(step(opened), step(found))


def test_it_survives_its_folder_being_moved(study, tmp_path):
    folder, found = study
    moved = folder.rename(tmp_path / "elsewhere")
    opened = open_project(moved / "day.wearmap")
    assert_same(opened, found)
    assert_same(open_project(opened.save(moved / "again")), found)


def test_it_survives_being_moved_alone(study, tmp_path):
    folder, found = study
    assert_same(open_project(shutil.move(folder / "day.wearmap", tmp_path)), found)


def test_a_copied_folder_uses_its_own_data(study, tmp_path):
    copy = shutil.copytree(study[0], tmp_path / "copy")
    source = open_project(copy / "day.wearmap").recordings[0].source
    assert Path(source.paths[0]) == copy / "data" / "day.csv"


def test_missing_data_is_named_and_can_be_pointed_to(study, tmp_path):
    folder, found = study
    moved = (folder / "data").rename(tmp_path / "archive")
    with pytest.raises(MissingDataError, match=r"no longer at .*day\.csv") as refusal:
        open_project(folder / "day.wearmap")
    assert refusal.value.path == folder / "data" / "day.csv"
    assert_same(open_project(folder / "day.wearmap", moved), found)
    renamed = (moved / "day.csv").rename(moved / "monday.csv")
    assert_same(open_project(folder / "day.wearmap", renamed), found)


def test_a_missing_diary_is_told_of_and_its_annotations_are_kept(study):
    folder, found = study
    (folder / "diary.csv").unlink()
    opened = open_project(folder / "day.wearmap")
    assert_same(opened, found)
    assert "diary.csv is missing" in opened.notes[0]


@pytest.mark.parametrize("change", ["one value", "cut short"])
def test_changed_data_is_noticed_and_labelled_anew(study, change):
    folder, found = study
    path = folder / "data" / "day.csv"
    lines = path.read_text().splitlines()
    time_s, _, rest = lines[500].split(",", 2)
    lines[500:] = [f"{time_s},0.5,{rest}", *lines[501:]] if change == "one value" else []
    path.write_text("\n".join(lines))
    opened = open_project(folder / "day.wearmap")
    assert opened.changed_recordings == ("day",)
    assert "The data has changed" in opened.notes[0]
    assert np.mean(opened.labels == found.labels[: len(opened.labels)]) > 0.8
    assert opened.context_map.context(opened.labels[20]).name == "shower"
    assert "out" in [each.name for each in opened.taught([Example(20_000, 20_600, "out")]).contexts]


def test_files_that_share_a_name_are_told_apart(tmp_path, as_csv):
    paths = [tmp_path / "study" / name / "day.csv" for name in ("ann", "bob")]
    for seed, path in enumerate(paths):
        path.parent.mkdir(parents=True)
        path.write_text(as_csv(simulate_day(hours=8, seed=seed)))
    found = wearmap.discover(wearmap.readers.read_all(paths), **SMALL)
    project = found.save(tmp_path / "both")
    opened = open_project(project, (tmp_path / "study").rename(tmp_path / "moved"))
    assert_same(opened, found)
    assert [each.name for each in opened.recordings] == ["ann/day", "bob/day"]


def test_a_cohort_that_has_let_its_samples_go_is_saved(tmp_path, as_csv):
    paths = [tmp_path / f"{name}.csv" for name in ("ann", "bob")]
    for seed, path in enumerate(paths):
        path.write_text(as_csv(simulate_day(hours=6, seed=seed, rate_per_minute=6)))
    found = wearmap.discover_cohort(paths, **SMALL).relabelled(600, 1800, "shower", "bob")
    opened = open_project(found.save(tmp_path / "cohort"))
    assert opened.changed_recordings == ()
    assert opened.labels.tolist() == [n for each in found.full_labellings() for n in each.labels]


def test_a_recording_without_a_file_is_stored_inside(found, tmp_path):
    edited = found.merged([0, 1])
    opened = open_project(edited.save(tmp_path / "array.wearmap"))
    assert_same(opened, edited)
    before, after = edited.recordings[0], opened.recordings[0]
    assert np.array_equal(after.samples, before.samples, equal_nan=True)
    assert (after.start, after.simulated, after.units) == (before.start, True, before.units)


def test_damage_to_stored_samples_is_not_taken_for_a_change(found, tmp_path):
    path = found.save(tmp_path / "array.wearmap")
    with np.load(path) as entries:
        arrays = dict(entries)
    next(each for name, each in arrays.items() if name.endswith("samples.time_s"))[7] = np.nan
    with path.open("wb") as file:
        np.savez(file, **arrays)
    with pytest.raises(ModelFileError, match="damaged"):
        open_project(path)


def test_samples_that_were_changed_in_python_can_be_stored_inside(day_csv, tmp_path):
    (recording,) = wearmap.read(day_csv)
    found = wearmap.discover(replace(recording, samples=recording.samples * 2), **SMALL)
    assert_same(open_project(found.save(tmp_path / "doubled", with_samples=True)), found)


def test_an_online_result_keeps_its_labels_also_once_taught(day, tmp_path):
    found = wearmap.discover_online(day, map_shape=(6, 7))
    for each in (found.merged(found.context_map.ids[:2]), found.taught(EXAMPLES)):
        assert_same(open_project(each.save(tmp_path / "live")), each)


def test_a_save_that_fails_leaves_the_old_project(study):
    folder, found = study
    before = (folder / "day.wearmap").read_bytes()
    with pytest.raises(SettingError, match="only what JSON can"):
        found.save(folder / "day", extra={"zoom": object()})
    assert (folder / "day.wearmap").read_bytes() == before


def test_another_kind_of_file_is_refused(study):
    folder, found = study
    path = folder / "day.wearmap"
    with pytest.raises(ModelFileError, match="is a wearmap model, not a project"):
        open_project(next(f for f in found.write(folder, report=False) if f.suffix == ".npz"))
    with np.load(path, allow_pickle=False) as entries:
        arrays = dict(entries)
    header = json.loads(arrays["header"].item()) | {"format_version": 99}
    with path.open("wb") as file:
        np.savez(file, **arrays | {"header": np.array(json.dumps(header))})
    with pytest.raises(ModelFileError, match="format version 99"):
        open_project(path)
    path.write_bytes(path.read_bytes()[:5000])
    assert not zipfile.is_zipfile(path)
    with pytest.raises(ModelFileError, match="damaged"):
        open_project(path)


@pytest.mark.parametrize("folder", sorted(SAVED.glob("project-*")), ids=lambda each: each.name)
def test_a_project_of_every_format_version_opens_whole(folder):
    opened = open_project(folder / "day.wearmap")
    expected = json.loads((folder / "expected.json").read_text())
    assert opened.changed_recordings == ()
    assert opened.labels.tolist() == expected["labels"]
    assert [each.name for each in opened.contexts] == expected["names"]
    assert (len(opened.examples), len(opened.corrections)) == (2, 1)
    (classified,) = wearmap.classify(opened.context_map, opened.recordings)
    assert classified.labels.tolist() == expected["classified"]
    assert len(opened.without_examples(opened.examples[:1]).examples) == 1


def test_there_is_a_saved_project_of_the_current_format_version():
    assert (SAVED / f"project-{FORMAT_VERSION}" / "day.wearmap").is_file()
