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
from wearmap.notes import listed
from wearmap.progress import Progress, silent
from wearmap.readers.registry import FORMATS, SIMULATED_DEVICES, SUFFIXES
from wearmap.simulation.stays import generator


class Layout(Protocol):
    """What each module of `wearmap.simulation.layouts` and `wearmap.simulation.devices` defines.

    Attributes:
        HOURS: The default length, which is quick to write.
        SUFFIXES: Those that `write_file` takes. A layout with none has no `write_file`.
    """

    HOURS: float
    SUFFIXES: tuple[str, ...]

    def write_folder(
        self, folder: Path, hours: float, rng: np.random.Generator, progress: Progress
    ) -> None:
        """Write the whole data set. A device that writes one file need not define this."""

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
        format: One of `wearmap.readers.FORMATS`, or a device's format such as "cwa".
        path: A folder, for the whole data set with its challenge files; a .zip of the same;
            or a file such as "day.csv", for the samples alone.
        hours: The length of all recordings together, not counting those of a challenge file.
        seed: The same seed gives the same samples.
        progress: Told how far the writing is.

    Returns:
        The path that was written.

    Example:
        >>> import wearmap
        >>> from wearmap.simulation import simulate
        >>> path = simulate("gt3x", "hip.gt3x", hours=0.01)
        >>> [(each.n_samples, each.simulated) for each in wearmap.read(path)]
        [(1080, True)]
    """
    if format not in (*FORMATS, *SIMULATED_DEVICES):
        choices = listed((*FORMATS, *SIMULATED_DEVICES), 40)
        raise SettingError(f"format must be one of {choices}, not {format!r}.")
    package = "layouts" if format in FORMATS else "devices"
    layout = cast(Layout, import_module(f"wearmap.simulation.{package}.{format}"))
    path, rng = Path(path), generator(seed)
    suffix = "" if path.is_dir() else path.suffix.lower()
    hours = layout.HOURS if hours is None else hours
    if suffix == ".zip":
        with atomic_file(path) as scratch, tempfile.TemporaryDirectory(dir=scratch.parent) as plain:
            _write_folder(layout, Path(plain), hours, rng, progress)
            Path(shutil.make_archive(str(scratch), "zip", plain)).rename(scratch)
    elif suffix in layout.SUFFIXES:
        with atomic_file(path) as scratch:
            layout.write_file(scratch, hours, rng, progress)
    elif suffix in SUFFIXES:
        raise SettingError(
            f"{format} does not come as a {suffix} file. Give a folder, or a name that ends "
            f"in {' or '.join((*layout.SUFFIXES, '.zip'))}."
        )
    else:
        with atomic_folder(path) as scratch:
            _write_folder(layout, scratch, hours, rng, progress)
    return path


def _write_folder(
    layout: Layout, folder: Path, hours: float, rng: np.random.Generator, progress: Progress
) -> None:
    if hasattr(layout, "write_folder"):
        layout.write_folder(folder, hours, rng, progress)
    else:
        layout.write_file(folder / f"simulated{layout.SUFFIXES[0]}", hours, rng, progress)
