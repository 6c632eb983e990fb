"""Reads a simulated week from each device, and a tenth of it, to show how the cost grows.

Name formats to read only those: `python benchmarks/read_devices.py cwa geneactiv`.
"""

import sys
import tempfile
from pathlib import Path

from fresh_process import READ, run

WEEK = 7 * 24
ACTFAST = "import actfast; actfast.read(path)"
IMPORTS = "import wearmap.readers.loading"
CASES = {
    # The file, the longer of its two lengths in hours, and a peer.
    "cwa": ("a.cwa", WEEK, ACTFAST),
    "geneactiv": ("a.bin", WEEK, ACTFAST),
    "gt3x": ("a.gt3x", WEEK, None),
    "agd": ("a.agd", 10 * WEEK, None),
    "edf": ("a.edf", WEEK, None),
    "e4": ("a", 48, None),
    "xdf": ("a.xdf", 5, None),
    "fit": ("a.fit", 24, None),
    "fitbit": ("a", 4 * WEEK, None),
    "apple": ("a.xml", 104 * WEEK, None),
    "mtn": ("a.mtn", 100 * WEEK, None),
}

print(f"The imports alone: {run(IMPORTS, Path())}")
for format in sys.argv[1:] or CASES:
    name, longer, peer = CASES[format]
    for hours in (longer / 10, longer):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, name)
            # In a process of its own, since a child inherits the peak memory of its parent.
            run(f"from wearmap.simulation import simulate as s; s({format!r}, path, {hours})", path)
            size_mb = sum(each.stat().st_size for each in Path(folder).rglob("*")) / 1e6
            print(f"Simulated {format}, {hours:g} h, {size_mb:,.0f} MB")
            for statement in filter(None, (READ, peer)):
                print(f"  {run(statement, path)}  {statement}", flush=True)
