import threading
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from wearmap import (
    ContextStream,
    FeatureSettings,
    ModelSettings,
    OnlineSettings,
    Recording,
    SettingError,
    WearmapError,
    load,
)
from wearmap.features import extract_rows
from wearmap.online import learner

KINDS = {
    "raw": ("paper", 1 / 60, None),
    "mean-sad": ("paper", 1.0, FeatureSettings(window_s=5)),
    "spectrum": ("paper", 20.0, None),
    "temporal, raw": ("temporal", 1 / 60, None),
    "temporal, bands": ("temporal", 20.0, None),
}


class Case:
    """Three simulated movements in turn, with jitter, dropouts and a gap."""

    def __init__(self, method, rate_hz, features):
        rng, ticks = np.random.default_rng(0), np.arange(2400)
        movement = ticks // 330 % 3
        swing = (0.1 + movement) * np.sin(ticks * (0.4 + 0.5 * movement))
        self.samples = np.column_stack([swing, movement == 1]) + rng.normal(0, 0.1, (2400, 2))
        self.samples[rng.random(self.samples.shape) < 0.01] = np.nan
        self.time_s = (ticks + rng.uniform(-0.1, 0.1, 2400) + 500 * (ticks >= 1500)) / rate_hz
        online = OnlineSettings(buffer_s=400 / rate_hz)
        settings = ModelSettings(method, map_shape=(6, 7))
        self.start = lambda: ContextStream.start(
            ["a", "b"], rate_hz, settings, features=features, online=online
        )
        self.whole = self.lines(self.start(), [0, 2400])

    def lines(self, stream, edges, samples=None):
        samples = self.samples if samples is None else samples
        runs = [
            run
            for first, stop in pairwise(edges)
            for run in stream.push(samples[first:stop], self.time_s[first:stop])
        ]
        stream.close()
        return [
            (sample, time_s, label, round(max(-1, distance), 3), run.generation)
            for run in runs
            for sample, time_s, label, distance in zip(
                run.sample.tolist(),
                run.time_s.tolist(),
                run.placement.labels.tolist(),
                run.placement.distances.tolist(),
                strict=True,
            )
        ]


@pytest.fixture(scope="module", params=KINDS)
def case(request):
    return Case(*KINDS[request.param])


def test_the_stream_learns_several_contexts_over_several_generations(case):
    _, _, labels, _, generations = zip(*case.whole, strict=True)
    assert (labels[0], generations[0]) == (-1, 0)
    assert len(set(labels)) > 2
    assert generations[-1] >= 3


def test_any_chunking_gives_the_same_labels(case):
    cuts = np.random.default_rng(1).integers(0, 2400, 60)
    for edges in ([*range(20), *range(380, 830), 2400], sorted([0, *cuts, 2400])):
        assert case.lines(case.start(), list(edges)) == case.whole


def test_changing_the_future_does_not_change_the_past(case):
    samples = case.samples.copy()
    samples[1300:] = 50 - 9 * samples[1300:]
    changed = case.lines(case.start(), [0, 2400], samples)
    past = [line for line in case.whole if line[0] < 1300]
    assert changed[: len(past)] == past
    assert changed != case.whole


def test_a_run_stopped_and_resumed_equals_an_unbroken_one(case, tmp_path):
    stream, lines = case.start(), []
    edges = [0, 1, 399, 400, 401, 580, 600, 803, 1500, 1777, 2400]
    for first, stop in pairwise(edges):
        lines += case.lines(stream, [first, stop])
        stream.save(tmp_path / "state.npz")
        stream = ContextStream.resume(tmp_path / "state.npz")
    assert lines == case.whole


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_a_stream_makes_the_rows_that_an_offline_fit_does(method):
    recording = Recording.from_array(np.random.default_rng(0).normal(size=(1500, 2)), 50)
    stream = ContextStream.for_recording(recording, ModelSettings(method))
    rows = np.concatenate([each.rows.rows for each in stream.push(recording.samples)])
    offline = extract_rows(recording, stream.rules.plan).values
    assert len(rows) > 0.9 * len(offline)
    np.testing.assert_allclose(rows, offline[: len(rows)], atol=1e-3)


