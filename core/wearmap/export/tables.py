"""`labels.csv` and `segments.csv`."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from wearmap.arrays import Ints, blocks
from wearmap.labelling import Labelling

_LINES_PER_BLOCK = 500_000


def as_text(cell: str) -> str:
    """Guard a cell that a spreadsheet would run as a formula. A plain number needs no guard."""
    if not cell.lstrip().startswith(("=", "+", "-", "@")) and not cell.startswith(("\t", "\r")):
        return cell
    return cell if cell[1:].replace(".", "", 1).isdecimal() and cell[0] in "+-" else f"'{cell}"


def write_labels(labellings: Sequence[Labelling], path: Path, track: str | None = None) -> None:
    """A line per sample or, for a plain table, per data row in file order.

    The methods that give a confidence add it as a last column.
    """
    _write(path, (frame for each in labellings for frame in _label_frames(each, track)))


def write_segments(labellings: Sequence[Labelling], path: Path) -> None:
    """A line per stay, with its times in seconds since the recording began."""
    frames = (
        pl.DataFrame(
            {
                "start": each.stays.start_s.round(6),
                "end": each.stays.end_s.round(6),
                "duration": (each.stays.end_s - each.stays.start_s).round(6),
                "context": each.stays.labels,
            }
        ).insert_column(0, pl.lit(as_text(each.recording.name)).alias("recording"))
        for each in labellings
    )
    _write(path, frames)


def _label_frames(labelling: Labelling, track: str | None) -> Iterator[pl.DataFrame]:
    recording, rows = labelling.recording, labelling.rows
    annotations, confidence = recording.track(track), labelling.placement.confidence
    names = pl.Series(
        [*map(as_text, annotations.names if annotations else ()), None], dtype=pl.String
    )
    in_file = recording.file_rows
    for block in blocks(recording.n_samples if in_file is None else len(in_file), _LINES_PER_BLOCK):
        numbers = np.arange(block.start, block.stop)
        samples = numbers if in_file is None else in_file[block]
        kept = samples >= 0
        labels = np.where(kept, labelling.labels[samples], -1)
        codes: Ints = np.where(kept, annotations.codes[samples] if annotations else -1, -1)
        columns = {
            "row": numbers,
            "time_s": np.where(kept, recording.time_s[samples].round(6), np.nan),
            "context": pl.Series(labels).replace(-1, None),
            "annotation": names.gather(codes % len(names)),
        }
        if confidence is not None:
            owners = np.searchsorted(rows.stop_sample, samples, side="right")
            padded = np.append(confidence.astype(np.float64).round(3), np.nan)
            columns["confidence"] = np.where(labels >= 0, padded[owners], np.nan)
        frame = pl.DataFrame(columns, nan_to_null=True)
        yield frame.insert_column(0, pl.lit(as_text(recording.name)).alias("recording"))


def _write(path: Path, frames: Iterable[pl.DataFrame]) -> None:
    with path.open("wb") as file:
        for number, frame in enumerate(frames):
            frame.write_csv(file, include_header=number == 0, float_scientific=False)
