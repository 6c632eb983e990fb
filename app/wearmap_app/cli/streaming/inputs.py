"""Where the samples come from. Each source yields None at least every `POLL_S` while it waits."""

import queue
import sys
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from wearmap.errors import ReadError, SettingError
from wearmap.online import feeds
from wearmap.online.feeds import Chunk
from wearmap.online.following import BYTES_PER_READ, POLL_S, file_pieces
from wearmap.readers import list_recordings
from wearmap.readers.lines import LineReader
from wearmap.settings import FeatureSettings
from wearmap_app.cli import terminal
from wearmap_app.cli.reading import ReadingFlags, read_paths

STANDARD_INPUT = Path("-")

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".log", "")


@dataclass(frozen=True)
class Expected:
    """What a model, a state or an earlier file of a log tells of the input.

    Attributes:
        rate_hz: Serves where the input has no times.
        header: Serves where the input has none.
    """

    channels: tuple[str, ...] | None = None
    rate_hz: float | None = None
    header: tuple[str, ...] = ()


@dataclass(frozen=True)
class Input:
    """Where the samples are, and how to read them.

    Attributes:
        features: The user's choices, which decide at what scale a device's file is taken.
        resumable: Whether a later run may go on where this one ends.
    """

    path: Path
    reading: ReadingFlags
    expected: Expected
    features: FeatureSettings
    follow: bool
    resumable: bool

    def chunks(self) -> Generator[Chunk | None, None, None]:
        path, expected = self.path, self.expected
        if path == STANDARD_INPUT:
            if self.follow:
                raise SettingError("follow watches a file. Give its path, or leave --follow out.")
            yield from self._lines(_standard_input(), "standard input", expected)
        elif self.follow:
            yield from self._followed()
        elif path.is_fifo() or _reads_by_line(path, self.reading, expected):
            yield from self._lines(file_pieces(path), str(path), expected)
        else:
            recordings = read_paths([path], self.reading, needed=expected.channels or ())
            template = feeds.template_recording(recordings, self.features)
            yield from feeds.recording_chunks(recordings, template)

    def _followed(self) -> Iterator[Chunk | None]:
        """The log's file, and then each file that takes its place."""
        expected, is_new_file = self.expected, False
        while True:
            pieces = file_pieces(self.path, follow=True)
            for chunk in self._lines(pieces, str(self.path), expected):
                yield chunk and replace(chunk, begins_file=is_new_file)
                if chunk:
                    expected = replace(expected, rate_hz=chunk.like.rate_hz, header=chunk.header)
                    is_new_file = False
            terminal.note(f"{self.path} was replaced or cut short, so it is read from its start.")
            is_new_file = True

    def _lines(
        self, pieces: Iterable[bytes], where: str, expected: Expected
    ) -> Iterator[Chunk | None]:
        reader = LineReader(where, self.reading.options(), **asdict(expected))
        hold_back = self.resumable and not self.follow
        try:
            yield from feeds.line_chunks(
                pieces, reader, where, terminal.note, whole_lines_only=hold_back
            )
        finally:
            if reader.n_skipped:
                terminal.note(f"Malformed lines skipped in {where}: {reader.n_skipped:,}.")


def _reads_by_line(path: Path, reading: ReadingFlags, expected: Expected) -> bool:
    """Whether the file is a table that gives, line by line, what it would give through a pipe.

    The others are read whole: a workbook, a device's file, a table with the newest row first, or
    one whose sensors, encoding or dates only its later lines settle.
    """
    if not path.is_file() or path.suffix.lower() not in _TEXT_SUFFIXES:
        return False
    if list_recordings(path, reading.options()).format != "table":
        return False
    with suppress(ReadError):
        reader = LineReader(str(path), reading.options(), **asdict(expected))
        for piece in chain(file_pieces(path), [None]):
            read = reader.finish() if piece is None else reader.feed(piece)
            if reader.layout and len(read):
                legible = "\ufffd" not in "".join(reader.layout.channels)
                return (
                    legible
                    and not reader.layout.is_long
                    and np.sum(np.sign(np.diff(read.time_s))) >= 0
                )
    return False


def _standard_input() -> Iterator[bytes]:
    """Read on a thread, since no call waits for a pipe with a time limit on every platform."""
    pieces: queue.Queue[bytes | None] = queue.Queue(maxsize=4)
    # The buffered reader's lock, if held by a waiting thread, would abort the program's exit.
    source = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)

    def read() -> None:
        with suppress(OSError):
            while piece := source.read(BYTES_PER_READ):
                pieces.put(piece)
        pieces.put(None)

    threading.Thread(target=read, name="wearmap-input", daemon=True).start()
    while True:
        try:
            piece = pieces.get(timeout=POLL_S)
        except queue.Empty:
            piece = b""
        if piece is None:
            return
        yield piece
