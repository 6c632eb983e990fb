"""Keeping a second stream from writing to a state that one is using."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from wearmap.errors import WearmapError


@contextmanager
def locked(state: Path | None) -> Iterator[None]:
    """Hold the lock of a state file, or raise if another process does.

    Each checkpoint replaces the state, so the lock is on a file beside it. The system releases it
    when the process ends, however that happens.
    """
    if state is None:
        yield
        return
    target = Path(os.path.realpath(state))
    path = target.with_name(f".{target.name}.lock")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = _opened_and_locked(path)
    except OSError as error:
        raise WearmapError(f"Cannot write to {path.parent}: {error.strerror}.") from error
    if file is None:
        raise WearmapError(f"Another stream is using {state}. Stop it, or give another --state.")
    with file:
        try:
            yield
        finally:
            with suppress(OSError):  # Windows keeps a file that is open.
                path.unlink()


def _opened_and_locked(path: Path) -> BinaryIO | None:
    while True:
        file = path.open("ab")
        if not _lock(file):
            file.close()
            return None
        # The last holder may have removed the file between the two steps.
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                return file
        file.close()


def _lock(file: BinaryIO) -> bool:
    """False if another process holds the lock. A file system that has no locks counts as free."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError | PermissionError)
    return True
