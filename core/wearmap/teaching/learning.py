"""Learning the user's labels from examples, and from the contexts that were found without any."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.methods.temporal.constants import VARIANCE_FLOOR
from wearmap.methods.temporal.densities import Densities
from wearmap.teaching import constants
from wearmap.teaching.discriminant import self_trained
from wearmap.teaching.labellers import Mixture
from wearmap.teaching.spreading import beliefs_given, spread, without_overhang
from wearmap.teaching.structure import Clouds, Structure, cross_table, squared_distances


@dataclass(frozen=True, eq=False)
class Untaught:
    """The contexts as they would be without examples.

    Attributes:
        groups: (n_rows,) the number of each row's context, or -1 where it tells nothing.
        names: The name that the user gave to each, or "".
    """

    groups: Ints
    names: tuple[str, ...]

    def with_group(self, rows: Bools, name: str) -> "Untaught":
        """With these rows as one more context."""
        return Untaught(np.where(rows, len(self.names), self.groups), (*self.names, name))

    def renamed(self, names: Mapping[str, str]) -> "Untaught":
        """With each of the old names replaced by its new one."""
        return replace(self, names=tuple(names.get(each, each) for each in self.names))


@dataclass(frozen=True, eq=False)
class Taught:
    """What was learnt.

    Attributes:
        mixture: The rule for new rows.
        names: The label of each of its states, or "" for one that is unlike any example.
        states, confidence: (n_rows,) the state of each row, and its probability.
    """

    mixture: Mixture
    names: tuple[str, ...]
    states: Ints
    confidence: Floats


def learn(
    structure: Structure, given: Ints, labels: list[str], untaught: Untaught, *, unknown: bool
) -> Taught:
    """Label every row.

    Args:
        structure: The rows.
        given: (n_rows,) the index into `labels` of each row's example, or -1.
        labels: The examples' labels. Each must have a row.
        untaught: Its named contexts count as labels too.
        unknown: Whether contexts that are unlike any example stay as they are.
    """
    names = list(dict.fromkeys([*labels, *filter(None, untaught.names)]))
    by_group = np.array([*(names.index(each) if each else -1 for each in untaught.names), -1])
    trusted = without_overhang(structure, given) if structure.ordered else given
    learnt = spread(structure, trusted) if structure.ordered and labels else trusted
    named = by_group[untaught.groups]

    # Each row's class if it keeps its context: the name's, or one after all the names.
    own = np.where((named >= 0) | (untaught.groups < 0), named, len(names) + untaught.groups)
    kept = np.zeros(len(own), dtype=bool)
    if unknown or not names:
        kept = _unlike_examples(structure, learnt, trusted, untaught.groups)
    classes = np.where(kept, own, _with_named_contexts(structure, learnt, named))
    used = np.unique(classes[classes >= 0])
    numbers = np.full(len(names) + len(untaught.names) + 1, -1)
    numbers[used] = np.arange(len(used))
    n_named = int(np.count_nonzero(used < len(names)))

    if structure.ordered:
        mixture, projected = _fit_sequences(structure, numbers[classes]), structure.projected
    else:
        mixture = _fit_clips(structure, numbers[classes], self_train=not unknown)
        projected = mixture.projection.transform(structure.mapped.rows)
    if unknown and labels:
        mixture = _with_background(mixture, n_named)
    beliefs = beliefs_given(structure, mixture, projected, numbers[given])
    states, confidence = beliefs.argmax(axis=1), beliefs.max(axis=1)

    # A context that no example reaches keeps its borders, however the densities would draw them.
    kept &= given < 0
    states[kept] = numbers[own[kept]]
    if labels:
        # Its confidence is that of having none of the examples' labels.
        confidence[kept] = 1 - beliefs[kept, : len(labels)].sum(axis=1)
    state_names = [names[each] for each in used[:n_named]] + [""] * (mixture.n_states - n_named)
    return Taught(mixture, tuple(state_names), states, confidence.clip(0, 1))


def _with_named_contexts(structure: Structure, classes: Ints, named: Ints) -> Ints:
    """Add the rows of contexts that the user has named, except in states that examples speak for.

    A name that would be left with no row keeps all that lie outside the examples' stays.
    """
    free = (classes < 0) & (named >= 0)
    if not free.any():
        return classes
    untouched = free & ~np.isin(structure.states, structure.states[classes >= 0])
    classes = np.where(untouched, named, classes)
    return np.where(free & ~np.isin(named, classes), named, classes)


def _unlike_examples(structure: Structure, learnt: Ints, given: Ints, groups: Ints) -> Bools:
    """The rows of the contexts that hold no example, and lie mostly in states far from any."""
    states, projected, known = structure.states, structure.projected, learnt >= 0
    if not known.any():
        return groups >= 0
    firsts, sizes = structure.runs(given)
    examples = np.repeat(np.where(given[firsts] >= 0, np.cumsum(given[firsts] >= 0), -1), sizes)
    table = cross_table(examples, groups)
    holding = table.argmax(axis=1)[table.any(axis=1)]

    labelled = Clouds.of(projected[known], _pairs(learnt, states)[1], structure.span)
    distances = Clouds.of(projected, states, structure.span).distances(labelled, VARIANCE_FLOOR)
    limit = constants.DAILY_UNLIKE if structure.mapped.plan.daily else constants.UNLIKE
    table = cross_table(groups, (distances.min(axis=1) <= limit)[states].astype(np.int32))
    alike = np.flatnonzero(table.sum(axis=1) > 3 * table[:, 0])
    return ~known & (groups >= 0) & ~np.isin(groups, [*holding, *alike])


def _pairs(classes: Ints, states: Ints) -> tuple[Ints, Ints]:
    """The class of each pair of a class and a state, rising, and the pair of each row with one."""
    known, n_states = classes >= 0, int(states.max()) + 1
    pairs, own = np.unique(classes[known] * n_states + states[known], return_inverse=True)
    return pairs // n_states, own


def _fit_sequences(structure: Structure, classes: Ints) -> Mixture:
    """A density for each state in which a class occurs. A short run counts as all of the state in
    its middle, as its parts would be too small to show a shape."""
    firsts, sizes = structure.runs(classes)
    short = np.repeat(sizes < constants.SHORT_RUN * structure.span, sizes)
    middles = np.repeat(structure.states[firsts + sizes // 2], sizes)
    owners, pairs = _pairs(classes, np.where(short, middles, structure.states))
    borrowed = constants.BORROWED * structure.span
    clouds = Clouds.of(structure.projected[classes >= 0], pairs, borrowed)
    densities = clouds.densities(constants.VARIANCE_FLOOR)
    isolation = _isolation(structure, densities, classes >= 0)
    return Mixture(
        structure.projection,
        densities,
        owners,
        offsets=np.log(clouds.sizes**constants.PRIOR_POWER * isolation**constants.ISOLATION_POWER),
        weight=constants.EVIDENCE / structure.span,
        switch_cost=constants.SWITCH_COST,
    )


def _isolation(structure: Structure, densities: Densities, known: Bools) -> Floats:
    """(n_densities,) 1 more than the squared distance to the nearest stay with no label."""
    firsts, sizes = structure.runs(np.where(known, -1, structure.states))
    free = ~known[firsts] & (sizes >= constants.LEAST_STAY * structure.span)
    if not free.any():
        return np.ones(len(densities))
    means = np.add.reduceat(structure.projected, firsts)[free] / sizes[free, None]
    isolation: Floats = 1 + squared_distances(densities, means).min(axis=1)
    return isolation


def _fit_clips(structure: Structure, classes: Ints, *, self_train: bool) -> Mixture:
    """A round density for each class, among linear discriminants."""
    rows, rounds = structure.mapped.rows, constants.SELF_TRAINING_ROUNDS * self_train
    projection, classes = self_trained(rows, classes, structure.mapped.projection, rounds)
    known = classes >= 0
    means = Clouds.of(projection.transform(rows[known]), classes[known], 0).means
    whiteners = np.tile(np.eye(projection.n_components), (len(means), 1, 1))
    owners = np.arange(len(means))
    return Mixture(projection, Densities(means, whiteners), owners, np.zeros(len(means)), 1.0, 0.0)


def _with_background(mixture: Mixture, n_named: int) -> Mixture:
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
