"""BBDC 2024: the context and the affect that a wearer reports at later moments."""

from collections.abc import Sequence

import numpy as np

from wearmap.arrays import run_starts
from wearmap.features import Rows, choose_plan, extract_rows
from wearmap.recording import Annotations, Recording
from wearmap.settings import FeatureSettings
from wearmap_studies.challenge.contest import (
    Answerer,
    Answers,
    Contest,
    Questions,
    Wearer,
    later_time,
)
from wearmap_studies.challenge.forms import read_form
from wearmap_studies.sources import Source

_TASKS = ("context", "affect")
_ROWS_PER_SPAN = 6


def _features(source: Source) -> FeatureSettings:
    span_s = source.options.label_span_s
    return FeatureSettings(window_s=span_s, hop_s=span_s / _ROWS_PER_SPAN)


def _prepare(source: Source, recording: Recording) -> Wearer:
    span_s = source.options.label_span_s
    rows = extract_rows(recording, choose_plan([recording], _features(source)))
    labels = {
        task: _at_instants(recording, track, rows, span_s)
        for task, track in recording.annotations.items()
        if track.counts()
    }
    return Wearer.of(source, recording, rows, labels)


def _at_instants(recording: Recording, track: Annotations, rows: Rows, span_s: float) -> list[str]:
    """The wearer answered once, so only one row gets the label, however many its span touches."""
    labels = [""] * len(rows)
    lasts = np.append(run_starts(track.codes)[1:], recording.n_samples) - 1
    for last in lasts[track.codes[lasts] >= 0]:
        if (row := _row_before(rows, recording.time_s[last], span_s)) is not None:
            labels[row] = track.names[track.codes[last]]
    return labels


def _row_before(rows: Rows, instant_s: float, span_s: float) -> int | None:
    """The row whose window ends nearest to the instant, unless it ends over a span away."""
    apart_s = np.abs(rows.time_s + span_s / 2 - instant_s)
    return int(apart_s.argmin()) if (apart_s <= span_s).any() else None


def _answer(wearers: Sequence[Wearer], answer: Answerer) -> list[Answers]:
    form = read_form(wearers[0].source, "*skeleton*.csv*", "sessionid", "timestamp")
    if form is None:
        return []
    name, (header, *lines) = form
    place = {column.lower(): at for at, column in enumerate(header)}
    lines = [line + [""] * (len(header) - len(line)) for line in lines]
    sessions = {float(each.source.name.rpartition("_")[2]): at for at, each in enumerate(wearers)}

    def item(line: list[str]) -> tuple[int, int] | None:
        try:
            number = sessions[float(line[place["sessionid"]])]
            instant_s = float(line[place["timestamp"]]) / 1000
        except (KeyError, ValueError):
            return None
        wearer = wearers[number]
        span_s = wearer.source.options.label_span_s
        row = _row_before(wearer.rows, instant_s - wearer.origin.first_time_s, span_s)
        return None if row is None else (number, row)

    questions = Questions.about(wearers, list(map(item, lines)))
    for task in (each for each in _TASKS if each in place):
        for line, guess in zip(lines, answer(task, questions), strict=True):
            line[place[task]] = guess
    return [Answers(name, [header, *lines], questions.n_blind)]


CONTEST = Contest(
    format="bbdc2024",
    title="BBDC 2024",
    text="An item sums up the span before a moment: a minute, unless --label-span says otherwise. "
    "Each of the wearer's reports labels one item. The last third of every session is held out, "
    "since the contest asks about later moments of the same people. Every cell of the skeleton "
    "is filled in, whether it is scored or not.",
    form="the skeleton, such as student_skeleton.csv",
    prepare=_prepare,
    folds=later_time,
    answer=_answer,
    features=_features,
)
