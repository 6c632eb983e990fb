from dataclasses import replace

import numpy as np
import pytest

import wearmap
from wearmap import WearmapError
from wearmap.discovery import apply_model
from wearmap.teaching.carrying import following_ids


@pytest.fixture(scope="module")
def named(four, context_at):
    times_s = {"sit": 20, "walk": 60, "lie": 100, "run": 140}
    return four.renamed({context_at(four, time_s).id: name for name, time_s in times_s.items()})


def test_a_name_is_lost_and_told_of_when_its_context_joins_another(named):
    coarser = named.with_abstraction(n_contexts=3)
    kept = [each for each in coarser.contexts if each.name]
    assert len(kept) == len(coarser.lost_names) == 2
    assert [each.share for each in kept] == pytest.approx([0.25, 0.25], abs=0.02)
    assert ", ".join(coarser.lost_names) in coarser.notes[-1]
    assert coarser.context_map.ids.tolist() == [0, 1, 2]


def test_ids_can_follow_their_contexts(named, ann):
    coarser = named.with_abstraction(n_contexts=3, keep_ids=True)
    assert np.mean(coarser.labels == named.labels) == pytest.approx(0.75, abs=0.02)
    assert wearmap.classify(coarser.context_map, ann)[0].labels.tolist() == coarser.labels.tolist()
    back = coarser.with_abstraction(n_contexts=4).numbered_like(named)
    assert back.labels.tolist() == named.labels.tolist()
    assert len(coarser.context_map.cut(2).contexts) == 2


def test_names_follow_a_refit_whose_rows_are_cut_differently(named, ann, context_at):
    features = wearmap.FeatureSettings(window_s=3, hop_s=1)
    refit = wearmap.discover(ann, method="temporal", n_contexts=4, features=features)
    carried = refit.following(named)
    assert [context_at(carried, each).name for each in (20, 60)] == ["sit", "walk"]
    assert np.mean(carried.labels == named.labels) > 0.95
    assert carried.lost_names == ()


def test_examples_and_corrections_follow_a_change_of_method(by_paper, four, examples, context_at):
    carried = four.following(by_paper.relabelled(170, 180, "call").taught(examples))
    assert [context_at(carried, each).name for each in (175, 190, 220)] == ["call", "sit", "run"]
    assert (len(carried.examples), carried.lost_names) == (4, ())


def test_recordings_of_one_name_are_compared_each_with_itself(named, ann, moving):
    both = apply_model(named.context_map, [ann, moving(["run", "lie", "sit", "walk"] * 2)])
    assert both.with_abstraction(n_contexts=4).contexts == both.contexts


def test_a_stream_goes_on_learning_from_a_renumbered_model(named, ann):
    coarser = named.with_abstraction(n_contexts=3, keep_ids=True)
    live = wearmap.discover_online(ann, model=coarser.context_map)
    assert np.mean(live.labels == coarser.labels) > 0.8


def test_a_context_that_continues_none_takes_no_old_id():
    overlap = np.array([[60.0, 0, 40], [0, 100, 0]])
    ids = following_ids(overlap, {0: "", 1: "", 2: ""}, {0: "", 1: "", 2: ""})
    assert ids == {0: 0, 1: 1, 2: 3}


def test_other_annotations_can_be_attached_without_losing_edits(four, ann, moving):
    merged = four.merged([0, 1])
    bare = merged.with_recordings([replace(ann, annotations={})])
    assert (bare.scores, bare.labels.tolist()) == (None, merged.labels.tolist())
    with pytest.raises(WearmapError, match="ann, with its 5,120 samples, is not among"):
        merged.with_recordings([moving(["sit"])])


def test_a_small_contexts_name_does_not_land_on_a_large_one_in_a_real_day(real_data):
    day = wearmap.read(real_data / "mmash", recording="user_1")
    found = wearmap.discover(day)
    found = found.renamed({each.id: f"was {each.share}" for each in found.contexts})
    refit = wearmap.discover(day, method="temporal").following(found)
    for result in (refit, found.with_abstraction(alpha=0.68)):
        assert result.lost_names
        for context in (each for each in result.contexts if each.name):
            assert 0.6 < context.share / float(context.name[4:]) < 1.6
