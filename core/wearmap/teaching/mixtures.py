"""Fitting a `Mixture` to rows whose class is known. A class of -1 means that it is not."""

from dataclasses import replace

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.methods.temporal.densities import Densities
from wearmap.teaching import constants
from wearmap.teaching.discriminant import self_trained
from wearmap.teaching.labellers import Mixture
from wearmap.teaching.structure import Clouds, Structure, squared_distances


def class_state_pairs(classes: Ints, states: Ints) -> tuple[Ints, Ints]:
    """The class of each pair of a class and a state, rising, and the pair of each row with one."""
    known, n_states = classes >= 0, int(states.max()) + 1
    pairs, own = np.unique(classes[known] * n_states + states[known], return_inverse=True)
    return pairs // n_states, own


def fit_sequences(structure: Structure, classes: Ints) -> tuple[Mixture, Floats]:
    """A density for each state in which a class occurs, and the projected rows.

    A short run counts as all of the state in its middle, as its parts would show no shape.
    """
    firsts, sizes = structure.runs(classes)
    short = np.repeat(sizes < constants.SHORT_RUN * structure.span, sizes)
    middles = np.repeat(structure.states[firsts + sizes // 2], sizes)
    owners, pairs = class_state_pairs(classes, np.where(short, middles, structure.states))
    borrowed = constants.BORROWED * structure.span
    clouds = Clouds.of(structure.projected[classes >= 0], pairs, borrowed)
    densities = clouds.densities(constants.VARIANCE_FLOOR)
    isolation = _isolation(structure, densities, classes >= 0)
    mixture = Mixture(
        structure.projection,
        densities,
        owners,
        offsets=np.log(clouds.sizes**constants.PRIOR_POWER * isolation**constants.ISOLATION_POWER),
        weight=constants.EVIDENCE / structure.span,
        switch_cost=constants.SWITCH_COST,
    )
    return mixture, structure.projected


def _isolation(structure: Structure, densities: Densities, known: Bools) -> Floats:
    """(n_densities,) 1 more than the squared distance to the nearest stay with no label."""
    firsts, sizes = structure.runs(np.where(known, -1, structure.states))
    free = ~known[firsts] & (sizes >= constants.LEAST_STAY * structure.span)
    if not free.any():
        return np.ones(len(densities))
    means = np.add.reduceat(structure.projected, firsts)[free] / sizes[free, None]
    isolation: Floats = 1 + squared_distances(densities, means).min(axis=1)
    return isolation


def with_examples_won(structure: Structure, mixture: Mixture, given: Ints) -> Mixture:
    """Raise the weight of each label that loses much of its own examples to other labels.

    A rare label can lose everywhere to a common one that has many densities around it. Its border
    is put halfway between its own examples and the others', if they lie apart.
    """
    labels, scores = given[given >= 0], mixture.scores(structure.projected[given >= 0])
    present, sizes = np.unique(labels, return_counts=True)
    if len(present) < 2:
        return mixture
    offsets = mixture.offsets.copy()
    for label in present[sizes >= constants.LEAST_FOR_BORDER * structure.span]:
        deficits = np.delete(scores, label, axis=1).max(axis=1) - scores[:, label]
        own = np.quantile(deficits[labels == label], 1 - constants.SHARE_LOST)
        others = min(
            np.quantile(deficits[labels == other], constants.SHARE_GIVEN_UP)
            for other in present[present != label]
        )
        if 0 < own < others:
            offsets[mixture.owners == label] += (own + others) / 2 / mixture.weight
    return replace(mixture, offsets=offsets)


def fit_clips(structure: Structure, classes: Ints, *, self_train: bool) -> tuple[Mixture, Floats]:
    """A round density for each class among linear discriminants, and the rows along those."""
    rows, rounds = structure.mapped.rows, constants.SELF_TRAINING_ROUNDS * self_train
    projection, classes = self_trained(rows, classes, structure.mapped.projection, rounds)
    known = classes >= 0
    projected = projection.transform(rows)
    means = Clouds.of(projected[known], classes[known], 0).means
    whiteners = np.tile(np.eye(projection.n_components), (len(means), 1, 1))
    owners = np.arange(len(means))
    densities, offsets = Densities(means, whiteners), np.zeros(len(means))
    return Mixture(projection, densities, owners, offsets, weight=1.0, switch_cost=0.0), projected


def with_background(mixture: Mixture, n_named: int) -> Mixture:
    """Add a wide density around the labels, which takes new rows that are far from them all.

    It belongs to the last unnamed state, or to a new one if there is none.
    """
    densities, named = mixture.densities, mixture.owners < n_named
    means, whiteners = densities.means[named], densities.whiteners[named]
    spreads = np.linalg.inv(whiteners.swapaxes(1, 2) @ whiteners)
    offsets = means - means.mean(axis=0)
    covariance = constants.BACKGROUND_VARIANCE * spreads.mean(axis=0)
    covariance += offsets.T @ offsets / len(means)
    whitener = np.linalg.inv(np.linalg.cholesky(covariance))
    return replace(
        mixture,
        densities=Densities(
            np.vstack([densities.means, means.mean(axis=0)]),
            np.concatenate([densities.whiteners, whitener[None]]),
        ),
        owners=np.append(mixture.owners, max(mixture.n_states - 1, n_named)),
        offsets=np.append(mixture.offsets, mixture.offsets[named].mean()),
    )
