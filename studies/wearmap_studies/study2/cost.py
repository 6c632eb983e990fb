"""The time of an update and the memory of a buffer (section 4.2.4)."""

import math
import os
import platform

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.features import choose_plan, extract_rows
from wearmap.methods import all_methods
from wearmap.online.buffer import Buffer, TrainingSample
from wearmap.recording import Recording
from wearmap.replay import discover_online
from wearmap.settings import OnlineSettings
from wearmap_studies import daily
from wearmap_studies.results import Claim, Finding, Section, Spread, Table

_RATE = 10
_PAPER_ROWS, _PAPER_S, _PAPER_MB = 4800, 68, 1.2
_BUFFER_H = _PAPER_ROWS / 2 / (60 * _RATE)
_ROWS_PLAYED = 7 * _PAPER_ROWS

_TIME = (
    f"An update at {_PAPER_ROWS:,} rows takes {_PAPER_S} s on a 900 MHz Pentium III.",
    "Holds if ours takes no longer on average, on today's hardware.",
)
_MEMORY = (
    f"A buffer of 24 hours at ten samples a minute fits in {_PAPER_MB} MB.",
    "Holds if ours is no larger.",
)


def section(day: Recording | None) -> Section:
    if day is None:
        needs = f"Measuring the cost needs {daily.NEEDS_A_DAY} with ten samples a minute or more."
        return Section("Cost", claims=(Claim(*_TIME), Claim(*_MEMORY)), not_run=(needs,))

    plan = choose_plan([day], daily.at_rate(day, _RATE))
    rows = extract_rows(day, plan).values
    days = [day] * math.ceil(_ROWS_PLAYED / len(rows))
    times = {each.name: _update_s(days, each.name) for each in all_methods() if not each.tracker}
    timings = pl.DataFrame(
        [(method, each.n, each.mean, each.sd) for method, each in times.items()],
        ["method", "updates", "update_s", "sd_s"],
        orient="row",
    )
    memory = _memory(rows)
    n_features, buffer_mb = memory.select("features", "buffer_mb").row(0)
    speeds = (
        Finding(method, f"{each:.3f} s", each.mean <= _PAPER_S, timed=True)
        for method, each in times.items()
    )
    size = Finding(
        "the buffer", f"{buffer_mb:.2f} MB for {n_features} features", buffer_mb <= _PAPER_MB
    )
    text = (
        f"{day.name} is played over and over at ten rows a minute, with {_BUFFER_H:g} hours of "
        "buffer and as much memory. The time is that on the clock, of each update once the "
        f"training sample is within 1% of {_PAPER_ROWS:,} rows, on {os.cpu_count()} cores "
        f"({platform.machine()}). The paper's figure is for Matlab on a computer of 2003, so the "
        "two say little about each other.\n\nThe memory is the size of the arrays. When a buffer "
        "is full it becomes a training sample, which also keeps each row's predecessor and age."
    )
    claims = (Claim(*_TIME, tuple(speeds)), Claim(*_MEMORY, (size,)))
    tables = (
        Table("timings", "The time of an update", timings, main=True),
        Table("memory", "The memory of 24 hours", memory, main=True),
    )
    return Section("Cost", text, claims, tables, simulated=day.simulated)


def _update_s(days: list[Recording], method: str) -> Spread:
    played = discover_online(
        days,
        features=daily.at_rate(days[0], _RATE),
        online=OnlineSettings(buffer_s=3600 * _BUFFER_H),
        method=method,
    )
    full = (each for each in played.updates if each.n_trained >= 0.99 * _PAPER_ROWS)
    return Spread.of(each.duration_s for each in full)


def _memory(rows: Floats) -> pl.DataFrame:
    """The learner's own containers, filled with the day's rows until they hold 24 hours."""
    n_rows, n_features = 24 * 60 * _RATE, rows.shape[1]
    buffer = Buffer(np.resize(rows, (n_rows, n_features)), np.arange(n_rows) == 0)
    sample = TrainingSample.empty(n_features).renewed(buffer, n_rows, step=1, keep=0)
    buffer_mb, sample_mb = (
        sum(array.nbytes for array in vars(each).values()) / 1e6 for each in (buffer, sample)
    )
    columns = ["rows", "features", "buffer_mb", "training_sample_mb"]
    return pl.DataFrame([(n_rows, n_features, buffer_mb, sample_mb)], columns, orient="row")
