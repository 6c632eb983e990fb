"""`wearmap inspect`."""

import json
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wearmap.notes import counted, duration
from wearmap.readers import list_recordings, read_with
from wearmap_app.cli import terminal
from wearmap_app.cli.reading import ReadingFlags

if TYPE_CHECKING:
    from wearmap.recording import Note, Recording

_SHOWN_ANNOTATIONS = 30


def inspect(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A file, folder or zip.", show_default=False)
    ],
    reading: ReadingFlags,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead.")] = False,
    only_names: Annotated[
        bool, typer.Option("--list", help="Only name the recordings, without loading them.")
    ] = False,
) -> None:
    """Show what is read from a path, and every decision made on the way."""
    options = reading.options()
    if only_names:
        listing = list_recordings(path, options)
        names = options.pick_recordings(listing.names)
        as_data = {"format": listing.format, "recordings": [{"name": name} for name in names]}
        terminal.say(json.dumps(as_data, indent=2) if as_json else "\n".join(names))
        return

    with terminal.progress() as progress:
        recordings = read_with(path, options, progress)
    if as_json:
        described = {"format": recordings[0].format, "recordings": [*map(_as_data, recordings)]}
        terminal.say(json.dumps(described, indent=2))
    else:
        _show(path, recordings)


def _as_data(recording: "Recording") -> dict[str, Any]:
    track = recording.track()
    return {
        "name": recording.name,
        "n_samples": recording.n_samples,
        "rate_hz": recording.rate_hz,
        "duration_s": round(recording.duration_s, 6),
        "channels": recording.channels,
        "format": recording.format,
        "device": recording.device,
        "units": {
            name: recording.units[name] for name in recording.channels if name in recording.units
        },
        "kinds": {name: recording.kind(name) for name in recording.channels},
        "unworn_s": _unworn_s(recording),
        "annotations": track.counts() if track else {},
        "tracks": {name: each.counts() for name, each in recording.annotations.items()},
        "n_breaks": len(recording.breaks),
        "clips": recording.clips,
        "start": recording.start and recording.start.isoformat(),
        "simulated": recording.simulated,
        "notes": [asdict(note) for note in recording.notes],
    }


def _show(path: Path, recordings: "list[Recording]") -> None:
    """What all the recordings share is said once."""
    first = recordings[0]
    shared = [note for note in first.notes if all(note in each.notes for each in recordings)]
    alike = all(_channels(each) == _channels(first) for each in recordings)
    formats = " and ".join(dict.fromkeys(each.format for each in recordings))
    terminal.say(f"{path}: format {formats}, {counted(len(recordings), 'recording')}")
    for recording in recordings:
        terminal.say(f"\n{recording.name}: {_extent(recording)}")
        if recording.device:
            terminal.say(f"  Device: {recording.device}")
        if not alike:
            terminal.say(_channels(recording))
        if (unworn_s := _unworn_s(recording)) is not None:
            terminal.say(f"  Not worn, by the device's own report: {duration(unworn_s)}")
        _show_annotations(recording)
        _show_notes([note for note in recording.notes if note not in shared])
    if len(recordings) > 1:
        terminal.say("\nAll of them:")
    if alike:
        terminal.say(_channels(first))
    _show_notes(shared)
    if any(note.alters_data for each in recordings for note in each.notes):
        terminal.say("\n! marks a decision that drops or fills data, or rests on a guess.")


def _channels(recording: "Recording") -> str:
    """Such as "acc_x, acc_y (acceleration, g); light (light)", with like neighbours together."""

    def about(name: str) -> str:
        facts = (recording.kind(name), recording.units.get(name, ""))
        return ", ".join(fact for fact in facts if fact not in ("", "other"))

    groups = [
        ", ".join(names) + (f" ({facts})" if facts else "")
        for facts, names in groupby(recording.channels, about)
    ]
    return f"  Channels: {'; '.join(groups)}"


def _unworn_s(recording: "Recording") -> float | None:
    return None if recording.unworn is None else int(recording.unworn.sum()) / recording.rate_hz


def _extent(recording: "Recording") -> str:
    rate_hz, start = recording.rate_hz, recording.start
    rate = f"at {rate_hz:.5g} Hz" if rate_hz >= 1 else f"{duration(1 / rate_hz)} apart"
    parts = [f"{counted(recording.n_samples, 'sample')} {rate}", duration(recording.duration_s)]
    if start:
        parts.append(f"from {start:%H:%M:%S}" + (f" on {start:%Y-%m-%d}" * (start.year != 1970)))
    if recording.clips:
        parts.append(counted(len(recording.stretches), "clip"))
    elif len(recording.breaks):
        parts.append(counted(len(recording.breaks), "break"))
    return ", ".join(parts + ["simulated"] * recording.simulated)


def _show_annotations(recording: "Recording") -> None:
    for title, track in recording.annotations.items():
        counts = sorted(track.counts().items(), key=lambda item: -item[1])
        shown = [f"{name} ({count:,})" for name, count in counts[:_SHOWN_ANNOTATIONS]]
        if n_more := len(counts) - len(shown):
            shown.append(f"{n_more:,} more")
        terminal.say(f"  Annotations in {title}: {', '.join(shown)}")
    if not recording.annotations:
        terminal.say("  No annotations")


def _show_notes(notes: "list[Note]") -> None:
    for note in notes:
        terminal.say(f"  {'!' if note.alters_data else '-'} {note.text}")
