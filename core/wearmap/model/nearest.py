"""The best-unit search, where nearly all of the training time goes.

The nearest of the vectors w to a row x has the least |w|^2 - 2 w.x. Rows are taken a block at a
time and stored by column, so that the compiler gives each row a lane of a vector instruction.
Every row goes through the same arithmetic, whichever block or thread it falls to.
"""

import numpy as np

from wearmap.arrays import Floats, Ints, blocks
from wearmap.compiled import N_THREADS, compiled, in_parallel

_BLOCK = 256
_PAIRS_WORTH_A_THREAD = 2_000_000


def nearest(rows: Floats, vectors: Floats, *, other_than: Ints | None = None) -> Ints:
    """The index of the vector nearest to each row, leaving out `other_than[row]` if given."""
    rows, vectors = as_points(rows), as_points(vectors)
    found = np.empty(len(rows), dtype=np.int32)
    barred = np.asarray([] if other_than is None else other_than, dtype=np.int32)
    n_pieces = min(4 * N_THREADS, 1 + len(rows) * len(vectors) // _PAIRS_WORTH_A_THREAD)
    in_parallel(
        lambda piece: search(rows[piece], vectors, barred[piece], found[piece]),
        blocks(len(rows), _BLOCK * (1 + len(rows) // (_BLOCK * n_pieces))),
    )
    return found


def as_points(values: Floats) -> Floats:
    """The one layout that the compiled loops take, so that each is compiled once."""
    return np.require(values, np.float32, ["C", "W"])


@compiled
def search(rows: Floats, vectors: Floats, barred: Ints, found: Ints) -> None:
    """Fill `found`, on this thread. `barred` has an entry per row, or none."""
    n_dimensions = rows.shape[1]
    width = 5 * ((n_dimensions + 4) // 5)
    weights = np.zeros((4 * ((len(vectors) + 3) // 4), width + 1), dtype=np.float32)
    weights[len(vectors) :, width] = np.inf
    for vector in range(len(vectors)):
        for dimension in range(n_dimensions):
            weights[vector, dimension] = -2 * vectors[vector, dimension]
            weights[vector, width] += vectors[vector, dimension] ** 2

    x = np.zeros((width, _BLOCK), dtype=np.float32)
    least, score = np.empty(_BLOCK, dtype=np.float32), np.empty(_BLOCK, dtype=np.float32)
    best, skip = np.empty(_BLOCK, dtype=np.int32), np.full(_BLOCK, -1, dtype=np.int32)
    for first in range(0, len(rows), _BLOCK):
        count = min(_BLOCK, len(rows) - first)
        for lane in range(count):
            for dimension in range(n_dimensions):
                x[dimension, lane] = rows[first + lane, dimension]
            if len(barred):
                skip[lane] = barred[first + lane]
        least[:] = np.inf
        best[:] = 0
        if width == 5 and len(barred) == 0:
            _scan_five(x, weights, least, best)
        else:
            _scan_any(x, weights, skip, score, least, best)
        for lane in range(count):
            found[first + lane] = best[lane]


@compiled
def _scan_five(x: Floats, weights: Floats, least: Floats, best: Ints) -> None:
    """The paper's five dimensions. Four vectors at a time stay in the registers."""
    x0, x1, x2, x3, x4 = x[0], x[1], x[2], x[3], x[4]
    for first in range(0, len(weights), 4):
        group = weights[first : first + 4]
        four = _held(group[0]), _held(group[1]), _held(group[2]), _held(group[3])
        for i in range(_BLOCK):
            so_far, holder = least[i], best[i]
            for offset in range(4):
                w0, w1, w2, w3, w4, norm = four[offset]
                score = norm + w0 * x0[i] + w1 * x1[i] + w2 * x2[i] + w3 * x3[i] + w4 * x4[i]
                holder = np.int32(first + offset) if score < so_far else holder
                so_far = score if score < so_far else so_far
            least[i], best[i] = so_far, holder


@compiled
def _held(w: Floats) -> tuple[float, float, float, float, float, float]:
    """A tuple is read once, whereas an array might change at any store and is read again."""
    return w[0], w[1], w[2], w[3], w[4], w[5]


@compiled
def _scan_any(
    x: Floats, weights: Floats, skip: Ints, score: Floats, least: Floats, best: Ints
) -> None:
    for vector in range(len(weights)):
        w, index = weights[vector], np.int32(vector)
        score[:] = w[len(x)]
        for at in range(0, len(x), 5):
            x0, x1, x2, x3, x4 = x[at], x[at + 1], x[at + 2], x[at + 3], x[at + 4]
            w0, w1, w2, w3, w4 = w[at], w[at + 1], w[at + 2], w[at + 3], w[at + 4]
            for i in range(_BLOCK):
                score[i] = score[i] + w0 * x0[i] + w1 * x1[i] + w2 * x2[i] + w3 * x3[i] + w4 * x4[i]
        for i in range(_BLOCK):
            new, so_far, holder = score[i], least[i], best[i]
            better = (new < so_far) & (skip[i] != index)
            least[i] = new if better else so_far
            best[i] = index if better else holder


@compiled
def sum_by_label(rows: Floats, labels: Ints, n_labels: int) -> Floats:
    """(n_labels, n_dimensions + 1) the sum of the rows under each label, then their count."""
    sums = np.zeros((n_labels, rows.shape[1] + 1))
    for row in range(len(rows)):
        label = labels[row]
        for dimension in range(rows.shape[1]):
            sums[label, dimension] += rows[row, dimension]
        sums[label, rows.shape[1]] += 1
    return sums


def mean_by_label(rows: Floats, labels: Ints, n_labels: int) -> Floats:
    """(n_labels, n_dimensions) the mean of the rows under each label, or 0 where there are none."""
    sums = sum_by_label(as_points(rows), labels.astype(np.int32), n_labels)
    means: Floats = sums[:, :-1] / sums[:, -1:].clip(min=1)
    return means
