"""Running Python in a process of its own, with its time and its peak memory."""

import io
import os
import subprocess
import sys
import tarfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from wearmap.errors import WearmapError
from wearmap_studies.speed.workload import timed

PROGRAM = ("-m", "wearmap_app")

_METER = """\
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
"""A small process in between, because a child's peak starts from the size of its parent."""

_SOURCE_ROOTS = ("core", "studies", "app")


@dataclass(frozen=True)
class Cost:
    """On the wall clock, start-up included. Windows does not tell the peak."""

    time_s: float
    peak_memory_mb: float | None


def run_python(*arguments: object, environment: Mapping[str, str] | None = None) -> Cost:
    """Run Python with these arguments, and these additions to its environment."""
    meter = () if sys.platform == "win32" else (sys.executable, "-S", "-c", _METER)
    command = [*meter, sys.executable, *map(str, arguments)]
    variables = {**os.environ, **(environment or {})}
    time_s, run = timed(
        lambda: subprocess.run(command, capture_output=True, text=True, check=False, env=variables)
    )
    if run.returncode:
        raise WearmapError(f"{' '.join(map(str, arguments))} failed: {run.stderr.strip()[-600:]}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(time_s, int(run.stdout.split()[-1]) * unit / 1e6 if meter else None)


def run_wearmap(*arguments: object, environment: Mapping[str, str] | None = None) -> Cost:
    """Run a wearmap command."""
    return run_python(*PROGRAM, *arguments, environment=environment)


def check_out(commit: str, folder: Path) -> dict[str, str] | None:
    """Unpack a commit of wearmap, and give the environment that runs it. None outside a clone."""
    command = ["git", "-C", str(Path(__file__).parents[3]), "archive", commit, *_SOURCE_ROOTS]
    try:
        packed = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
    return {"PYTHONPATH": os.pathsep.join(str(folder / root) for root in _SOURCE_ROOTS)}
