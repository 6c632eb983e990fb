"""BBDC 2019: the movement in each clip of people who were never seen."""

from collections.abc import Sequence

from wearmap.features import choose_plan, extract_rows
from wearmap.recording import Recording
from wearmap_studies.challenge.contest import (
    Answers,
    Classifier,
    Contest,
    Wearer,
    asked_rows,
    labels_of_rows,
    other_people,
)
from wearmap_studies.challenge.forms import read_form
from wearmap_studies.sources import Source

_TASK = "movement"


def _prepare(source: Source, recording: Recording) -> Wearer:
    rows = extract_rows(recording, choose_plan([recording]))
    labels = {_TASK: labels_of_rows(recording, rows, _TASK)} if recording.annotations else {}
    return Wearer.of(source, recording, rows, labels)


def _answer(wearers: Sequence[Wearer], classify: Classifier) -> list[Answers]:
    form = read_form(wearers[0].source, "challenge*.csv*", "datafile", "label")
    if form is None:
        return []
    name, (header, *lines) = form
    path, label = (list(map(str.lower, header)).index(each) for each in ("datafile", "label"))
    lines = [line + [""] * (len(header) - len(line)) for line in lines]
    # Every clip is read whole, so each has a row.
    clips = {c: row for w in wearers for c, row in zip(w.origin.clips, w.rows.values, strict=True)}
    rows = asked_rows([clips.get(line[path]) for line in lines], wearers[0].rows.values.shape[1])
    for line, movement in zip(lines, classify(_TASK, rows), strict=True):
        line[label] = movement
    return [Answers.of(name, [header, *lines], rows)]


CONTEST = Contest(
    format="bbdc2019",
    title="BBDC 2019",
    text="Each clip is one row, and the task is its movement. Subjects are held out, in up to "
    "five groups, as the contest's own test subjects were.",
    form="challenge.csv, with its subjects' clips",
    prepare=_prepare,
    folds=other_people,
    answer=_answer,
)
