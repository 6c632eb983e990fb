"""Writing so that a crash, Ctrl-C or a full disk never damages what was there before."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wearmap.errors import WearmapError


@contextmanager
def atomic_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    if path.is_dir():
        raise WearmapError(f"{path} is a folder. Give the name of a file to write.")
    with atomic_folder(path.parent) as scratch:
        yield scratch / path.name


@contextmanager
def atomic_folder(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder, whose files move into `folder` if the block succeeds.

    Files of the same name are replaced, and all others in `folder` are left alone.
    """
    if folder.exists() and not folder.is_dir():
        raise WearmapError(f"{folder} is a file. Give the name of a folder to write into.")
    created = [each for each in (folder, *folder.parents) if not each.exists()]
    scratch = folder / f".wearmap-{secrets.token_hex(4)}"
    try:
        scratch.mkdir(parents=True)
        yield scratch
        _move_files(scratch, folder)
        created.clear()
    except OSError as error:
        raise WearmapError(f"Cannot write to {folder}: {error.strerror or error}.") from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        for each in created:
            with suppress(OSError):
                each.rmdir()


def _move_files(scratch: Path, folder: Path) -> None:
    moves = {
        file: folder / file.relative_to(scratch) for file in scratch.rglob("*") if file.is_file()
    }
    # All that can fail comes first, so that old and new files do not end up mixed.
    for file, target in moves.items():
        if target.is_dir():
            raise WearmapError(f"Cannot write {target}: a folder of that name is in the way.")
        target.parent.mkdir(parents=True, exist_ok=True)
        with file.open("rb+") as written:
            os.fsync(written.fileno())
    for file, target in moves.items():
        file.replace(target)
