"""The bytes of a file, also while another program writes and rotates it."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from wearmap.errors import ReadError

BYTES_PER_READ = 2**18
POLL_S = 0.1

_BYTES_COMPARED = 256


def file_pieces(path: Path, *, follow: bool = False) -> Iterator[bytes]:
    """The bytes of a file, in pieces.

    With `follow`, also those to come, and b"" while there are none, until the file is replaced or
    cut short, as a rotated log is.
    """
    try:
        if follow and not path.is_fifo():
            yield from _followed(path)
            return
        with path.open("rb", buffering=0) as file:
            while piece := file.read(BYTES_PER_READ):
                yield piece
    except OSError as error:
        raise ReadError(f"Cannot read {path}: {error.strerror}.") from error


def _followed(path: Path) -> Iterator[bytes]:
    """The file is open only during each read, since on Windows an open file cannot be rotated."""
    log = _Log(path)
    while True:
        try:
            piece = log.read(path)
        except FileNotFoundError:  # Between a rotation's two steps.
            piece = b""
        if piece is None:
            yield from log.rest_under_new_name()
            return
        if not piece:
            time.sleep(POLL_S)
        yield piece


class _Log:
    """A position in one file, whatever that file is called by now."""

    def __init__(self, path: Path) -> None:
        self._folder, self._identity = path.resolve().parent, path.stat()
        self._position, self._last = 0, b""

    def read(self, path: Path) -> bytes | None:
        """The next bytes, or None if `path` is another file now, or has been written anew."""
        with path.open("rb") as file:
            file.seek(self._position - len(self._last))
            is_same = os.path.samestat(os.fstat(file.fileno()), self._identity)
            if not is_same or file.read(len(self._last)) != self._last:
                return None
            piece = file.read(BYTES_PER_READ)
        self._position += len(piece)
        self._last = (self._last + piece)[-_BYTES_COMPARED:]
        return piece

    def rest_under_new_name(self) -> Iterator[bytes]:
        """What was written just before a rotation, if the file still lies in its folder."""
        for path in self._folder.iterdir():
            with suppress(OSError):
                if os.path.samestat(path.lstat(), self._identity):
                    while piece := self.read(path):
                        yield piece
