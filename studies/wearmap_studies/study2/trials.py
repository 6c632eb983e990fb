"""Fitting on some movements and classifying others, with contexts named from the first alone."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints, run_starts
from wearmap.discovery import classify, discover
from wearmap.errors import WearmapError
from wearmap.model.context_map import ContextMap
from wearmap.online import ContextStream
from wearmap.recording import Recording
from wearmap.settings import OnlineSettings
from wearmap_studies.excerpts import stretch_numbers
from wearmap_studies.scoring import scorable, scored_codes

UNNAMED = -1


@dataclass(frozen=True)
class Bout:
    """An unbroken run of one annotation in the test data.

    Attributes:
        change: Whether it follows another movement in the same stretch.
        lag_s, live_lag_s: From its start until it is first classified correctly; None if it never
            is, or if it is no change.
    """

    method: str
    movement: str
    start_s: float
    duration_s: float
    share_right: float
    change: bool
    lag_s: float | None
    live_lag_s: float | None


@dataclass(frozen=True)
class Line:
    method: str
    movements: int
    contexts: int
    training_accuracy: float
    accuracy: float
    majority_accuracy: float
    bouts_right: float


@dataclass(frozen=True, eq=False)
class Trial:
    """`guesses` has, for each sample of the test data, the code of an annotation or `UNNAMED`."""

    line: Line
    bouts: list[Bout]
    guesses: Ints


def try_method(training: Recording, test: Recording, method: str) -> Trial:
    """Fit and name on `training`, and score on `test`, whose annotations have the same codes.

    Clips count once each, however long.
    """
    found, track = discover(training, method=method), test.track()
    table, truth, scored = scorable(found.labellings), scored_codes(test), _counted(test)
    if table is None or track is None or not len(scored):
        raise WearmapError("The movement study needs two annotated movements to tell apart.")
    names = {each: table.commonest(each) for each in table.contexts}
    codes = {each: track.names.index(name[0]) for each, name in names.items() if name}

    guesses = _named(classify(found.context_map, test)[0].labels, codes)
    live = guesses if test.clips else _named(live_labels(found.context_map, test), codes)
    bouts, seen = find_bouts(test, method, guesses, live), _counted(training)
    taught = scored_codes(training)[seen]
    line = Line(
        method=method,
        movements=len(table.annotations),
        contexts=len(found.contexts),
        training_accuracy=float(np.mean(_named(found.labels[seen], codes) == taught)),
        accuracy=float(np.mean(guesses[scored] == truth[scored])),
        majority_accuracy=float(np.mean(truth[scored] == np.bincount(taught).argmax())),
        bouts_right=float(np.mean([each.share_right > 0.5 for each in bouts])),
    )
    return Trial(line, bouts, guesses)


def live_labels(learnt: ContextMap, recording: Recording) -> Ints:
    """(n_samples,) the newest context that a stream had given out when each sample was taken."""
    stream = ContextStream.for_recording(
        recording, model=learnt, online=OnlineSettings(frozen=True)
    )
    runs = stream.push(
        recording.samples, recording.time_s, channels=recording.channels, breaks=recording.breaks
    )
    given_at = np.concatenate([[0], *(run.sample for run in runs)])
    labels = np.concatenate([[-1], *(run.placement.labels for run in runs)])
    newest = np.searchsorted(given_at, np.arange(recording.n_samples), side="right") - 1
    stretch = stretch_numbers(recording)
    return np.where(stretch[given_at[newest]] == stretch, labels[newest], -1)


def find_bouts(test: Recording, method: str, guesses: Ints, live: Ints) -> list[Bout]:
    """Score each run of a scored annotation against two guesses for every sample."""
    truth, stretch, track = scored_codes(test), stretch_numbers(test), test.track()
    assert track is not None
    firsts = run_starts(truth, test.breaks)
    spans = map(slice, firsts, [*firsts[1:], test.n_samples])
    bouts, before = [], None
    for span in (each for each in spans if truth[each.start] >= 0):
        at, time_s = span.start, test.time_s[span]
        change = (
            before is not None and stretch[before] == stretch[at] and truth[before] != truth[at]
        )
        bouts.append(
            Bout(
                method=method,
                movement=track.names[truth[at]],
                start_s=float(time_s[0]),
                duration_s=float(time_s[-1] - time_s[0] + 1 / test.rate_hz),
                share_right=float(np.mean(guesses[span] == truth[at])),
                change=bool(change),
                lag_s=_lag_s(time_s[guesses[span] == truth[at]], time_s[0]) if change else None,
                live_lag_s=_lag_s(time_s[live[span] == truth[at]], time_s[0]) if change else None,
            )
        )
        before = at
    return bouts


def _lag_s(right_s: Floats, start_s: float) -> float | None:
    return float(right_s[0] - start_s) if len(right_s) else None


def _counted(recording: Recording) -> Ints:
    """The samples that have a scored annotation; of each clip, only the first."""
    samples = np.append(0, recording.breaks) if recording.clips else np.arange(recording.n_samples)
    return samples[scored_codes(recording)[samples] >= 0]


def _named(labels: Ints, codes: Mapping[int, int]) -> Ints:
    guesses = np.full(len(labels), UNNAMED)
    for context, code in codes.items():
        guesses[labels == context] = code
    return guesses
