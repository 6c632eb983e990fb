"""k-means on the codebook, with k chosen by the Davies-Bouldin index (section 3.3).

A sweep runs k-means about a hundred times on a few hundred points. scikit-learn spends that time
on setting up each run, so the loops are compiled here, and tested against scikit-learn's.
"""

import math
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.compiled import compiled, in_parallel
from wearmap.model.nearest import as_points, mean_by_label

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
        runs = [_k_means(points, _k_means_plus_plus(points, each)) for each in draws]
        labels, _ = min(runs, key=lambda run: run[1])
        return _clustering(points, labels, k)

    tried = in_parallel(best_of_restarts, range(least, most + 1))
    indices = {k: index for each in tried for k, index in each.davies_bouldin.items()}
    best = min(tried, key=lambda each: min(each.davies_bouldin.values()))
    return Clustering(best.unit_clusters, best.centres, indices)


def refine(codebook: Floats, centres: Floats, iterations: int = _MOST_ITERATIONS) -> Ints:
    """Run k-means from the given centres, and return the centre that each unit ends with."""
    return _k_means(as_points(codebook), as_points(centres).copy(), iterations)[0]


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


def _k_means_plus_plus(points: Floats, draws: Floats) -> Floats:
    """A centre for each of the uniform `draws`."""
    centres = np.empty((len(draws), points.shape[1]), dtype=np.float32)
    _draw_centres(points, draws, centres, np.ones(len(points)))
    return centres


def _k_means(
    points: Floats, centres: Floats, iterations: int = _MOST_ITERATIONS
) -> tuple[Ints, float]:
    """Move `centres` in place until they settle. Returns the labels and their inertia."""
    labels = np.zeros(len(points), dtype=np.int32)
    least, score = np.empty((2, len(points)), dtype=np.float32)
    sums = np.zeros((len(centres), points.shape[1] + 1))
    return labels, _lloyd(as_points(points.T), centres, iterations, labels, least, score, sums)


@compiled
def _draw_centres(points: Floats, draws: Floats, centres: Floats, chance: Floats) -> None:
    """Draw each centre with a chance in proportion to its squared distance from the others."""
    total = float(len(points))
    for centre in range(len(draws)):
        chosen, remaining = 0, draws[centre] * total - chance[0]
        while remaining > 0 and chosen < len(points) - 1:
            chosen += 1
            remaining -= chance[chosen]
        total = 0.0
        for point in range(len(points)):
            distance = 0.0
            for dimension in range(points.shape[1]):
                distance += (points[point, dimension] - points[chosen, dimension]) ** 2
            if centre == 0 or distance < chance[point]:
                chance[point] = distance
            total += chance[point]
        for dimension in range(points.shape[1]):
            centres[centre, dimension] = points[chosen, dimension]


@compiled
def _lloyd(
    x: Floats,
    centres: Floats,
    iterations: int,
    labels: Ints,
    least: Floats,
    score: Floats,
    sums: Floats,
) -> float:
    """`x` has a column for each point. The arrays after `labels` are room to work in.

    A centre without points stays where it is.
    """
    n_dimensions, n_points = x.shape
    for iteration in range(iterations + 1):
        for centre in range(len(centres)):
            norm, index = np.float32(0), np.int32(centre)
            for dimension in range(n_dimensions):
                norm += centres[centre, dimension] ** 2
            for i in range(n_points):
                score[i] = norm
            for dimension in range(n_dimensions):
                weight = np.float32(-2) * centres[centre, dimension]
                for i in range(n_points):
                    score[i] += weight * x[dimension, i]
            for i in range(n_points):
                new, so_far, holder = score[i], least[i], labels[i]
                better = (centre == 0) | (new < so_far)
                least[i] = new if better else so_far
                labels[i] = index if better else holder
        if iteration == iterations:
            break

        for i in range(n_points):
            sums[labels[i], n_dimensions] += 1
            for dimension in range(n_dimensions):
                sums[labels[i], dimension] += x[dimension, i]
        moved = False
        for centre in range(len(centres)):
            size, sums[centre, n_dimensions] = sums[centre, n_dimensions], 0
            for dimension in range(n_dimensions if size else 0):
                mean, sums[centre, dimension] = np.float32(sums[centre, dimension] / size), 0
                moved |= mean != centres[centre, dimension]
                centres[centre, dimension] = mean
        if not moved:
            break

    inertia = 0.0
    for i in range(n_points):
        for dimension in range(n_dimensions):
            inertia += (x[dimension, i] - centres[labels[i], dimension]) ** 2
    return inertia
