"""The temporal method online, on simulated stays whose contexts are known."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import wearmap
from wearmap import ContextStream, ModelSettings, OnlineSettings, Recording, SettingError
from wearmap.methods.temporal.live_tracker import LiveTracker

RATE_HZ = 20
SETTINGS = ModelSettings("temporal", map_shape=(5, 6))
MOVEMENTS = {"rest": (0, 0.0), "walk": (2, 1.0), "run": (3, 3.0), "shake": (7, 2.0)}


def moving(*stays, seed=0):
    """Two channels that swing at each movement's frequency, for so many seconds each."""
    parts = []
    for name, seconds in stays:
        hertz, size = MOVEMENTS[name]
        phase = 2 * np.pi * hertz * np.arange(seconds * RATE_HZ) / RATE_HZ
        parts.append(size * np.column_stack([np.sin(phase), np.cos(phase) + 1]))
    samples = np.concatenate(parts)
    return samples + np.random.default_rng(seed).normal(0, 0.05, samples.shape)


def started(settings=SETTINGS, **given):
    return ContextStream.start(["a", "b"], RATE_HZ, settings, **given)


def joined(runs, part):
    return np.concatenate([part(run) for run in runs])


class Lived:
    """Rest, a walk, a run, and the first two again."""

    def __init__(self):
        self.stream = started()
        stays = ("rest", 20), ("walk", 20), ("run", 20), ("rest", 15), ("walk", 15)
        self.runs = self.stream.push(moving(*stays))
        self.time_s = joined(self.runs, lambda run: run.time_s)
        self.labels = joined(self.runs, lambda run: run.placement.labels)

    def id_from(self, start_s, end_s):
        (context,) = set(self.labels[(self.time_s >= start_s) & (self.time_s < end_s)].tolist())
        return context


@pytest.fixture(scope="module")
def lived():
    return Lived()


@pytest.fixture
def stream(lived, tmp_path):
    """A copy of that stream, which a test may go on with."""
    lived.stream.save(tmp_path / "lived.npz")
    return ContextStream.resume(tmp_path / "lived.npz")


def test_contexts_open_within_seconds_and_return_under_their_ids(lived):
    rest, walk, run = lived.id_from(5, 20), lived.id_from(23, 40), lived.id_from(43, 60)
    assert len({rest, walk, run, -1}) == 4
    assert (lived.id_from(65, 75), lived.id_from(79, 90)) == (rest, walk)


def test_the_events_account_for_every_id_and_none_is_used_twice(lived):
    alive, issued = set(), []
    for run in lived.runs[1:]:
        issued += run.update.new
        alive = (alive | set(run.update.new)) - set(run.update.heirs)
        assert set(run.placement.labels) <= alive == set(run.context_map.ids)
        assert set(run.update.heirs.values()) <= alive
    assert issued == sorted(set(issued))


def test_confidence_is_high_in_a_known_context_and_low_in_an_unknown_one(stream):
    known = joined(stream.push(moving(("walk", 5))), lambda run: run.placement.confidence)
    frozen = started(model=stream.context_map, online=OnlineSettings(frozen=True))
    assert known[-8:].min() > 0.75
    for each in (stream, frozen):
        unknown = joined(each.push(moving(("shake", 4))), lambda run: run.placement.confidence)
        assert unknown[-8:].max() < 0.55


def test_the_model_has_a_tree_and_labels_as_the_stream_did(stream, lived):
    stream.settle()
    learnt = stream.context_map
    walk = Recording.from_array(moving(("walk", 6)), RATE_HZ, channels=["a", "b"])
    assert set(wearmap.classify(learnt, walk)[0].labels) == {lived.id_from(23, 40)}
    assert len(learnt.cuts) >= len(learnt.contexts) >= 3
    assert len(learnt.cut(2).contexts) == 2


def test_a_lower_level_merges_and_a_higher_one_splits_under_new_ids(stream, lived):
    walk, old_ids = lived.id_from(23, 40), stream.context_map.ids.tolist()
    stream.rename({walk: "Walking"})
    stream.set_level(1)
    first, *_ = stream.push(moving(("walk", 2)))
    assert first.update.heirs == {each: walk for each in old_ids if each != walk}
    assert [each.name for each in stream.context_map.contexts] == ["Walking"]

    stream.set_level(3)
    first, *_ = stream.push(moving(("walk", 1)))
    assert len(first.context_map.contexts) == 3
    assert first.update.parents == dict.fromkeys(first.update.new, walk)
    assert min(first.update.new) > max(old_ids)
    with pytest.raises(SettingError, match="temporal"):
        started(ModelSettings()).set_level(2)


def test_a_number_of_contexts_is_never_exceeded():
    stream = started(replace(SETTINGS, n_contexts=2))
    runs = stream.push(moving(("rest", 18), ("walk", 12), ("run", 12)))
    assert max(len(run.context_map.contexts) for run in runs[1:]) == 2


