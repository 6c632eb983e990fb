"""Reads an opened table into recordings: its clock, the roles of its columns, and its people."""

from dataclasses import replace

import polars as pl

from wearmap.channels import guess_kind
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.assembly import matrix
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions, matching
from wearmap.readers.tables import names, people, roles, stacking, tracks
from wearmap.readers.tables.across import find_across
from wearmap.readers.tables.clock import Clock
from wearmap.readers.tables.clock_search import find_clock
from wearmap.readers.tables.export import UNKNOWN, Export, Signal
from wearmap.readers.tables.grid import Grid
from wearmap.readers.tables.rows import Rows
from wearmap.readers.tables.timing import clock_offset, read_timed
from wearmap.readers.wording import listed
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
    rows, ids = _read_rows(grid, clock, options, progress, export)
    by_person = {} if ids is None else people.rows_by_person(ids)
    if not by_person:
        return [rows.as_recording(name, file)]
    assert ids is not None
    text = f"{ids.name!r} names {len(by_person):,} people, and each is a recording."
    rows = replace(rows, notes=(*rows.notes, Note(text)))
    recordings, left_out = [], []
    for person, own in by_person.items():
        try:
            part = rows.subset(own, renumber=clock is None)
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
    across = find_across(grid, clock, asked) if is_guessed else None
    if across:
        export = Export(signals=dict.fromkeys(across.all_columns, Signal("other")))
    # The channels of the long layout have no names until its rows have been read.
    are_columns = all(matching(each, list(grid.names)) for each in asked.channels or ())
    options = asked if are_columns and not across else replace(asked, channels=None)
    if is_guessed and options.channels and stacking.find_key(grid, clock, options):
        options = replace(options, channels=None)
    if not (kinds := roles.wanted_kinds(grid, clock, options, export)):
        raise ReadError(f"{grid.where} holds no numbers. wearmap needs a table of sensor readings.")
    timed = read_timed(grid, clock, kinds, options, progress, export.rate_hz)
    person = people.person_column(grid, clock, options)
    cells = roles.with_late_numbers(grid, timed.cells, options, person)
    key = stacking.key_in(grid, cells, timed.times, options) if export is UNKNOWN else None
    columns = roles.assign_roles(grid, clock, cells, options, complete=True, export=export, key=key)
    sources = roles.channels_of(grid, columns, options)
    notes = [*grid.notes, *timed.notes, *roles.role_notes(columns)]
    unused = [each.name for each in columns if each.role == "ignored" and each.name != person]
    groups, group_notes = people.sessions(cells, unused)
    annotations = tracks.tracks_of(grid.where, cells, columns, export)
    unworn = tracks.unworn_rows(cells, export)
    ids = cells[person] if person and is_guessed else None
    if key:
        cells, sources = stacking.unstack(grid.where, cells, key, sources, asked)
        text = f"Each row is of the sensor in {key!r}, so each sensor has its own channels."
        notes.append(Note(text, alters_data=True))
        if unused := [each for each in cells.columns if each not in sources]:
            notes.append(Note(f"Not used, unless --channels names them: {listed(unused, 40)}."))
    elif across:
        sources = across.all_columns
    elif options is not asked:
        sources = asked.pick_channels(grid.names)  # Says which name is unknown.
    offset_s, start_notes = clock_offset(grid, clock, timed, export.start_s, options.date_order)
    rows = Rows(
        times=timed.times,
        values=matrix(cells, sources),
        signals=[_signal(grid, each, export) for each in sources],
        tracks=annotations,
        groups=groups,
        unworn=unworn,
        rate_hz=timed.rate_hz,
        offset_s=offset_s,
        device=export.device,
        notes=(*notes, *start_notes, *group_notes),
    )
    if across:
        return across.unfolded(rows), ids if ids is None else ids.gather(across.origins(len(ids)))
    return rows, ids


def _signal(grid: Grid, column: str, export: Export) -> Signal:
    """The channel that a column becomes: as its maker has it, or as its name and unit suggest."""
    known = export.signals.get(column) or Signal(guess_kind(column))
    unit = names.stated_unit(column)
    if grid.header.units and column in grid.names:
        unit = unit or names.stated_unit(
            f"x ({grid.header.units[grid.names.index(column)].strip('()[]-')})"
        )
    return Signal(known.kind, unit or known.unit, known.name or column)
