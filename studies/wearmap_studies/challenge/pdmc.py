"""PDMC: for each minute, whether it belongs to either of two contexts."""

from collections.abc import Sequence
from glob import escape
from pathlib import PurePosixPath

import numpy as np

from wearmap.features import choose_plan, extract_rows
from wearmap.readers.tables.opening import open_grid
from wearmap.recording import Recording
from wearmap_studies.challenge.contest import (
    Answers,
    Classifier,
    Contest,
    Wearer,
    labels_of_rows,
    other_people,
)
from wearmap_studies.challenge.forms import files_with
from wearmap_studies.sources import Source

_CODES = {"context1": "3004", "context2": "5102"}


def _prepare(source: Source, recording: Recording) -> Wearer:
    rows = extract_rows(recording, choose_plan([recording]))
    codes = labels_of_rows(recording, rows, "annotation") if recording.annotations else []
    labels = {
        task: [code and str(int(code == wanted)) for code in codes]
        for task, wanted in _CODES.items()
        if any(codes)
    }
    return Wearer.of(source, recording, rows, labels)


def _answer(wearers: Sequence[Wearer], classify: Classifier) -> list[Answers]:
    """A file with no annotation at all is a test set."""
    trained_on = {each.origin.file for each in wearers if each.labels}
    asking: dict[str, list[Wearer]] = {}
    for wearer in (each for each in wearers if each.origin.file not in trained_on):
        asking.setdefault(wearer.origin.file, []).append(wearer)
    return [_answer_file(name, own, classify) for name, own in asking.items()]


def _answer_file(name: str, wearers: Sequence[Wearer], classify: Classifier) -> Answers:
    source = wearers[0].source
    with files_with(source, escape(name.lower())) as files:
        grid = open_grid(files[0], source.options)
        blocks = grid.blocks({grid.column("sessionid"): "text"})
        blank = np.concatenate([block.blank for block in blocks])
    rows = np.full((len(blank), wearers[0].rows.values.shape[1]), np.nan, dtype=np.float32)
    for wearer in wearers:
        assert wearer.origin.rows is not None
        rows[wearer.origin.rows[wearer.rows.first_sample]] = wearer.rows.values
    rows = rows[~blank]
    lines = map(list, zip(*(classify(task, rows) for task in _CODES), strict=True))
    return Answers.of(f"{PurePosixPath(name).stem}_answers.csv", [list(_CODES), *lines], rows)


CONTEST = Contest(
    format="pdmc",
    title="PDMC",
    text="Each minute is one row. context1 is annotation 3004 against every other annotation, and "
    "context2 is 5102. Unannotated minutes help to train the map, and are neither positives nor "
    "negatives. Users are held out, in up to five groups. The contest's third part, gender, is "
    "no context and is not attempted.",
    form="the test set",
    prepare=_prepare,
    folds=other_people,
    answer=_answer,
)
