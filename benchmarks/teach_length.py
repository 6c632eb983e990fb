"""The time and memory of each edit, on a simulated recording and on one ten times as long.

python benchmarks/teach_length.py
"""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

import wearmap
from wearmap import Discovery, Example, FeatureSettings, Recording
from wearmap.simulation import simulate_days

RATE_HZ, STAY_S, N_ACTIVITIES = 25, 60, 6


def movement(hours: float) -> Recording:
    """Three axes, with a minute of each of six postures and rhythms in turn."""
    rng = np.random.default_rng(0)
    time_s = np.arange(round(hours * 3600 * RATE_HZ)) / RATE_HZ
    activities = (time_s // STAY_S % N_ACTIVITIES).astype(int)[:, None]
    swing = activities / 5 * np.sin(np.pi * activities * time_s[:, None] + [0, 1, 2])
    samples = rng.normal(size=(N_ACTIVITIES, 3))[activities[:, 0]] + swing
    return Recording.from_array(rng.normal(samples, 0.05), RATE_HZ)


def edits(found: Discovery, step_s: float, folder: Path) -> dict[str, Callable[[], object]]:
    """Each edit by name, with an example or a stretch every `step_s`."""
    examples = [
        Example((at + 0.4) * step_s, (at + 0.5) * step_s, f"activity {at}")
        for at in range(N_ACTIVITIES)
    ]
    taught, merged = found.taught(examples), found.merged([0, 1])
    return {
        "merge": lambda: found.merged([0, 1]),
        "split": lambda: merged.split(0),
        "relabel": lambda: found.relabelled(0, step_s, 1),
        "move a border": lambda: found.with_border(step_s, 1.5 * step_s),
        "teach": lambda: found.taught(examples),
        "teach, unknown": lambda: found.taught(examples[:2], unknown=True),
        "questions": taught.questions,
        "save": lambda: taught.save(folder / "project"),
    }


def cost(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds of CPU, and the peak of new memory in MB."""
    started = time.process_time()
    work()
    cpu_s = time.process_time() - started
    tracemalloc.start()
    work()
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return cpu_s, peak_mb


def measure(recording: Recording, method: str, step_s: float) -> dict[str, tuple[float, float]]:
    """The cost of each edit. The first example also finds the states that all later ones use."""
    features = FeatureSettings(scale="movement") if recording.rate_hz == RATE_HZ else None
    found = wearmap.discover(recording, method=method, features=features)
    print(f"  {sum(len(each.rows) for each in found.labellings):,} rows")
    started = time.process_time()
    found.taught([Example(0, step_s, "first")])
    costs = {"first example": (time.process_time() - started, float("nan"))}
    with tempfile.TemporaryDirectory() as folder:
        return costs | {n: cost(work) for n, work in edits(found, step_s, Path(folder)).items()}


def main() -> None:
    measure(movement(0.2), "temporal", STAY_S)  # Loads the compiled loops.
    cases = {
        "movement, 2.4 and 24 hours": ((movement(2.4), movement(24)), STAY_S),
        "daily life, 7 and 70 days": ((simulate_days(7), simulate_days(70)), 4 * 3600),
    }
    for title, (recordings, step_s) in cases.items():
        for method in ("temporal", "paper"):
            print(f"Simulated {title}, {method} method")
            short, long = (measure(each, method, step_s) for each in recordings)
            for name in short:
                (short_s, short_mb), (long_s, long_mb) = short[name], long[name]
                print(
                    f"  {name:15} {short_s:6.3f} s {long_s:6.3f} s  x{long_s / short_s:4.1f}"
                    f"  {short_mb:6.1f} MB {long_mb:6.1f} MB  x{long_mb / short_mb:4.1f}"
                )


if __name__ == "__main__":
    main()
