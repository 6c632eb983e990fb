"""Finds the start, the end and the labels among the columns of a diary."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import combinations
from typing import NamedTuple

from wearmap.errors import ReadError
from wearmap.readers.diary_rows import IN_BED, DiaryRows, diary_rows, meaning, no_diary
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, names
from wearmap.readers.tables.clock import EXCEL_1970
from wearmap.readers.tables.header import unique
from wearmap.recording import EPOCH

TRACK = "diary"

_MOST_TIERS = 100
_MIDNIGHT = " 00:00:00"
"""What a workbook adds to a date."""


class _Spelling(NamedTuple):
    has_date: bool
    has_colon: bool
    has_three_decimals: bool


@dataclass(frozen=True)
class DiaryTable:
    """The cells of a diary by what they mean. Each list has one cell for each row.

    Attributes:
        lines: The line of the file, from 1.
        starts: The start as it is written, with its date if that has a column of its own.
        ends: The end, likewise; "" if there is none.
        labels: By track, the label; "" if there is none.
        durations: The duration, if the diary gives that in place of an end.
        days: The number of the recording's day, from 1, if a column gives that.
        recordings: Whose entry it is, if a column says.
        unit: The unit of times that are plain numbers, if the diary states one.
        duration_unit: The same for durations.
        is_elapsed: Whether 00:10:00 is known to count from the start of the recording.
    """

    lines: list[int]
    starts: list[str]
    ends: list[str]
    labels: dict[str, list[str]]
    durations: list[str] = field(default_factory=list)
    days: list[str] = field(default_factory=list)
    recordings: list[str] = field(default_factory=list)
    unit: str | None = None
    duration_unit: str | None = None
    is_elapsed: bool = False


def diary_table(file: File, options: ReadOptions) -> DiaryTable:
    """Read a diary's cells, from text or a workbook, with or without a header.

    Args:
        file: The diary.
        options: The user's choices, of which only the encoding counts.

    Returns:
        Its rows below any titles and header.
    """
    rows = diary_rows(file, options)
    table = _by_name(file, rows) if rows.header else _by_position(file, rows)
    return replace(table, labels={track: _spelt_alike(x) for track, x in table.labels.items()})


def _spelt_alike(typed: list[str]) -> list[str]:
    """Give "Nap", "nap" and "nap." the commonest of those spellings. Codes such as "A" stay."""

    def key(text: str) -> str:
        word = unicodedata.normalize("NFKC", text).casefold().rstrip(".")
        return word if len(word) > 2 else text

    usual = {key(text): text for text, _ in reversed(Counter(typed).most_common())}
    return [usual[key(text)] for text in typed]


def _by_name(file: File, rows: DiaryRows) -> DiaryTable:
    columns = dict(zip(unique(rows.header), rows.columns, strict=True))

    def named(wanted: str) -> list[str]:
        return [name for name in columns if meaning(name) == wanted and any(columns[name])]

    def first(wanted: str) -> list[str]:
        return next((columns[name] for name in named(wanted)), [])

    if not (starts := named("start") or named("time")):
        raise no_diary(file)
    ends, durations = named("end"), named("duration")
    rest = {name: x for name, x in columns.items() if name not in (*starts, *ends, *durations)}
    days = _filled_down(list(map(_without_serial, first("day"))))
    dates = days if any(map(_is_date, days)) else []
    if is_elan := starts[0].startswith("Begin Time - "):  # It gives each tier a column.
        labels = {name: x for name, x in rest.items() if not re.fullmatch("File( Path)?", name)}
    else:
        labels = {TRACK: _labels(file, rest, starts[0], len(rows.lines))}
    return DiaryTable(
        lines=rows.lines,
        starts=_joined([columns[name] for name in starts], dates),
        ends=_joined([columns[name] for name in ends], []) or [""] * len(rows.lines),
        labels=labels,
        durations=[] if ends else first("duration"),
        days=days if not dates and any(map(str.isdecimal, days)) else [],
        recordings=[] if is_elan else _filled_down(first("recording")),
        unit="s" if "ss.msec" in starts[0] else names.time_unit(starts[0]),
        duration_unit=names.time_unit(durations[0]) if durations else None,
        is_elapsed=is_elan or "elapsed" in starts[0].lower(),
    )


def _labels(file: File, columns: dict[str, list[str]], start: str, n_rows: int) -> list[str]:
    if named := [name for name in columns if meaning(name) == "label"]:
        if {"context", "name"} <= set(named) and all(map(str.isdecimal, columns["context"])):
            named.remove("context")  # In wearmap's own tables of stays, that is only an id.
        return columns[max(named, key=lambda x: (names.is_label(x), names.may_be_label(x)))]
    if re.search(IN_BED, names.words(start)):
        return ["in bed"] * n_rows
    for name, column in columns.items():
        if not meaning(name) and any(column) and not any(map(cells.is_value, column)):
            return column
    raise ReadError(f"{file.where} has no column of labels. Add one, and name it 'label'.")


def _by_position(file: File, rows: DiaryRows) -> DiaryTable:
    """The start and the end are the first two times that are spelt alike, and the label follows.

    Words before them name the recording. ELAN has the tier and the participant there, and may
    write the start, the end and the duration in three spellings each.
    """
    columns = dict(enumerate(rows.columns))
    valued = [at for at, x in columns.items() if sum(map(cells.is_value, x)) > len(x) / 2]
    dates = [at for at in valued if _is_date(_first_value(columns[at]))]
    spellings = {at: _spelling(columns[at]) for at in valued if at not in dates}
    alike = (
        pair for pair in combinations(spellings, 2) if spellings[pair[0]] == spellings[pair[1]]
    )
    if not (pair := next(alike, None)):
        raise no_diary(file)
    start, end = pair
    worded = [at for at, column in columns.items() if at not in valued and any(column)]
    before, after = [at for at in worded if at < start], [at for at in worded if at > end]
    has_no_participant = start == 2 and not any(columns[1])
    is_elan = rows.has_tabs and (start == 2 or spellings[start].has_three_decimals)
    is_elan |= has_no_participant or len(spellings) > 3
    is_elan &= bool(before) and not (dates or spellings[start].has_date)
    # Without words, the labels are codes in the last column.
    codes = [at for at in valued if at == len(columns) - 1 > end]
    if not (found := after or codes or ([] if is_elan else before[::-1])):
        raise ReadError(f"{file.where} has no column of labels. Add one after the end.")
    labels = columns[found[0]]
    owners = columns[before[0]] if before and before[0] != found[0] else []
    days = [_filled_down(columns[at]) for at in dates]
    return DiaryTable(
        lines=rows.lines,
        starts=_joined([columns[start]], days[0] if days else []),
        ends=_joined([columns[end]], days[1] if days[1:] else []),
        labels=_by_tier(file, _spelt_alike(owners), labels) if is_elan else {TRACK: labels},
        recordings=[] if is_elan else owners,
        unit="ms" if is_elan and all(map(str.isdecimal, columns[start])) else None,
        is_elapsed=is_elan,
    )


def _by_tier(file: File, tiers: list[str], labels: list[str]) -> dict[str, list[str]]:
    if len(set(tiers)) > _MOST_TIERS:
        raise ReadError(f"{file.where} has over {_MOST_TIERS} tiers. Export those that you need.")
    return {
        tier: [label if each == tier else "" for each, label in zip(tiers, labels, strict=True)]
        for tier in dict.fromkeys(tiers)
    }


def _first_value(column: list[str]) -> str:
    return next(filter(cells.is_value, column), "")


def _spelling(column: list[str]) -> _Spelling:
    cell = _first_value(column)
    return _Spelling(
        has_date=bool(re.search(r"\d[-/.]\w+[-/.]\d|[^\W\d]{3}", cell)),
        has_colon=":" in cell,
        has_three_decimals=all(re.search(r"[.,]\d{3}$", each) for each in column if each),
    )


def _is_date(cell: str) -> bool:
    """Whether a cell is a date without a time."""
    cell = cell.removesuffix(_MIDNIGHT)
    return cells.is_value(cell) and not cells.is_number(cell) and ":" not in cell


def _without_serial(cell: str) -> str:
    """Excel shows a date that has lost its format as a number of days."""
    if not re.fullmatch(r"[2-7][0-9]{4}", cell):
        return cell
    return f"{EPOCH + timedelta(days=int(cell) - EXCEL_1970):%Y-%m-%d}"


def _joined(columns: list[list[str]], dates: list[str]) -> list[str]:
    """One text for each row, from a column of times and perhaps one of dates."""
    own_dates = [each for each in columns if all(map(_is_date, filter(None, each)))]
    if not (timed := [each for each in columns if each not in own_dates]):
        return own_dates[0] if own_dates else []
    dates = _filled_down(own_dates[0]) if own_dates else dates
    times = [re.sub(r"^1899-12-3[01] ", "", cell) for cell in timed[0]]  # A workbook's bare time.
    if not dates or _spelling(times).has_date:
        return times
    pairs = zip(dates, times, strict=True)
    return [time and f"{date.removesuffix(_MIDNIGHT)} {time}" for date, time in pairs]


def _filled_down(column: list[str]) -> list[str]:
    """People write a date or a name only where it changes."""
    filled = list(column)
    for row in range(1, len(filled)):
        filled[row] = filled[row] or filled[row - 1]
    return filled
