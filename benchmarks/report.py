"""What the tables and the report cost: python benchmarks/report.py [DAYS ...]

For simulated wrist data at 100 Hz of each length (by default 0.7 and 7 days), this prints the CPU
time of writing the output folder, and the most memory that the writing adds. A week needs 2 GB.
"""

import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

import wearmap

RATE_HZ = 100


def wrist(days: float) -> wearmap.Recording:
    """Stays of half an hour, each at one of four intensities."""
    rng, length = np.random.default_rng(0), 1800 * RATE_HZ
    noise = rng.standard_normal((length, 3), dtype=np.float32)
    samples = np.empty((round(48 * days), length, 3), dtype=np.float32)
    for stay in samples:
        stay[:] = noise * rng.choice([0.005, 0.05, 0.15, 0.5]) + [0, 0, 1]
    samples = samples.reshape(-1, 3)
    time_s = np.arange(len(samples), dtype=np.float64)
    time_s /= RATE_HZ
    recording = wearmap.Recording("wrist", samples, time_s, RATE_HZ, ("acc_x", "acc_y", "acc_z"))
    return replace(recording, start=datetime(2024, 3, 4, 9), label_rows=True, simulated=True)


def main() -> None:
    features = wearmap.FeatureSettings(kind="mean-sad", window_s=60)
    for days in map(float, sys.argv[1:] or ["0.7", "7"]):
        found = wearmap.discover(wrist(days), method="temporal", features=features)
        with tempfile.TemporaryDirectory() as folder:
            found.write(Path(folder))  # Imports what it needs.
            started = time.process_time()
            fresh(found).write(Path(folder))
            cpu_s = time.process_time() - started
            tracemalloc.start()
            fresh(found).write(Path(folder))
            peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
        print(f"{days:g} simulated days at {RATE_HZ} Hz: {cpu_s:.2f} s of CPU, {peak_mb:.0f} MB")


def fresh(found: wearmap.Discovery) -> wearmap.Discovery:
    """The result without anything that it has cached."""
    return replace(found, labellings=tuple(replace(each) for each in found.labellings))


if __name__ == "__main__":
    main()
