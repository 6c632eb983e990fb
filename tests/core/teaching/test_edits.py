import numpy as np
import pytest

import wearmap
from wearmap import SettingError, WearmapError, classify
from wearmap.discovery import apply_model
from wearmap.teaching import Example


def assert_up_to_date(found):
    labels = np.concatenate([each.placement.labels for each in found.labellings])
    ids, step = found.context_map.ids, found.context_map.plan.step
    assert [each.share for each in found.contexts] == pytest.approx(
        [np.mean(labels == each) for each in ids]
    )
    pairs = [[np.sum((labels[:-step] == a) & (labels[step:] == b)) for b in ids] for a in ids]
    assert found.context_map.counts.tolist() == pairs
    assert list(found.graph()) == list(found.profiles) == ids.tolist()
    assert set(found.context_map.unit_contexts) <= set(ids)


def saved_and_loaded(found, folder):
    found.model.save(folder / "model.npz")
    return wearmap.load(folder / "model.npz").context_map_


def test_a_merge_joins_two_contexts_and_leaves_the_others(either, ann, tmp_path):
    merged = either.renamed({2: "both"}).merged([2, 1])
    assert merged.labels.tolist() == np.where(either.labels == 2, 1, either.labels).tolist()
    assert merged.context_map.context(1).name == "both"
    assert merged.scores != either.scores
    assert (merged.edited, either.edited) == (True, False)
    assert_up_to_date(merged)
    assert (
        classify(saved_and_loaded(merged, tmp_path), ann)[0].labels.tolist()
        == merged.labels.tolist()
    )


def test_a_split_finds_the_two_activities_that_were_merged(either, ann, context_at, tmp_path):
    merged = either.merged([context_at(either, 20).id, context_at(either, 60).id])
    both = context_at(merged, 20).id
    split = merged.renamed({both: "kept"}).split(both)
    sitting, walking = context_at(split, 20), context_at(split, 60)
    assert {sitting.name, walking.name} == {"kept", ""}
    assert context_at(split, 180) == sitting
    assert (split.labels == merged.labels)[merged.labels != both].all()
    assert_up_to_date(split)

    learnt, rows = saved_and_loaded(split, tmp_path), split.labellings[0].rows.values
    assert classify(learnt, ann)[0].labels.tolist() == split.labels.tolist()
    whole, _ = learnt.follow(rows, None)
    first, belief = learnt.follow(rows[:77], None)
    assert [*first.labels, *learnt.follow(rows[77:], belief)[0].labels] == whole.labels.tolist()
    assert np.mean(whole.labels == split.labellings[0].placement.labels) > 0.9


def test_a_context_that_is_alike_throughout_is_not_split():
    rng = np.random.default_rng(0)
    samples = rng.normal(np.repeat([[0, 0], [9, 9]], 300, axis=0))
    found = wearmap.discover(wearmap.Recording.from_array(samples, 1 / 60), method="temporal")
    with pytest.raises(WearmapError, match="no two lasting parts"):
        found.split(0)


def test_relabelling_changes_only_the_stretch(four, context_at):
    walking = context_at(four, 60).id
    changed = four.relabelled(10, 20, walking)
    assert np.flatnonzero(changed.labels != four.labels)[[0, -1]] / 16 == pytest.approx(
        [10, 20], abs=0.25
    )
    assert_up_to_date(changed)
    assert not changed.context_map.labeller.edited


def test_relabelling_with_a_new_name_makes_a_context_that_later_edits_keep(either, context_at):
    changed = either.relabelled(10, 20, "phone call").relabelled(170, 180, "phone call")
    assert len(changed.contexts) == len(either.contexts) + 1
    assert_up_to_date(changed)
    later = changed.taught([Example(50, 60, "walk")])
    assert [context_at(later, each).name for each in (15, 175, 185)] == ["phone call"] * 2 + [
        "walk"
    ]


def test_a_later_example_replaces_the_part_of_a_correction_that_it_covers(four, context_at):
    later = four.relabelled(5, 35, "call").taught([Example(15, 25, "sit")])
    assert [context_at(later, each).name for each in (10, 20, 30)] == ["call", "sit", "call"]


