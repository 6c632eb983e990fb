"""Gives each column of a table its role: time, label, channel or none."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.errors import ReadError
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, names
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.grid import Grid, Kind
from wearmap.readers.wording import listed
from wearmap.recording import Note

Role: TypeAlias = Literal["time", "label", "channel", "ignored"]

MAX_ANNOTATIONS = 1000
_FEW_VALUES = 50
_ENOUGH_ROWS = 100_000


@dataclass(frozen=True)
class Column:
    """A column's role. `reason` says why it is ignored, or how its times are spelt."""

    name: str
    role: Role
    reason: str = ""


def wanted_kinds(grid: Grid, clock: Clock | None, options: ReadOptions) -> dict[str, Kind]:
    """How to read each column that the first rows do not rule out."""
    kinds = clock.kinds if clock else {}
    label, chosen = chosen_label(grid, options), _chosen_channels(grid, options)
    for column in grid.head:
        name = column.name
        if name in kinds:
            continue
        telling = names.is_label(name) or names.is_wearer(name)
        if name == label or (telling and name not in chosen):
            kinds[name] = "text"
        elif _is_numeric(column.drop_nulls(), grid.marks[name]):
            if not chosen or name in chosen or _may_be_label(grid, name) or not grid.header.named:
                kinds[name] = "number"
        elif name in chosen or column.n_unique() <= max(_FEW_VALUES, len(column) / 2):
            kinds[name] = "text"
    return kinds


