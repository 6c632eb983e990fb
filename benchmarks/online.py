"""Thirty simulated days through the online learner: memory and time per update must stay flat.

python benchmarks/online.py [paper|temporal]
"""

import gc
import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np

from wearmap import ContextStream, ModelSettings
from wearmap.simulation import simulate_day

DAYS, ROWS_PER_MINUTE = 30, 10
EARLY, LATE = slice(2, 7), slice(25, 30)


def play(method: str, state: Path, *, trace: bool) -> np.ndarray:
    """For each day: the median ms of an update, the MB held, the state's MB, and the contexts."""
    recording = simulate_day(hours=24 * DAYS, rate_per_minute=ROWS_PER_MINUTE)
    stream = ContextStream.for_recording(recording, ModelSettings(method))
    if trace:
        tracemalloc.start()
    days = []
    for samples in np.split(recording.samples, DAYS):
        updates_s = [run.update.duration_s for run in stream.push(samples) if run.update]
        stream.close()
        stream.save(state)
        gc.collect()
        sizes = tracemalloc.get_traced_memory()[0], state.stat().st_size
        n_contexts = len(stream.context_map.contexts)
        days.append([1e3 * np.median(updates_s), *np.divide(sizes, 1e6), n_contexts])
    tracemalloc.stop()
    return np.array(days)


def main(method: str = "paper") -> None:
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder, "state.npz")
        # Tracing slows the work down, so time and memory come from two runs.
        days = play(method, state, trace=False)
        days[:, 1] = play(method, state, trace=True)[:, 1]
    print(f"Simulated data: {DAYS} days at {ROWS_PER_MINUTE} rows a minute, method {method}")
    print(f"{'':18}{'days 3-7':>10}{'days 26-30':>12}{'ratio':>8}")
    names = ("update (ms)", "memory held (MB)", "state file (MB)", "contexts")
    for name, early, late in zip(names, days[EARLY].mean(0), days[LATE].mean(0), strict=True):
        print(f"{name:18}{early:10.2f}{late:12.2f}{late / early:8.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
