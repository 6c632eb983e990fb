"""Study 1 (section 4.1): the contexts of daily life, from a row a minute."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from wearmap.discovery import discover
from wearmap.progress import Progress, silent
from wearmap.readers import ReadOptions
from wearmap.recording import Recording
from wearmap.settings import METHODS
from wearmap_studies import daily
from wearmap_studies.excerpts import worn_h
from wearmap_studies.gathering import gather
from wearmap_studies.judging import default_settings, tabulate
from wearmap_studies.results import Picture, Report, Section
from wearmap_studies.sources import DEFAULT_OPTIONS, Source, study_data
from wearmap_studies.study1 import alpha, annotations, figures, online, prediction, step, table1
from wearmap_studies.writing import write_report

_SIMULATED_HOURS = {"mmash": 24.0, "pdmc": 24.0}
_PARTS = (table1, annotations, online, alpha, step, prediction)
"""Each has `measure`, from one fit to lines of a table, and `section`, from that table."""


@dataclass(frozen=True)
class _Measured:
    """What one recording gives. `lines` has a list for each of the parts."""

    worn_h: float
    lines: list[list[object]]
    pictures: list[Picture]


def run(
    data: Path | None,
    out: Path,
    *,
    progress: Progress = silent,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> Report:
    """Run the study on what is under `data`, or on simulated days, and write it into `out`."""
    with study_data(data, _SIMULATED_HOURS, options, progress, out) as found:
        days = gather(_measure, daily.daily_sources(found), progress, "Fitting each recording")

    progress("Writing the report", 0.0)
    days = daily.without_short(days)
    long = [
        source.key for source, each in days.results.items() if each.worn_h >= daily.LONG_ENOUGH_H
    ]
    sections: list[Section] = []
    for at, part in enumerate(_PARTS):
        lines = tabulate({source: each.lines[at] for source, each in days.results.items()})
        if lines.height:
            lines = lines.with_columns(counts=pl.col("recording").is_in(long))
        sections.append(part.section(lines, days.simulated))
    if pictures := [picture for each in days.results.values() for picture in each.pictures]:
        sections.append(figures.section(pictures, days.simulated))

    settings = default_settings() | {
        "rows a minute": 1,
        "alphas": list(alpha.ALPHAS),
        "steps (min)": list(step.STEPS_MIN),
    }
    left_out = (*found.unreadable, *days.left_out)
    title = "Study 1: contexts in daily life"
    return write_report(Report(title, daily.HOW_TO_READ, tuple(sections), settings, left_out), out)


def _measure(source: Source, recording: Recording) -> _Measured:
    daily.require_length(recording)
    features = daily.at_rate(recording, 1)
    fits = [discover(recording, features=features, method=method) for method in METHODS]
    lines = [[line for fit in fits for line in part.measure(fit, features)] for part in _PARTS]
    pictures = [picture for fit in fits for picture in figures.draw(source, fit)]
    return _Measured(worn_h(recording), lines, pictures)