def test_a_stream_from_an_online_model_reuses_no_retired_id_and_keeps_its_graph(stream, tmp_path):
    highest = stream.context_map.ids.max()
    stream.rename({0: "kept"})
    stream.set_level(1)
    stream.push(moving(("walk", 1)))
    stream.set_level(None)
    learnt = replace(stream.context_map, settings=SETTINGS)
    runs = started(model=learnt).push(moving(("rest", 3), ("shake", 6)))
    assert min(new for run in runs if run.update for new in run.update.new) > highest
    assert runs[-1].context_map.context(0).name == "kept"


def test_a_saved_model_keeps_its_transitions_through_an_update(lived):
    stream = started(model=lived.stream.context_map)
    stream.push(moving(("rest", 4)))
    stream.settle()
    walk = lived.id_from(23, 40)
    assert stream.context_map.successor(walk)[0] == lived.stream.context_map.successor(walk)[0]


def test_the_memory_is_bounded_and_keeps_a_context_that_is_absent():
    stream = started(online=OnlineSettings(buffer_s=20, memory_s=10))
    walk = stream.push(moving(("rest", 18), ("walk", 12)))[-1].placement.labels[-1]
    sizes = []
    for seed in range(3):
        stream.push(moving(("rest", 40), seed=seed))
        sizes.append(len(stream.sample_ages))
    assert max(sizes) < 250
    assert stream.push(moving(("walk", 9)))[-1].placement.labels[-1] == walk


def test_a_review_that_fails_is_reported_and_the_stream_goes_on(stream, lived, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(LiveTracker, "review", lambda *given, thorough: 1 / 0)
        last = stream.push(moving(("walk", 3)))[-1]
    assert "ZeroDivisionError" in last.update.describe()
    assert (last.generation, stream.latest) == (lived.stream.generation, lived.id_from(23, 40))


def test_contexts_are_described_from_the_signal_and_the_next_is_foreseen():
    stream = ContextStream.start(["counts", "heart_rate"], 1 / 60, SETTINGS)
    samples = np.repeat(np.tile([[0, 55], [900, 120]], (4, 1)), 60, axis=0)
    samples = samples + np.random.default_rng(0).uniform(0, 2, samples.shape)
    runs = stream.push(samples[:-55])
    labels = joined(runs, lambda run: run.placement.labels)
    still, active = labels[-10], labels[-1]
    assert stream.context_map.context(still).description.startswith("still, heart rate")
    assert next(iter(stream.forecast().next)) == still
    assert next(iter(stream.forecast().later)) == active
    assert runs[-1].forecasts[-1] == stream.forecast()


def test_a_taught_model_is_applied_as_it_is(day):
    examples = [wearmap.Example(600, 1200, "asleep"), wearmap.Example(36_000, 36_600, "up")]
    taught = wearmap.discover(day, SETTINGS).taught(examples).context_map
    stream = ContextStream.for_recording(day, model=taught)
    (run,) = stream.push(day.samples[:600])
    assert run.context_map.labeller is taught.labeller
    assert "taught or edited" in stream.notes[0]


@pytest.mark.parametrize("fault", ["stuck", "swapped"])
def test_a_faulty_clock_gives_rows_and_a_note_however_the_samples_are_cut(fault):
    samples, ticks = moving(("rest", 20)), np.arange(20 * RATE_HZ)
    time_s = (ticks.clip(max=100) if fault == "stuck" else ticks ^ 1) / RATE_HZ
    times = []
    for edges in ([0, 400], [0, 1, 2, 99, 130, 131, 400]):
        stream = started(ModelSettings())
        parts = (slice(*each) for each in pairwise(edges))
        runs = [run for part in parts for run in stream.push(samples[part], time_s[part])]
        times.append(joined(runs, lambda run: run.time_s).tolist())
    assert times[0] == times[1]
    assert 19 < times[0][-1] < 20
    assert ["sticks" in each for each in stream.notes] == [fault == "stuck"]


def test_samples_that_never_fill_a_window_get_a_note():
    stream = started()
    assert stream.push(moving(("rest", 70)), -np.arange(70 * RATE_HZ)) == []
    assert "gave no row" in stream.notes[0]


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_the_last_clip_gets_its_row_once(method):
    samples = moving(*[("rest", 1), ("run", 1)] * 20)
    clips = replace(Recording.from_array(samples, RATE_HZ), clips=True)
    stream = ContextStream.for_recording(clips, replace(SETTINGS, method=method))
    runs = stream.push(samples, breaks=np.arange(0, len(samples), RATE_HZ)) + stream.finish()
    assert joined(runs, lambda run: run.sample).tolist() == list(range(19, 800, 20))
    assert stream.finish() == []
