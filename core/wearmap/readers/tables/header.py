"""Finds the header among a table's first rows, past titles, comments and a row of units."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wearmap.notes import counted
from wearmap.readers.tables.body import Body, Row, is_comment, is_setting, require_narrow
from wearmap.readers.tables.cells import is_value, tidy
from wearmap.readers.tables.names import is_time
from wearmap.recording import Note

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
        rejection: Why the row above the data, which looks like a header, is not taken as one.
        short_widths: The numbers of cells at which many rows end early, as when a logger leaves
            off the sensors that have no reading yet.
    """

    names: tuple[str, ...]
    n_rows: int = 0
    named: bool = True
    titles: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    n_required: int | None = None
    rejection: str = ""
    short_widths: frozenset[int] = frozenset()

    def unit_of(self, column: str) -> str:
        """The unit that the row of units gives for a column; else ""."""
        unit = self.units[self.names.index(column)] if self.units else ""
        return "" if re.fullmatch(_NO_UNIT, unit) else re.sub(r"^[\[(](.*)[\])]$", r"\1", unit)

    @property
    def notes(self) -> list[Note]:
        notes = [] if self.named else [Note("No header: the columns are named by position.")]
        if self.rejection:
            notes.append(Note(self.rejection, alters_data=True))
        if self.titles:
            notes.append(Note(f"Skipped {counted(len(self.titles), 'title row')} above the data."))
        return notes + ([Note("The row below the header gives units.")] if self.units else [])


def find_header(where: str, rows: Sequence[Row], by_whitespace: bool = False) -> Header:
    """Find the header of a table from its first rows, whose cells are trimmed."""
    body = Body.of(where, rows)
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
    fitting = [at for at in fitting if not is_setting(above[at])]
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
    require_narrow(where, width)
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


def _first_data_row(rows: Sequence[Row], body: Body) -> int:
    """The first of three consecutive data rows, since a single title can look like data."""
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


def _later_header(rows: Sequence[Row], first: int, body: Body) -> int | None:
    """A row of names that lies between a summary, or padded titles, and a longer table."""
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


def _is_typical(row: Row, body: Body) -> bool:
    whole = len(row) == body.width and len(body.numeric) > 1
    return whole and body.has(row) and all(is_value(row[at]) for at in body.numeric)


def _unnamed(above: dict[int, Row], first: int, body: Body) -> Header:
    rejection = ""
    if len(last := above.get(first - 1, [])) > 1 and all(last) and not any(map(is_value, last)):
        rejection = (
            f"The row above the data has {len(last)} names for {body.width} columns: not used."
        )
    titles = tuple(" ".join(row).strip() for row in above.values())
    for row in above.values():
        if len(row) == body.width and re.fullmatch(_NAMES_SETTING, row[0]):
            return Header(unique(["", *row[1:]]), first, True, titles, n_required=body.n_required)
    names = unique([""] * body.width)
    return Header(names, first, False, titles, n_required=body.n_required, rejection=rejection)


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
    """Whether a row of dashes underlines the names, rather than being missing readings."""
    dashes = any(row) and all(re.fullmatch(r"[-=:]*", cell) for cell in row)
    return dashes and (not all(row) or max(map(len, row)) > 2 or any(map(is_time, names)))


def _numbers_the_columns(row: Row, body: Body) -> bool:
    """Whether the row is 0, 1, 2, ... as pandas names columns, perhaps after a named one."""
    if len(row) != body.width or (len(row) < 4 and all(x.isdecimal() for x in body.columns[-1])):
        return False  # "0,1" is as likely the first sample.
    cells = row[1:] if row and not is_value(row[0]) else row
    firsts = (0,) if cells is row or not row[0] else (0, 1)
    return len(cells) > 1 and any(
        cells == [str(first + place) for place in range(len(cells))] for first in firsts
    )


def _could_be_units(row: Row, above: Row) -> bool:
    return len(row) == len(above) and sum(map(bool, map(_UNIT.fullmatch, row))) > 0.6 * len(row)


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
