"""Gives each column of a table its role: time, label, channel or none."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

import polars as pl

from wearmap.errors import ReadError
from wearmap.notes import listed
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, labels, names, people, signals
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.export import UNKNOWN, Export
from wearmap.readers.tables.grid import Grid, Kind
from wearmap.recording import Note

Role: TypeAlias = Literal["time", "label", "channel", "ignored"]

_NOT_CHOSEN = "not chosen"


@dataclass(frozen=True)
class Column:
    """A column's role.

    Attributes:
        name: The name of the column.
        role: What it is used as.
        reason: Why it is ignored, how its times are spelt, or that its labels are a vendor's.
    """

    name: str
    role: Role
    reason: str = ""


def wanted_kinds(
    grid: Grid, clock: Clock | None, options: ReadOptions, export: Export = UNKNOWN
) -> dict[str, Kind]:
    """How to read each column that the first rows do not rule out."""
    kinds = clock.kinds if clock else {}
    label, chosen = chosen_label(grid, options), _chosen_channels(grid, options)
    person = people.person_column(grid, clock, options)
    for column in grid.head:
        name = column.name
        if name in kinds:
            continue
        if name == label or ((_holds_names(name) or name == person) and name not in chosen):
            kinds[name] = "text"
        elif name in (*export.signals, *export.class_columns):
            kinds[name] = "number"
        elif _is_numeric(column.drop_nulls(), grid.marks[name]):
            if not chosen or name in chosen or _may_annotate(grid, name, export):
                kinds[name] = "number"
        elif name in chosen or column.n_unique() <= max(labels.FEW_VALUES, len(column) / 2):
            kinds[name] = "text"
    return kinds


def with_late_numbers(
    grid: Grid, frame: pl.DataFrame, options: ReadOptions, person: str | None = None
) -> pl.DataFrame:
    """Convert the columns whose numbers only begin below the first rows."""
    as_text = (chosen_label(grid, options), person)
    columns = []
    for column in frame:
        name = column.name
        if column.dtype == pl.Categorical and name not in as_text and not _holds_names(name):
            present = column.drop_nulls()
            if _is_numeric(present.gather_every(len(present) // 5000 + 1), grid.marks[name]):
                column = cells.numbers(column, grid.marks[name])[0].cast(pl.Float32)
        columns.append(column)
    return pl.DataFrame(columns)


def assign_roles(
    grid: Grid,
    clock: Clock | None,
    frame: pl.DataFrame,
    options: ReadOptions,
    *,
    complete: bool,
    export: Export = UNKNOWN,
    key: str | None = None,
) -> list[Column]:
    """Give every column its role.

    Args:
        grid: The table.
        clock: How it tells the time, if it does.
        frame: Its cells, in the types of `wanted_kinds`.
        options: The user's choices, which overrule everything else.
        complete: Whether `frame` has all rows. If not, a constant column may yet change.
        export: What the maker's reader knows, which overrules any guess.
        key: In the long layout, the column that names each row's sensor.

    Returns:
        One entry for each column but `key`, in the order of the table.
    """
    label, chosen = chosen_label(grid, options), _chosen_channels(grid, options)
    timing = clock.columns if clock else ()
    if label in timing or set(chosen) & {label, *timing}:
        both = label if label in (*timing, *chosen) else next(c for c in chosen if c in timing)
        raise ReadError(f"{grid.where}: {both!r} cannot be two of time, label and channel.")
    person = people.person_column(grid, clock, options)
    settled = {*timing, *chosen, *export.columns, person, key}
    unsettled = [column for column in frame if column.name not in settled]
    scores = [each.name for each in unsettled if signals.is_score(each, grid.names)]
    unsettled = [column for column in unsettled if column.name not in scores]
    scores += [*export.scores, *export.class_columns]
    likely = labels.likely_labels(grid, unsettled, complete)
    known = dict.fromkeys(likely, "labels") | ({person: "an id"} if person else {})
    known |= export.others

    def role_of(name: str) -> Column:
        column = frame[name] if name in frame.columns else None
        if clock and name in timing:
            return Column(name, "time", clock.description)
        if name in chosen:
            reason = signals.why_unusable(column, complete)
            if reason not in ("", "constant"):
                raise ReadError(f"{grid.where}: {name!r} cannot be a channel, as it is {reason}.")
            return Column(name, "channel")
        if name == label or (name in likely and options.label_column is None):
            return Column(name, "label")
        if name in scores and column is not None:
            return Column(name, "ignored" if options.label_column else "label", signals.SCORE)
        if chosen:
            return Column(name, "ignored", _NOT_CHOSEN)
        if name in export.signals:
            reason = signals.why_unusable(column, complete).replace("constant", "")
        else:
            reason = known.get(name) or signals.why_no_signal(name, column, complete)
        return Column(name, "ignored", reason) if reason else Column(name, "channel")

    columns = [role_of(name) for name in grid.names if name != key]
    if export is UNKNOWN and not any(column.role == "channel" for column in columns):
        return [_as_last_resort(column, frame, complete) for column in columns]
    return columns


def channels_of(grid: Grid, columns: list[Column], options: ReadOptions) -> list[str]:
    """The channels, in the order asked for."""
    found = [column.name for column in columns if column.role == "channel"]
    if not found:
        if {"start", "end"} <= {word for name in grid.names for word in names.words(name).split()}:
            raise ReadError(
                f"{grid.where} has starts and ends but no readings. If it is a diary, give it "
                "with --annotations, beside its recording."
            )
        roles = "; ".join(f"{each.name!r}: {_role_text(each)}" for each in columns[:12])
        raise ReadError(
            f"{grid.where} has no column of changing numbers to use as a channel ({roles}). "
            "If one is a channel after all, name it with --channels."
        )
    return _chosen_channels(grid, options) or found


def labels_of(columns: list[Column]) -> list[str]:
    """The columns of annotations, with the one to be scored first and a vendor's scores last."""

    def rank(column: Column) -> tuple[bool, bool]:
        if column.reason:
            return True, "interval" not in column.name.lower()
        return False, column.name.lower() not in ("label", "annotation")

    return [each.name for each in sorted(columns, key=rank) if each.role == "label"]


