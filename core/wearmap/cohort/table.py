"""Each person's time in each context."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from wearmap.labelling import Labelling
from wearmap.model.context import Context

if TYPE_CHECKING:
    import polars


def people_table(
    labellings: Sequence[Labelling], contexts: Sequence[Context]
) -> "polars.DataFrame":
    """A line for each person and context, also for a context that the person never had.

    Args:
        labellings: One for each person.
        contexts: Those of the model that made the labellings.

    Returns:
        The columns `recording`, `context`, `name` (or else the description), `minutes`, `share` of
        the person's labelled time, `n_stays` and `mean_stay_s`. A mean of no stays is null.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_cohort
        >>> found = wearmap.discover_cohort(simulate_cohort(2))
        >>> round(people_table(found.labellings, found.contexts)["share"].sum(), 6)
        2.0
    """
    import polars as pl

    ids = np.array([each.id for each in contexts])
    seconds, n_stays = np.zeros((2, len(labellings), len(ids)))
    for at, stays in enumerate(each.stays for each in labellings):
        members = np.equal.outer(ids, stays.labels)
        seconds[at], n_stays[at] = members @ (stays.end_s - stays.start_s), members.sum(axis=1)
    with np.errstate(invalid="ignore"):
        shares, mean_stays_s = seconds / seconds.sum(axis=1, keepdims=True), seconds / n_stays
    columns = {
        "recording": [each.recording.name for each in labellings for _ in ids],
        "context": np.tile(ids, len(labellings)),
        "name": [each.name or each.description for each in contexts] * len(labellings),
        "minutes": seconds.ravel() / 60,
        "share": shares.ravel(),
        "n_stays": n_stays.ravel().astype(np.int64),
        "mean_stay_s": mean_stays_s.ravel(),
    }
    return pl.DataFrame(columns, nan_to_null=True)
