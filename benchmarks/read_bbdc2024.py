"""Reads a simulated BBDC 2024 file of full size, beside a bare `polars.read_csv`.

The target is twice polars' time plus 5 s, in under 2 GB. Exits with 1 if it is missed.
"""

import tempfile
from pathlib import Path

from fresh_process import compare, simulate

HOURS = 94.3
"""Gives the real file's 8.8 million rows."""

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "student_data.csv")
    simulate("bbdc2024", path, HOURS)
    ours, polars = compare("import polars; polars.read_csv(path)", path, repeats=3)

allowed_s = 2 * polars.wall_s + 5
met = ours.wall_s <= allowed_s and ours.peak_gb < 2
print(f"The target of {allowed_s:.1f} s and 2 GB is {'met' if met else 'missed'}.")
raise SystemExit(not met)
