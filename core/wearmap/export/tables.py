"""`labels.csv`, `segments.csv`, `episodes.csv` and `days.csv`, and the same as data frames."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timezone
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Literal

import numpy as np
import polars as pl

from wearmap.arrays import Floats, Ints, blocks
from wearmap.labelling import UNWORN, Labelling
from wearmap.model.context import Context
from wearmap.profiles import split_days
from wearmap.timeline import DAY_S

_LINES_PER_BLOCK = 500_000
_TEXT_COLUMNS = ("recording", "annotation", "label", "name")


def as_text(cell: str) -> str:
    """Guard a cell that a spreadsheet would run as a formula. A plain number needs no guard."""
    if not cell.lstrip().startswith(("=", "+", "-", "@")) and not cell.startswith(("\t", "\r")):
        return cell
    return cell if cell[1:].replace(".", "", 1).isdecimal() and cell[0] in "+-" else f"'{cell}"


def write_labels(
    labellings: Iterable[Labelling],
    path: Path,
    track: str | None = None,
    *,
    contexts: Sequence[Context] = (),
    lines: str | None = None,
) -> None:
    """Write `label_frames` of each labelling in turn, so that only one need be in memory."""
    frames_of = partial(label_frames, track=track, contexts=contexts, lines=lines)
    _write(path, chain.from_iterable(map(frames_of, labellings)))


def write_segments(
    labellings: Sequence[Labelling], path: Path, *, contexts: Sequence[Context] = ()
) -> None:
    """Write a line per stay, with its times in seconds since the recording began."""
    _write(path, (stay_frame(each, contexts) for each in labellings))


def write_episodes(
    labellings: Sequence[Labelling], path: Path, *, contexts: Sequence[Context] = ()
) -> None:
    """Write a line per stay, with its times on the wearer's clock where that is known."""
    _write(path, (_episode_frame(each, contexts) for each in labellings), decimals=3)


def write_days(
    labellings: Sequence[Labelling], path: Path, *, contexts: Sequence[Context] = ()
) -> None:
    """Write a line per day of each recording, with its minutes in each context."""
    occurring = (each.stays.labels.tolist() for each in labellings)
    ids = sorted({each.id for each in contexts}.union(*occurring))
    _write(path, (_day_frame(each, ids) for each in labellings), decimals=3)


def label_frames(
    labelling: Labelling, track: str | None, contexts: Sequence[Context], lines: str | None = None
) -> Iterator[pl.DataFrame]:
    """The lines of `labels.csv` for one recording, in blocks.

    Args:
        labelling: The labelled recording.
        track: The annotation track to give, or None for the first.
        contexts: The model's contexts, for their names.
        lines: "rows" for a line per feature row. "samples" for a line per sample or, for a plain
            table, per data row in file order. By default as the recording's format suggests.

    Yields:
        At least one frame. The methods that give a confidence add it as a column.
    """
    recording, rows, placement = labelling.recording, labelling.rows, labelling.placement
    by_rows = recording.label_rows if lines is None else lines == "rows"
    annotations, in_file = recording.track(track), recording.file_rows
    # Index -1, which stands for no row, finds the entry that is appended to each of these.
    labels = np.append(placement.labels, -1)
    first_sample = np.append(rows.first_sample, recording.n_samples)
    confidence = placement.confidence
    confidence = (
        None if confidence is None else np.append(confidence.astype(float), np.nan).round(3)
    )

    n_lines = len(rows) if by_rows else recording.n_samples if in_file is None else len(in_file)
    for block in blocks(n_lines, _LINES_PER_BLOCK) or [slice(0, 0)]:
        numbers = np.arange(block.start, block.stop)
        if by_rows:
            owners, time_s = numbers, rows.time_s[block]
            samples = np.searchsorted(recording.time_s, time_s).clip(max=recording.n_samples - 1)
        else:
            samples = numbers if in_file is None else in_file[block]
            owners = np.searchsorted(rows.stop_sample, samples, side="right")
            owners = np.where(samples >= first_sample[owners], owners, -1)
            time_s = np.where(samples >= 0, recording.time_s[samples], np.nan)
        codes = np.where(samples >= 0, annotations.codes[samples] if annotations else -1, -1)
        own = labels[owners]
        columns = {
            "recording": _texts({0: recording.name}, np.zeros_like(numbers)),
            "row": numbers,
            "time_s": time_s.round(6),
            "context": pl.Series(own, dtype=pl.Int32).replace(-1, None),
            "annotation": _texts(dict(enumerate(annotations.names if annotations else ())), codes),
        }
        if confidence is not None:
            columns["confidence"] = np.where(own >= 0, confidence[owners], np.nan)
        yield pl.DataFrame(columns | _name_columns(own, contexts), nan_to_null=True)


