"""How the temporal method's time and memory grow with the length of a recording, at each scale.

    python benchmarks/temporal_length.py [HOURS ...]

The samples are simulated: three axes at 100 Hz, which change their pace every 20 minutes.
"""

import sys
import time
import tracemalloc

import numpy as np

import wearmap

RATE_HZ = 100
STAY_S = 1200
HOURS = (6, 24, 168)


def simulated(hours: int) -> wearmap.Recording:
    rng = np.random.default_rng(0)
    time_s = np.arange(STAY_S * RATE_HZ)[:, None] / RATE_HZ
    moves = [pace * np.sin(2 * np.pi * pace * time_s + [0, 1, 2]) for pace in range(5)]
    moves = [(each + rng.normal(0, 0.2, each.shape)).astype(np.float32) for each in moves]
    order = rng.integers(len(moves), size=hours * 3600 // STAY_S)
    samples = np.concatenate([moves[each] for each in order])
    return wearmap.Recording(
        "paces", samples, np.arange(len(samples)) / RATE_HZ, RATE_HZ, tuple("xyz")
    )


def measure(recording: wearmap.Recording, scale: str) -> str:
    features = wearmap.FeatureSettings(scale=scale)
    tracemalloc.start()
    started = time.process_time()
    found = wearmap.discover(recording, method="temporal", features=features)
    cpu_s, peak_mb = time.process_time() - started, tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    n_found = len(found.contexts)
    return f"{cpu_s:5.1f} s of CPU, {peak_mb:4.0f} MB beside the samples, {n_found} contexts"


def main() -> None:
    measure(simulated(1), "movement")  # Loads the compiled loops.
    for hours in [int(each) for each in sys.argv[1:]] or HOURS:
        recording = simulated(hours)
        for scale in ("movement", "day"):
            print(f"{hours:4} h, scale {scale:8}: {measure(recording, scale)}")


if __name__ == "__main__":
    main()
