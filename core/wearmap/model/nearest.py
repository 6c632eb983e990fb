"""The best-unit search, where nearly all of the training time goes.

The nearest of the vectors w to a row x has the least |w|^2 - 2 w.x. Rows are taken a block at a
time and stored by column, so that the compiler gives each row a lane of a vector instruction.
Every row goes through the same arithmetic, whichever block or thread it falls to.
"""

import numpy as np

from wearmap.arrays import Floats, Ints, blocks
from wearmap.compiled import N_THREADS, compiled, in_parallel

_BLOCK = 256
PAIRS_WORTH_A_THREAD = 2_000_000


def nearest(rows: Floats, vectors: Floats, *, other_than: Ints | None = None) -> Ints:
    """The index of the vector nearest to each row, leaving out `other_than[row]` if given."""
    rows, vectors = as_points(rows), as_points(vectors)
    found = np.empty(len(rows), dtype=np.int32)
    weights = _weights(vectors)
    barred = np.asarray([] if other_than is None else other_than, dtype=np.int32)

    def search(piece: slice) -> None:
        x = np.zeros((weights.shape[1] - 1, _BLOCK), dtype=np.float32)
        least, score = np.empty((2, _BLOCK), dtype=np.float32)
        best, skip = np.full((2, _BLOCK), -1, dtype=np.int32)
        if len(x) == 5 and other_than is None:
            _search_five(rows[piece], weights, found[piece], x, least, best)
        else:
            _search_any(
                rows[piece], weights, barred[piece], found[piece], x, least, best, score, skip
            )

    n_pieces = min(4 * N_THREADS, 1 + len(rows) * len(vectors) // PAIRS_WORTH_A_THREAD)
    in_parallel(search, blocks(len(rows), _BLOCK * (1 + len(rows) // (_BLOCK * n_pieces))))
    return found


def as_points(values: Floats) -> Floats:
    """The one layout that the compiled loops take, so that each is compiled once."""
    return np.require(values, np.float32, ["C", "W"])


def _weights(vectors: Floats) -> Floats:
    """-2 w, then |w|^2, for each vector. Padded to whole groups of 4 vectors and 5 dimensions."""
    n_vectors, n_dimensions = vectors.shape
    weights = np.zeros((4 * -(-n_vectors // 4), 5 * -(-n_dimensions // 5) + 1), dtype=np.float32)
    weights[:n_vectors, :n_dimensions] = -2 * vectors
    weights[n_vectors:, -1] = np.inf
    _add_squares(vectors, weights)
    return weights


@compiled
def _add_squares(vectors: Floats, weights: Floats) -> None:
    for vector in range(len(vectors)):
        for dimension in range(vectors.shape[1]):
            weights[vector, -1] += vectors[vector, dimension] ** 2


@compiled
def _search_five(
    rows: Floats, weights: Floats, found: Ints, x: Floats, least: Floats, best: Ints
) -> None:
    """The paper's five dimensions. `x`, `least` and `best` are room to work in.

    Four vectors at a time stay in the registers. They are held in tuples, which are read once,
    whereas an array might change at any store and is read again.
    """
    for start in range(0, len(rows), _BLOCK):
        count = min(_BLOCK, len(rows) - start)
        for i in range(count):
            least[i], best[i] = np.inf, 0
            for dimension in range(rows.shape[1]):
                x[dimension, i] = rows[start + i, dimension]
        for first in range(0, len(weights), 4):
            a, b, c, d = weights[first], weights[first + 1], weights[first + 2], weights[first + 3]
            four = (
                (a[0], a[1], a[2], a[3], a[4], a[5]),
                (b[0], b[1], b[2], b[3], b[4], b[5]),
                (c[0], c[1], c[2], c[3], c[4], c[5]),
                (d[0], d[1], d[2], d[3], d[4], d[5]),
            )
            for i in range(_BLOCK):
                so_far, holder = least[i], best[i]
                x0, x1, x2, x3, x4 = x[0, i], x[1, i], x[2, i], x[3, i], x[4, i]
                for offset in range(4):
                    w0, w1, w2, w3, w4, norm = four[offset]
                    score = norm + w0 * x0 + w1 * x1 + w2 * x2 + w3 * x3 + w4 * x4
                    holder = np.int32(first + offset) if score < so_far else holder
                    so_far = score if score < so_far else so_far
                least[i], best[i] = so_far, holder
        for i in range(count):
            found[start + i] = best[i]


@compiled
def _search_any(
    rows: Floats,
    weights: Floats,
    barred: Ints,
    found: Ints,
    x: Floats,
    least: Floats,
    best: Ints,
    score: Floats,
    skip: Ints,
) -> None:
    """`barred` has an entry per row, or none. The arrays from `x` on are room to work in."""
    for start in range(0, len(rows), _BLOCK):
        count = min(_BLOCK, len(rows) - start)
        for i in range(count):
            least[i], best[i], skip[i] = np.inf, 0, barred[start + i] if len(barred) else -1
            for dimension in range(rows.shape[1]):
                x[dimension, i] = rows[start + i, dimension]
        for vector in range(len(weights)):
            w, index = weights[vector], np.int32(vector)
            norm = w[len(x)]
            for i in range(_BLOCK):
                score[i] = norm
            for at in range(0, len(x), 5):
                x0, x1, x2, x3, x4 = x[at], x[at + 1], x[at + 2], x[at + 3], x[at + 4]
                w0, w1, w2, w3, w4 = w[at], w[at + 1], w[at + 2], w[at + 3], w[at + 4]
                for i in range(_BLOCK):
                    partial = score[i] + w0 * x0[i] + w1 * x1[i]
                    score[i] = partial + w2 * x2[i] + w3 * x3[i] + w4 * x4[i]
            for i in range(_BLOCK):
                new, so_far, holder = score[i], least[i], best[i]
                better = (new < so_far) & (skip[i] != index)
                least[i] = new if better else so_far
                best[i] = index if better else holder
        for i in range(count):
            found[start + i] = best[i]


def sum_by_label(rows: Floats, labels: Ints, n_labels: int) -> Floats:
    """(n_labels, n_dimensions + 1) the sum of the rows under each label, then their count."""
    sums = np.zeros((n_labels, rows.shape[1] + 1))
    _add_by_label(rows, labels, sums)
    return sums


@compiled
def _add_by_label(rows: Floats, labels: Ints, sums: Floats) -> None:
    for row in range(len(rows)):
        label = labels[row]
        for dimension in range(rows.shape[1]):
            sums[label, dimension] += rows[row, dimension]
        sums[label, rows.shape[1]] += 1


def mean_by_label(rows: Floats, labels: Ints, n_labels: int) -> Floats:
    """(n_labels, n_dimensions) the mean of the rows under each label, or 0 where there are none."""
    sums = sum_by_label(as_points(rows), labels.astype(np.int32), n_labels)
    means: Floats = sums[:, :-1] / sums[:, -1:].clip(min=1)
    return means
