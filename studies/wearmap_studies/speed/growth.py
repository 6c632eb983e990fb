"""Time and memory at ten times the rows."""

import tracemalloc
from dataclasses import dataclass
from functools import partial

import polars as pl

from wearmap.discovery import discover
from wearmap.progress import Progress
from wearmap.recording import Recording
from wearmap.settings import METHODS
from wearmap_studies.results import Section, Table
from wearmap_studies.speed.workload import Sizes, simulated_rows, target, timed

_TEXT = """\
wearmap.discover on rows of eight channels. The extra memory is the most that Python and numpy \
hold at once beyond the samples. It includes the result: the rows, their five components, and a \
label, a unit, a distance and a span of samples for each."""


@dataclass(frozen=True)
class Line:
    method: str
    rows: int
    time_s: float
    samples_mb: float
    extra_memory_mb: float


def section(sizes: Sizes, progress: Progress) -> Section:
    lines: list[Line] = []
    for method in METHODS:
        for n_rows in (sizes.large, 10 * sizes.large):
            progress(f"Timing {method} on {n_rows:,} rows", len(lines) / (2 * len(METHODS)))
            recording = Recording.from_array(simulated_rows(n_rows), rate_hz=1 / 60)
            work = partial(discover, recording, method=method)
            time_s, _ = timed(work, min(2, sizes.repeats))
            tracemalloc.start()
            work()
            _, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
            held = recording.samples.nbytes + recording.time_s.nbytes
            lines.append(Line(method, n_rows, time_s, held / 1e6, peak / 1e6))

    pairs = zip(lines[::2], lines[1::2], strict=True)
    ratios = {few.method: many.time_s / few.time_s for few, many in pairs}
    claim = target("Ten times the rows take about ten times as long.", ratios, most=12)
    table = Table("growth", "Ten times the rows", pl.DataFrame(lines), main=True)
    return Section(table.title, _TEXT, (claim,), (table,), simulated=True)
