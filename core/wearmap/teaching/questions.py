"""Choosing the stretches that are most worth labelling next."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, spaced
from wearmap.teaching import constants
from wearmap.teaching.structure import Clouds, Structure

_NEAR = 10.0
"""The squared distance at which an answer about one stay says half of all about another."""


@dataclass(frozen=True)
class Question:
    """A stretch whose label would teach much.

    Attributes:
        recording: The recording's name.
        start_s, end_s: Seconds since its first sample.
        context: The id of the context that it lies in.
        label: That context's name, which is the best guess so far; "" if it has none.
    """

    recording: str
    start_s: float
    end_s: float
    context: int
    label: str


def choose_questions(structure: Structure, labels: Ints, answered: Bools, n: int) -> list[slice]:
    """The rows of up to `n` questions, best first.

    A stay is worth asking about if much time is like it and unlike every stay with an answer.
    Each question is taken as answered when the next is chosen, so that they differ.

    Args:
        structure: The rows.
        labels: (n_rows,) the context of each.
        answered: (n_rows,) whether the user has labelled it.
        n: The most questions to give.
    """
    states = structure.states
    firsts, sizes = structure.runs(labels.astype(np.int64) * (int(states.max()) + 1) + states)
    known = np.logical_or.reduceat(answered, firsts)
    candidates, weights = _sample(np.flatnonzero(~known & (labels[firsts] >= 0)), sizes)
    if len(candidates) == 0:
        return []
    stays = np.concatenate([candidates, _sample(np.flatnonzero(known), sizes)[0]])
    likeness = _likeness(structure, firsts[stays], sizes[stays])[: len(candidates)]
    covered = likeness[:, len(candidates) :].max(axis=1, initial=0)
    likeness = likeness[:, : len(candidates)]

    length = round(constants.QUESTION_OBSERVATIONS * structure.span)
    # An answer about a brief stay is less likely to be one activity, and teaches less.
    usefulness = np.minimum(sizes[candidates] / length, 1)
    questions = []
    for _ in range(min(n, len(candidates))):
        gains = weights @ (likeness - covered[:, None]).clip(min=0) + 1e-9
        best = int(np.argmax(gains * usefulness))
        covered, usefulness[best] = np.maximum(covered, likeness[:, best]), 0
        first, size = int(firsts[candidates[best]]), int(sizes[candidates[best]])
        start = first + max(0, size - length) // 2
        questions.append(slice(start, start + min(size, length)))
    return questions


def _sample(stays: Ints, sizes: Ints) -> tuple[Ints, Floats]:
    """The stays or, of too many, some at even steps of time; and the rows that each stands for."""
    if len(stays) <= constants.MOST_CANDIDATES:
        return stays, sizes[stays].astype(np.float64)
    ends = np.cumsum(sizes[stays])
    hit = np.searchsorted(ends, spaced(int(ends[-1]), constants.MOST_CANDIDATES), side="right")
    chosen, counts = np.unique(hit, return_counts=True)
    return stays[chosen], counts * ends[-1] / constants.MOST_CANDIDATES


def _likeness(structure: Structure, firsts: Ints, sizes: Ints) -> Floats:
    """(n_stays, n_stays) from 1 for the same stay to 0 for stays that have nothing in common."""
    stays = np.repeat(np.arange(len(sizes)), sizes)
    rows = np.arange(len(stays)) + (firsts - np.cumsum(sizes) + sizes)[stays]
    clouds = Clouds.of(structure.projected[rows], stays, structure.span)
    whiteners = clouds.densities(constants.VARIANCE_FLOOR).whiteners
    offsets = clouds.means - clouds.means[:, None]
    distances = np.sum((offsets @ whiteners.swapaxes(1, 2)) ** 2, axis=2)
    likeness: Floats = 1 / (1 + (distances + distances.T) / (2 * _NEAR))
    return likeness
