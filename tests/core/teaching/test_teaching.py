from dataclasses import replace

import numpy as np
import pytest

import wearmap
from wearmap import Annotations, Recording, SettingError
from wearmap.discovery import apply_model, teach
from wearmap.simulation import simulate
from wearmap.teaching import Example, examples_from


@pytest.fixture(scope="module")
def taught(four, examples):
    return four.taught(examples)


def test_each_label_becomes_one_context(either, examples):
    taught = either.taught(examples)
    assert sorted(each.name for each in taught.contexts) == ["lie", "run", "sit", "walk"]
    assert taught.accuracy > 0.9
    confidence = taught.labellings[0].placement.confidence
    assert 0 <= confidence.min() < 0.9 < np.median(confidence) <= confidence.max() <= 1


def test_examples_split_a_context_that_holds_two_and_join_those_with_one_name(four, examples):
    labels = {"sit": "still", "lie": "still", "walk": "walk", "run": "run"}
    given = [replace(each, label=labels[each.label]) for each in examples]
    taught = four.with_abstraction(n_contexts=1).taught(given)
    shares = {each.name: each.share for each in taught.contexts}
    assert shares == pytest.approx({"still": 0.5, "walk": 0.25, "run": 0.25}, abs=0.02)


def test_a_rare_label_is_not_lost_beside_one_for_everything_else(tmp_path):
    recordings = wearmap.read(simulate("pdmc", tmp_path, hours=48))
    examples = [
        replace(each, label="rare" if each.label == "3004" else "other")
        for recording in recordings
        for each in examples_from(recording)
    ]
    taught = teach(recordings, examples)
    (rare,) = (each.id for each in taught.contexts if each.name == "rare")
    for labelling in wearmap.classify(taught.context_map, recordings[:2]):
        track = labelling.recording.track()
        is_rare = track.codes == track.names.index("3004")
        assert np.mean(labelling.labels[is_rare] == rare) > 0.9
        assert np.mean(labelling.labels[~is_rare & (track.codes >= 0)] == rare) < 0.02


def test_examples_are_never_scored(four, taught):
    assert 20 <= (four.scores.n_samples - taught.scores.n_samples) / 16 <= 22


def test_annotations_are_never_learnt_from(ann, examples):
    track = ann.track()
    shuffled = {"label": Annotations(np.roll(track.codes, 999), track.names)}
    results = [
        teach(replace(ann, annotations=each), examples, map_shape=(8, 9)) for each in (shuffled, {})
    ]
    assert results[0].labels.tolist() == results[1].labels.tolist()
    assert results[0].context_map.ids.tolist() == [0, 1, 2, 3]


def test_the_saved_model_labels_new_data_offline_and_from_the_past_alone(taught, moving, tmp_path):
    taught.model.save(tmp_path / "model.npz")
    new = apply_model(wearmap.load(tmp_path / "model.npz"), moving(["run", "lie", "walk"], seed=1))
    assert new.accuracy > 0.97
    (labelling,) = new.labellings
    causal, _ = new.context_map.follow(labelling.rows.values, None)
    assert np.mean(causal.labels == labelling.placement.labels) > 0.95


def test_unknown_leaves_what_is_unlike_any_example_as_it_was(four, examples, context_at):
    taught = four.taught(examples[:2], unknown=True)
    assert [context_at(taught, each).name for each in (180, 260)] == ["sit", "walk"]
    for time_s in (100, 140):
        assert context_at(taught, time_s).name == ""
        assert context_at(taught, time_s).id == context_at(four, time_s).id
    assert all(each.name for each in taught.taught([]).contexts)


def test_with_unknown_one_example_leaves_the_other_contexts_of_a_day(day):
    found = wearmap.discover(day, method="temporal").renamed({1: "named"})
    (question,) = found.questions(1)
    taught = found.taught([Example(question.start_s, question.end_s, "new")], unknown=True)
    others = found.labels != question.context
    assert np.mean((taught.labels == found.labels)[others]) > 0.98
    assert {each.name for each in taught.contexts} == {"named", "new", ""}


def test_with_unknown_an_example_names_all_of_its_context(four, examples, context_at):
    mixed = four.merged([context_at(four, each).id for each in (20, 140)])
    named = mixed.renamed({context_at(mixed, 60).id: "walk"})
    taught = named.taught(examples[:1], unknown=True)
    for result in (taught, apply_model(taught.context_map, taught.recordings)):
        assert [context_at(result, each).name for each in (60, 100, 140)] == ["walk", "", "sit"]


def test_the_nearer_example_decides_where_the_signal_cannot(moving, context_at):
    found = wearmap.discover(moving(["sit", "sit", "run"]), method="temporal", map_shape=(8, 9))
    given = [Example(10, 15, "reading"), Example(65, 70, "typing"), Example(95, 100, "run")]
    names = [context_at(found.taught(given), each).name for each in (2, 25, 55, 76)]
    assert names == ["reading", "reading", "typing", "typing"]


