"""Standard output, whose reader may go away at any time, as `head` does."""

import errno
import os
import select
import stat
import sys
import time
from collections import deque
from contextlib import suppress

from wearmap_app.cli import terminal

_PIECE = 2**14
_HELD_BY_A_PIPE = 2**17
"""Characters that a pipe and its reader's buffer may hold, written but not yet acted on."""
_READ_WITHIN_S = 5.0
_LAST_WAIT_MS = 200


class Output:
    """Writes lines, and keeps those that would be lost if the pipe closed now.

    A write succeeds once the text is in the pipe, which does not show that it was read. A line
    counts as delivered when a pipe's worth has been written after it, or when a write still
    succeeds a few seconds later.

    Attributes:
        closed: Whether the reader has gone.
    """

    def __init__(self) -> None:
        self.closed = False
        self._kept: deque[tuple[float, str]] = deque()
        self._n_kept = 0

    @property
    def undelivered(self) -> str:
        """The lines that the reader may not have seen, if it has gone."""
        return "".join(text for _, text in self._kept) if self.closed else ""

    def write(self, text: str) -> None:
        """Print whole lines at once."""
        first = 0
        while first < len(text):
            stop = text.find("\n", first + _PIECE) + 1 or len(text)
            self._write(text[first:stop])
            first = stop

    def check_at_end(self) -> None:
        """Wait a moment to see whether the reader has gone. A short output fits into the pipe, so
        no write would fail."""
        with suppress(OSError, AttributeError):  # Windows has no poll.
            if not self.closed and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode):
                poll = select.poll()
                poll.register(sys.stdout, select.POLLERR)
                self.closed = bool(poll.poll(_LAST_WAIT_MS))

    def _write(self, piece: str) -> None:
        now_s = time.monotonic()
        self._kept.append((now_s, piece))
        self._n_kept += len(piece)
        if self.closed:
            return
        try:
            sys.stdout.write(piece)
            sys.stdout.flush()
        except OSError as error:
            # Windows reports a closed pipe as an invalid argument.
            if error.errno not in (errno.EPIPE, errno.EINVAL):
                raise
            terminal.abandon_output()
            self.closed = True
            return
        while True:
            written_s, oldest = self._kept[0]
            is_recent = now_s - written_s < _READ_WITHIN_S
            if is_recent and self._n_kept - len(oldest) < _HELD_BY_A_PIPE:
                return
            self._n_kept -= len(self._kept.popleft()[1])
