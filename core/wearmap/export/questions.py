"""`questions.csv`: a table of examples whose labels are still to be filled in."""

from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

import polars as pl

from wearmap.export.tables import as_text
from wearmap.recording import EPOCH, Recording
from wearmap.teaching import EditableResult

_COLUMNS = {
    "recording": pl.String,
    "start": pl.Float64,
    "end": pl.Float64,
    "label": pl.String,
    "guess": pl.String,
    "clock": pl.String,
}


def questions_writer(found: EditableResult, n: int = 10) -> Callable[[Path], None]:
    """A function that writes `n` of the result's questions, best first, into a folder."""

    def write(folder: Path) -> None:
        recordings = {each.name: each for each in found.recordings}
        lines = [
            (
                as_text(each.recording),
                round(each.start_s, 6),
                round(each.end_s, 6),
                None,
                as_text(each.label) or None,
                _clock(recordings[each.recording], each.start_s),
            )
            for each in found.questions(n)
        ]
        table = pl.DataFrame(lines, _COLUMNS, orient="row")
        table.write_csv(folder / "questions.csv", float_scientific=False)

    return write


def _clock(recording: Recording, time_s: float) -> str | None:
    """The wearer's clock, with the date if that is known."""
    if recording.start is None:
        return None
    dated = recording.start.date() != EPOCH.date()
    return f"{recording.start + timedelta(seconds=time_s):{'%Y-%m-%d ' * dated}%H:%M:%S}"