@pytest.mark.parametrize("to_s", [30, 50])
def test_a_border_moves_either_way(four, to_s):
    before, after = (each.labellings[0].stays for each in (four, four.with_border(41, to_s)))
    assert after.end_s[0] == pytest.approx(to_s, abs=0.25)
    assert after.labels.tolist() == before.labels.tolist()
    assert after.end_s[1:].tolist() == before.end_s[1:].tolist()


def test_edits_reach_the_files(four, tmp_path):
    edited = four.merged([0, 1]).relabelled(10, 20, "phone call")
    edited.write(tmp_path)
    for name in ("labels.csv", "segments.csv", "summary.json", "report.html", "transitions.svg"):
        assert "phone call" in (tmp_path / name).read_text("utf-8")
    assert wearmap.load(tmp_path / "model.npz").context_map_.contexts == edited.contexts


def test_an_edit_in_one_recording_leaves_the_other(four, ann, moving):
    both = apply_model(four.context_map, [ann, moving(seed=1, name="bob")])
    changed = both.relabelled(10, 20, "call", "bob")
    assert changed.labellings[0].labels.tolist() == both.labellings[0].labels.tolist()
    assert changed.labellings[1].labels[15 * 16] == changed.contexts[-1].id
    with pytest.raises(SettingError, match=r"Name the recording\. Choose from ann, bob"):
        both.relabelled(10, 20, 0)


def test_a_saved_model_takes_the_shares_of_the_new_data(four, moving, context_at):
    found = apply_model(four.context_map, moving(["run", "run", "run", "sit"]))
    assert context_at(found, 20).share == pytest.approx(0.75, abs=0.02)
    assert_up_to_date(found)
    assert_up_to_date(found.with_abstraction(n_contexts=2))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda found: found.merged([1, 1]), "two or more different contexts"),
        (lambda found: found.merged([1, 9]), "no context 9"),
        (lambda found: found.split(9), "no context 9"),
        (lambda found: found.relabelled(20, 10, 0), "must end after it starts"),
        (lambda found: found.relabelled(0, np.nan, 0), "must end after it starts"),
        (lambda found: found.relabelled(400, 410, 0), "outside ann, which runs from 0 s to 320 s"),
        (lambda found: found.relabelled(0, 10, " "), "not an empty name"),
        (lambda found: found.relabelled(0, 10, 0, "bob"), "no recording 'bob'"),
        (lambda found: found.merged(range(4)).with_border(40, 50), "no border to move"),
        (lambda found: found.merged([0, 1]).context_map.cut(2), "would undo that"),
    ],
)
def test_an_impossible_edit_is_refused_with_its_cause(four, edit, message):
    with pytest.raises(SettingError, match=message):
        edit(four)


def random_edit(found, rng):
    ids, recording = rng.permutation(found.context_map.ids).tolist(), found.recordings[-1]
    start_s = rng.uniform(0, recording.duration_s)
    stretch = start_s, start_s + recording.duration_s * rng.choice([1e-4, 0.02, 0.3, 1])
    name, unknown = str(rng.choice(["a", "b", "c"])), bool(rng.integers(2))
    level = {"alpha": rng.random(), "n_contexts": int(rng.integers(1, 7))}
    edits = [
        lambda: found.merged(ids[:2]),
        lambda: found.split(ids[0]),
        lambda: found.renamed({ids[0]: name * unknown}),
        lambda: found.relabelled(*stretch, name if unknown else ids[0], recording.name),
        lambda: found.with_border(*stretch, recording.name),
        lambda: found.taught([Example(*stretch, name, recording.name)], unknown=unknown),
        lambda: found.taught([], unknown=unknown),
        lambda: found.without_examples(found.examples[:1]),
        lambda: found.with_abstraction(
            keep_ids=unknown, **{found.method.level: level[found.method.level]}
        ),
    ]
    try:
        return edits[rng.integers(len(edits))]()
    except WearmapError:
        return found


def test_any_sequence_of_edits_leaves_a_whole_result(either, tmp_path):
    found, rng = either, np.random.default_rng(0)
    for _ in range(25):
        found = random_edit(found, rng)
        assert_up_to_date(found)
    opened = wearmap.open_project(found.save(tmp_path / "edited"))
    assert opened.labels.tolist() == found.labels.tolist()
    assert opened.questions() == found.questions()
