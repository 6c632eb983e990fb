"""Write the sample project of the current format version. Those of released versions never change.

python tests/core/saved/project_writer.py
"""

import json
from dataclasses import replace
from pathlib import Path

import polars as pl

import wearmap
from wearmap.model.archive import FORMAT_VERSION, read_archive, write_archive
from wearmap.project.content import KIND, SavedProject
from wearmap.simulation import simulate_day

folder = Path(__file__).parent / f"project-{FORMAT_VERSION}"
folder.mkdir(exist_ok=True)
day = simulate_day(rate_per_minute=0.25)
table = pl.DataFrame(day.samples[:, :5], schema=list(day.channels[:5]), orient="row")
table = table.with_columns(time_s=day.time_s, simulated=True)
table.write_csv(folder / "day.csv", float_precision=3)

found = wearmap.discover(wearmap.read(folder / "day.csv"), method="temporal", map_shape=(4, 5))
examples = [wearmap.Example(70_000, 71_200, "asleep"), wearmap.Example(9_000, 10_200, "awake")]
taught = wearmap.teach(found, examples)
edited = taught.split(0).relabelled(600, 1800, "shower")
path = edited.save(folder / "day")

# The absolute path is that of whoever runs this, and only the relative one is needed.
project = read_archive(path, {KIND: SavedProject})
(saved,) = project.recordings
places = (replace(saved.source.paths[0], absolute="/study/day.csv"),)
saved = replace(saved, source=replace(saved.source, paths=places))
write_archive(path, KIND, replace(project, recordings=(saved,)))

expected = {
    "labels": edited.labels.tolist(),
    "names": [each.name for each in edited.contexts],
    "classified": wearmap.classify(edited.context_map, edited.recordings)[0].labels.tolist(),
}
(folder / "expected.json").write_text(json.dumps(expected) + "\n")
