"""Whole commands, start-up included, each in a process of its own."""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from wearmap.online.following import file_pieces
from wearmap.progress import Progress
from wearmap_studies.results import Claim, Finding, Section, Table
from wearmap_studies.speed.processes import PROGRAM, run_wearmap
from wearmap_studies.speed.workload import Sizes, memory_target, target, timed

_HEAVY = ("numpy", "numba", "PySide6", "matplotlib")
_PAMAP2_ROWS_PER_HOUR = 360_000
_FULL_SIZES = (
    # What it is, its format, its file, and its hours.
    ("PDMC, 10,000 hours", "pdmc", "pdmc.csv", 10_000),
    ("BBDC 2024, 94 hours", "bbdc2024", "bbdc2024.csv", 94),
    ("a week at 100 Hz, three axes", "table", "week.csv", 168),
)

FULL_SIZES_NOT_RUN = Section(
    "Full sizes", not_run=("The full sizes need --full, some minutes, and 6 GB of disk.",)
)


@dataclass(frozen=True)
class Line:
    file: str
    file_mb: float
    lines: int
    time_s: float
    peak_memory_mb: float | None


def start_to_end(sizes: Sizes, progress: Progress) -> Section:
    """`discover --no-report` against merely parsing the same file, and what `--help` loads."""
    progress("Timing a whole command", 0.0)
    with tempfile.TemporaryDirectory(prefix="wearmap-") as folder:
        path, repeats = Path(folder, "subject101.dat"), min(3, sizes.repeats)
        run_wearmap(
            "simulate", "pamap2", "--out", path, "--hours", sizes.file / _PAMAP2_ROWS_PER_HOUR
        )
        ours_s, _ = timed(
            lambda: run_wearmap("discover", path, "--out", folder, "--no-report"), repeats
        )
        theirs_s, _ = timed(lambda: np.loadtxt(path), repeats)

    command = [sys.executable, "-X", "importtime", *PROGRAM, "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    heavy = [name for name in _HEAVY if name in imports]
    claims = (
        target(
            "discover --no-report on a PAMAP2 file takes little more than numpy.loadtxt does.",
            {f"{sizes.file:,} rows": ours_s / theirs_s},
            most=3,
        ),
        Claim(
            "wearmap --help starts at once.",
            f"Holds if it loads none of {', '.join(_HEAVY)}.",
            (Finding("--help", f"loads {', '.join(heavy) or 'none'}", held=not heavy),),
        ),
    )
    work = ["wearmap discover --no-report", "numpy.loadtxt"]
    frame = pl.DataFrame({"work": work, "time_s": [ours_s, theirs_s]})
    table = Table("command", "A whole command", frame, main=True)
    text = "The command's time includes starting Python, and that of numpy.loadtxt does not."
    return Section(table.title, text, claims, (table,), simulated=True)


def full_sizes(progress: Progress) -> Section:
    """`discover --no-report` on simulated files as large as the largest real ones."""
    lines: dict[str, Line] = {}
    for title, layout, name, hours in _FULL_SIZES:
        progress(f"Running {title}", len(lines) / len(_FULL_SIZES))
        with tempfile.TemporaryDirectory(prefix="wearmap-") as folder:
            lines[layout] = _discover_in_full(title, layout, Path(folder, name), hours)
    peak_mb = lines["bbdc2024"].peak_memory_mb
    claim = memory_target("The whole of BBDC 2024 fits a laptop's memory.", peak_mb, 3000)
    table = Table("full_sizes", "Full sizes", pl.DataFrame(list(lines.values())), main=True)
    text = "One run of discover --no-report each, with one model over the whole file."
    return Section(table.title, text, (claim,), (table,), simulated=True)


def _discover_in_full(title: str, layout: str, path: Path, hours: float) -> Line:
    run_wearmap("simulate", layout, "--out", path, "--hours", hours)
    cost = run_wearmap("discover", path, "--out", path.parent, "--no-report")
    n_lines = sum(piece.count(b"\n") for piece in file_pieces(path))
    return Line(title, path.stat().st_size / 1e6, n_lines, cost.time_s, cost.peak_memory_mb)
