"""k-means on the codebook, with k chosen by the Davies-Bouldin index (section 3.3).

A sweep runs k-means about a hundred times on a few hundred points. scikit-learn spends that time
on setting up each run, so the loops are compiled here, and tested against scikit-learn's.
"""

import math
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.compiled import compiled, in_parallel
from wearmap.model.nearest import as_points, mean_by_label, search, sum_by_label

_RESTARTS = 8
_MOST_ITERATIONS = 100


@dataclass(frozen=True, eq=False)
class Clustering:
    """The clusters of a codebook.

    Attributes:
        unit_clusters: (n_units,) the cluster of each unit.
        centres: (n_clusters, n_components).
        davies_bouldin: The index of each k that was tried. Lower is better.
    """

    unit_clusters: Ints
    centres: Floats
    davies_bouldin: dict[int, float]

    @property
    def n_clusters(self) -> int:
        return len(self.centres)


def default_k_range(n_units: int) -> tuple[int, int]:
    """From sqrt(units)/2 to sqrt(units). Let lower, the index picks 2: still or moving."""
    return max(2, math.ceil(math.sqrt(n_units) / 2)), max(2, math.ceil(math.sqrt(n_units)))


def cluster_codebook(
    codebook: Floats, k_range: tuple[int, int] | None = None, random_state: int = 0
) -> Clustering:
    """Cluster for each k in the inclusive range, and keep the lowest index."""
    points = as_points(codebook)
    least, most = k_range or default_k_range(len(points))

    def best_of_restarts(k: int) -> Clustering:
        draws = np.random.default_rng([random_state, k]).random((_RESTARTS, k))
        return _clustering(points, _restarts(points, draws), k)

    tried = in_parallel(best_of_restarts, range(least, most + 1))
    indices = {k: index for each in tried for k, index in each.davies_bouldin.items()}
    best = min(tried, key=lambda each: min(each.davies_bouldin.values()))
    return Clustering(best.unit_clusters, best.centres, indices)


def refine(codebook: Floats, centres: Floats, iterations: int = _MOST_ITERATIONS) -> Ints:
    """Run k-means from the given centres, and return the centre that each unit ends with."""
    return _lloyd(as_points(codebook), as_points(centres).copy(), iterations)


def cluster_from(codebook: Floats, centres: Floats) -> Clustering:
    """Cluster once, from the given centres, as the online algorithm does (section 3.5)."""
    return _clustering(as_points(codebook), refine(codebook, centres), len(centres))


def davies_bouldin(points: Floats, labels: Ints, centres: Floats) -> float:
    """The mean, over clusters, of the worst ratio of joint scatter to separation."""
    distances = np.linalg.norm(points - centres[labels], axis=1)
    scatter = np.bincount(labels, distances) / np.bincount(labels)
    separation = np.linalg.norm(centres[:, None] - centres, axis=2)
    separation[separation == 0] = np.inf
    return float(((scatter[:, None] + scatter) / separation).max(axis=1).mean())


def _clustering(points: Floats, labels: Ints, k: int) -> Clustering:
    """Number the clusters that have units. A codebook may hold fewer than k distinct vectors."""
    used, labels = np.unique(labels, return_inverse=True)
    centres = mean_by_label(points, labels, len(used))
    return Clustering(labels, centres, {k: davies_bouldin(points, labels, centres)})


@compiled
def _restarts(points: Floats, draws: Floats) -> Ints:
    """The labels of least inertia, over a k-means++ start for each row of uniform `draws`."""
    best: Ints = np.zeros(len(points), dtype=np.int32)
    least = np.inf
    for restart in range(len(draws)):
        centres = _spread_centres(points, draws[restart])
        labels = _lloyd(points, centres, _MOST_ITERATIONS)
        inertia = 0.0
        for point in range(len(points)):
            inertia += _squared_distance(points, point, centres, labels[point])
        if inertia < least:
            best, least = labels, inertia
    return best


@compiled
def _spread_centres(points: Floats, draws: Floats) -> Floats:
    """Draw each centre with a chance in proportion to its squared distance from the others."""
    centres = np.empty((len(draws), points.shape[1]), dtype=np.float32)
    chance, total = np.ones(len(points)), float(len(points))
    for centre in range(len(draws)):
        chosen, remaining = 0, draws[centre] * total - chance[0]
        while remaining > 0 and chosen < len(points) - 1:
            chosen += 1
            remaining -= chance[chosen]
        for dimension in range(points.shape[1]):
            centres[centre, dimension] = points[chosen, dimension]
        total = 0.0
        for point in range(len(points)):
            distance = _squared_distance(points, point, centres, centre)
            chance[point] = distance if centre == 0 else min(chance[point], distance)
            total += chance[point]
    return centres


@compiled
def _lloyd(points: Floats, centres: Floats, iterations: int) -> Ints:
    """Move `centres` in place until they settle. One without points stays where it is."""
    labels, none_barred = np.empty(len(points), dtype=np.int32), np.empty(0, dtype=np.int32)
    search(points, centres, none_barred, labels)
    for _ in range(iterations):
        sums, moved = sum_by_label(points, labels, len(centres)), False
        for centre in range(len(centres)):
            for dimension in range(points.shape[1] if sums[centre, -1] else 0):
                mean = np.float32(sums[centre, dimension] / sums[centre, -1])
                moved |= mean != centres[centre, dimension]
                centres[centre, dimension] = mean
        if not moved:
            break
        search(points, centres, none_barred, labels)
    return labels


@compiled
def _squared_distance(points: Floats, point: int, centres: Floats, centre: int) -> float:
    total = 0.0
    for dimension in range(points.shape[1]):
        total += (points[point, dimension] - centres[centre, dimension]) ** 2
    return total
