"""Time and memory at ten times the size: of the fits, the readers, teaching and the report."""

import tempfile
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeAlias

import polars as pl

import wearmap
from wearmap.labelling import find_stays
from wearmap.progress import Progress
from wearmap.recording import Recording
from wearmap.settings import METHODS
from wearmap.simulation import simulate, simulate_day
from wearmap.simulation.cohort import simulate_cohort
from wearmap_studies.results import Section, Table
from wearmap_studies.speed.workload import Sizes, simulated_rows, target, timed

Work: TypeAlias = Callable[[], object]

_DEVICE_HOURS = {
    **dict.fromkeys(("cwa", "gt3x", "edf"), 2.0),
    **dict.fromkeys(("geneactiv", "xdf", "e4", "fit"), 1.0),
    **dict.fromkeys(("agd", "mtn", "fitbit", "apple"), 48.0),
}
_DAYS_H, _PEOPLE, _EXAMPLE_S = 168, 10, 600

_TEXT = """\
Each job runs at a usual size and at ten times that. The memory is the most that Python and numpy \
hold at once beyond the job's input, and includes its result."""


@dataclass(frozen=True)
class Line:
    work: str
    time_s: float
    tenfold_time_s: float
    memory_mb: float
    tenfold_memory_mb: float


def section(sizes: Sizes, progress: Progress) -> Section:
    share = sizes.large / Sizes.large
    with tempfile.TemporaryDirectory(prefix="wearmap-") as name:
        jobs: dict[str, Callable[[int], Work]] = {
            **{
                f"discover, {method}, {sizes.large:,} rows": partial(_fit, method, sizes.large)
                for method in METHODS
            },
            **{
                f"read {format}, {share * hours:g} h": partial(_read, format, share * hours, name)
                for format, hours in _DEVICE_HOURS.items()
            },
        }
        if share >= 1:
            jobs[f"teach, {_DAYS_H} h"] = _teach
            jobs[f"the report, {_DAYS_H} h"] = partial(_report, name)
            jobs[f"a cohort of {_PEOPLE}"] = _cohort
        lines: list[Line] = []
        for title, job in jobs.items():
            progress(f"Timing {title}", len(lines) / len(jobs))
            times_s, peaks_mb = zip(*(_measure(job(n), sizes) for n in (1, 10)), strict=True)
            lines.append(Line(title, *times_s, *peaks_mb))

    times = {each.work: each.tenfold_time_s / each.time_s for each in lines}
    peaks = {each.work: each.tenfold_memory_mb / each.memory_mb for each in lines}
    claims = (
        target("Ten times the size takes about ten times as long.", times, most=13),
        target("Ten times the size takes about ten times the memory.", peaks, most=13),
    )
    table = Table("growth", "Ten times the size", pl.DataFrame(lines), main=True)
    return Section(table.title, _TEXT, claims, (table,), simulated=True)


def _measure(work: Work, sizes: Sizes) -> tuple[float, float]:
    time_s, _ = timed(work, min(2, sizes.repeats))
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return time_s, peak / 1e6


def _fit(method: str, n_rows: int, times: int) -> Work:
    recording = Recording.from_array(simulated_rows(times * n_rows), rate_hz=1 / 60)
    return partial(wearmap.discover, recording, method=method)


def _read(format: str, hours: float, folder: str, times: int) -> Work:
    return partial(wearmap.read, simulate(format, Path(folder, f"{format}-{times}"), times * hours))


def _teach(times: int) -> Work:
    days = simulate_day(times * _DAYS_H)
    (track,) = days.annotations.values()
    stays = find_stays(days, track.codes)
    firsts = dict(zip(stays.labels[::-1].tolist(), stays.start_s[::-1].tolist(), strict=True))
    examples = [wearmap.Example(at, at + _EXAMPLE_S, track.names[n]) for n, at in firsts.items()]
    return partial(wearmap.teach, days, examples)


def _report(folder: str, times: int) -> Work:
    found = wearmap.discover(simulate_day(times * _DAYS_H), method="temporal")
    # A copy, since a result keeps the profiles that it has once computed.
    return lambda: found.renamed({}).write(Path(folder, "out"))


def _cohort(times: int) -> Work:
    return partial(wearmap.discover_cohort, simulate_cohort(times * _PEOPLE), method="temporal")
