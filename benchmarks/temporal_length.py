"""How the temporal method's time and memory grow with the length of a recording.

    python benchmarks/temporal_length.py

The samples are simulated: three axes at 100 Hz, which change their pace every two minutes.
"""

import time
import tracemalloc

import numpy as np

import wearmap

RATE_HZ = 100
HOURS = (6, 24, 168)


def simulated(hours: int) -> wearmap.Recording:
    rng = np.random.default_rng(0)
    time_s = np.arange(120 * RATE_HZ)[:, None] / RATE_HZ
    moves = [pace * np.sin(2 * np.pi * pace * time_s + [0, 1, 2]) for pace in range(5)]
    stays = [
        (moves[move] + rng.normal(0, 0.2, moves[move].shape)).astype(np.float32)
        for move in rng.integers(len(moves), size=30 * hours)
    ]
    return wearmap.Recording.from_array(np.concatenate(stays), RATE_HZ)


def main() -> None:
    wearmap.discover(simulated(1), method="temporal")  # Loads the compiled loops.
    for hours in HOURS:
        recording = simulated(hours)
        tracemalloc.start()
        started = time.process_time()
        found = wearmap.discover(recording, method="temporal")
        cpu_s, peak_mb = time.process_time() - started, tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(
            f"{hours:4} h: {cpu_s:5.1f} s of CPU ({cpu_s / hours:.3f} s an hour), "
            f"{peak_mb:4.0f} MB beside the samples, {len(found.contexts)} contexts"
        )


if __name__ == "__main__":
    main()
