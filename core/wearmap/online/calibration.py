"""Keeping the projection while it fits the data, and fitting it anew when it does not."""

import numpy as np

from wearmap.arrays import Floats
from wearmap.model.projection import Projection, fit_projection
from wearmap.online.buffer import Buffer
from wearmap.online.registry import Registry
from wearmap.online.rules import Rules

_OVERVIEW_ROWS = 4000
_MOST_VARIANCE = 1.5


def calibrate(
    old: Projection | None, registry: Registry, buffer: Buffer, rules: Rules
) -> Projection:
    """`old` itself, or a projection fitted to all that has been seen."""
    if old is None:
        return rules.method.project(buffer.rows, buffer.lengths, rules.plan)
    overview = registry.overview(buffer.rows, _OVERVIEW_ROWS)
    if _still_fits(old, buffer.rows, overview, rules.recalibrate_below):
        return old
    # A method may measure the change within a sequence. One buffer may be all sleep, so
    # the exemplars of each context join it as a sequence of their own.
    exemplars = [each.exemplars for each in registry.contexts]
    lengths = np.append([len(each) for each in exemplars], buffer.lengths)
    rows = np.concatenate([*exemplars, buffer.rows])
    return rules.method.project(rows, lengths, rules.plan, overview)


def _still_fits(projection: Projection, rows: Floats, overview: Floats, threshold: float) -> bool:
    """The explained share of variance is the paper's test. It misses two things, which count too:
    scales that have become too small, as a night's are by day, and a constant channel that starts
    to vary."""
    if threshold == 0 and not projection.constant.all():
        return True
    at_first = projection.explained_variance[: projection.n_components].sum()
    come_alive = projection.constant & ~fit_projection(rows, 1).constant
    variances = np.mean(projection.standardise(overview) ** 2, axis=0)[~projection.constant]
    return bool(
        projection.share_explained(rows) >= threshold * at_first
        and not come_alive.any()
        and variances.sum() <= _MOST_VARIANCE * len(variances)
    )
