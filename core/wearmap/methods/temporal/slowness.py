"""The temporal method's projection: slow feature analysis (Wiskott and Sejnowski 2002).

Principal components follow whatever varies most, the swing of each step included. A context is
what lasts, so these components vary much over the recording and little from one observation to
the next. Their unit is that short-term change, which gives every later constant its scale.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import eigh

from wearmap.arrays import Floats, Ints
from wearmap.methods.temporal.constants import CHANGE_WITHOUT_ORDER, TimeScale
from wearmap.model.projection import Projection, fit_projection, row_blocks


def fit_slow_projection(
    rows: Floats, lengths: Ints, scale: TimeScale, n_components: int, overview: Floats | None = None
) -> Projection:
    """Fit to (n_rows, n_features) in time order, which `lengths` cuts into sequences.

    The scales and the overall spread are those of `overview`, rows in any order, if it is given.
    """
    overview = rows if overview is None else overview
    principal = fit_projection(overview, n_components)
    live = ~principal.constant
    if not live.any():
        return principal
    spread = np.zeros((rows.shape[1], rows.shape[1]))
    for block in row_blocks(overview):
        standard = principal.standardise(overview[block])
        spread += standard.T @ standard / len(overview)
    change = _short_term_change(rows, lengths, scale, principal)

    kept = principal.n_components
    variances, vectors = eigh(spread, change, subset_by_index=(len(live) - kept, len(live) - 1))
    variances, components = variances[::-1], vectors.T[::-1]
    loadings = components @ spread / variances[:, None]
    signs = np.sign(loadings @ np.linspace(1, 2, len(live)))[:, None]
    return replace(
        principal,
        components=components * signs,
        loadings=loadings * signs,
        explained_variance=variances * np.sum(loadings**2, axis=1) / np.trace(spread),
    )


def _short_term_change(
    rows: Floats, lengths: Ints, scale: TimeScale, principal: Projection
) -> Floats:
    """The covariance within a context, as half that of the differences between nearby rows.

    It is shrunk towards a sphere: much where observations are few for the features, and always a
    little, lest a drifting channel that never jitters should outweigh all the others.
    """
    lag = scale.lag
    sequence = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    within = sequence[:-lag] == sequence[lag:]
    n_pairs, n_live = np.count_nonzero(within), np.count_nonzero(principal.scale)
    sphere = np.eye(rows.shape[1])
    if n_pairs == 0:
        return CHANGE_WITHOUT_ORDER * sphere

    change = np.zeros_like(sphere)
    for block in row_blocks(rows[lag:]):
        standard = principal.standardise(rows[block.start : block.stop + lag])
        differences = (standard[lag:] - standard[:-lag])[within[block]]
        change += differences.T @ differences / (2 * n_pairs)
    shrinkage = max(scale.least_shrinkage, n_live / (n_live + n_pairs / lag))
    typical = max(np.trace(change) / n_live, scale.least_change)
    shrunk: Floats = (1 - shrinkage) * change + shrinkage * typical * sphere
    return shrunk
