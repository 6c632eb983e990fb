"""BBDC 2024: the context and the affect that a wearer reports at later moments."""

from collections.abc import Mapping, Sequence

import numpy as np

from wearmap.arrays import Floats, run_starts
from wearmap.features import Rows, choose_plan, extract_rows
from wearmap.recording import Annotations, Recording
from wearmap.settings import FeatureSettings
from wearmap_studies.challenge.contest import (
    Answers,
    Classifier,
    Contest,
    Wearer,
    asked_rows,
    later_time,
)
from wearmap_studies.challenge.forms import read_form
from wearmap_studies.sources import Source

_TASKS = ("context", "affect")
_ROWS_PER_SPAN = 6


def _prepare(source: Source, recording: Recording) -> Wearer:
    span_s = source.options.label_span_s
    features = FeatureSettings(window_s=span_s, hop_s=span_s / _ROWS_PER_SPAN)
    rows = extract_rows(recording, choose_plan([recording], features))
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


def _answer(wearers: Sequence[Wearer], classify: Classifier) -> list[Answers]:
    form = read_form(wearers[0].source, "*skeleton*.csv*", "sessionid", "timestamp")
    if form is None:
        return []
    name, (header, *lines) = form
    place = {column.lower(): at for at, column in enumerate(header)}
    lines = [line + [""] * (len(header) - len(line)) for line in lines]
    sessions = {float(each.source.name.rpartition("_")[2]): each for each in wearers}
    found = [_asked(sessions, line[place["sessionid"]], line[place["timestamp"]]) for line in lines]
    rows = asked_rows(found, wearers[0].rows.values.shape[1])
    for task in (each for each in _TASKS if each in place):
        for line, answer in zip(lines, classify(task, rows), strict=True):
            line[place[task]] = answer
    return [Answers.of(name, [header, *lines], rows)]


def _asked(sessions: Mapping[float, Wearer], session: str, timestamp: str) -> Floats | None:
    try:
        wearer, instant_s = sessions[float(session)], float(timestamp) / 1000
    except (KeyError, ValueError):
        return None
    span_s = wearer.source.options.label_span_s
    row = _row_before(wearer.rows, instant_s - wearer.origin.first_time_s, span_s)
    return None if row is None else wearer.rows.values[row]


CONTEST = Contest(
    format="bbdc2024",
    title="BBDC 2024",
    text="A row sums up the span before a moment: a minute, unless --label-span says otherwise. "
    "Each of the wearer's reports labels one row. The last third of every session is held out, "
    "since the contest asks about later moments of the same people. Every cell of the skeleton "
    "is filled in, whether it is scored or not.",
    form="the skeleton, such as student_skeleton.csv",
    prepare=_prepare,
    folds=later_time,
    answer=_answer,
)
