"""Reads simulated files of the largest sizes in use, each beside a bare parser."""

import tempfile
from pathlib import Path

from fresh_process import compare, simulate

POLARS = "import polars; polars.read_csv(path)"
CASES = (
    # The format, the file, its hours, the peer, and the number of runs.
    ("pamap2", "subject101.dat", 1.25, "import numpy; numpy.loadtxt(path)", 7),
    ("pdmc", "TrainingSet.csv", 10_000, POLARS, 3),
    ("table", "week.csv", 7 * 24, POLARS, 1),
)

for format, name, hours, peer, repeats in CASES:
    with tempfile.TemporaryDirectory() as folder:
        simulate(format, Path(folder, name), hours)
        ours, theirs = compare(peer, Path(folder, name), repeats)
    print(f"  {ours.wall_s / theirs.wall_s:.2f} times the time of the peer\n")
