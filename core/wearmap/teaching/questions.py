"""Choosing the stretches that are most worth labelling next."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, spaced
from wearmap.teaching import constants
from wearmap.teaching.structure import Clouds, Structure, squared_distances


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


def choose_questions(
    structure: Structure, labels: Ints, confidence: Floats | None, answered: Bools, n: int
) -> list[slice]:
    """The rows of up to `n` questions, best first.

    Stays are cut into pieces. A piece is worth asking about if its own label is in doubt, or if
    much time is like it and unlike every piece with an answer. Each question is taken as answered
    when the next is chosen, so that they differ.

    Args:
        structure: The rows.
        labels, confidence: (n_rows,) the context of each, and its probability if that is known.
        answered: (n_rows,) whether the user has labelled it.
        n: The most questions to give.
    """
    firsts, sizes = _pieces(structure, labels, answered)
    known = answered[firsts]
    candidates, weights = _sample(np.flatnonzero(~known & (labels[firsts] >= 0)), sizes)
    if len(candidates) == 0:
        return []
    doubt = np.zeros(len(labels)) if confidence is None else 1 - np.nan_to_num(confidence)
    own_gains = constants.DOUBT_WEIGHT * np.add.reduceat(doubt, firsts)[candidates]
    pieces = np.concatenate([candidates, _sample(np.flatnonzero(known), sizes)[0]])
    likeness = _likeness(structure, firsts[pieces], sizes[pieces])[: len(candidates)]
    covered = likeness[:, len(candidates) :].max(axis=1, initial=0)
    likeness = likeness[:, : len(candidates)]

    length = round(constants.QUESTION_OBSERVATIONS * structure.span)
    # An answer about a brief stay is less likely to be one activity, and teaches less.
    usefulness = np.minimum(sizes[candidates] / length, 1)
    questions = []
    for _ in range(min(n, len(candidates))):
        gains = weights @ (likeness - covered[:, None]).clip(min=0) + own_gains + 1e-9
        best = int(np.argmax(gains * usefulness))
        covered, usefulness[best] = np.maximum(covered, likeness[:, best]), 0
        first, size = int(firsts[candidates[best]]), int(sizes[candidates[best]])
        start = first + max(0, size - length) // 2
        questions.append(slice(start, start + min(size, length)))
    return questions


def _pieces(structure: Structure, labels: Ints, answered: Bools) -> tuple[Ints, Ints]:
    """The first row and the size of each piece: a stay in one state and context, or an even part
    of a long one. An answer is a piece of its own."""
    firsts, sizes = structure.runs(labels, structure.states, answered)
    counts = np.ceil(sizes / (constants.PIECE_OBSERVATIONS * structure.span)).astype(np.int64)
    stays, numbers = _numbered(counts)
    firsts = firsts[stays] + numbers * sizes[stays] // counts[stays]
    return firsts, np.diff(firsts, append=len(labels))


def _sample(pieces: Ints, sizes: Ints) -> tuple[Ints, Floats]:
    """The pieces or, of too many, some at even steps of time; and the rows that each stands for."""
    if len(pieces) <= constants.MOST_CANDIDATES:
        return pieces, sizes[pieces].astype(np.float64)
    ends = np.cumsum(sizes[pieces])
    hit = np.searchsorted(ends, spaced(int(ends[-1]), constants.MOST_CANDIDATES), side="right")
    chosen, counts = np.unique(hit, return_counts=True)
    return pieces[chosen], counts * ends[-1] / constants.MOST_CANDIDATES


def _likeness(structure: Structure, firsts: Ints, sizes: Ints) -> Floats:
    """(n_pieces, n_pieces) how much an answer about one says of another, from 0 to 1."""
    pieces, numbers = _numbered(sizes)
    clouds = Clouds.of(structure.projected[firsts[pieces] + numbers], pieces, structure.span)
    distances = squared_distances(clouds.densities(constants.VARIANCE_FLOOR), clouds.means)
    likeness: Floats = 1 / (1 + (distances + distances.T) / (2 * constants.HALF_ALIKE))
    return likeness


def _numbered(counts: Ints) -> tuple[Ints, Ints]:
    """For groups with so many members, each member's group and its number within that."""
    groups = np.repeat(np.arange(len(counts)), counts)
    return groups, np.arange(len(groups)) - (np.cumsum(counts) - counts)[groups]
