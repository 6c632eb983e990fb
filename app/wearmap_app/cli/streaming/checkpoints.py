"""When to save the state: soon enough to lose little, seldom enough to spare the disk."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from wearmap.errors import ReadError, WearmapError
from wearmap.online import ContextStream
from wearmap_app.cli import terminal

_EVERY_S, _WHEN_QUIET_FOR_S = 30.0, 1.5
_MOST_OF_THE_TIME = 0.05


@contextmanager
def checkpointed(stream: ContextStream, path: Path | None) -> Iterator[Callable[[], None]]:
    """Yield what saves the state when it is due, and save it once more at the end.

    After any error but bad input the state may be half changed, so the last checkpoint stands.
    """
    if path is None:
        yield lambda: None
        return
    checkpoints = _Checkpoints(stream, path)
    try:
        yield checkpoints.save_if_due
    except ReadError:
        checkpoints.save()
        raise
    checkpoints.save()


class _Checkpoints:
    """Saves at the start, after an update, when the input goes quiet, and every half minute."""

    def __init__(self, stream: ContextStream, path: Path) -> None:
        self._stream, self._path = stream, path
        self.save()  # Now, so that a path that cannot be written is refused before any work.
        self._n_seen, self._seen_s = stream.n_samples, self._saved_s

    def save(self) -> None:
        started = time.monotonic()
        self._n_saved, self._generation = self._stream.n_samples, self._stream.generation
        try:
            self._stream.save(self._path)
        finally:
            self._saved_s = time.monotonic()
            self._rested_s = started + (self._saved_s - started) / _MOST_OF_THE_TIME

    def save_if_due(self) -> None:
        """A failure is told, and the stream goes on: the disk may have room again later."""
        now_s, stream = time.monotonic(), self._stream
        if stream.n_samples != self._n_seen:
            self._n_seen, self._seen_s = stream.n_samples, now_s
        due = (
            stream.generation != self._generation
            or now_s - self._seen_s >= _WHEN_QUIET_FOR_S
            or now_s - self._saved_s >= _EVERY_S
        )
        if due and stream.n_samples != self._n_saved and now_s >= self._rested_s:
            try:
                self.save()
            except WearmapError as error:
                terminal.note(f"The last checkpoint stands. {error}")
