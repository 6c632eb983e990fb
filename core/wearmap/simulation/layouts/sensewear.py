"""SenseWear exports: the workbook and both CSV dialects, with time off the body."""

from datetime import UTC
from pathlib import Path

import numpy as np
import polars as pl

from wearmap.errors import SettingError
from wearmap.progress import Progress
from wearmap.readers.formats.sensewear import SIMULATED_COLUMN
from wearmap.readers.tables.clock import EXCEL_1970
from wearmap.simulation import day
from wearmap.simulation.stays import count_samples, runs

HOURS = 72.0
SUFFIXES = (".csv", ".xlsx")
_TIME = "Time (GMT-04:00)"
_OFFSET_MS = -4 * 3_600_000
_SENSORS = {
    # The workbook's name for each of `day.CHANNELS`, and the other dialect's.
    "Longitudinal accel - average": "longitudinal_accelerometer_average",
    "Transverse accel - average": "transverse_accelerometer_average",
    "Longitudinal accel - MAD": "longitudinal_accelerometer_MAD",
    "Transverse accel - MAD": "transverse_accelerometer_MAD",
    "Heat flux - average": "heat_flux_average_original_rate",
    "Skin temp - average": "skin_temp_average_original_rate",
    "Near-body temp - average": "cover_temp_average",
    "GSR - average": "gsr_average",
}
_SHEET_ROWS = 2**20 - 1


def write_folder(folder: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    """Three wearers, one in each kind of export."""
    write_file(folder / "simulated_workbook.xlsx", hours / 3, rng, progress)
    write_file(folder / "simulated_export.csv", hours / 3, rng, progress)
    minutes = _minutes(hours / 3, rng).with_columns(pl.col(_TIME) - _OFFSET_MS)
    minutes = minutes.with_columns(pl.col(list(_SENSORS)).fill_null(np.inf))
    minutes.rename({_TIME: "Time", **_SENSORS}).write_csv(folder / "simulated_epoch.csv")


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    progress(f"Simulating {path.name}", 0.0)
    minutes = _minutes(hours, rng)
    if path.suffix.lower() == ".csv":
        minutes.with_columns(pl.col(_TIME).cast(pl.Datetime("ms"))).write_csv(
            path, datetime_format="%Y-%m-%d %H:%M:%S"
        )
    else:
        drifting = minutes[_TIME] + np.arange(minutes.height) % 7
        _write_workbook(path, minutes.with_columns(drifting / 86_400_000 + EXCEL_1970))


def _write_workbook(path: Path, minutes: pl.DataFrame) -> None:
    from xlsxwriter import Workbook

    if minutes.height > _SHEET_ROWS:
        raise SettingError(f"A workbook holds at most {_SHEET_ROWS // 60:,} hours. Write a .csv.")
    with path.open("wb") as file, Workbook(file, {"constant_memory": True}) as book:
        sheet = book.add_worksheet("Data")
        sheet.set_column(0, 0, 20, book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}))
        for number, row in enumerate((minutes.columns, *minutes.iter_rows())):
            sheet.write_row(number, 0, row)
        book.add_worksheet("Subject Info").write_row(0, 0, ("Subject", "simulated"))


def _minutes(hours: float, rng: np.random.Generator) -> pl.DataFrame:
    """The rows of an export, timed in milliseconds since 1970 on the wearer's clock."""
    time_s = 60.0 * np.arange(count_samples(hours, 1 / 60))
    stays = day.routine(rng, time_s[-1])
    samples = day.armband(rng, stays, time_s)
    activity, steps = np.array(day.ACTIVITIES)[stays.activity_at(time_s)], day.steps(samples)
    readings = pl.DataFrame(samples.round(4), schema=list(_SENSORS), orient="row").with_columns(
        pl.Series("Step Counter", steps),
        pl.Series("Lying down", activity == "sleeping").cast(pl.Int8),
        pl.Series("Sleep", (activity == "sleeping") & (samples[:, 2] < 0.15)).cast(pl.Int8),
        pl.Series("Physical Activity", steps > 40).cast(pl.Int8),
        pl.Series("METs", (0.9 + 0.45 * samples[:, 2]).round(2)),
    )
    return readings.select(
        pl.Series(_TIME, 1000 * (day.START.replace(tzinfo=UTC).timestamp() + time_s), pl.Int64),
        pl.when(pl.Series(~runs(rng, len(time_s), 0.01, 30))).then(pl.all()).name.keep(),
        pl.lit(1).alias(SIMULATED_COLUMN),
    )
