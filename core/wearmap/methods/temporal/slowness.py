"""The temporal method's projection: slow feature analysis (Wiskott and Sejnowski 2002).

Principal components follow whatever varies most, the swing of each step included. A context is
what lasts, so these components vary much over the recording and little from one observation to
the next. Their unit is that short-term change, which gives every later constant its scale.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh

from wearmap.arrays import Floats, Ints
from wearmap.methods.temporal.constants import CHANGE_WITHOUT_ORDER, TimeScale
from wearmap.model.projection import (
    WIDE_ROWS,
    Projection,
    fit_projection,
    principal_axes,
    row_blocks,
)

_DIRECTIONS_IN_WIDE_ROWS = 100


def fit_slow_projection(
    rows: Floats,
    lengths: Ints,
    scale: TimeScale,
    n_components: int,
    overview: Floats | None = None,
    other_changes: Floats | None = None,
    drift: Floats | None = None,
) -> Projection:
    """Fit the slow features.

    Args:
        rows: (n_rows, n_features) in time order.
        lengths: The number of rows in each unbroken sequence.
        scale: The constants for these rows.
        n_components: How many components to keep at most.
        overview: Rows in any order, which replace `rows` for the scales and the overall spread.
        other_changes: (n, n_features) whose outer products add to the change within a context.
        drift: (n_features,) further change within a context, as a share of each one's variance.

    Returns:
        A projection whose unit is the short-term change.
    """
    overview = rows if overview is None else overview
    principal = fit_projection(overview, n_components)
    if principal.constant.all():
        return principal
    # Among very many features, only the leading principal components are searched.
    basis, n_live = None, int(np.count_nonzero(principal.scale))
    if rows.shape[1] > WIDE_ROWS:
        count = max(n_components, _DIRECTIONS_IN_WIDE_ROWS)
        basis, _ = principal_axes(overview, principal.standardise, count)
        n_live = len(basis)

    def centre(block: Floats) -> Floats:
        standard = principal.standardise(block)
        return standard if basis is None else standard @ basis.T

    change = _short_term_change(rows, lengths, scale, centre, n_live)
    if other_changes is not None and len(other_changes):
        centred = centre(principal.mean + other_changes)
        change += centred.T @ centred
    if drift is not None:
        change += np.diag(drift) if basis is None else (basis * drift) @ basis.T
    spread = np.zeros_like(change)
    for block in row_blocks(overview):
        points = centre(overview[block])
        spread += points.T @ points / len(overview)
    slowest = (len(change) - principal.n_components, len(change) - 1)
    components = eigh(spread, change, subset_by_index=slowest)[1].T[::-1]
    return principal.with_components(components if basis is None else components @ basis, overview)


def _short_term_change(
    rows: Floats, lengths: Ints, scale: TimeScale, centre: Callable[[Floats], Floats], n_live: int
) -> Floats:
    """The covariance within a context, as half that of the differences between nearby rows.

    It is shrunk towards a sphere: much where observations are few for the features, and always a
    little, so that a smoothly drifting channel does not outweigh all the others.
    """
    lag = scale.lag
    sequence = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    within = sequence[:-lag] == sequence[lag:]
    n_pairs = np.count_nonzero(within)
    sphere = np.eye(centre(rows[:1]).shape[1])
    if n_pairs == 0:
        return CHANGE_WITHOUT_ORDER * sphere

    change = np.zeros_like(sphere)
    for block in row_blocks(rows[lag:]):
        standard = centre(rows[block.start : block.stop + lag])
        differences = (standard[lag:] - standard[:-lag])[within[block]]
        change += differences.T @ differences / (2 * n_pairs)
    shrinkage = max(scale.least_shrinkage, n_live / (n_live + n_pairs / lag))
    typical = max(np.trace(change) / n_live, scale.least_change)
    shrunk: Floats = (1 - shrinkage) * change + shrinkage * typical * sphere
    return shrunk
