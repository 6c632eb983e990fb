"""The rows that are timed, and the stopwatch."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

import numpy as np

from wearmap.arrays import Floats, spaced
from wearmap.errors import ReadError
from wearmap.simulation import simulate_day
from wearmap_studies.results import Claim, Finding
from wearmap_studies.sources import study_data

Result = TypeVar("Result")

_LEAST_CHANNELS = 5


@dataclass(frozen=True)
class Sizes:
    """Numbers of rows, and of channels. `small` is the size of the paper's training sample."""

    small: int = 4_800
    large: int = 100_000
    file: int = 450_000
    channels: tuple[int, ...] = (30, 128, 300)
    repeats: int = 5


USUAL_SIZES = Sizes()


@dataclass(frozen=True, eq=False)
class Workload:
    """Samples that serve as feature rows, and where they come from."""

    samples: Floats
    source: str
    simulated: bool

    @classmethod
    def of(cls, data: Path | None, n_rows: int, out: Path) -> Self:
        """The first recordings with the same channels that have `n_rows` samples between them."""
        if data is None:
            return cls(simulated_rows(n_rows), "simulated days", simulated=True)
        with study_data(data, {}, out=out) as found:
            alike: dict[tuple[str, ...], list[Floats]] = {}
            for source in found.sources:
                recording = source.read()
                parts = alike.setdefault(recording.channels, [])
                parts.append(recording.samples)
                if len(recording.channels) >= _LEAST_CHANNELS and sum(map(len, parts)) >= n_rows:
                    return cls(np.concatenate(parts), source.data_set, recording.simulated)
        raise ReadError(
            f"{data} holds no {n_rows:,} samples of {_LEAST_CHANNELS} channels or more. "
            "Leave out --data to run on simulated ones."
        )

    def rows(self, n_rows: int) -> Floats:
        """So many, evenly spaced."""
        return self.samples[spaced(len(self.samples), n_rows)]


def simulated_rows(n_rows: int) -> Floats:
    return simulate_day(hours=n_rows / 600, rate_per_minute=10).samples


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The least time in seconds, and the result. Of several repeats, none is the first run."""
    times_s = []
    for _ in range(repeats + (repeats > 1)):
        started = time.perf_counter()
        result = work()
        times_s.append(time.perf_counter() - started)
    return min(times_s), result


def target(text: str, ratios: dict[str, float], least: float = 0, most: float = np.inf) -> Claim:
    """A target that holds where a ratio lies within the limits."""
    rule = f"Holds from {least:g}x up." if least else f"Holds up to {most:g}x."
    findings = (
        Finding(subject, f"{ratio:.3g}x", least <= ratio <= most, timed=True)
        for subject, ratio in ratios.items()
    )
    return Claim(text, rule, tuple(findings))


def memory_target(text: str, peak_mb: float | None, most_mb: float) -> Claim:
    """A target for a command's peak memory, where the system tells it."""
    held = [Finding("peak", f"{peak_mb:,.0f} MB", peak_mb < most_mb, timed=True)] if peak_mb else []
    return Claim(text, f"Holds under {most_mb:,} MB.", tuple(held))
