"""Finds the start, the end and the labels among the columns of a diary."""

import re
from dataclasses import dataclass, field
from itertools import accumulate

from wearmap.errors import ReadError
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables import cells, dialect, names
from wearmap.readers.tables.delimited import first_lines
from wearmap.readers.tables.header import is_comment
from wearmap.readers.tables.sheets import open_sheet, sheet_rows

MAX_LINES = 200_000
TRACK = "diary"

_IN_BED = r"bed ?time|(?:time )?(?:in|into|to) bed|lights? (?:off|out)|sleep (?:onset|start|time)"
_START = rf"(?:.* )?(?:start\w*|begin\w*|onset|from|von|anfang|début|debut|inicio|{_IN_BED})\b.*"
_END = (
    r"(?:.* )?(?:end|end(?:time|date|e|ed|zeit)|stop\w*|finish\w*|offset|until|till|bis|fin"
    r"|wake(?: ?up)?(?: ?time)?|(?:get|got) ?up|rise|out of bed|lights? on)\b.*|to(?: time| date)?"
)
_DURATION = r"(?:duration|length|dauer|durée|dur)\b.*"
_DAY = r"date|day|datum|fecha|tag|night"
_LABEL = r"type|trial type|name|description|what|status|value|text|typ|art"
_SLEEP = "in bed"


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
    rows = {
        line: ["" if cells.is_missing(cell) and cell.lower() != "none" else cell for cell in row]
        for line, row in enumerate((list(map(cells.tidy, row)) for row in _rows(file, options)), 1)
        if any(row)
    }
    top = next((line for line, row in rows.items() if _is_header(row)), 0)
    header = rows.get(top, [])
    rows = {
        line: row
        for line, row in rows.items()
        if line > top and row != header and not (is_comment(row) and not _has_values(row[1:]))
    }
    if not header:
        rows = {line: row for line, row in rows.items() if sum(map(cells.is_value, row)) >= 2}
    if not rows:
        raise _no_diary(file)
    width = len(header) or max(map(len, rows.values()))
    columns = [[row[at] if at < len(row) else "" for row in rows.values()] for at in range(width)]
    if not header:
        return _by_position(file, list(rows), columns)
    # A label in the last column may hold the separator.
    columns[-1] = [", ".join(filter(None, row[width - 1 :])) for row in rows.values()]
    return _by_name(file, list(rows), list(zip(header, columns, strict=True)))


def _rows(file: File, options: ReadOptions) -> list[list[str]]:
    if file.is_workbook:
        with open_sheet(file, None) as (book, name):
            sheets = [sheet_rows(book, each, MAX_LINES + 1) for each in (name, *book.sheet_names)]
        rows = next((each for each in sheets if any(map(_is_header, each[:50]))), sheets[0])
    else:
        lines, _ = first_lines(file, options, MAX_LINES + 1, max_bytes=2**26)
        if dialect.is_wrapped(lines):
            lines = dialect.unwrapped("\n".join(lines).encode()).decode().split("\n")
        named = (x for line in lines[:50] for x in "\t;,|" if _is_header(dialect.split(line, x)))
        rows = dialect.first_rows(lines, next(named, None) or dialect.find_separator(lines))
    if len(rows) > MAX_LINES:
        raise ReadError(f"{file.where} has over {MAX_LINES:,} lines, too many for a diary.")
    return rows


def _has_values(row: list[str]) -> bool:
    return any(map(cells.is_value, row))


def _meaning(name: str) -> str:
    """Whether a column is the start, the end or the duration; else ""."""
    words = names.words(name)
    for meaning, pattern in (("duration", _DURATION), ("end", _END), ("start", _START)):
        if re.fullmatch(pattern, words):
            return meaning
    return "time" if names.is_time(name) and not re.fullmatch(_DAY, words) else ""


def _is_header(row: list[str]) -> bool:
    meanings = set(map(_meaning, row[:200]))
    has_label = any(_is_label(name) and not _meaning(name) for name in row[:200])
    has_end = has_label or not meanings.isdisjoint({"end", "duration"})
    return has_end and not meanings.isdisjoint({"start", "time"}) and not _has_values(row)


def _is_label(name: str) -> bool:
    return (
        names.is_label(name)
        or names.may_be_label(name)
        or bool(re.fullmatch(_LABEL, names.words(name)))
    )


def _by_name(file: File, lines: list[int], columns: list[tuple[str, list[str]]]) -> DiaryTable:
    def named(meaning: str) -> list[tuple[str, list[str]]]:
        return [
            (name, column) for name, column in columns if _meaning(name) == meaning and any(column)
        ]

    starts, ends, durations = named("start") or named("time"), named("end"), named("duration")
    columns = [each for each in columns if each not in starts]
    if not starts:
        raise _no_diary(file)
    rest = [(name, column) for name, column in columns if _meaning(name) in ("", "time")]
    day = next(
        (
            column
            for name, column in rest
            if re.fullmatch(_DAY, names.words(name)) and _has_values(column)
        ),
        [],
    )
    whose = next((column for name, column in rest if _names_recordings(name)), [])
    rest = [(name, column) for name, column in rest if column is not day and column is not whose]
    is_elan = bool(re.match(r"Begin Time - ", starts[0][0]))
    are_dates = any(map(_is_date, day))
    start_cells, end_cells = (
        _joined(starts, _filled_down(day) if are_dates else []),
        _joined(ends, []),
    )
    return DiaryTable(
        lines=lines,
        starts=start_cells,
        ends=end_cells or [""] * len(lines),
        labels=_tiers(rest) if is_elan else {TRACK: _labels(file, rest, starts[0][0], len(lines))},
        durations=durations[0][1] if durations and not ends else [],
        days=[] if are_dates else _filled_down(day),
        recordings=[] if is_elan else _filled_down(whose),
        unit="s" if "ss.msec" in starts[0][0] else names.time_unit(starts[0][0]),
        duration_unit=names.time_unit(durations[0][0]) if durations else None,
        is_elapsed=is_elan or "elapsed" in starts[0][0].lower(),
    )


