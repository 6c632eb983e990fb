"""Finds the header among a table's first rows, past titles, comments and a row of units."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from wearmap.errors import ReadError
from wearmap.readers import limits
from wearmap.readers.tables.cells import is_missing, is_value, tidy
from wearmap.readers.tables.names import is_time
from wearmap.readers.wording import counted
from wearmap.recording import Note

Row = list[str]

_LONGEST_NAME = 200
_NO_UNIT = r"(?i)-*|no.units?|n/?a|none|u?(?:float|int)\d*|double|integer|long|numeric|number"
_NAMES_SETTING = r"(?i)(?:(?:channel|signal|sensor|column)s? ?)?(?:names?|labels?|titles?)?:"
_UNIT = re.compile(
    r"[\[(].*[\])]|[mnuµ]?s|sec|min|h|m?g|bpm|°.*|deg.*|%|[mµu]?[vt]|hz|counts?|lux|.{1,4}/.{1,5}"
    r"|(?:yy|hh|dd|mm).*|-?|(?:milli|micro|nano)?(?:seconds?|siemens|volts?|tesla)|.* per .*"
    r"|celsius|fahrenheit|[ck]|[hk]?pa|k?m|kcal|steps|percent|a\.?u\.?|no.units?|n/?a|none|iso.*"
    r"|u?(?:float|int)\d*|double|integer|long|str(?:ing)?|text|bool(?:ean)?|numeric|number",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """What stands above the data.

    Attributes:
        names: One for each column, unique. Where the file gives none, "column_N".
        n_rows: The number of rows above the data.
        named: Whether the file has a row of names.
        titles: The other rows above the data that are not blank.
        units: One for each column, where a row gives them.
        n_required: The columns up to the last of numbers. A row may end early after them.
        doubt: Why the row above the data, which looks like a header, is not taken as one.
        short_widths: The numbers of cells at which many rows end early, as when a logger leaves
            off the sensors that have no reading yet.
    """

    names: tuple[str, ...]
    n_rows: int = 0
    named: bool = True
    titles: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    n_required: int | None = None
    doubt: str = ""
    short_widths: frozenset[int] = frozenset()

    def unit_of(self, column: str) -> str:
        """The unit that the row of units gives for a column; else ""."""
        unit = self.units[self.names.index(column)] if self.units else ""
        return "" if re.fullmatch(_NO_UNIT, unit) else re.sub(r"^[\[(](.*)[\])]$", r"\1", unit)

    @property
    def notes(self) -> list[Note]:
        notes = [] if self.named else [Note("No header: the columns are named by position.")]
        if self.doubt:
            notes.append(Note(self.doubt, alters_data=True))
        if self.titles:
            notes.append(Note(f"Skipped {counted(len(self.titles), 'title row')} above the data."))
        return notes + ([Note("The row below the header gives units.")] if self.units else [])


@dataclass(frozen=True)
class _Body:
    """What the data rows are like, judged from well below the top.

    Attributes:
        columns: Some cells of each column.
        numeric: The positions of those that hold mostly numbers or times.
        widths: How many rows have each number of cells.
    """

    columns: list[tuple[str, ...]]
    numeric: list[int]
    widths: Counter[int]

    @classmethod
    def of(cls, where: str, rows: Sequence[Row]) -> Self:
        valued = [row for row in rows if any(map(is_value, row))]
        if not valued:
            cause = "no numbers" if any(map(any, rows)) else "nothing"
            raise ReadError(f"{where} holds {cause}. wearmap needs a table of sensor readings.")
        sample = valued[len(valued) // 2 :][-60:]
        widths = Counter(map(len, sample))
        width = max(widths, key=lambda each: (widths[each], each))
        _require_narrow(where, width)
        columns = list(zip(*(row for row in sample if len(row) == width), strict=True))
        kinds = [Counter(is_value(x) for x in each if not is_missing(x)) for each in columns]
        numeric = [index for index, kind in enumerate(kinds) if kind[True] > kind[False]]
        return cls(columns, numeric, Counter(map(len, valued[len(valued) // 10 :])))

    @property
    def width(self) -> int:
        return len(self.columns)

    @property
    def n_required(self) -> int:
        return max(self.numeric, default=self.width - 1) + 1

    def is_filled(self, index: int) -> bool:
        return not all(map(is_missing, self.columns[index]))

    def has(self, row: Row) -> bool:
        """Whether this could be a data row. Words at its end may be fewer or more."""
        beyond = any(map(is_value, row[self.width :]))
        if len(row) < self.n_required or beyond or is_time(row[0]) or _is_setting(row):
            return False
        cells = [row[index] for index in self.numeric if not is_missing(row[index])]
        n_values = sum(map(is_value, cells))
        if is_comment(row):
            return n_values == len(cells) > 0 and len(row) == self.width
        return n_values > len(cells) / 2 or not cells

    def resembles(self, row: Row) -> bool:
        """Whether the row is as wide as the data, and has numbers where the data has them."""
        filled = [at for at in self.numeric if at < len(row) and is_value(row[at])]
        return len(row) == self.width and len(filled) > 0.8 * len(self.numeric)

    def could_be_named_by(self, row: Row, by_whitespace: bool) -> bool:
        cells = [cell for cell in row if cell]
        n_filled = sum(map(self.is_filled, range(self.n_required)))
        if len(row) < self.n_required - 1 or len(cells) < max(0.6 * n_filled, 1):
            return False
        if len(cells) == 1 and (len(row) != self.width or self.width > 2):
            return False
        if by_whitespace and len(row) > max(self.widths):
            return False
        values = [cell for cell in cells if is_value(cell)]
        return len(values) < len(cells) / 2 or is_time(row[0])

    def unnamed_first(self) -> str | None:
        """R gives its row names no heading, and whitespace parts a date from its time."""
        first = self.columns[0]
        if re.fullmatch(r"\d+[-/.]\w+[-/.]\d+", first[0]) and ":" in self.columns[1][0]:
            return "date"
        return (
            "" if len(set(first)) == len(first) and not re.search("[.:]", "".join(first)) else None
        )


def find_header(where: str, rows: Sequence[Row], by_whitespace: bool = False) -> Header:
    """Find the header of a table from its first rows, whose cells are trimmed."""
    body = _Body.of(where, rows)
    if _numbers_the_columns(rows[0], body):
        return Header(unique(rows[0]), 1, n_required=body.n_required)
    first = _first_data_row(rows, body)
    while later := _later_header(rows, first, body):
        first = later + _first_data_row(rows[later:], body)
    above = {at: _uncommented(rows[at], by_whitespace) for at in range(first) if any(rows[at])}
    fitting = [
        at
        for at, row in above.items()
        if not body.has(rows[at]) and body.could_be_named_by(row, by_whitespace)
    ]
    fitting = [at for at in fitting if not _is_setting(above[at])]
    if not fitting:
        return _unnamed(above, first, body)

    top = bottom = fitting.pop()
    if fitting and _could_be_units(above[bottom], above[fitting[-1]]):
        top = fitting[-1]
    elif _is_rule(above.get(bottom + 1, []), above[top]):
        bottom += 1
    names = _qualified(above[top], above.get(top - 1, []))
    short = len(names) == body.width - 1 and not body.widths[len(names)]
    if short and body.is_filled(-1) and (name := body.unnamed_first()) is not None:
        names = [name, *names]
    trusted = names[-1] and (len(names) > body.width or body.widths[len(names)] > 2)
    width = max(len(names), body.n_required) if trusted else body.width
    _require_narrow(where, width)
    return Header(
        names=unique([*names, *[""] * width][:width]),
        n_rows=bottom + 1,
        titles=tuple(" ".join(row).strip() for at, row in above.items() if at < top),
        units=tuple([*above[bottom], *[""] * width][:width]) if bottom > top else (),
        n_required=body.n_required,
        short_widths=_short_widths(rows[bottom + 1 :], width),
    )


def _short_widths(rows: Sequence[Row], width: int) -> frozenset[int]:
    """One short row is damaged, but many alike are how the table is written."""
    counts = Counter(len(row) for row in rows if 1 < len(row) < width and is_value(row[0]))
    return frozenset(each for each, count in counts.items() if count >= max(10, len(rows) / 50))


def _require_narrow(where: str, width: int) -> None:
    remedy = "A table has a column for each channel, and a row for each sample."
    limits.require_within(where, "columns", width, limits.MAX_COLUMNS, remedy)


def _first_data_row(rows: Sequence[Row], body: _Body) -> int:
    """The first of three in a row, since a title can look like one."""
    filled = [at for at, row in enumerate(rows) if any(row)]
    for place, at in enumerate(filled):
        if any(map(is_value, rows[at])) and all(
            body.has(rows[x]) for x in filled[place : place + 3]
        ):
            # One bad row near the top must not turn the good ones above it into titles.
            for earlier in reversed(filled[:place]):
                if body.could_be_named_by(rows[earlier], by_whitespace=False):
                    break
                at = earlier if _is_typical(rows[earlier], body) else at
            return at
    return next((at for at in filled if body.has(rows[at])), len(rows))


def _later_header(rows: Sequence[Row], first: int, body: _Body) -> int | None:
    """A row of names that parts a summary or padded titles from the longer table below it."""
    for at in range(first + 1, (first + len(rows) - 1) // 2):
        row = rows[at]
        if len(set(row) - {""}) < 2 or is_comment(row) or any(map(is_value, row)):
            continue
        is_repeated = any(row[1:] == earlier[1:] for earlier in rows[:first])
        if is_repeated or body.has(row) or not body.could_be_named_by(row, by_whitespace=False):
            continue
        between = [each for each in rows[first:at] if any(each)]
        if any(map(is_time, row)) or sum(map(body.resembles, between)) < len(between) / 2:
            return at
    return None


def _is_setting(row: Row) -> bool:
    """Such as "Sample rate:,10,10", which gives one setting for each column."""
    return row[0].endswith(":") and not is_time(row[0]) and not row[-1].endswith(":")


def _is_typical(row: Row, body: _Body) -> bool:
    whole = len(row) == body.width and len(body.numeric) > 1
    return whole and body.has(row) and all(is_value(row[at]) for at in body.numeric)


def _unnamed(above: dict[int, Row], first: int, body: _Body) -> Header:
    doubt = ""
    if len(last := above.get(first - 1, [])) > 1 and all(last) and not any(map(is_value, last)):
        doubt = f"The row above the data has {len(last)} names for {body.width} columns: not used."
    titles = tuple(" ".join(row).strip() for row in above.values())
    for row in above.values():
        if len(row) == body.width and re.fullmatch(_NAMES_SETTING, row[0]):
            return Header(unique(["", *row[1:]]), first, True, titles, n_required=body.n_required)
    names = unique([""] * body.width)
    return Header(names, first, False, titles, n_required=body.n_required, doubt=doubt)


def _qualified(names: Row, groups: Row) -> Row:
    """Names that are missing or repeated take that of their group, from the row above."""
    if len(groups) != len(names) or sum(map(bool, groups)) < 2 or any(map(is_value, groups)):
        return names
    spanning = [next(filter(None, groups[at::-1]), "") for at in range(len(groups))]
    return [
        f"{group} {name}" if names.count(name) > 1 and name else name or own
        for name, own, group in zip(names, groups, spanning, strict=True)
    ]


def _is_rule(row: Row, names: Row) -> bool:
    """Dashes below the names are a line, or stand for no units, unless they can be a dropout."""
    dashes = any(row) and all(re.fullmatch(r"[-=:]*", cell) for cell in row)
    return dashes and (not all(row) or max(map(len, row)) > 2 or any(map(is_time, names)))


def _numbers_the_columns(row: Row, body: _Body) -> bool:
    """As pandas does for an array, perhaps after a named first column."""
    if len(row) != body.width or (len(row) < 4 and all(x.isdecimal() for x in body.columns[-1])):
        return False  # "0,1" is as likely the first sample.
    cells = row[1:] if row and not is_value(row[0]) else row
    firsts = (0,) if cells is row or not row[0] else (0, 1)
    return len(cells) > 1 and any(
        cells == [str(first + place) for place in range(len(cells))] for first in firsts
    )


def _could_be_units(row: Row, above: Row) -> bool:
    return len(row) == len(above) and sum(map(bool, map(_UNIT.fullmatch, row))) > 0.6 * len(row)


def is_comment(row: Row) -> bool:
    """Whether the row begins with a mark that opens a comment."""
    return row[0].startswith(("#", "%", "//")) and not is_missing(row[0])


def _uncommented(row: Row, by_whitespace: bool) -> Row:
    if by_whitespace and len(row) > 1 and row[0] in ("#", "%", "//"):
        return row[1:]
    return [re.sub(r"^(?:#|%|//)\s*(?=\w)", "", row[0]), *row[1:]]


def unique(names: Iterable[str]) -> tuple[str, ...]:
    """A name of its own for each column, and none that polars would take for a pattern."""
    found: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        name = " ".join(tidy(name).split())[:_LONGEST_NAME]
        name = re.sub(r"^\*$|^\^+(?=.*\$$)", "", name) or f"column_{position}"
        while name in found:
            name += f"_{position}"
        found[name] = None
    return tuple(found)
