"""An Apple Health export: a heart rate each minute, and steps for the minutes with any."""

from pathlib import Path

import numpy as np

from wearmap.progress import Progress
from wearmap.readers.clocks import clock_at
from wearmap.readers.signals import SIMULATED_MARK
from wearmap.simulation.devices.wearer import START_S, Wearer

HOURS = 24.0
SUFFIXES = (".xml",)


def write_file(path: Path, hours: float, rng: np.random.Generator, progress: Progress) -> None:
    wearer = Wearer.for_hours(hours, 1 / 60, rng)
    time_s = wearer.times(1 / 60)
    beats = zip(time_s, wearer.heart_rate(time_s), strict=True)
    steps = zip(time_s, wearer.steps(time_s), strict=True)
    with path.open("w", encoding="ascii") as file:
        file.write(
            f'<?xml version="1.0"?>\n<!-- {SIMULATED_MARK} -->\n<HealthData locale="en_GB">\n'
        )
        file.writelines(record("HeartRate", at, at, value, "count/min") for at, value in beats)
        file.writelines(record("StepCount", at, at + 60, value) for at, value in steps if value)
        file.write("</HealthData>\n")


def record(
    quantity: str,
    start_s: float,
    end_s: float,
    value: float,
    unit: str = "count",
    source: str = "Watch",
) -> str:
    """The line of one measurement, with its times in seconds after `START`."""
    start, end = (f"{clock_at(START_S + each)} +0100" for each in (start_s, end_s))
    return (
        f' <Record type="HKQuantityTypeIdentifier{quantity}" sourceName="{source}" unit="{unit}" '
        f'creationDate="{end}" startDate="{start}" endDate="{end}" value="{value:g}"/>\n'
    )
