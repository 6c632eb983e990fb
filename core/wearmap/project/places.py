"""Where a project's data lies, in a form that survives a move."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Self

from wearmap.errors import ReadError


class MissingDataError(ReadError):
    """A project's data is not where it was, nor beside the project.

    Attributes:
        path: Where it was.
    """

    path: Path


@dataclass(frozen=True)
class Place:
    """A file or folder. Paths have forward slashes on every system.

    Attributes:
        absolute: Finds it when the project has moved alone.
        relative: From the project's folder. Finds it when both have moved together.
    """

    absolute: str
    relative: str
    is_folder: bool

    @classmethod
    def of(cls, path: Path, folder: Path) -> Self:
        """The place of `path` for a project that is saved in `folder`."""
        try:
            relative = Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve()))
        except ValueError:  # On Windows, no relative path leads to another drive.
            relative = path
        return cls(path.as_posix(), relative.as_posix(), path.is_dir())

    def find(self, folder: Path, data: Path | None = None, *, alone: bool = False) -> Path:
        """Where it is now.

        Args:
            folder: The project's folder.
            data: Where the user says that the data is.
            alone: Whether it is the project's only data, which `data` may then be by any name.
        """
        for path in self._candidates(folder.resolve(), data, alone):
            if path.exists():
                return path.resolve()
        looked = f"in {data}" if data else "beside the project"
        error = MissingDataError(
            f"The project's data is no longer at {self.absolute}, nor {looked}. "
            "Put it beside the project, or say where it is."
        )
        error.path = Path(self.absolute)
        raise error

    def _candidates(self, folder: Path, data: Path | None, alone: bool) -> Iterator[Path]:
        parts = PurePosixPath(self.absolute).parts[1:]
        if data is not None:
            if alone and data.is_file():
                yield data
            within = data if data.is_dir() and data.name != parts[-1] else data.parent
            yield from (within.joinpath(*parts[first:]) for first in range(len(parts)))
            if alone and self.is_folder:
                yield data
        yield folder / self.relative
        yield Path(self.absolute)
        if alone:
            yield folder / parts[-1]
        else:  # Several people's files often have one name, each in a folder of its own.
            yield from (folder.joinpath(*parts[first:]) for first in range(len(parts)))
