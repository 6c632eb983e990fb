"""The same work, done with MiniSom, XPySom and scikit-learn."""

import contextlib
import io
from importlib.util import find_spec

import numpy as np
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.impute import SimpleImputer
from sklearn.metrics import davies_bouldin_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from wearmap.arrays import Floats, Ints
from wearmap.model.clustering import default_k_range
from wearmap.model.grid import ROW_HEIGHT, HexGrid
from wearmap.model.markov import count_transitions, transition_matrix
from wearmap.model.reduction import eliminate_transient
from wearmap.model.som import (
    FIRST_RADIUS,
    LAST_RADIUS,
    SelfOrganizingMap,
    linear_codebook,
    minisom_order,
    train_map_with_minisom,
)


def load_xpysom() -> bool:
    """Import XPySom if it is installed, without its remarks on the absence of a GPU."""
    if find_spec("xpysom") is None:
        return False
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        import xpysom  # noqa: F401
    return True


def train_map_with_xpysom(rows: Floats, grid: HexGrid, n_epochs: int) -> SelfOrganizingMap:
    """From the same start as ours, under the same Gaussian. It numbers units as MiniSom does."""
    from xpysom import XPySom

    som = XPySom(
        *(grid.columns, grid.rows, rows.shape[1]),
        sigma=FIRST_RADIUS,
        sigmaN=LAST_RADIUS,
        std_coeff=1.0,
        decay_function="linear",
        topology="hexagonal",
        xp=np,
    )
    som._yy *= ROW_HEIGHT  # It sets rows 1 apart, which makes a different map: a taller one.
    order, codebook = minisom_order(grid), linear_codebook(rows, grid)
    som.get_weights()[:] = codebook[order]
    som.train(rows, n_epochs)
    codebook[order] = som.get_weights()
    return SelfOrganizingMap(grid, codebook)


def fit_from_parts(rows: Floats, grid: HexGrid, n_epochs: int) -> tuple[Ints, float]:
    """The labels and the quantization error, as a user would get them without wearmap."""
    projected = make_pipeline(SimpleImputer(), StandardScaler(), PCA(5)).fit_transform(rows)
    som = train_map_with_minisom(projected, grid, n_epochs)
    least, most = default_k_range(grid.n_units)
    tried = [KMeans(k, n_init=8, random_state=0).fit(som.codebook) for k in range(least, most + 1)]
    best = min(tried, key=lambda each: davies_bouldin_score(som.codebook, each.labels_))
    units = som.best_units(projected)
    counts = count_transitions(best.labels_[units], best.n_clusters)
    centres = best.cluster_centers_[eliminate_transient(transition_matrix(counts)).survivors]
    contexts = KMeans(len(centres), init=centres, max_iter=5).fit_predict(som.codebook)
    return contexts[units], som.quantization_error(projected)
