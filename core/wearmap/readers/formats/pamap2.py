"""PAMAP2 (Reiss and Stricker 2012): three inertial units at 100 Hz, and heart rate."""

from dataclasses import replace

from wearmap.progress import Progress
from wearmap.readers.assembly import assemble, matrix, track_of_codes
from wearmap.readers.files import File
from wearmap.readers.naming import read_each, unique_names
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.delimited import open_text
from wearmap.readers.tables.grid import Kind
from wearmap.readers.text import opening_numbers
from wearmap.recording import Note, Recording
from wearmap.settings import FeatureSettings

RATE_HZ = 100.0
ACTIVITIES = {
    1: "lying", 2: "sitting", 3: "standing", 4: "walking", 5: "running", 6: "cycling",
    7: "Nordic walking", 9: "watching TV", 10: "computer work", 11: "car driving",
    12: "ascending stairs", 13: "descending stairs", 16: "vacuum cleaning", 17: "ironing",
    18: "folding laundry", 19: "house cleaning", 20: "playing soccer", 24: "rope jumping",
}  # fmt: skip
PLACES = ("hand", "chest", "ankle")
_OF_EACH_PLACE = (
    "temperature",
    *(f"{sensor}_{axis}" for sensor in ("acc", "acc6g", "gyro", "mag") for axis in "xyz"),
    *(f"orientation_{axis}" for axis in "wxyz"),
)
COLUMNS = (
    "time",
    "activity",
    "heart_rate",
    *(f"{at}_{each}" for at in PLACES for each in _OF_EACH_PLACE),
)
SIMULATED_ORIENTATION = 0.123456
"""Fills the invalid orientation columns of a simulated file. No real rotation has it four times."""

_CHANNELS = tuple(name for name in COLUMNS[2:] if "6g" not in name and "orientation" not in name)
_FEATURES = FeatureSettings(
    channels=tuple(name for name in _CHANNELS if "temperature" not in name and "mag" not in name),
    slow_channels=("heart_rate", *(f"{place}_temperature" for place in PLACES)),
)
_SENSOR_UNITS = {"rate": "bpm", "temperature": "°C", "acc": "m/s²", "gyro": "rad/s", "mag": "µT"}
_UNITS = {name: _SENSOR_UNITS[name.split("_")[1]] for name in _CHANNELS}
_NOTES = (
    Note("The invalid orientation columns and the 6 g accelerometers are not read."),
    Note("Temperatures and magnetometers tell more of the place than of the wearer: "
         "they are used only if --channels names them."),
    Note("Activity 0 counts as unannotated."),
)  # fmt: skip


def claims(file: File) -> bool:
    """Whether the file belongs to this format."""
    rows = [row for row in opening_numbers(file) if len(row) == len(COLUMNS)][:2]
    try:
        times, codes = ([float(row[at].replace(",", ".")) for row in rows] for at in (0, 1))
    except ValueError:
        return False
    return len(rows) == 2 and abs(times[1] - times[0]) < 0.1 and set(codes) <= {0, *ACTIVITIES}


def names(files: list[File], options: ReadOptions) -> list[str]:
    """The recordings in the files, found without loading their samples."""
    return list(_by_name(files))


def read(files: list[File], options: ReadOptions, progress: Progress) -> list[Recording]:
    """Load the recordings that `options` asks for."""
    return read_each(_by_name(files), _read, options, progress)


def _by_name(files: list[File]) -> dict[str, File]:
    files = sorted(files, key=lambda file: file.folder_name == "Optional")
    return unique_names(
        (file.stem + ("_optional" if file.folder_name == "Optional" else ""), file)
        for file in files
    )


def _read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    grid = open_text(file, options, COLUMNS)
    kinds: dict[str, Kind] = dict.fromkeys(("activity", *_CHANNELS), "number")
    cells = grid.read({"time": "exact", **kinds}, progress)
    recording, _ = assemble(
        name,
        file,
        cells["time"].to_numpy(),
        matrix(cells, _CHANNELS),
        _CHANNELS,
        rate_hz=RATE_HZ,
        tracks={"activity": track_of_codes(cells["activity"].to_numpy(), ACTIVITIES)},
        features=_FEATURES,
        notes=(*_NOTES, *grid.notes),
        units=_UNITS,
    )
    return replace(recording, simulated=file.opening.count(b" %g" % SIMULATED_ORIENTATION) >= 4)
