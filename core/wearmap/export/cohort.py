"""`people.csv`."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from wearmap.cohort import people_table
from wearmap.export.tables import as_text
from wearmap.labelling import Labelling
from wearmap.model.context import Context


def write_people(
    labellings: Sequence[Labelling], path: Path, *, contexts: Sequence[Context]
) -> None:
    """Write a line for each person and context, with the time that they spent in it."""
    table = people_table(labellings, contexts).with_columns(
        pl.col("recording", "name").map_elements(as_text, return_dtype=pl.String),
        pl.col("minutes", "mean_stay_s").round(4),
        pl.col("share").round(6),
    )
    table.write_csv(path, float_scientific=False)
