"""The adjusted Rand index and mutual information of a contingency table.

scikit-learn's take a label per sample, of which there may be millions, and a second to import.
These are tested against them.
"""

import numpy as np
from scipy.special import entr, gammaln

from wearmap.arrays import Ints


def adjusted_rand(table: Ints) -> float:
    """Hubert and Arabie 1985."""
    both, rows, columns = _pairs(table), _pairs(table.sum(axis=1)), _pairs(table.sum(axis=0))
    expected = rows * columns / (_pairs(table.sum(keepdims=True)) or 1)
    best = (rows + columns) / 2
    return 1.0 if best == expected else (both - expected) / (best - expected)


def adjusted_mutual_information(table: Ints) -> float:
    """Vinh, Epps and Bailey 2010, normalised by the mean of the two entropies."""
    total = int(table.sum())
    rows, columns = table.sum(axis=1), table.sum(axis=0)
    entropies = entr(rows / total).sum() + entr(columns / total).sum()
    expected = sum(
        _expected_information(a, b, total)
        for a in rows[rows > 0].tolist()
        for b in columns[columns > 0].tolist()
    )
    room = entropies / 2 - expected
    return float((entropies - entr(table / total).sum() - expected) / room) if room > 1e-12 else 1.0


def _pairs(counts: Ints) -> float:
    return float(np.sum(counts * (counts - 1.0)) / 2)


def _expected_information(a: int, b: int, total: int) -> float:
    """What a cell with these margins adds by chance. Its count is hypergeometric, so the counts
    far from the mean can be left out."""
    mean = a * b / total
    reach = 8 * mean**0.5 + 20
    k = np.arange(int(max(1, a + b - total, mean - reach)), int(min(a, b, mean + reach)) + 1.0)
    log_chance = gammaln([a + 1, b + 1, total - a + 1, total - b + 1]).sum() - gammaln(total + 1)
    log_chance -= gammaln([k + 1, a - k + 1, b - k + 1, total - a - b + k + 1]).sum(axis=0)
    return float(np.sum(k / total * np.log(k / mean) * np.exp(log_chance)))
