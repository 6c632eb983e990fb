"""Writing so that a crash, Ctrl-C or a full disk never damages what was there before."""

import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp

from wearmap.errors import WearmapError

_SCRATCH = ".wearmap-"
_ABANDONED_AFTER_S = 86_400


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

    Files of the same name are replaced, all or none, and keep their permissions. A symbolic link
    is written through. All other files in `folder` are left alone.
    """
    if folder.exists() and not folder.is_dir():
        raise WearmapError(f"{folder} is a file. Give the name of a folder to write into.")
    created = [each for each in (folder, *folder.parents) if not each.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        sweep(folder)
        with _scratch_in(folder) as scratch:
            yield scratch
            _move_files(scratch, folder)
        created.clear()
    except OSError as error:
        raise WearmapError(f"Cannot write to {folder}: {error.strerror or error}.") from error
    finally:
        for each in created:
            with suppress(OSError):
                each.rmdir()


def sweep(folder: Path) -> None:
    """Remove the scratch folders that killed runs have left. A live run holds a lock on its own."""
    for scratch in folder.glob(f"{_SCRATCH}????????"):
        with suppress(OSError), ExitStack() as locks:
            if _lock(scratch, locks) or time.time() - scratch.stat().st_mtime > _ABANDONED_AFTER_S:
                shutil.rmtree(scratch)


@contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    with ExitStack() as cleanup:
        while True:
            scratch = folder / f"{_SCRATCH}{secrets.token_hex(4)}"
            cleanup.callback(shutil.rmtree, scratch, ignore_errors=True)
            # On Windows, files would take a private folder's permissions with them.
            scratch.mkdir(mode=0o777 if sys.platform == "win32" else 0o700)
            # Another run may sweep it away before it is locked.
            with suppress(BlockingIOError, FileNotFoundError):
                _lock(scratch, cleanup)
                if scratch.exists():
                    break
        yield scratch


def _lock(folder: Path, until: ExitStack) -> bool:
    """False where the system has no such locks. Raises `BlockingIOError` if another holds it."""
    if sys.platform == "win32":
        return False
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    until.callback(os.close, handle)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise
    except OSError:
        return False
    return True


def _move_files(scratch: Path, folder: Path) -> None:
    files = sorted(file for file in scratch.rglob("*") if file.is_file())
    with ExitStack() as cleanup:
        moves = dict(_prepare(file, folder / file.relative_to(scratch), cleanup) for file in files)
        # Once the last file is in place nothing can fail, so that one needs no way back.
        backups = {target: _backup(target, file.parent) for file, target in [*moves.items()][:-1]}
        try:
            for file, target in moves.items():
                file.replace(target)
        except BaseException as error:
            replaced = [each for file, each in moves.items() if not file.exists()]
            if len(replaced) == len(moves):
                raise
            mixed = [each.name for each in replaced if not _restore(each, backups[each])]
            if not isinstance(error, OSError):
                raise
            outcome = "Nothing was changed."
            if mixed:
                outcome = f"Old and new results are mixed: only {', '.join(mixed)} are new."
            raise WearmapError(
                f"Cannot replace {target}: {error.strerror}. {outcome} "
                "If it is open in another program, close it and run this again."
            ) from error
    for parent in {target.parent for target in moves.values()}:
        with suppress(OSError):  # Windows, and some network drives, cannot sync a folder.
            _sync(parent, os.O_RDONLY)


def _prepare(file: Path, target: Path, cleanup: ExitStack) -> tuple[Path, Path]:
    """Do all that comes before the rename, and return what is to be renamed to what."""
    if target.is_dir():
        raise WearmapError(f"Cannot write {target}: a folder of that name is in the way.")
    linked = Path(os.path.realpath(target))
    if target.is_symlink() and (linked.is_file() or not linked.exists()):
        beside = cleanup.enter_context(_scratch_in(linked.parent))  # It may be on another disk.
        file, target = Path(shutil.move(file, beside)), linked
    target.parent.mkdir(parents=True, exist_ok=True)
    _sync(file, os.O_RDWR)
    with suppress(OSError):
        shutil.copymode(target, file)
    return file, target


def _backup(target: Path, scratch: Path) -> Path | None:
    if not target.exists():
        return None
    backup = Path(mkdtemp(dir=scratch), target.name)
    try:
        backup.hardlink_to(target)
    except OSError:
        shutil.copy2(target, backup)
    return backup


def _restore(target: Path, backup: Path | None) -> bool:
    try:
        if backup is None:
            target.unlink()
        else:
            backup.replace(target)
    except OSError:
        return False
    return True


def _sync(path: Path, flags: int) -> None:
    handle = os.open(path, flags)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
