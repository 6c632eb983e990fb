"""Times a statement in a new Python process, imports included. Needs Linux or macOS."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

READ = "import wearmap; wearmap.read(path)"


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.wall_s:6.2f} s, {self.cpu_s:6.2f} s of CPU, {self.peak_gb:5.2f} GB at most"


def run(statement: str, path: Path) -> Cost:
    """Run the statement, in which `path` is defined."""
    started = time.perf_counter()
    command = [sys.executable, "-c", f"import sys; path = sys.argv[1]; {statement}", path]
    with subprocess.Popen(command) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"Failed: {statement}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9)


def simulate(format: str, path: Path, hours: float) -> None:
    """In a process of its own, since a child inherits the peak memory of its parent."""
    run(f"from wearmap.simulation import simulate; simulate({format!r}, path, {hours})", path)
    with path.open("rb") as file:
        n_lines = sum(part.count(b"\n") for part in iter(lambda: file.read(2**20), b""))
    print(f"Simulated {format}: {n_lines:,} lines, {path.stat().st_size / 1e6:,.0f} MB")


def compare(peer: str, path: Path, repeats: int) -> tuple[Cost, Cost]:
    """The median cost of wearmap and of the peer, run in turn so that both meet the same load."""
    rounds = [(run(READ, path), run(peer, path)) for _ in range(repeats)]
    ours, theirs = (
        Cost(
            statistics.median(cost.wall_s for cost in costs),
            statistics.median(cost.cpu_s for cost in costs),
            max(cost.peak_gb for cost in costs),
        )
        for costs in zip(*rounds, strict=True)
    )
    print(f"  {ours}  {READ}\n  {theirs}  {peer}")
    return ours, theirs
