"""PDMC: whether each minute belongs to either of two contexts, and each session's gender."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from glob import escape
from itertools import groupby
from pathlib import PurePosixPath

import numpy as np
import polars as pl

from wearmap.arrays import Ints, run_starts
from wearmap.features import choose_plan, extract_rows
from wearmap.readers.tables.opening import open_grid
from wearmap.readers.text import name_key
from wearmap.recording import Recording
from wearmap_studies.challenge.contest import (
    NOBODY,
    Answerer,
    Answers,
    Contest,
    Questions,
    Wearer,
    labels_of_rows,
    other_people,
)
from wearmap_studies.challenge.forms import files_with
from wearmap_studies.sources import Source

_CODES = {"context1": "3004", "context2": "5102"}
_GENDER, _SESSION, _BLANK = "gender", "sessionid", "blank"
_MOST_FOLDS = 5
_CLIP_MINUTES = 120
"""For gender, sessions are cut into clips of at most this length, which gives more examples."""


def _prepare(source: Source, recording: Recording) -> Wearer:
    rows = extract_rows(recording, choose_plan([recording]))
    codes = labels_of_rows(recording, rows, "annotation") if recording.annotations else []
    labels = {
        task: [code and str(int(code == wanted)) for code in codes]
        for task, wanted in _CODES.items()
        if any(codes)
    }
    return replace(Wearer.of(source, recording, rows, labels), subclasses=codes)


def _traits(wearers: Sequence[Wearer]) -> list[Wearer]:
    """The same wearers with an item for each session, and its gender where the file has that."""
    by_session = []
    for _, group in groupby(wearers, lambda each: each.origin.file):
        own = list(group)
        cells = _cells(own[0])
        by_session += [_in_sessions(each, cells[_file_rows(each)]) for each in own]
    return by_session


def _in_sessions(wearer: Wearer, cells: pl.DataFrame) -> Wearer:
    """`cells` has a line for each of the wearer's samples."""
    assert isinstance(wearer.recording, Recording)
    firsts = run_starts(cells[_SESSION].rank("dense").fill_null(0).to_numpy())
    sessions = replace(wearer.recording, clips=True, breaks=firsts[1:])
    rows = extract_rows(sessions, choose_plan([sessions]))
    genders = cells[_GENDER].fill_null("").gather(rows.first_sample).to_list()
    labels = {_GENDER: genders} if any(genders) else {}
    clip_firsts = [
        np.linspace(each.start, each.stop, -((each.start - each.stop) // _CLIP_MINUTES) + 1)[:-1]
        for each in sessions.stretches
    ]
    clips = replace(sessions, breaks=np.concatenate(clip_firsts)[1:].round().astype(np.int64))
    return Wearer.of(wearer.source, clips, rows, labels)


def _cells(wearer: Wearer) -> pl.DataFrame:
    """The session and the gender on each line of the wearer's file, and whether it is blank."""
    with files_with(wearer.source, escape(wearer.origin.file.lower())) as files:
        grid = open_grid(files[0], wearer.source.options)
        names = {name: name_key(name) for name in grid.names}
        wanted = [name for name in names if names[name] in (_SESSION, _GENDER)]
        blocks = list(grid.blocks(dict.fromkeys(wanted, "text")))
    cells = pl.concat(each.cells for each in blocks).rename(names, strict=False)
    blank = pl.Series(_BLANK, np.concatenate([each.blank for each in blocks]))
    no_gender = [] if _GENDER in cells else [pl.lit(None, pl.String).alias(_GENDER)]
    return cells.with_columns(blank, *no_gender)


def _file_rows(wearer: Wearer) -> Ints:
    assert wearer.origin.rows is not None
    return wearer.origin.rows


def _answer(wearers: Sequence[Wearer], answer: Answerer) -> list[Answers]:
    """A file with no annotation at all is a test set."""
    trained_on = {each.origin.file: each for each in wearers if each.labels}
    asking = dict.fromkeys(e.origin.file for e in wearers if e.origin.file not in trained_on)
    has_gender = any(_cells(each)[_GENDER].count() for each in trained_on.values())
    tasks = [*_CODES, *[_GENDER] * has_gender]
    return [_answer_file(name, wearers, tasks, answer) for name in asking]


def _answer_file(
    name: str, wearers: Sequence[Wearer], tasks: list[str], answer: Answerer
) -> Answers:
    own = {number: each for number, each in enumerate(wearers) if each.origin.file == name}
    asked = ~_cells(next(iter(own.values())))[_BLANK].to_numpy()
    of_minute, of_session = np.full((2, len(asked)), NOBODY)
    time_s = np.zeros(len(asked))
    for number, wearer in own.items():
        assert isinstance(wearer.recording, Recording)
        lines = _file_rows(wearer)
        of_minute[lines[wearer.rows.first_sample]] = number
        of_session[lines], time_s[lines] = number, wearer.recording.time_s
    # A minute without readings still has the gender of its session.
    minutes, sessions = (Questions(each[asked], time_s[asked]) for each in (of_minute, of_session))
    columns = [answer(task, sessions if task == _GENDER else minutes) for task in tasks]
    lines_out = [tasks, *map(list, zip(*columns, strict=True))]
    return Answers(f"{PurePosixPath(name).stem}_answers.csv", lines_out, minutes.n_blind)


CONTEST = Contest(
    format="pdmc",
    title="PDMC",
    text="Each minute is one item. context1 is annotation 3004 against every other annotation, "
    "and context2 is 5102. teach gets each given minute's own annotation, and its answers are "
    "then joined into those two classes. Unannotated minutes help to find the contexts, and are "
    "neither positives nor negatives.\n\n"
    "For gender each session is one item, and people's differences stay "
    f"in: teach labels clips of up to {_CLIP_MINUTES} minutes, and a session takes the label of "
    f"most of its time. Users are held out, in up to {_MOST_FOLDS} groups. No file of the contest "
    "could be had, so all three tasks were developed on simulated files only.",
    form="the test set",
    prepare=_prepare,
    folds=partial(other_people, most_folds=_MOST_FOLDS),
    answer=_answer,
    traits=_traits,
)
