"""How the time and memory of `discover --cohort` grow with the number of people.

    python benchmarks/cohort.py [N_PEOPLE ...]

The people are simulated: ten minutes each of six axes at 32 Hz, in a file of their own. Beside each
cohort stands the joint fit of the same files, which holds all their samples at once.
"""

import sys
import tempfile
from pathlib import Path

from fresh_process import run

MINUTES = 10
WRITE = """
import polars as pl
from wearmap.simulation.cohort import simulate_person
for number in range(1, {n_people} + 1):
    person = simulate_person(number, {minutes}, seed=0)
    track = person.track()
    table = pl.DataFrame(person.samples, schema=person.channels)
    table = table.with_columns(time_s=person.time_s, label=pl.Series(track.names)[track.codes])
    table.write_csv(f"{{path}}/simulated_{{number:03}}.csv", float_precision=5)
"""
FIT = """
import wearmap
found = wearmap.{call}, method="temporal")
found.write(path + "/../out")
print(f"  {{len(found.contexts):2}} contexts, ARI {{found.scores.ari:.2f}}", end="", flush=True)
"""
CALLS = {"cohort": "discover_cohort(path", "joint": "discover(wearmap.read(path)"}


def main() -> None:
    for n_people in map(int, sys.argv[1:] or (20, 200)):
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch, "people")
            folder.mkdir()
            run(f"exec({WRITE.format(n_people=n_people, minutes=MINUTES)!r})", folder)
            print(f"{n_people} simulated people", flush=True)
            for name, call in CALLS.items():
                cost = run(f"exec({FIT.format(call=call)!r})", folder)
                print(f"  {cost}  {name}", flush=True)


if __name__ == "__main__":
    main()
