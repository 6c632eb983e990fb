"""wearmap beside its peers, and beside itself at larger sizes, as ratios within one run."""

import os
from pathlib import Path

from wearmap.compiled import N_THREADS
from wearmap.progress import Progress, silent
from wearmap_studies.results import Report
from wearmap_studies.speed import commands, growth, search, training, waits
from wearmap_studies.speed.workload import USUAL_SIZES, Sizes, Workload
from wearmap_studies.writing import write_report

_TEXT = """\
Each time is the least of a few repeats on the wall clock, after a first run that compiles and \
warms up. The slow peers run once. Anything else that keeps the machine busy spoils the ratios."""


def run(
    data: Path | None,
    out: Path,
    *,
    progress: Progress = silent,
    full: bool = False,
    sizes: Sizes = USUAL_SIZES,
) -> Report:
    """Time the work on rows from `data`, or on simulated ones. `full` adds the largest files."""
    workload = Workload.of(data, sizes.large, out)
    sections = (
        waits.a_day(data, sizes, progress),
        waits.many_channels(sizes, progress),
        waits.a_week(progress) if full else waits.WEEK_NOT_RUN,
        training.section(workload, sizes, progress),
        search.section(workload, sizes, progress),
        growth.section(sizes, progress),
        commands.start_to_end(sizes, progress),
        commands.full_sizes(progress) if full else commands.FULL_SIZES_NOT_RUN,
    )
    settings = {"rows": workload.source, "cores": os.cpu_count(), "threads": N_THREADS, "seed": 0}
    return write_report(Report("Speed", _TEXT, sections, settings), out)