def with_late_numbers(grid: Grid, frame: pl.DataFrame, options: ReadOptions) -> pl.DataFrame:
    """Convert the columns whose numbers only begin below the first rows."""
    label = chosen_label(grid, options)
    columns = []
    for column in frame:
        name = column.name
        telling = name == label or names.is_label(name) or names.is_wearer(name)
        if column.dtype == pl.Categorical and not telling:
            present = column.drop_nulls()
            if _is_numeric(present.gather_every(len(present) // 5000 + 1), grid.marks[name]):
                column = cells.numbers(column, grid.marks[name])[0].cast(pl.Float32)
        columns.append(column)
    return pl.DataFrame(columns)


def assign_roles(
    grid: Grid, clock: Clock | None, frame: pl.DataFrame, options: ReadOptions, *, complete: bool
) -> list[Column]:
    """The role of every column. Unless `frame` is `complete`, a flat column may yet come alive."""
    label, chosen = chosen_label(grid, options), _chosen_channels(grid, options)
    timing = clock.columns if clock else ()
    if label in timing or set(chosen) & {label, *timing}:
        both = label if label in (*timing, *chosen) else next(c for c in chosen if c in timing)
        raise ReadError(f"{grid.where}: {both!r} cannot be two of time, label and channel.")
    others = [column for column in frame if column.name not in (*timing, *chosen)]
    likely = _likely_labels(grid, others, complete)
    labels = likely if options.label_column is None else [label] if label else []

    def role_of(name: str) -> Column:
        if clock and name in timing:
            return Column(name, "time", clock.description)
        if name in labels:
            return Column(name, "label")
        column = frame[name] if name in frame.columns else None
        if name in chosen:
            assert column is not None
            reason = _why_unusable(column, complete)
            if reason not in ("", "constant"):
                raise ReadError(f"{grid.where}: {name!r} cannot be a channel, as it is {reason}.")
            return Column(name, "channel")
        if chosen:
            return Column(name, "ignored", "not chosen")
        reason = "labels" if name in likely else _why_no_channel(name, column, complete)
        return Column(name, "ignored", reason) if reason else Column(name, "channel")

    return [role_of(name) for name in grid.names]


def channels_of(grid: Grid, columns: list[Column], options: ReadOptions) -> list[str]:
    """The channels, in the order asked for."""
    found = [column.name for column in columns if column.role == "channel"]
    if not found:
        roles = "; ".join(f"{each.name!r}: {_role_text(each)}" for each in columns[:12])
        raise ReadError(
            f"{grid.where} has no column of changing numbers to use as a channel ({roles}). "
            "If one is a channel after all, name it with --channels."
        )
    return _chosen_channels(grid, options) or found


def labels_of(columns: list[Column]) -> list[str]:
    """The columns of annotations, with the one to be scored first."""
    labels = [column.name for column in columns if column.role == "label"]
    return sorted(labels, key=lambda name: name.lower() not in ("label", "annotation"))


def role_notes(columns: list[Column]) -> list[Note]:
    notes = []
    if labels := labels_of(columns):
        notes.append(Note(f"Annotations come from {listed(labels)}."))
    by_reason: dict[str, list[str]] = {}
    for column in columns:
        if column.role == "ignored":
            by_reason.setdefault(column.reason, []).append(column.name)
    for reason, ignored in by_reason.items():
        notes.append(Note(f"Not used: {listed(ignored, 40)} ({reason}).", reason != "not chosen"))
    return notes


def wearer_columns(frame: pl.DataFrame, columns: list[Column]) -> list[str]:
    """The columns that part the rows into several people, sessions or devices."""
    return [
        name
        for name in (column.name for column in columns if column.role == "ignored")
        if names.is_wearer(name)
        and name in frame.columns
        and 1 < frame[name].drop_nulls().n_unique() <= frame.height / 10
    ]


def _role_text(column: Column) -> str:
    return column.reason if column.role == "ignored" else column.role


def chosen_label(grid: Grid, options: ReadOptions) -> str | None:
    """The column that the user has named as the annotations, if any."""
    if options.label_column is None:
        return None
    return names.resolve(grid.where, options.label_column, grid.names, "--label-column")


def _chosen_channels(grid: Grid, options: ReadOptions) -> list[str]:
    return options.pick_channels(grid.names) if options.channels else []


def _is_numeric(present: pl.Series, mark: str | None) -> bool:
    """Mostly numbers; or many different ones beside a word or two, such as "no signal"."""
    values, odd = cells.numbers(present, mark)
    few_words = present.gather(odd).n_unique() <= 3 and values.n_unique() > 10
    return len(odd) < len(present) / 2 or few_words


def _may_be_label(grid: Grid, name: str) -> bool:
    no_axis = name.lower() == "y" and not {"x", "z"} & {each.lower() for each in grid.names}
    return no_axis or names.may_be_label(name)


def _likely_labels(grid: Grid, columns: list[pl.Series], complete: bool) -> list[str]:
    named = [
        column.name
        for column in columns
        if (names.is_label(column.name) and column.n_unique() <= MAX_ANNOTATIONS)
        or (_may_be_label(grid, column.name) and _could_be_labels(column))
    ]
    if named:
        return sorted(named, key=lambda name: not names.is_label(name))
    varied = [
        column
        for column in columns
        if not names.is_id(column.name)
        and not names.mentions_time(column.name)
        and column.drop_nulls().n_unique() > (1 if complete or column.dtype.is_float() else 0)
        and _could_be_labels(column)
        and _holds_for_long(column)
    ]
    texts = [
        column.name
        for column in varied
        if not column.dtype.is_float() and not cells.is_value(str(column.drop_nulls()[0]))
    ]
    if texts or grid.header.named or len(varied) != 1 or len(columns) < 3:
        return texts[:1]
    # With no names to go by: a lone column of a few lasting codes, at one end of the channels.
    return [each.name for each in varied if each.name in (columns[0].name, columns[-1].name)]


def _could_be_labels(column: pl.Series) -> bool:
    if not column.dtype.is_float():
        return column.n_unique() <= max(_FEW_VALUES, min(len(column) / 10, MAX_ANNOTATIONS))
    values = column.drop_nulls().drop_nans()
    whole = bool((values == values.round()).all())
    return whole and values.n_unique() <= _FEW_VALUES and _holds_for_long(values)


def _holds_for_long(column: pl.Series) -> bool:
    return bool(column.ne_missing(column.shift()).sum() <= max(len(column) / 5, 1))


def _why_unusable(column: pl.Series | None, complete: bool) -> str:
    if column is None or not column.dtype.is_float():
        is_empty = column is not None and column.null_count() == len(column)
        return ("empty" if complete else "") if is_empty else "text"
    low, high = column.min(), column.max()
    if low is None or low != low:
        return "empty" if complete else ""
    return "constant" if complete and low == high else ""


def _why_no_channel(name: str, column: pl.Series | None, complete: bool) -> str:
    if names.is_id(name):
        return "an id"
    if names.is_counter(name):
        return "a row counter"
    if names.is_label(name):
        return "labels"
    if (names.is_time(name) and len(name) > 2) or names.is_calendar(name):
        return "a time"
    if reason := _why_unusable(column, complete):
        return reason
    if column is None or not column.dtype.is_float():
        return ""
    values = column.head(_ENOUGH_ROWS).drop_nulls().drop_nans().to_numpy().astype(np.float64)
    with np.errstate(invalid="ignore"):
        steps = np.diff(values)
    if len(steps) < (2 if name == "column_1" else 8) or not np.isfinite(steps).all():
        return ""
    if column.null_count() < len(column) / 2 and _counts_rows(values, steps, name, complete):
        return "a row counter"
    if names.is_time(name) and len(name) > 1 and (steps > 0).mean() > 0.7:
        return "a time"  # Such as the milliseconds beside a clock in whole seconds.
    one_way = ((steps >= 0).all() or (steps <= 0).all()) and steps.any()
    return "a time" if one_way and (names.mentions_time(name) or values.min() > 6e8) else ""


def _counts_rows(values: Floats, steps: Floats, name: str, complete: bool) -> bool:
    """It steps by one, and starts over only as a register or a new session does."""
    if max((steps == 1).mean(), (steps == -1).mean()) <= 0.9:
        return False
    if (steps >= 0).all() or (steps <= 0).all():
        return complete or name == "column_1" or values.min() in (0, 1)
    top = int(values.max())
    return values.min() in (0, 1) and (top >= 99 or top & (top + 1) == 0)
