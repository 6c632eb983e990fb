"""Writes a simulated data set as a folder, as a zip, or as its main file alone."""

import shutil
import tempfile
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Protocol, cast

import numpy as np

from wearmap.atomic import atomic_file, atomic_folder
from wearmap.errors import SettingError
from wearmap.progress import Progress, silent
from wearmap.readers.options import FORMATS
from wearmap.readers.wording import listed
from wearmap.simulation.stays import generator

_FILE_SUFFIXES = (".csv", ".dat", ".gz", ".parquet", ".tsv", ".txt", ".xls", ".xlsx")


class Layout(Protocol):
    """What each module of `wearmap.simulation.layouts` defines.

    Attributes:
        HOURS: The default length, which is quick to write.
        SUFFIXES: Those that `write_file` takes. A layout with none has no `write_file`.
    """

    HOURS: float
    SUFFIXES: tuple[str, ...]

    def write_folder(
        self, folder: Path, hours: float, rng: np.random.Generator, progress: Progress
    ) -> None:
        """Write the whole data set."""

    def write_file(
        self, path: Path, hours: float, rng: np.random.Generator, progress: Progress
    ) -> None:
        """Write the one file that holds the samples."""


def simulate(
    format: str,
    path: str | PathLike[str],
    hours: float | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Path:
    """Write simulated files in the layout of a format. Read back, they are known as simulated.

    Args:
        format: One of `wearmap.readers.FORMATS`.
        path: A folder, for the whole data set with its challenge files; a .zip of the same;
            or a file such as "day.csv", for the samples alone.
        hours: The length of all recordings together, not counting those of a challenge file.
        seed: The same seed gives the same samples.
        progress: Told how far the writing is.
    """
    if format not in FORMATS:
        raise SettingError(f"format must be one of {listed(FORMATS, 20)}, not {format!r}.")
    layout = cast(Layout, import_module(f"wearmap.simulation.layouts.{format}"))
    path, rng = Path(path), generator(seed)
    suffix = "" if path.is_dir() else path.suffix.lower()
    hours = layout.HOURS if hours is None else hours
    if suffix == ".zip":
        with atomic_file(path) as scratch, tempfile.TemporaryDirectory(dir=scratch.parent) as plain:
            layout.write_folder(Path(plain), hours, rng, progress)
            Path(shutil.make_archive(str(scratch), "zip", plain)).rename(scratch)
    elif suffix in layout.SUFFIXES:
        with atomic_file(path) as scratch:
            layout.write_file(scratch, hours, rng, progress)
    elif suffix in _FILE_SUFFIXES:
        raise SettingError(
            f"{format} does not come as a {suffix} file. Give a folder, or a name that ends "
            f"in {' or '.join((*layout.SUFFIXES, '.zip'))}."
        )
    else:
        with atomic_folder(path) as scratch:
            layout.write_folder(scratch, hours, rng, progress)
    return path