def stay_frame(labelling: Labelling, contexts: Sequence[Context]) -> pl.DataFrame:
    """The lines of `segments.csv` for one recording."""
    stays = labelling.stays
    columns = {
        "recording": _texts({0: labelling.recording.name}, np.zeros_like(stays.labels)),
        "start": stays.start_s.round(6),
        "end": stays.end_s.round(6),
        "duration": stays.duration_s.round(6),
        "context": stays.labels,
    }
    return pl.DataFrame(columns | _name_columns(stays.labels, contexts))


def _day_frame(labelling: Labelling, ids: Sequence[int]) -> pl.DataFrame:
    """The lines of `days.csv` for one recording. Clips have none."""
    recording, days = labelling.recording, split_days(labelling)
    minutes = days.minutes([*ids, UNWORN])
    numbers = np.arange(len(days.dates))
    first_s = days.offset_s + (recording.time_s[0] if recording.n_samples else 0)
    edges_s = (np.arange(len(numbers) + 1) * DAY_S).clip(first_s, first_s + recording.duration_s)
    names = [*(f"context_{each}" for each in ids), "unworn"]
    columns = {
        "recording": _texts({0: recording.name}, np.zeros_like(numbers)),
        "day": numbers + 1,
        "date": pl.Series(days.dates, dtype=pl.Date),
        **dict(zip(names, minutes.T, strict=True)),
        "unlabelled": (np.diff(edges_s) / 60 - minutes.sum(axis=1)).clip(min=0),
    }
    return pl.DataFrame(columns).head(0 if recording.clips else len(numbers))


def _episode_frame(labelling: Labelling, contexts: Sequence[Context]) -> pl.DataFrame:
    frame = stay_frame(labelling, contexts).drop("label", strict=False)
    recording, stays = labelling.recording, labelling.stays
    if recording.start is None or recording.clips:
        return frame
    start, offset = recording.start.replace(tzinfo=None), recording.start.utcoffset()
    zone = "Z" if recording.in_utc else ""
    if offset is not None:
        zone = start.replace(tzinfo=timezone(offset)).isoformat().removeprefix(start.isoformat())
    ends_s = np.stack([stays.start_s, stays.end_s]) + start.microsecond / 1e6
    unit: Literal["s", "ms"] = "s" if np.all(ends_s.round(3) % 1 == 0) else "ms"

    def clock(time_s: Floats) -> pl.Series:
        instants = np.datetime64(start, "s") + (1000 * time_s).round().astype("timedelta64[ms]")
        return pl.Series(np.datetime_as_string(instants, unit), dtype=pl.String) + zone

    return frame.with_columns(start=clock(ends_s[0]), end=clock(ends_s[1]))


def _name_columns(labels: Ints, contexts: Sequence[Context]) -> dict[str, pl.Series]:
    """`label`, the user's own name, if any context has one; then `name`, or the description."""
    given = {each.id: each.name for each in contexts if each.name}
    names = _texts({each.id: each.name or each.description for each in contexts}, labels)
    return {"label": _texts(given, labels), "name": names} if given else {"name": names}


def _texts(by_code: dict[int, str], codes: Ints) -> pl.Series:
    """The text of each code, or null, as a column that holds each text once."""
    texts = list(dict.fromkeys(by_code.values()))
    places = {text: at for at, text in enumerate(texts)}
    known = np.full(max([*by_code, int(codes.max(initial=0))]) + 2, len(texts))
    known[list(by_code)] = [places[each] for each in by_code.values()]
    return pl.Series([*texts, None], dtype=pl.Enum(texts)).gather(known[codes])


def _write(path: Path, frames: Iterable[pl.DataFrame], decimals: int | None = None) -> None:
    """With fixed `decimals`, a reader cannot take a column that begins with 0 for whole numbers."""
    with path.open("wb") as file:
        for number, frame in enumerate(frames):
            columns = [_guarded(frame[name]) for name in _TEXT_COLUMNS if name in frame.columns]
            if "confidence" in frame.columns:
                columns.append(_thousandths(frame["confidence"]))
            frame.with_columns(columns).write_csv(
                file, include_header=number == 0, float_scientific=False, float_precision=decimals
            )


def _thousandths(shares: pl.Series) -> pl.Series:
    texts = pl.Series(shares.name, [f"{each / 1000:.3f}" for each in range(1001)])
    return texts.gather((1000 * shares.clip(0, 1)).round().cast(pl.UInt32))


def _guarded(column: pl.Series) -> pl.Series:
    assert isinstance(column.dtype, pl.Enum)
    texts = pl.Series(column.name, map(as_text, column.dtype.categories), dtype=pl.String)
    return texts.gather(column.to_physical()) if len(texts) else column
