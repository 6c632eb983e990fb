"""The one table of formats and their readers. Imports nothing heavy."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast, runtime_checkable

if TYPE_CHECKING:
    from wearmap.progress import Progress
    from wearmap.readers.files import File
    from wearmap.readers.options import ReadOptions
    from wearmap.recording import Recording

FORMATS = ("table", "pdmc", "sensewear", "pamap2", "bbdc2019", "bbdc2024", "hapt", "mmash")
"""The plain table and the data sets. Each is a module of `wearmap.readers.formats`."""

SENSORS = "sensors"
"""The format of a recording that is made of several tables, one for each sensor."""

_DEVICES = {
    # The format, its module in `wearmap.readers.devices`, and the usual ends of its files' names.
    "cwa": ("axivity", ".cwa"),
    "geneactiv": ("geneactiv", ".bin"),
    "gt3x": ("actigraph_gt3x", ".gt3x .agdc"),
    "agd": ("actigraph_agd", ".agd"),
    "edf": ("edf", ".edf .bdf"),
    "xdf": ("xdf", ".xdf .xdfz"),
    "fit": ("garmin", ".fit"),
    "fitbit": ("fitbit", ".json"),
    "apple": ("apple", ".xml"),
    "mtn": ("motionwatch", ".mtn"),
    "e4": ("empatica", ".csv"),
    "actilife": ("actilife", ".csv"),
    "actiware": ("actiware", ".csv"),
    "actiwatch": ("actiwatch", ".awd"),
    "actical": ("actical", ".csv"),
    "biobank": ("biobank", ".csv"),
    "condor": ("condor", ".txt"),
    "withings": ("withings", ".csv"),
    "polar": ("polar", ".csv"),
    "geneactiv-csv": ("text_geneactiv", ".csv"),
}

DEVICE_FORMATS = tuple(_DEVICES)
"""The formats that devices and their programs write. The first to claim a file reads it."""

SIMULATED_DEVICES = (
    "cwa", "geneactiv", "gt3x", "agd", "edf", "xdf", "fit", "fitbit", "apple", "mtn", "e4",
)  # fmt: skip
"""Those that `wearmap.simulation.devices` has a module for."""

TAKE_LABEL_COLUMN = (
    "sensewear",
    "actilife",
    "actiware",
    "actical",
    "biobank",
    "condor",
    "polar",
    "geneactiv-csv",
)
"""The exports in which, as in a plain table, the user can name a column of annotations."""

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".parquet", ".pq")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".ods")
SUFFIXES = tuple(
    sorted(
        {*TABLE_SUFFIXES, *WORKBOOK_SUFFIXES, ".xls", ".gz", ".zip"}
        | {suffix for _, suffixes in _DEVICES.values() for suffix in suffixes.split()}
    )
)
"""The usual ends of the names of readable files, for a file dialog."""


class Format(Protocol):
    """What each module of `wearmap.readers.formats` defines.

    It may also have `SIDE_FILES`, a pattern for the stems of the other tables in its data set.
    """

    def claims(self, file: File) -> bool:
        """Whether this file, by its opening, is one that the format starts reading from."""

    def names(self, files: list[File], options: ReadOptions) -> list[str]:
        """The recordings in the claimed files, found without loading them."""

    def read(self, files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
        """Load the recordings that `options` asks for."""


class Device(Protocol):
    """What the module of a device defines, if each of its files is one recording.

    Any device's module may also define `is_side_file(file, claimed)`: whether `file` belongs to
    the same export as the file `claimed`, and so is no recording of its own.
    """

    def claims(self, file: File) -> bool:
        """Whether the file's opening shows this format."""

    def read(self, name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
        """Load the file, with the channels that `options` asks for."""


@runtime_checkable
class FolderDevice(Protocol):
    """What the module of a device defines, if its files in one folder are one recording."""

    def claims(self, file: File) -> bool:
        """Whether the file's opening shows this format."""

    def group(self, files: list[File]) -> list[tuple[str, list[File]]]:
        """The name and the files of each recording, found without loading them."""

    def read_group(
        self, name: str, files: list[File], options: ReadOptions, progress: Progress
    ) -> Recording:
        """Load the files of one recording, with the channels that `options` asks for."""


def format_reader(name: str) -> Format:
    """The module that reads one of `FORMATS`."""
    return cast(Format, import_module(f"wearmap.readers.formats.{name}"))


def device_reader(name: str) -> Device | FolderDevice:
    """The module that reads one of `DEVICE_FORMATS`."""
    return cast(Device, import_module(f"wearmap.readers.devices.{_DEVICES[name][0]}"))
