"""Learning the user's labels from examples, and from the contexts that were found without any."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.errors import SettingError
from wearmap.methods.temporal.constants import VARIANCE_FLOOR
from wearmap.teaching import constants
from wearmap.teaching.labellers import Mixture
from wearmap.teaching.mixtures import (
    class_state_pairs,
    fit_clips,
    fit_sequences,
    with_background,
    with_examples_won,
)
from wearmap.teaching.spreading import beliefs_given, spread, without_overhang
from wearmap.teaching.structure import Clouds, Structure, cross_table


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
    if len(used) == 0:
        raise SettingError("There is nothing to learn from: no example, and no uncorrected row.")
    numbers = np.full(len(names) + len(untaught.names) + 1, -1)
    numbers[used] = np.arange(len(used))
    n_named = int(np.count_nonzero(used < len(names)))

    classes, own, given = numbers[classes], numbers[own], numbers[given]
    fit = fit_sequences if structure.ordered else partial(fit_clips, self_train=not unknown)
    mixture, projected = fit(structure, classes)
    if unknown and labels:
        # An example names the whole of its context, even the parts that are more like another.
        scores = mixture.scores(projected)
        strays = _mostly(structure, scores.argmax(axis=1) >= len(labels)) & (classes < 0)
        classes = np.where(strays, scores[:, : len(labels)].argmax(axis=1), classes)
        mixture, projected = fit(structure, classes)
        mixture = with_background(mixture, n_named)
    if structure.ordered:
        mixture = with_examples_won(structure, mixture, numbers[trusted])
    beliefs = beliefs_given(structure, mixture, projected, given)
    states, confidence = beliefs.argmax(axis=1), beliefs.max(axis=1)
    if unknown or not names:
        states, confidence = _within_contexts(beliefs, len(labels), own, kept & (given < 0))
    state_names = [names[each] for each in used[:n_named]] + [""] * (mixture.n_states - n_named)
    return Taught(mixture, tuple(state_names), states, confidence.clip(0, 1))


def _within_contexts(beliefs: Floats, n_labels: int, own: Ints, kept: Bools) -> tuple[Ints, Floats]:
    """Each row's state and its confidence, where a row may leave its context only for a label.

    The first `n_labels` states are the examples' labels. `own` is the state of each row's context,
    or -1 if the examples have replaced that. The confidence of a row that stays in its context is
    that of having none of the labels.
    """
    if n_labels == 0:
        return np.where(own >= 0, own, beliefs.argmax(axis=1)), beliefs.max(axis=1)
    by_label = beliefs[:, :n_labels]
    stays = kept | ((own >= 0) & (beliefs.argmax(axis=1) >= n_labels))
    confidence = np.where(stays, 1 - by_label.sum(axis=1), by_label.max(axis=1))
    return np.where(stays, own, by_label.argmax(axis=1)), confidence


def _mostly(structure: Structure, holds: Bools) -> Bools:
    """(n_rows,) whether it holds for most rows of the stay in a state that each row lies in."""
    firsts, sizes = structure.runs(structure.states)
    return np.repeat(2 * np.add.reduceat(holds, firsts, dtype=np.int64) > sizes, sizes)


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

    labelled = Clouds.of(projected[known], class_state_pairs(learnt, states)[1], structure.span)
    distances = Clouds.of(projected, states, structure.span).distances(labelled, VARIANCE_FLOOR)
    limit = constants.DAILY_UNLIKE if structure.mapped.plan.daily else constants.UNLIKE
    table = cross_table(groups, (distances.min(axis=1) <= limit)[states].astype(np.int32))
    alike = np.flatnonzero(table.sum(axis=1) > 3 * table[:, 0])
    return ~known & (groups >= 0) & ~np.isin(groups, [*holding, *alike])