def test_unknown_leaves_a_new_activity_in_new_data_empty(four, examples, moving, context_at):
    learnt = four.taught(examples, unknown=True).context_map
    new = apply_model(learnt, moving(["walk", "shake", "sit"], seed=1))
    assert [context_at(new, each).name for each in (20, 60, 100)] == ["walk", "", "sit"]


def test_an_example_that_runs_over_a_border_does_not_name_the_next_stay(four, context_at):
    taught = four.taught([Example(33, 41.5, "sit"), Example(255, 260, "walk")])
    assert context_at(taught, 60).name == "walk"


def test_a_name_counts_as_a_label_and_renaming_renames_the_examples(four, examples, context_at):
    taught = four.renamed({context_at(four, 100).id: "lie"}).taught(examples[:1], unknown=True)
    names = {context_at(taught, 20).id: "desk", context_at(taught, 140).id: "jog"}
    taught = taught.renamed(names).taught(examples[1:2])
    assert [each.label for each in taught.examples] == ["desk", "walk"]
    found = [context_at(taught, each).name for each in (180, 220, 260, 300)]
    assert found == ["desk", "jog", "walk", "lie"]


def test_a_merge_outlasts_the_next_example(four, examples, context_at):
    taught = four.taught(examples[:1], unknown=True)
    merged = taught.merged([context_at(taught, each).id for each in (20, 100)])
    assert context_at(merged.taught(examples[1:2], unknown=True), 300).name == "sit"


def test_taking_all_examples_back_restores_the_contexts(either, examples):
    taught = either.taught(examples, unknown=True)
    assert len(taught.without_examples(examples[:1]).examples) == 3
    restored = taught.without_examples(examples).numbered_like(either)
    assert restored.labels.tolist() == either.labels.tolist()
    assert not any(each.name for each in restored.contexts)


def test_a_taught_model_keeps_its_labels_when_taught_another(taught, moving, context_at):
    new = moving(["walk", "shake", "sit", "shake", "run"], seed=1)
    more = teach(new, [Example(50, 55, "shake")], model=taught.context_map)
    assert more.accuracy > 0.95
    assert context_at(more, 20).id == context_at(taught, 60).id


def test_clips_are_told_apart_by_a_feature_that_components_would_drop():
    rng = np.random.default_rng(0)
    kinds = np.arange(240) % 2
    levels = np.repeat(rng.normal(size=(240, 12)), 2, axis=1)
    levels[:, 0] = rng.normal(kinds, 0.2)
    samples = np.repeat(levels, 8, axis=0) + rng.normal(0, 0.05, (1920, 24))
    recording = Recording.from_array(samples, 8, labels=np.repeat(kinds, 8))
    clips = replace(recording, breaks=np.arange(8, 1920, 8), clips=True)
    features = wearmap.FeatureSettings(kind="clip")
    found = wearmap.discover(clips, method="temporal", features=features, map_shape=(5, 6))
    assert found.taught(examples_from(clips)[:160]).accuracy > 0.95
    assert len(found.taught(examples_from(clips)[:2]).contexts) == 2


def test_questions_go_to_what_has_no_example_yet(four, examples, ann):
    def asked_about(found, n):
        track = ann.track()
        return {track.names[track.codes[int(16 * q.start_s)]] for q in found.questions(n)}

    assert asked_about(four, 4) == {"sit", "walk", "lie", "run"}
    taught = four.taught(examples[:2])
    assert asked_about(taught, 2) == {"lie", "run"}
    (first,) = taught.questions(1)
    assert first.end_s - first.start_s == pytest.approx(5, abs=0.1)
    assert first.label in ("sit", "walk")


def test_examples_that_teach_nothing_are_told_of(four, ann, examples):
    samples = ann.samples.copy()
    samples[16 * 90 : 16 * 110] = np.nan
    found = apply_model(four.context_map, replace(ann, samples=samples))
    notes = " ".join(found.taught(examples).notes)
    assert "1 of 4 examples lie where there is no usable signal. The first is 'lie'" in notes
    assert "Not learnt: lie." in notes
    with pytest.raises(SettingError, match="No example lies where"):
        found.taught(examples[2:3])


def test_what_cannot_be_taught_is_refused(four, ann, examples):
    with pytest.raises(SettingError, match="no examples"):
        teach(ann, [])
    with pytest.raises(SettingError, match="has no label"):
        Example(0, 5, " ")
    with pytest.raises(SettingError, match="brings its own settings"):
        teach(ann, examples, model=four.context_map, alpha=0.5)
    with pytest.raises(TypeError, match="Expected Examples"):
        four.taught([(0, 5, "sit")])
    with pytest.raises(SettingError, match="not among the examples"):
        four.without_examples(examples)
