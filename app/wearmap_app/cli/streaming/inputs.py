"""Where the samples come from. Each source yields None at least every `POLL_S` while it waits."""

import queue
import sys
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from wearmap.errors import ReadError, SettingError
from wearmap.online import feeds
from wearmap.online.feeds import Chunk
from wearmap.readers import list_recordings
from wearmap.readers.lines import LineReader
from wearmap_app.cli import terminal
from wearmap_app.cli.reading import ReadingFlags, read_paths

STANDARD_INPUT = Path("-")

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".log", "")


@dataclass(frozen=True)
class Expected:
    """What a model or a state tells of the input. The rate serves where the input has no times."""

    channels: tuple[str, ...] | None = None
    rate_hz: float | None = None


def chunks_from(
    path: Path, reading: ReadingFlags, expected: Expected, *, follow: bool
) -> Generator[Chunk | None, None, None]:
    if path == STANDARD_INPUT:
        if follow:
            raise SettingError("follow watches a file. Give its path, or leave --follow out.")
        yield from _lines(_standard_input(), "standard input", reading, expected)
    elif follow:
        while True:
            yield from _lines(feeds.file_pieces(path, follow=True), str(path), reading, expected)
            terminal.note(f"{path} was replaced or cut short, so it is read from its start.")
    elif path.is_fifo() or _reads_by_line(path, reading, expected):
        yield from _lines(feeds.file_pieces(path), str(path), reading, expected)
    else:
        recordings = read_paths([path], reading)
        yield from feeds.recording_chunks(recordings, feeds.likeness(recordings))


def _lines(
    pieces: Iterable[bytes], where: str, reading: ReadingFlags, expected: Expected
) -> Iterator[Chunk | None]:
    reader = LineReader(where, reading.options(), **asdict(expected))
    try:
        yield from feeds.line_chunks(pieces, reader, where, terminal.note)
    finally:
        if reader.n_skipped:
            terminal.note(f"Malformed lines skipped in {where}: {reader.n_skipped:,}.")


def _reads_by_line(path: Path, reading: ReadingFlags, expected: Expected) -> bool:
    """Whether the file is a table that gives, line by line, what it would give through a pipe.

    The others are read whole: a workbook, a table with the newest row first, or one whose
    encoding or dates only its later lines settle.
    """
    if not path.is_file() or path.suffix.lower() not in _TEXT_SUFFIXES:
        return False
    if list_recordings(path, reading.options()).format != "table":
        return False
    with suppress(ReadError):
        reader = LineReader(str(path), reading.options(), **asdict(expected))
        for piece in chain(feeds.file_pieces(path), [None]):
            read = reader.finish() if piece is None else reader.feed(piece)
            if reader.layout and len(read):
                legible = "\ufffd" not in "".join(reader.layout.channels)
                return legible and np.sum(np.sign(np.diff(read.time_s))) >= 0
    return False


def _standard_input() -> Iterator[bytes]:
    """Read on a thread, since no call waits for a pipe with a time limit on every platform."""
    pieces: queue.Queue[bytes | None] = queue.Queue(maxsize=4)
    # The buffered reader's lock, if held by a waiting thread, would abort the program's exit.
    source = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)

    def read() -> None:
        with suppress(OSError):
            while piece := source.read(feeds.BYTES_PER_READ):
                pieces.put(piece)
        pieces.put(None)

    threading.Thread(target=read, name="wearmap-input", daemon=True).start()
    while True:
        try:
            piece = pieces.get(timeout=feeds.POLL_S)
        except queue.Empty:
            piece = b""
        if piece is None:
            return
        yield piece
