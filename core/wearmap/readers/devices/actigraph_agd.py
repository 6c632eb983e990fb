"""ActiGraph AGD: ActiLife's counts for each epoch, in an SQLite database."""

import sqlite3
from contextlib import closing, suppress

import numpy as np

from wearmap import limits
from wearmap.arrays import Floats
from wearmap.channels import ChannelKind
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.devices.actigraph import seconds_since_1970, unworn_spans
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import (
    Contents,
    Sensor,
    Signal,
    Span,
    cut_short,
    in_time_order,
    is_signal,
    is_simulated,
)
from wearmap.recording import Note, Recording
from wearmap.timeline.arranging import find_rate_hz

_COLUMNS: dict[str, tuple[str, str, ChannelKind]] = {
    **{f"axis{n}": (f"axis{n}", "counts", "activity") for n in (1, 2, 3)},
    "steps": ("steps", "steps", "activity"),
    "hr": ("heart_rate", "bpm", "heart"),
    "lux": ("lux", "lux", "light"),
    "incline": ("inclinometer", "", "posture"),
    **{
        f"incline{state}": (f"inclinometer_{state}", "s", "posture")
        for state in ("off", "standing", "sitting", "lying")
    },
}


def claims(file: File) -> bool:
    if not file.opening.startswith(b"SQLite format 3\0"):
        return False
    return file.path.suffix.lower() == ".agd" or b"dataTimestamp" in file.head(2**17)


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    with file.on_disk() as location:
        size, remedy = location.stat().st_size, "Export it with longer epochs."
        limits.require_within(
            file.where, "bytes of SQLite", size, limits.MAX_DATABASE_BYTES, remedy
        )
        try:
            address = f"{location.resolve().as_uri()}?mode=ro&immutable=1"
            with closing(sqlite3.connect(address, uri=True)) as connection:
                contents = _contents(name, file, _Database(connection), progress)
        except (sqlite3.Error, UnicodeError) as error:
            raise ReadError(
                f"{file.where} is an ActiGraph AGD file that is damaged ({error}). "
                "Make it again in ActiLife."
            ) from error
    return align(name, file, contents, options, progress)


class _Database:
    """Reads only stored tables, since a view or a computed column could run without end."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.MAX_LINE_BYTES)
        connection.execute("PRAGMA trusted_schema = OFF")
        # Without this, SQLite does not open a file that is shorter than its header says.
        connection.execute("PRAGMA writable_schema = ON")
        connection.text_factory = lambda text: text.decode(errors="replace")
        tables = "SELECT lower(name) FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        self._tables = {name for (name,) in connection.execute(tables)}
        self._connection = connection
        self.is_cut = False

    def columns(self, table: str) -> list[str]:
        listing = "SELECT name FROM pragma_table_info(?)"
        found = self._connection.execute(listing, (table,)) if table in self._tables else ()
        return [name for (name,) in found]

    def rows(self, table: str, *columns: str) -> "sqlite3.Cursor | tuple[()]":
        """The rows of these columns; none if the table lacks one."""
        if not {name.lower() for name in columns} <= {name.lower() for name in self.columns(table)}:
            return ()
        names = ", ".join('"{}"'.format(name.replace('"', '""')) for name in columns)
        return self._connection.execute(f"SELECT {names} FROM {table}")

    def timed(self, table: str, clock: str, *columns: str) -> tuple[Floats, Floats]:
        """The rising times of a table's rows, and (n_rows, n_columns) their numbers."""
        seconds, numbers = [], []
        try:
            for ticks, *cells in self.rows(table, clock, *columns):
                if isinstance(ticks, int):
                    seconds.append(seconds_since_1970(ticks))
                    numbers += [cell if isinstance(cell, int | float) else np.nan for cell in cells]
        except sqlite3.DatabaseError:
            self.is_cut = True
        time_s = np.array(seconds, dtype=np.float64)
        order = in_time_order(time_s)
        return time_s[order], np.array(numbers, dtype=np.float64).reshape(-1, len(columns))[order]


def _contents(name: str, file: File, database: _Database, progress: Progress) -> Contents:
    columns = [each for each in database.columns("data") if each.lower() != "datatimestamp"]
    if not columns:
        raise ReadError(f"{file.where} is an ActiGraph AGD file with no table of epochs.")
    settings: dict[str, str] = {}
    with suppress(sqlite3.DatabaseError):
        pairs = database.rows("settings", "settingName", "settingValue")
        settings = {str(key).lower(): str(value) for key, value in pairs}
    progress(f"Reading {name}", 0.0)
    time_s, values = database.timed("data", "dataTimestamp", *columns)
    if not len(time_s):
        raise ReadError(f"{file.where} is an ActiGraph AGD file that holds no whole epochs.")
    epoch = settings.get("epochlength", "")
    is_stated = epoch.isascii() and epoch.isdecimal() and 0 < float(epoch) <= 86400
    rate_hz = 1 / int(epoch) if is_stated else find_rate_hz(file.where, time_s)
    signals = [_signal(column, each) for column, each in zip(columns, values.T, strict=True)]

    notes: list[Note] = []
    worn_s, worn = database.timed("capsense", "timeStamp", "state")
    unworn = unworn_spans(worn_s, worn[:, 0] > 0, time_s[values[:, 0] > 0], notes)
    in_bed_s, out_of_bed = database.timed("sleep", "inBedTimestamp", "outBedTimestamp")
    nights = zip(in_bed_s, seconds_since_1970(out_of_bed[:, 0] + 5e6), strict=True)
    return Contents(
        [Sensor(time_s, rate_hz, signals)],
        device=f"ActiGraph {settings.get('devicename', '')}".strip(),
        tracks={"sleep": [Span(start, end, "in bed") for start, end in nights if end > start]},
        unworn=unworn,
        notes=[*notes, *([cut_short(file.where)] if database.is_cut else [])],
        simulated=is_simulated(settings.get("notes", "")),
    )


def _signal(column: str, values: Floats) -> Signal:
    if column.lower() not in _COLUMNS:
        return Signal(column, values, default=is_signal(column))
    name, unit, kind = _COLUMNS[column.lower()]
    if kind == "heart":
        return Signal(
            name, np.where(values > 0, values, np.nan), unit, kind, bool((values > 0).any())
        )
    return Signal(name, values, unit, kind)
