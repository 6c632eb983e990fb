"""How well a label per sample agrees with the annotations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Ints, run_starts
from wearmap.evaluation.agreement import adjusted_mutual_information, adjusted_rand


@dataclass(frozen=True)
class Agreement:
    """Scores over the annotated samples. The contexts are counted over all samples."""

    ari: float
    ami: float
    covering: float
    contexts: int
    annotated: int

    @classmethod
    def of(cls, codes: Ints, labels: Ints) -> Self:
        """A code of -1 is not scored. A label of -1 is, as one more context, so it is no escape."""
        n_contexts = len(np.unique(labels[labels >= 0]))
        names, truth = np.unique(codes[codes >= 0], return_inverse=True)
        contexts, found = np.unique(labels[codes >= 0], return_inverse=True)
        table = np.zeros((len(names), len(contexts)), dtype=np.int64)
        np.add.at(table, (truth, found), 1)
        ari, ami = adjusted_rand(table), adjusted_mutual_information(table)
        return cls(ari, ami, covering(truth, found), n_contexts, len(names))


def best_f1(wanted: Bools, labels: Ints) -> float:
    """The F1 of the one context that best matches the `wanted` samples. -1 is no context."""
    found = np.bincount(labels + 1)[1:]
    shared = np.bincount(labels[wanted] + 1, minlength=len(found) + 1)[1:]
    return float(np.max(2 * shared / (found + wanted.sum()).clip(min=1), initial=0))


def are_apart(groups: Sequence[Bools], labels: Ints) -> bool:
    """Whether each group of samples has a commonest context that no other group has."""
    commonest = [np.bincount(labels[group] + 1).argmax() for group in groups if group.any()]
    return len(set(commonest)) == len(commonest)


def covering(truth: Ints, found: Ints) -> float:
    """The mean, over samples, of the best Jaccard overlap of their true stay with a found one."""
    true_starts, found_starts = run_starts(truth), run_starts(found)
    starts = np.union1d(true_starts, found_starts)
    true_sizes, found_sizes, shared = (
        np.diff(each, append=len(truth)) for each in (true_starts, found_starts, starts)
    )
    in_true = np.searchsorted(true_starts, starts, side="right") - 1
    in_found = np.searchsorted(found_starts, starts, side="right") - 1
    best = np.zeros(len(true_starts))
    np.maximum.at(best, in_true, shared / (true_sizes[in_true] + found_sizes[in_found] - shared))
    return float(np.average(best, weights=true_sizes))
