"""BBDC 2019: the movement in each clip of people who were never seen."""

from collections.abc import Sequence
from dataclasses import replace

from wearmap.cohort.people import StoredRecording
from wearmap.features import choose_plan, extract_rows
from wearmap.recording import Recording
from wearmap_studies.challenge.contest import (
    Answerer,
    Answers,
    Contest,
    Questions,
    Wearer,
    labels_of_rows,
    other_people,
)
from wearmap_studies.challenge.forms import read_form
from wearmap_studies.sources import Source

_TASK = "movement"


def _prepare(source: Source, recording: Recording) -> Wearer:
    """The whole set's samples take 1.5 GB, so each subject is read again when needed."""
    rows = extract_rows(recording, choose_plan([recording]))
    labels = {_TASK: labels_of_rows(recording, rows, _TASK)} if recording.annotations else {}
    options = replace(source.options, format=source.format, recordings=(source.name,))
    stored = StoredRecording(source.key, source.path, options)
    return replace(Wearer.of(source, recording, rows, labels), recording=stored)


def _answer(wearers: Sequence[Wearer], answer: Answerer) -> list[Answers]:
    form = read_form(wearers[0].source, "challenge*.csv*", "datafile", "label")
    if form is None:
        return []
    name, (header, *lines) = form
    path, label = (list(map(str.lower, header)).index(each) for each in ("datafile", "label"))
    lines = [line + [""] * (len(header) - len(line)) for line in lines]
    # Every clip is read whole, so each is an item.
    items = {
        clip: (number, item)
        for number, wearer in enumerate(wearers)
        for item, clip in enumerate(wearer.origin.clips)
    }
    questions = Questions.about(wearers, [items.get(line[path]) for line in lines])
    for line, movement in zip(lines, answer(_TASK, questions), strict=True):
        line[label] = movement
    return [Answers(name, [header, *lines], questions.n_blind)]


CONTEST = Contest(
    format="bbdc2019",
    title="BBDC 2019",
    text="Each clip is one item, and the task is its movement. Each subject is held out in turn, "
    "since the contest asks about other people.",
    form="challenge.csv, with its subjects' clips",
    prepare=_prepare,
    folds=other_people,
    answer=_answer,
    target=0.98,
)
