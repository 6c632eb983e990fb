"""`questions.csv`: a table of examples whose labels are still to be filled in."""

from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

import polars as pl

from wearmap.errors import ReadError
from wearmap.export.tables import as_text
from wearmap.recording import EPOCH, Recording
from wearmap.teaching import EditableResult, Example, read_examples

FILE_NAME = "questions.csv"

_COLUMNS = {
    "recording": pl.String,
    "start": pl.Float64,
    "end": pl.Float64,
    "label": pl.String,
    "guess": pl.String,
    "clock": pl.String,
}


def questions_writer(found: EditableResult, out: Path, n: int = 10) -> Callable[[Path], None]:
    """A function that writes `n` of the result's questions, best first, into a scratch folder.

    Answers in the file that it will replace in `out` are kept, above the new questions.
    """

    def write(folder: Path) -> None:
        recordings = {each.name: each for each in found.recordings}
        lines = [
            (str(a.recording), a.start_s, a.end_s, a.label, "") for a in answers_in(out, found)
        ]
        lines += [(q.recording, q.start_s, q.end_s, "", q.label) for q in found.questions(n)]
        pl.DataFrame(
            [
                (
                    as_text(name),
                    round(start_s, 6),
                    round(end_s, 6),
                    as_text(label) or None,
                    as_text(guess) or None,
                    _clock(recordings[name], start_s),
                )
                for name, start_s, end_s, label, guess in lines
            ],
            _COLUMNS,
            orient="row",
        ).write_csv(folder / FILE_NAME, float_scientific=False)

    return write


def answers_in(out: Path, found: EditableResult) -> list[Example]:
    """The questions in a folder that the user has answered."""
    path = out / FILE_NAME
    if not path.is_file() or path.read_bytes().strip() == ",".join(_COLUMNS).encode():
        return []
    try:
        return read_examples(path, found.recordings)
    except ReadError as error:
        raise ReadError(
            f"{error} It may hold answers, so it is not replaced. Move it, or write elsewhere."
        ) from error


def _clock(recording: Recording, time_s: float) -> str | None:
    """The wearer's clock, with the date if that is known."""
    if recording.start is None:
        return None
    dated = recording.start.date() != EPOCH.date()
    return f"{recording.start + timedelta(seconds=time_s):{'%Y-%m-%d ' * dated}%H:%M:%S}"
