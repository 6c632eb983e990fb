"""The space in which labelled clips are told apart: shrunk linear discriminants.

Clips have no order to learn from, and hundreds of features, of which ten components keep too
little. scikit-learn's `LinearDiscriminantAnalysis` does the same job, but it refuses to learn from
one example of each label.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import solve_triangular

from wearmap.arrays import Floats, Ints
from wearmap.model.nearest import mean_by_label, nearest
from wearmap.model.projection import Projection
from wearmap.teaching import constants

_BORROWED_ROWS = 5
"""Each feature's variance within labels also gets this many rows' worth of its overall one."""


def self_trained(
    rows: Floats, given: Ints, scales: Projection, rounds: int
) -> tuple[Projection, Ints]:
    """The discriminants, and the labels that they were fitted to.

    After a fit to the rows whose `given` is not -1, each round gives every other row the nearest
    label, and fits again. The labels must be numbered from 0 with none left out.
    """
    standard, labels = scales.standardise(rows).astype(np.float64), given
    for remaining in range(rounds, -1, -1):
        known = labels >= 0
        components, centres = _discriminants(standard[known], labels[known])
        if remaining == 0 or (known.all() and labels is given):
            break
        labels = np.where(given >= 0, given, nearest(standard @ components.T, centres))
    return replace(scales, components=components, loadings=None), labels


def _discriminants(standard: Floats, labels: Ints) -> tuple[Floats, Floats]:
    """The directions between the labels' means, in which a label's rows have unit variance, and
    those means along them."""
    n_labels, n_features = int(labels.max()) + 1, standard.shape[1]
    means = mean_by_label(standard, labels, n_labels)
    residuals, n_free = standard - means[labels], len(standard) - n_labels
    scatter = residuals.T @ residuals
    variances = (scatter.diagonal() + _BORROWED_ROWS) / (n_free + _BORROWED_ROWS)
    shrinkage = min(np.sqrt(n_features / (n_features + n_free)), constants.MOST_SHRINKAGE)
    within = (1 - shrinkage) * scatter / max(n_free, 1) + shrinkage * np.diag(variances)
    factor = np.linalg.cholesky(within)
    # The overall mean is 0, so these directions also tell the labels from all else.
    axes, _ = np.linalg.qr(solve_triangular(factor, means.T, lower=True))
    components = solve_triangular(factor, axes, lower=True, trans="T").T
    return components, means @ components.T
