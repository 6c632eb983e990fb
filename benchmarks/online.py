"""The cost of online learning, on simulated data.

    python benchmarks/online.py [paper|temporal]

Over thirty days, memory and time must stay flat. Six channels at 100 Hz show the speed.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from wearmap import ContextStream, ModelSettings, Recording, read
from wearmap.simulation import simulate, simulate_day

DAYS, ROWS_PER_MINUTE = 30, 10
EARLY, LATE = slice(8, 13), slice(25, 30)
FAST_RATE_HZ, FAST_HOURS = 100, 0.5


def thirty_days(method: str, state: Path) -> None:
    recording = simulate_day(hours=24 * DAYS, rate_per_minute=ROWS_PER_MINUTE)
    stream = ContextStream.for_recording(recording, ModelSettings(method))
    days, n_ids = [], 0
    for samples in np.split(recording.samples, DAYS):
        started = time.process_time()
        n_ids += sum(len(run.update.new) for run in stream.push(samples) if run.update)
        stream.close()
        cpu_s = time.process_time() - started
        stream.save(state)
        days.append([cpu_s, state.stat().st_size / 1e6, len(stream.context_map.contexts), n_ids])
    print(f"Simulated data: {DAYS} days at {ROWS_PER_MINUTE} samples a minute, method {method}")
    print(f"{'':18}{'days 9-13':>10}{'days 26-30':>12}{'ratio':>8}{'last day':>10}")
    names = ("CPU s a day", "state file (MB)", "contexts", "ids issued")
    for name, values in zip(names, np.transpose(days), strict=True):
        early, late = values[EARLY].mean(), values[LATE].mean()
        print(f"{name:18}{early:10.2f}{late:12.2f}{late / early:8.2f}{values[-1]:10.2f}")


def six_channels(method: str, folder: Path) -> None:
    (whole,) = read(simulate("pamap2", folder / "subject101.dat", hours=FAST_HOURS))
    columns = [at for at, name in enumerate(whole.channels) if name.startswith("hand_")][:6]
    recording = Recording.from_array(whole.samples[:, columns], FAST_RATE_HZ)
    for seconds in (60, None):  # The first minute loads the compiled loops.
        stream = ContextStream.for_recording(recording, ModelSettings(method))
        started = time.perf_counter()
        stream.push(recording.samples[: seconds and seconds * FAST_RATE_HZ])
        stream.close()
    speed = recording.duration_s / (time.perf_counter() - started)
    print(f"Six simulated channels at {FAST_RATE_HZ} Hz: {speed:.0f} times real time")


def main(method: str = "paper") -> None:
    with tempfile.TemporaryDirectory() as folder:
        six_channels(method, Path(folder))
        thirty_days(method, Path(folder, "state.npz"))


if __name__ == "__main__":
    main(*sys.argv[1:])