def _names_recordings(name: str) -> bool:
    """A column called just "id" more often numbers the entries."""
    words = names.words(name)
    return (names.is_person(name) and words != "id") or bool(
        re.fullmatch(r"(?:recording|file) ?(?:name|id)?", words)
    )


def _labels(file: File, rest: list[tuple[str, list[str]]], start: str, n_rows: int) -> list[str]:
    for fits in (names.is_label, names.may_be_label, _is_label):
        if found := [column for name, column in rest if fits(name)]:
            return found[0]
    if re.search(_IN_BED, names.words(start)):
        return [_SLEEP] * n_rows
    if found := [column for _, column in rest if any(column) and not _has_values(column)]:
        return found[0]
    raise ReadError(f"{file.where} has no column of labels. Add one, and name it 'label'.")


def _tiers(rest: list[tuple[str, list[str]]]) -> dict[str, list[str]]:
    """With a header, ELAN gives each tier a column."""
    return {name: column for name, column in rest if name and name != "File Path"}


def _by_position(file: File, lines: list[int], columns: list[list[str]]) -> DiaryTable:
    """ELAN writes the tier, the participant, each time in up to three spellings, and the label."""
    timed = [
        at for at, each in enumerate(columns) if sum(map(cells.is_value, each)) > len(lines) / 2
    ]
    dates = [at for at in timed if _is_date(_first(columns[at]))]
    timed = [at for at in timed if at not in dates]
    pairs = (
        (first, last)
        for first in timed
        for last in timed
        if last > first and _spelling(columns[first]) == _spelling(columns[last])
    )
    if not (pair := next(pairs, None)):
        raise _no_diary(file)
    first, last = pair
    before = [each for at, each in enumerate(columns[:first]) if at not in dates and any(each)]
    after = [each for at, each in enumerate(columns) if at > last and at not in timed and any(each)]
    if not (found := after[:1] or [columns[at] for at in timed[-1:] if at > last] or before[-1:]):
        raise ReadError(
            f"{file.where} has no column of labels. Add one after the start and the end."
        )
    labels, owner = found[0], before[0] if before and before[0] is not found[0] else []
    has_milliseconds = bool(re.fullmatch(r"[\d:]+\.\d{3}", _first(columns[first])))
    is_elan = bool(owner) and not dates and (first == 2 or has_milliseconds or len(timed) >= 3)
    is_elan = is_elan and not _spelling(columns[first])[0]
    tiers = {
        tier: [label if each == tier else "" for each, label in zip(owner, labels, strict=True)]
        for tier in (list(dict.fromkeys(owner))[:100] if is_elan else ())
    }
    day_cells = [_filled_down(columns[at]) for at in dates]
    return DiaryTable(
        lines=lines,
        starts=_joined([("", columns[first])], day_cells[0] if dates else []),
        ends=_joined([("", columns[last])], day_cells[1] if dates[1:] else []),
        labels=tiers or {TRACK: labels},
        recordings=[] if is_elan else owner,
        unit="ms" if is_elan and all(map(str.isdecimal, columns[first])) else None,
        is_elapsed=is_elan,
    )


def _first(column: list[str]) -> str:
    return next(filter(cells.is_value, column), "")


def _spelling(column: list[str]) -> tuple[bool, bool, bool]:
    """Whether the cells have a date, a colon, and three decimals each."""
    cell = _first(column)
    is_dated = bool(re.search(r"\d[-/.]\w+[-/.]\d|[^\W\d]{3}", cell))
    return is_dated, ":" in cell, all(re.search(r"[.,]\d{3}$", each) for each in column if each)


def _is_date(cell: str) -> bool:
    """Whether a cell is a date alone. A workbook adds midnight to one."""
    cell = cell.removesuffix(" 00:00:00")
    return cells.is_value(cell) and not cells.is_number(cell) and ":" not in cell


def _joined(columns: list[tuple[str, list[str]]], dates: list[str]) -> list[str]:
    """One text for each row, from a column of times and perhaps one of dates."""
    own_dates = [each for _, each in columns if all(map(_is_date, filter(None, each)))]
    times = [each for _, each in columns if not any(each is other for other in own_dates)]
    if not times:
        return own_dates[0] if own_dates else []
    dates = _filled_down(own_dates[0]) if own_dates else dates
    bare = [re.sub(r"^1899-12-3[01] ", "", cell) for cell in times[0]]  # As a workbook has a time.
    if not dates or _spelling(bare)[0]:
        return bare
    return [
        time and f"{day.removesuffix(' 00:00:00')} {time}"
        for day, time in zip(dates, bare, strict=True)
    ]


def _filled_down(column: list[str]) -> list[str]:
    """People write a date or a name only where it changes."""
    return list(accumulate(column, lambda above, cell: cell or above))


def _no_diary(file: File) -> ReadError:
    return ReadError(
        f"{file.where} has no entries with a start and an end. "
        "A diary is a table with the columns start, end and label."
    )
