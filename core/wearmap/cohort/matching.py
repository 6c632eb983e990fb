"""Matching each person's own states with those of others, and shifting them to meet.

Standardising a person's rows assumes that all did the same things for as long. Here a state is
compared only with its like in other people. A state that has no like moves with its neighbours,
and an activity that a person lacks plays no part.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.model.cohort import StateReference
from wearmap.model.fitting import standard_means
from wearmap.model.projection import Projection

_ROUNDS = 6
_FARTHEST = 1.5
"""The mean squared whitened difference beyond which two states are not the same activity."""
_FIRST_GUESS = 0.1
"""The variance between people, as a share of the total, before any states are matched."""
_SHARED, _LOCAL = 1.0, 2.0
"""The prior variance of a shift that all of a person's states share, and that similar ones do."""


@dataclass(frozen=True, eq=False)
class States:
    """One person's states, in standardised features.

    Attributes:
        means: (n_states, n_features).
        weights: (n_states,) 1 for a state of at least average size, and less for a smaller.
    """

    means: Floats
    weights: Floats

    @classmethod
    def of(cls, rows: Floats, states: Ints, scales: Projection) -> Self:
        """From rows, and the state of each, counted from 0 with none unused."""
        sizes = np.bincount(states)
        means = standard_means(rows, states, len(sizes), scales)
        return cls(means, np.minimum(1, sizes / sizes.mean()))


@dataclass(frozen=True, eq=False)
class Matches:
    """Pairs of a person's state and a state of the reference. Each array has an entry per pair."""

    own: Ints
    theirs: Ints
    weights: Floats


def fit_state_reference(
    people: Sequence[States], residuals: Floats, axes: Floats, *, whole_days: bool
) -> StateReference:
    """Shift several people's states towards each other, and learn how people differ.

    Args:
        people: At least two.
        residuals: (n_rows, n_features) some standardised rows, less the means of their states.
        axes: (n_axes, n_features) the orthonormal directions along which states are compared.
        whole_days: Whether everybody's rows hold both rest and waking life. The differences between
            their overall means are then a first sign of how people differ.
    """
    means = np.concatenate([each.means for each in people])
    weights = np.concatenate([each.weights for each in people])
    owners = np.repeat(np.arange(len(people)), [len(each.means) for each in people])
    within = _covariance(residuals @ axes.T)
    shifted = means
    between: Floats = _FIRST_GUESS * np.eye(len(axes))
    if whole_days:
        centres = np.array([np.average(e.means, axis=0, weights=e.weights) for e in people])
        between += np.cov(axes @ centres.T)
    for _ in range(_ROUNDS):
        reference = StateReference(shifted, owners, weights, axes.T @ _whitener(within + between))
        moved, differences = [], []
        for number, person in enumerate(people):
            current = shifted[owners == number]
            matches = match(reference, current, person.weights, other_than=number)
            moved.append(person.means + _shifts(reference, person, matches, current))
            apart = person.means[matches.own] - means[matches.theirs]
            differences.append(np.sqrt(matches.weights / 2)[:, None] * apart)
        shifted, pairs = np.concatenate(moved), np.concatenate(differences)
        between = _covariance(pairs @ axes.T) if len(pairs) else between
    return StateReference(shifted, owners, weights, reference.whitener)


def find_shifts(reference: StateReference, person: States) -> tuple[Floats, Matches]:
    """(n_states, n_features) what to add to each of a person's states, and their matches."""
    shifts = np.zeros_like(person.means)
    for _ in range(_ROUNDS):
        matches = match(reference, person.means + shifts, person.weights)
        shifts = _shifts(reference, person, matches)
    return shifts, matches


def match(
    reference: StateReference, means: Floats, weights: Floats, other_than: int | None = None
) -> Matches:
    """Pair the states one to one with each other person's, leaving out pairs that are far apart."""
    from scipy.optimize import linear_sum_assignment

    distances = _distances(reference, means, reference.means)
    pairs = []
    for number in np.setdiff1d(reference.people, [] if other_than is None else [other_than]):
        columns = np.flatnonzero(reference.people == number)
        own, at = linear_sum_assignment(distances[:, columns].clip(max=_FARTHEST))
        pairs.append(np.stack([own, columns[at]]))
    found = np.hstack(pairs)
    own, theirs = found[:, distances[found[0], found[1]] < _FARTHEST]
    return Matches(own, theirs, np.minimum(weights[own], reference.weights[theirs]))


def _shifts(
    reference: StateReference, person: States, matches: Matches, current: Floats | None = None
) -> Floats:
    """Gaussian process regression of the way from each state to the mean of its matches.

    Similar states get similar shifts, which keeps the differences between them. A person who is in
    the reference counts as a match of their own, at their `current` means.
    """
    n_states, n_people = len(person.means), int(reference.people.max()) + 1
    support = np.bincount(matches.own, matches.weights, n_states)
    pull = np.zeros_like(person.means)
    apart = reference.means[matches.theirs] - person.means[matches.own]
    np.add.at(pull, matches.own, matches.weights[:, None] * apart)
    if current is None:
        wanted, share = pull / support.clip(min=1e-9)[:, None], support / n_people
    else:
        wanted = (pull + current - person.means) / (support + 1)[:, None]
        share = support / (n_people - 1)
    prior = _SHARED + _LOCAL * np.exp(-_distances(reference, person.means, person.means) / 2)
    shifts: Floats = prior @ np.linalg.solve(prior + np.diag(1 / share.clip(min=1e-9)), wanted)
    return shifts


def _distances(reference: StateReference, these: Floats, those: Floats) -> Floats:
    """The mean squared whitened difference of each pair."""
    whitener = reference.whitener
    means: Floats = np.mean(((these @ whitener)[:, None] - those @ whitener) ** 2, axis=2)
    return means


def _covariance(deviations: Floats) -> Floats:
    covariance: Floats = deviations.T @ deviations / len(deviations)
    return covariance


def _whitener(covariance: Floats) -> Floats:
    """Few states stand behind the covariance, so it is shrunk halfway to its diagonal."""
    identity = np.eye(len(covariance))
    shrunk = covariance * (1 + identity) / 2 + 1e-3 * identity
    inverse: Floats = np.linalg.inv(np.linalg.cholesky(shrunk))
    return inverse.T