def role_notes(columns: list[Column]) -> list[Note]:
    """Say where the annotations come from, and which columns are not used and why."""
    notes = []
    scores = [each.name for each in columns if each.role == "label" and each.reason]
    if own := [name for name in labels_of(columns) if name not in scores]:
        notes.append(Note(f"Annotations come from {listed(own)}."))
    if scores:
        notes.append(Note(f"The vendor's scores are annotations, not channels: {listed(scores)}."))
    by_reason: dict[str, list[str]] = {}
    for column in columns:
        is_padding = column.reason == "empty" and re.fullmatch(r"column_\d+", column.name)
        if column.role == "ignored" and not is_padding:
            by_reason.setdefault(column.reason, []).append(column.name)
    for reason, ignored in by_reason.items():
        notes.append(Note(f"Not used: {listed(ignored, 40)} ({reason}).", reason != _NOT_CHOSEN))
    return notes


def chosen_label(grid: Grid, options: ReadOptions) -> str | None:
    """The column that the user has named as the annotations, if any."""
    if options.label_column is None:
        return None
    return names.resolve(grid.where, options.label_column, grid.names, "--label-column")


def _as_last_resort(column: Column, frame: pl.DataFrame, complete: bool) -> Column:
    if column.reason in signals.LAST_RESORTS and not signals.why_unusable(
        frame[column.name], complete
    ):
        return Column(column.name, "channel")
    return column


def _role_text(column: Column) -> str:
    return column.reason if column.role == "ignored" else column.role


def _chosen_channels(grid: Grid, options: ReadOptions) -> list[str]:
    return options.pick_channels(grid.names) if options.channels else []


def _holds_names(name: str) -> bool:
    """Labels and ids are read as text, even where they are digits."""
    return names.is_label(name) or names.is_wearer(name)


def _may_annotate(grid: Grid, name: str, export: Export) -> bool:
    """Whether a column of numbers is needed even if it is not among the chosen channels."""
    column = pl.Series(name, [0.0])
    return (
        not grid.header.named
        or name in (*export.scores, *export.off_body)
        or names.may_be_sensor(name)
        or labels.may_be_label(grid, name)
        or signals.is_score(column, grid.names)
        or bool(signals.off_body_cells(column))
    )


def _is_numeric(present: pl.Series, mark: str | None) -> bool:
    """Mostly numbers; or many different ones beside a word or two, such as "no signal"."""
    values, odd = cells.numbers(present, mark)
    few_words = present.gather(odd).n_unique() <= 3 and values.n_unique() > 10
    return len(odd) < len(present) / 2 or few_words
