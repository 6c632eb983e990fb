"""Reads an opened table into recordings: its clock, the roles of its columns, and its people."""

from dataclasses import replace

import numpy as np
import polars as pl

from wearmap.channels import guess_kind
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.assembly import matrix
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions, matching
from wearmap.readers.selection import select_channels
from wearmap.readers.tables import names, people, roles, signals, stacking, tracks
from wearmap.readers.tables.across import find_across
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.export import UNKNOWN, Export, Signal
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.rows import Rows
from wearmap.readers.tables.timing import clock_offset, read_timed
from wearmap.recording import Note, Recording


def read_table(
    name: str,
    file: File,
    grid: Grid,
    options: ReadOptions,
    progress: Progress,
    export: Export = UNKNOWN,
) -> list[Recording]:
    """Read all rows of a table.

    Args:
        name: The name of the recording. Each of several people adds their id to it.
        file: Where the table lies.
        grid: The table, with its header found.
        options: The user's choices.
        progress: Told how far the reading is.
        export: What the maker's reader knows of the table.

    Returns:
        One recording for each person in the table, and always one for a maker's export.
    """
    clock = export.clock or find_clock(grid, options)
    clock = clock and replace(clock, date_order=export.date_order or clock.date_order)
    if across := find_across(grid, clock, options) if export is UNKNOWN else None:
        known = Export(signals=dict.fromkeys(across.all_columns, Signal("other")))
        wide, ids = _read_rows(grid, clock, replace(options, channels=None), progress, known)
        rows, ids = across.unfolded(wide), ids if ids is None else ids[across.origins(len(ids))]
    else:
        rows, ids = _read_rows(grid, clock, options, progress, export)
    if ids is None or export is not UNKNOWN or not (by_person := people.rows_by_person(ids)):
        return [rows.as_recording(name, file)]
    text = f"{ids.name!r} names {len(by_person):,} people, and each is a recording."
    rows = replace(rows, notes=(*rows.notes, Note(text)))
    recordings, left_out = [], []
    for person, own in by_person.items():
        try:
            part = _timed_alone(rows.subset(own), clock)
            recordings.append(part.as_recording(people.recording_name(name, person), file))
        except ReadError as error:
            left_out.append(Note(f"Left out {person!r}. {error}", alters_data=True))
            if len(left_out) > len(by_person) / 2:
                raise
    return [replace(recordings[0], notes=(*recordings[0].notes, *left_out)), *recordings[1:]]


def read_export(
    name: str, file: File, grid: Grid, options: ReadOptions, progress: Progress, export: Export
) -> Recording:
    """Like `read_table`, for a maker's export: it holds one person, and fixes its own time."""
    options = replace(options, rate_hz=None, time_column=None, time_unit=None)
    return read_table(name, file, grid, options, progress, export)[0]


def _read_rows(
    grid: Grid, clock: Clock | None, asked: ReadOptions, progress: Progress, export: Export
) -> tuple[Rows, pl.Series | None]:
    """The rows of all people, and the column that says whose each is."""
    is_guessed = export is UNKNOWN
    options = _for_columns(grid, clock, asked) if is_guessed else asked
    if not (kinds := roles.wanted_kinds(grid, clock, options, export)):
        raise ReadError(f"{grid.where} holds no numbers. wearmap needs a table of sensor readings.")
    timed = read_timed(grid, clock, kinds, options, progress, export.rate_hz)
    person = people.person_column(grid, clock, options)
    cells = roles.with_late_numbers(grid, timed.cells, options, person)
    key = stacking.key_in(grid, cells, timed.times, options, person) if is_guessed else None
    columns = roles.assign_roles(grid, clock, cells, options, complete=True, export=export, key=key)
    sources = roles.channels_of(grid, columns, options)
    notes = [*grid.notes, *timed.notes, *roles.role_notes(columns)]
    if key:
        readings, found = _unstacked(grid.where, cells, key, sources, asked, notes)
    else:
        asked.pick_channels(grid.names)  # Refuses a name that was held back for the long layout.
        readings = pl.DataFrame([cells[each] for each in sources])
        found = [_signal(grid, each, export) for each in sources]
    unused = [each.name for each in columns if each.role == "ignored" and each.name != person]
    groups, group_notes = people.sessions(cells, unused)
    offset_s, start_notes = clock_offset(grid, clock, timed, export.start_s, options.date_order)
    rows = Rows(
        times=timed.times,
        values=matrix(readings, readings.columns),
        signals=found,
        tracks=tracks.tracks_of(grid.where, cells, columns, export),
        groups=groups,
        unworn=tracks.unworn_rows(cells, export),
        rate_hz=timed.rate_hz,
        offset_s=offset_s,
        # An export that states its local start may still write "Z" after each time.
        in_utc=clock is not None and clock.in_utc and export.start_s is None,
        device=export.device,
        notes=(*notes, *start_notes, *group_notes),
        as_written=asked.channels is not None,
    )
    return rows, cells[person] if person else None


def _timed_alone(rows: Rows, clock: Clock | None) -> Rows:
    """Where the table has no dates, one person's times must not follow on from another's."""
    if clock is None and rows.rate_hz:
        counted = np.arange(len(rows.times)) / rows.rate_hz
        return replace(rows, times=np.where(np.isnan(rows.times), np.nan, counted))
    if clock and clock.period_s:
        passed_s = np.fmin.reduce(rows.times) // clock.period_s * clock.period_s
        return replace(rows, times=rows.times - passed_s)
    return rows


def _for_columns(grid: Grid, clock: Clock | None, asked: ReadOptions) -> ReadOptions:
    """Hold back the channels that are asked for, if they may be sensors of the long layout."""
    are_columns = all(matching(each, list(grid.names)) for each in asked.channels or ())
    if asked.channels and (not are_columns or stacking.find_key(grid, clock, asked)):
        return replace(asked, channels=None)
    return asked


def _unstacked(
    where: str,
    cells: pl.DataFrame,
    key: str,
    sources: list[str],
    asked: ReadOptions,
    notes: list[Note],
) -> tuple[pl.DataFrame, list[Signal]]:
    """The channels of the long layout: those asked for, or else those that are signals."""
    readings, found = stacking.unstack(where, cells, key, sources)
    by_name = {signal.name: signal for signal in found}
    likely = [name for name in by_name if not signals.why_by_name(name)] or list(by_name)
    kept, selection_notes = select_channels(likely, [x for x in by_name if x not in likely], asked)
    if not kept:
        raise ReadError(f"{where} holds no readings.")
    text = f"Each row is of the sensor in {key!r}, so each sensor has its own channels."
    notes += [Note(text, alters_data=True), *selection_notes]
    return pl.DataFrame([readings[name] for name in kept]), [by_name[name] for name in kept]


def _signal(grid: Grid, column: str, export: Export) -> Signal:
    """The channel that a column becomes: as its maker has it, or as its name and unit suggest."""
    known = export.signals.get(column) or Signal(guess_kind(column))
    unit = names.stated_unit(column) or grid.header.unit_of(column) or known.unit
    return Signal(known.kind, unit, known.name or column)
