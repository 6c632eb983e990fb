import weakref
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import wearmap
from wearmap import Example, classify, discover, discover_cohort
from wearmap.cohort import adaptation_notes, people_table, survey
from wearmap.cohort.people import StoredRecording, find_recordings
from wearmap.errors import ReadError, SettingError
from wearmap.evaluation import correspond
from wearmap.export.cohort_plots import cohort_plots
from wearmap.readers import ReadOptions
from wearmap.simulation import simulate_day, simulate_days


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two days of three people, each with an afternoon off the wrist, and a diary for one."""
    folder = tmp_path_factory.mktemp("people")
    for seed, name in enumerate(["ann", "bob", "=cy"]):
        days = simulate_days(days=2, seed=seed)
        samples = days.samples.copy()
        samples[500:700] = 0, 0, np.nan, 60, 22
        table = pl.DataFrame(samples, schema=days.channels).with_columns(
            time_s=days.time_s, label=np.array([*days.track().names, ""])[days.track().codes]
        )
        table.write_csv(folder / f"{name}.csv")
    return folder


def test_contexts_follow_activities_where_a_joint_fit_follows_people(people, cohort):
    joint = discover(people[:4], method="temporal")
    assert cohort.scores.ari > 0.85 > joint.scores.ari
    assert "simulated person 4 (the sensor of acc_x" in cohort.notes[0]
    assert "person 1" not in cohort.notes[0]


def test_annotations_do_not_reach_the_fit(people):
    blind = [replace(each, annotations={}) for each in people[:2]]
    assert np.array_equal(discover_cohort(blind).labels, discover_cohort(people[:2]).labels)


def test_a_saved_model_repeats_its_labels_and_adapts_to_new_people(people, cohort, tmp_path):
    cohort.model.save(tmp_path / "model.npz")
    model = wearmap.load(tmp_path / "model.npz")
    upside_down = replace(people[5], samples=people[5].samples * [-1, -1, 1, -1, -1, 1])
    again, new = classify(model, [people[3], upside_down])
    assert np.array_equal(again.labels, cohort.labellings[3].labels)
    assert correspond([*cohort.labellings, new]).scores.ari > 0.85


def test_examples_from_one_person_name_the_contexts_of_all(people, cohort):
    first = people[0]
    middles_s = [np.median(first.time_s[first.track().codes == code]) for code in range(6)]
    names = first.track().names
    examples = [Example(s, s + 3, n, first.name) for s, n in zip(middles_s, names, strict=True)]
    taught = cohort.with_abstraction(n_contexts=7).taught(examples)
    assert taught.accuracy > 0.9
    assert taught.context_map.cohort is cohort.context_map.cohort


def test_the_table_has_every_context_for_every_person(cohort):
    table = people_table(cohort.labellings, cohort.contexts)
    assert table.height == 4 * len(cohort.contexts)
    assert (
        table.group_by("recording").agg(pl.sum("minutes"))["minutes"].to_list()
        == [pytest.approx(2)] * 4
    )
    (running,) = (c for c, name in cohort.correspondence.matching.items() if name == "running")
    (never,) = table.filter(recording="simulated person 3", context=running).to_dicts()
    assert (never["minutes"], never["n_stays"], never["mean_stay_s"]) == (0, 0, None)


def test_the_plots_have_a_line_for_each_person(cohort):
    for drawing in cohort_plots(cohort).values():
        assert list(drawing.panels[0].y.ticks.values()) == [e.name for e in cohort.recordings]
        assert drawing.simulated


def test_a_short_recording_and_a_strange_one_are_named(people, cohort):
    short = wearmap.Recording.from_array(people[4].samples[:160], 32, channels=people[4].channels)
    other_units = replace(people[4], samples=9.81 * people[4].samples, name="metric")
    unlike, too_short = adaptation_notes(classify(cohort.context_map, [short, other_units]))
    assert "metric (0%)" in unlike
    assert "too few rows" in too_short
    assert "array" in too_short


def test_a_persons_own_level_of_temperature_is_taken_out_and_their_movement_is_not():
    days = [simulate_day(seed=seed) for seed in range(3)]
    days[2] = replace(days[2], samples=days[2].samples + np.eye(8)[5])
    found = discover_cohort(days, method="temporal")
    adapted = [each.rows.values for each in found.labellings]
    assert abs(adapted[2][:, 5].mean() - adapted[0][:, 5].mean()) < 0.4
    assert np.array_equal(adapted[2][:, 2], days[2].samples[:, 2].astype(np.float32))


def test_clips_are_standardised_within_each_person(people):
    clips = [replace(e, clips=True, breaks=np.arange(64, e.n_samples, 64)) for e in people[:2]]
    first, second = (e.rows.values for e in discover_cohort(clips, method="temporal").labellings)
    assert first.mean(axis=0) == pytest.approx(second.mean(axis=0), abs=1e-3)
    assert first.std(axis=0) == pytest.approx(second.std(axis=0), abs=1e-3)


def test_files_give_the_same_tables_as_recordings_with_one_in_memory(folder, tmp_path, monkeypatch):
    held, read = weakref.WeakSet(), StoredRecording.read

    def watched(stored):
        assert not held
        held.add(recording := read(stored))
        return recording

    monkeypatch.setattr(StoredRecording, "read", watched)
    features = wearmap.FeatureSettings(kind="mean", window_s=300)
    results = {
        name: discover_cohort(people, method="temporal", features=features)
        for name, people in (("files", folder), ("memory", wearmap.read(folder)))
    }
    for name, found in results.items():
        found.write(tmp_path / name, report=False)
    assert results["files"].recordings[0].n_samples < results["memory"].recordings[0].n_samples / 4
    assert len(results["files"].labellings[0].unworn)
    assert results["files"].scores == results["memory"].scores
    for name in ("labels.csv", "episodes.csv", "days.csv", "people.csv"):
        files, memory = (
            pl.read_csv(tmp_path / e / name, infer_schema=False).drop("name", strict=False)
            for e in results
        )
        assert files.equals(memory)
    assert "'=cy" in (tmp_path / "files" / "people.csv").read_text()


def test_a_diary_may_cover_only_some_of_the_people(folder, tmp_path):
    diary = tmp_path / "diary.csv"
    diary.write_text("recording,start,end,label\nbob,0,600,breakfast\n")
    options = ReadOptions(annotations=str(diary), label_column="none")
    found = discover_cohort(folder, options=options)
    assert {e.name: bool(e.annotations) for e in found.recordings if e.annotations} == {"bob": True}
    diary.write_text("recording,start,end,label\ndee,0,600,breakfast\n")
    with pytest.raises(ReadError, match="No entry"):
        discover_cohort(folder, options=options)


def test_a_folder_is_searched_for_its_first_person_only(folder):
    stored = find_recordings([folder], ReadOptions())
    assert [each.path for each in stored] == [folder, folder / "ann.csv", folder / "bob.csv"]


def test_a_file_that_changes_after_the_fit_is_refused(day, as_csv, tmp_path):
    for name in ("ann", "bob"):
        (tmp_path / f"{name}.csv").write_text(as_csv(day))
    found = discover_cohort(tmp_path)
    (tmp_path / "bob.csv").write_text(as_csv(simulate_day(hours=25)))
    with pytest.raises(ReadError, match="bob had 1,440 samples"):
        found.write(tmp_path / "out", report=False)


def test_a_large_cohort_takes_its_reference_from_those_with_most_data():
    chosen = survey.reference_people(range(100), [number % 2 for number in range(100)])
    assert len(set(chosen)) == survey.REFERENCE_PEOPLE
    assert {number % 2 for number in chosen} == {1}


def test_one_person_is_no_cohort(day):
    with pytest.raises(SettingError, match="at least two"):
        discover_cohort([day])
