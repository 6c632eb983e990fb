"""Study 2 (section 4.2): stability, movements, sensors and cost."""

from dataclasses import dataclass
from pathlib import Path

from wearmap.progress import Progress, silent
from wearmap.readers import ReadOptions
from wearmap.recording import HIGH_RATE_HZ, Recording
from wearmap_studies import daily
from wearmap_studies.excerpts import worn_h
from wearmap_studies.gathering import gather
from wearmap_studies.judging import default_settings, tabulate
from wearmap_studies.results import Report
from wearmap_studies.sources import DEFAULT_OPTIONS, Source, study_data
from wearmap_studies.study2 import cost, movement, rates, replay, sensors
from wearmap_studies.writing import write_report

_SIMULATED_HOURS = {"mmash": 24.0, "sensewear": 72.0, "hapt": 0.2, "pamap2": 0.3, "bbdc2019": 0.1}


@dataclass(frozen=True)
class _Measured:
    """What one recording of daily life gives."""

    worn_h: float
    refits: list[rates.Line]
    replays: list[replay.Line]
    cases: sensors.Measured
    can_be_timed: bool


def run(
    data: Path | None,
    out: Path,
    *,
    progress: Progress = silent,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> Report:
    """Run the study on what is under `data`, or on simulated recordings, and write it to `out`."""
    with study_data(data, _SIMULATED_HOURS, options, progress, out) as found:
        days = gather(_measure, daily.daily_sources(found), progress, "Stability and sensors")
        days = daily.without_short(days)
        movements, left_out = movement.study(found, progress)
        progress("Timing an update", 0.0)
        # Last, and in this process, so that nothing else of the study is running.
        timed = next((source for source, each in days.results.items() if each.can_be_timed), None)
        costs = cost.section(daily.first_day(timed.read()) if timed else None)

    progress("Writing the report", 0.0)
    each_day = days.results.items()
    sections = (
        rates.section(tabulate({day: each.refits for day, each in each_day}), days.simulated),
        replay.section(tabulate({day: each.replays for day, each in each_day}), days.simulated),
        movements,
        sensors.section({day: each.cases for day, each in each_day}, days.simulated),
        costs,
    )
    settings = default_settings() | {
        "seeds of the refits": list(rates.SEEDS),
        "buffers (h)": list(replay.BUFFERS_H),
    }
    left_out = tuple(dict.fromkeys([*found.unreadable, *days.left_out, *left_out]))
    title = "Study 2: stability, movements, sensors and cost"
    return write_report(Report(title, daily.HOW_TO_READ, sections, settings, left_out), out)


def _measure(source: Source, recording: Recording) -> _Measured | None:
    if recording.rate_hz >= HIGH_RATE_HZ and worn_h(recording) < daily.SHORTEST_H:
        return None  # It is one for the movement study.
    daily.require_length(recording)
    cases = sensors.measure(recording)
    if (hours := worn_h(recording)) < daily.LONG_ENOUGH_H:
        return _Measured(hours, [], [], cases, can_be_timed=False)
    day = daily.first_day(recording)
    return _Measured(hours, rates.measure(day), replay.measure(day), cases, daily.can_give(day, 10))
