"""Splits a folder into the paths to hand to the readers: data sets, devices, zips and tables."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from wearmap.errors import ReadError
from wearmap.readers import ReadOptions
from wearmap.readers.catalogue import data_sets, sort_files
from wearmap.readers.files import File, files_under
from wearmap.readers.registry import FORMATS, format_reader


def find_places(path: Path, format: str, ignore: Sequence[Path] = ()) -> list[tuple[Path, str]]:
    """The paths to list and read one by one, each with its format or "auto".

    Args:
        path: A file, a zip, or a folder of any of these.
        format: The one format that is wanted, or "auto".
        ignore: Files and folders to leave out, unless `path` itself lies in them.
    """
    files = files_under(path)
    if not path.is_dir():
        return [(path, format)]
    root = path.resolve()
    ignored = [each.resolve() for each in ignore if not root.is_relative_to(each.resolve())]
    files = [file for file in files if not any(map((root / file.path).is_relative_to, ignored))]
    damaged = [file for file in files if not _opens(file)]
    free = {file: path / file.path for file in files if file not in damaged}

    places = _take_data_sets(free, format)
    zips = [file for file in free if file.path.suffix.lower() == ".zip"]
    catalogue = sort_files([file for file in free if file not in zips], ReadOptions(format=format))
    homes = {
        (_common_path(free[file] for file in entry.files), entry.format): None
        for entry in catalogue.entries.values()
    }
    # A folder is read with all that lies below it.
    places += [
        (home, name) for home, name in homes if not any((up, name) in homes for up in home.parents)
    ]
    places += [(free[file], format) for file in zips]
    places += [(free[file], "table") for file in catalogue.files]
    return places + [(path / file.path, format) for file in (*catalogue.refused, *damaged)]


def _take_data_sets(free: dict[File, Path], wanted: str) -> list[tuple[Path, str]]:
    """The folder of each data set. Its files and side files are taken out of `free`."""
    found, places = data_sets(list(free), wanted), []
    for name in sorted(found, key=FORMATS.index):
        home = _common_path([free.pop(file).parent for file in found[name]])
        places.append((home, name))
        # HAPT keeps some of its side files a level above its recordings.
        reach = home.parent if name == "hapt" else home
        pattern = getattr(format_reader(name), "SIDE_FILES", "")
        claimed = {file for own in found.values() for file in own}
        for file in [each for each in free if re.fullmatch(pattern, each.stem)]:
            if file not in claimed and free[file].is_relative_to(reach):
                del free[file]
    return places


def _common_path(paths: Iterable[Path]) -> Path:
    return Path(os.path.commonpath(list(paths)))


def _opens(file: File) -> bool:
    try:
        return file.opening is not None
    except ReadError:
        return False
