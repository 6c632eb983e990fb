"""The flags that say how to read, shared by every command that takes a recording."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearmap.progress import Progress, silent
from wearmap.readers import DEVICE_FORMATS, FORMATS, ReadOptions, read_all
from wearmap_app.cli import terminal
from wearmap_app.cli.groups import flag

if TYPE_CHECKING:
    from wearmap.recording import Recording

_ALL_FORMATS = ", ".join((*FORMATS, "sensors", *DEVICE_FORMATS))
_FEW_RECORDINGS = 3
_FLAG_OF_OPTION = {"recordings": "recording", "rate_hz": "rate", "label_span_s": "label_span"}


@dataclass(frozen=True)
class ReadingFlags:
    """`ReadOptions`, as they are typed."""

    format: Annotated[
        str, flag("NAME", f"One of {_ALL_FORMATS}. By default found from the content.")
    ] = "auto"
    recording: Annotated[
        list[str] | None,
        flag("NAME", "Load only this recording (a name, number or pattern). May be repeated."),
    ] = None
    annotations: Annotated[
        str | None, flag("FILE", "A diary to annotate from: a table of start, end and label.")
    ] = None
    rate: Annotated[float | None, flag("HZ", "The sampling rate of a table.")] = None
    time_column: Annotated[
        str | None, flag("COLUMN", "A table's time column: a name, a position from 1, or none.")
    ] = None
    label_column: Annotated[
        str | None, flag("COLUMN", "A table's annotations: a name, a position from 1, or none.")
    ] = None
    channels: Annotated[
        str | None, flag("A,B,...", "The channels to use, by name or by a pattern such as hand_*.")
    ] = None
    time_unit: Annotated[
        str | None, flag("UNIT", "The unit of a numeric time column: ns, us, ms, s, min, h or d.")
    ] = None
    date_order: Annotated[
        str | None, flag("dmy|mdy|ymd", "Whether 01/02/24 begins with the day, month or year.")
    ] = None
    encoding: Annotated[str | None, flag("NAME", "The text encoding, such as cp1250.")] = None
    decimal: Annotated[str | None, flag(".|,", "The decimal mark.")] = None
    sheet: Annotated[str | None, flag("NAME", "The sheet of a workbook.")] = None
    label_span: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", help="BBDC 2024: how long before its instant a label holds."
        ),
    ] = ReadOptions.label_span_s

    def options(self) -> ReadOptions:
        given = asdict(self)
        for option, name in _FLAG_OF_OPTION.items():
            given[option] = given.pop(name)
        given["recordings"] = tuple(self.recording or ())
        if self.channels is not None:
            names = (name.strip() for name in re.split(r"(?<!\\),", self.channels))
            given["channels"] = tuple(name.replace("\\,", ",") for name in names if name)
        return ReadOptions(**given)


def flags_for(options: ReadOptions) -> list[str]:
    """The words of a command line that reads with these options."""
    defaults = asdict(ReadOptions())
    words: list[str] = []
    for option, value in asdict(options).items():
        if value == defaults[option]:
            continue
        name = "--" + _FLAG_OF_OPTION.get(option, option).replace("_", "-")
        if option == "channels":
            value = ",".join(each.replace(",", "\\,") for each in value)
        for each in value if option == "recordings" else [value]:
            words += [name, str(each).removesuffix(".0") if isinstance(each, float) else str(each)]
    return words


def read_paths(
    paths: Sequence[Path],
    flags: ReadingFlags,
    progress: Progress = silent,
    needed: Sequence[str] = (),
) -> "list[Recording]":
    """Read all the paths, and show the notes on what was dropped, filled or guessed.

    `needed` are a model's channels, which are read even if they are not signals.
    """
    from wearmap.readers.unused_columns import with_columns

    recordings = with_columns(read_all(paths, flags.options(), progress), needed)
    tell_alterations(recordings)
    return recordings


def tell_alterations(recordings: "list[Recording]") -> None:
    """Show the notes that alter data. Of many recordings, like ones show once."""
    alike: dict[str, list[str]] = {}
    for recording in recordings:
        for note in (note for note in recording.notes if note.alters_data):
            text = f"{recording.name}: {note.text}"
            opening = (word.rstrip("s") for word in re.findall(r"[^\W\d]{3,}", note.text)[:3])
            kind = " ".join(opening) if len(recordings) > _FEW_RECORDINGS else text
            alike.setdefault(kind, []).append(text)
    for first, *others in alike.values():
        more = f" ({len(others):,} more like this: see wearmap inspect.)" if others else ""
        terminal.note(first + more)