def test_a_gap_and_time_running_backwards_are_breaks():
    (run,) = ContextStream.start(["a"], 1.0).push(np.ones((6, 1)), [0, 1, 500, 501, 7, 8])
    assert run.rows.begins.tolist() == [True, False, True, False, True, False]


def test_rows_are_classified_while_the_update_runs(monkeypatch):
    release, update = threading.Event(), learner.update
    monkeypatch.setattr(learner, "update", lambda *given: release.wait(20) and update(*given))
    stream = ContextStream.start(["a"], 1.0, online=OnlineSettings(buffer_s=100))
    samples = np.random.default_rng(0).normal(size=(110, 1))
    assert {each.generation for each in stream.push(samples[:104])} == {0}
    release.set()
    assert [(each.sample[0], each.generation) for each in stream.push(samples[104:])] == [
        (104, 0),
        (105, 1),
    ]


def test_a_failed_update_keeps_the_old_model_and_says_why(day, monkeypatch):
    stream = ContextStream.for_recording(day)
    stream.push(day.samples[:300])
    old = stream.context_map
    with monkeypatch.context() as patch:
        patch.setattr(learner, "update", lambda *given: 1 / 0)
        last = stream.push(day.samples[300:500])[-1]
    assert "ZeroDivisionError: division by zero" in last.update.describe()
    assert (last.generation, stream.context_map.contexts) == (1, old.contexts)
    assert stream.push(day.samples[500:750])[-1].generation == 2


@pytest.mark.parametrize("method", ["paper", "temporal"])
@pytest.mark.parametrize("dead", [0.0, np.nan, np.inf])
def test_dead_channels_and_identical_rows_do_not_stop_the_stream(day, method, dead):
    samples = day.samples.copy()
    samples[:480] = samples[0]
    samples[720:, 2] = dead
    samples[960:1200, 1:] = dead
    runs = ContextStream.for_recording(day, ModelSettings(method)).push(samples)
    assert len(runs) > 5
    assert {each.update.failure for each in runs[1:]} == {None}
    assert len(set(np.concatenate([each.placement.labels for each in runs])[-480:])) > 1


def test_an_unfamiliar_situation_lies_far_from_the_map(day, found):
    stream = ContextStream.for_recording(day, model=found.context_map)
    (run,) = stream.push([day.samples[1200], day.samples[1200] + 20 * day.samples.std(axis=0)])
    usual, strange = run.placement.distances / found.context_map.quantization_error
    assert usual < 3
    assert strange > 20


def test_a_frozen_model_classifies_as_it_does_offline(day, found):
    frozen = OnlineSettings(frozen=True)
    (run,) = ContextStream.for_recording(day, model=found.context_map, online=frozen).push(
        day.samples
    )
    assert run.placement.labels.tolist() == found.labels.tolist()
    with pytest.raises(SettingError, match="give --model"):
        ContextStream.for_recording(day, online=frozen)


def test_a_stream_starts_from_the_model_that_load_gives(day, found, tmp_path):
    found.model.save(tmp_path / "model.npz")
    stream = ContextStream.start(day.channels, day.rate_hz, model=load(tmp_path / "model.npz"))
    (run,) = stream.push(day.samples[:100])
    assert run.placement.labels.tolist() == found.labels[:100].tolist()


def test_input_of_another_kind_is_refused(day):
    stream = ContextStream.for_recording(day)
    with pytest.raises(WearmapError, match=r"have the shape \(5, 2\)"):
        stream.push(np.zeros((5, 2)))
    with pytest.raises(SettingError, match="lacks channels"):
        stream.push(np.zeros((5, 2)), channels=["heat_flux", "other"])
    with pytest.raises(SettingError, match="has 1 samples a second"):
        stream.require_like(replace(day, rate_hz=1.0))
