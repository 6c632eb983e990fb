"""The contexts of a result in the form that edits work on, and the way back to a model."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints, spaced
from wearmap.labelling import Labelling
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap, Placement
from wearmap.model.fitting import MappedRows, count_stays
from wearmap.model.labeller import Labeller
from wearmap.model.markov import count_transitions
from wearmap.model.nearest import nearest
from wearmap.profiles import described
from wearmap.teaching.labellers import Regrouped
from wearmap.teaching.structure import cross_table

_N_TYPICAL = 100
_NO_ROWS = "unlike any example"
"""The only new context that can have no rows is the one for new data that matches no label."""


@dataclass(frozen=True, eq=False)
class Grouping:
    """Which rows belong together, under which ids and names.

    Attributes:
        names: The name of every context by id; "" where it has none.
        labels, confidence: (n_rows,) each row's id, and its probability if the rule gives one.
        rule: What labels new rows.
        rule_ids: The id for each answer of `rule`.
        unit_ids: (n_units,) the id for each unit of the map, or -1 to take it from the rows.
    """

    names: Mapping[int, str]
    labels: Ints
    confidence: Floats | None
    rule: Labeller
    rule_ids: Ints
    unit_ids: Ints

    @classmethod
    def of(cls, learnt: ContextMap, labellings: Sequence[Labelling]) -> Self:
        """The contexts of the labellings."""
        return cls.placed(learnt, Placement.joined([each.placement for each in labellings]))

    @classmethod
    def placed(cls, learnt: ContextMap, placement: Placement) -> Self:
        """The contexts of all the rows, one recording after another."""
        rule, rule_ids = learnt.labeller, learnt.ids
        if isinstance(rule, Regrouped):
            rule_ids, rule = rule_ids[rule.positions], rule.inner
        names = {each.id: each.name for each in learnt.contexts}
        return cls(
            names, placement.labels, placement.confidence, rule, rule_ids, learnt.unit_contexts
        )

    def renumbered(self, ids: Mapping[int, int]) -> Self:
        """With each of the old ids replaced. Contexts that get the same id are joined."""
        table = np.append(np.arange(max(self.names) + 1), -1).astype(np.int32)
        table[list(ids)] = list(ids.values())
        return replace(
            self,
            names={ids.get(old, old): name for old, name in self.names.items()},
            labels=table[self.labels],
            rule_ids=table[self.rule_ids],
            unit_ids=table[self.unit_ids],
        )

    def named(self, names: Mapping[int, str]) -> Self:
        """With these names. An id that is new makes a context with no rows."""
        return replace(self, names={**self.names, **names})

    def relabelled(self, stretches: Iterable[tuple[Ints, int]]) -> Self:
        """With each set of rows put into its context for certain."""
        labels = self.labels.copy()
        confidence = None if self.confidence is None else self.confidence.copy()
        for rows, context in stretches:
            labels[rows] = context
            if confidence is not None:
                confidence[rows] = 1
        return replace(self, labels=labels, confidence=confidence)

    def applied(
        self,
        learnt: ContextMap,
        labellings: Sequence[Labelling],
        mapped: MappedRows,
        *,
        by_hand: bool,
    ) -> tuple[ContextMap, tuple[Labelling, ...]]:
        """The model and the labellings with these contexts, counted and described anew."""
        ids = np.array(sorted(self.names), dtype=np.int32)
        # Rows that have no context take the position after the last.
        positions = np.where(self.labels < 0, len(ids), np.searchsorted(ids, self.labels))
        lengths, plan = mapped.lengths, mapped.plan
        counts = count_transitions(positions, len(ids) + 1, lengths, plan.step)[:-1, :-1]
        sizes = np.bincount(positions, minlength=len(ids) + 1)[:-1]
        n_stays = count_stays(positions, lengths, len(ids) + 1)[:-1] * counts.any()
        earlier = {each.id: each.description for each in learnt.contexts}
        contexts = tuple(
            Context(
                id=context,
                description=earlier.get(context, _NO_ROWS),
                share=float(size / max(sizes.sum(), 1)),
                stay_s=float(plan.hop_s * size / stays) if stays else None,
                name=self.names[context],
            )
            for context, size, stays in zip(ids.tolist(), sizes, n_stays, strict=True)
        )
        unit_ids = self._unit_ids(mapped)
        labeller = self.rule
        if by_hand or not np.array_equal(ids, self.rule_ids):
            typical = np.array([self._typical(mapped, each, unit_ids) for each in ids])
            labeller = Regrouped(self.rule, np.searchsorted(ids, self.rule_ids), typical, by_hand)
        learnt = replace(
            learnt, labeller=labeller, contexts=contexts, unit_contexts=unit_ids, counts=counts
        )
        labellings = self._shared_out(labellings)
        return described(learnt, labellings), labellings

    def _shared_out(self, labellings: Sequence[Labelling]) -> tuple[Labelling, ...]:
        updated, first = [], 0
        for each in labellings:
            own = slice(first, first := first + len(each.rows))
            confidence = None if self.confidence is None else self.confidence[own]
            labels = self.labels[own].astype(np.int32, copy=False)
            placement = replace(each.placement, labels=labels, confidence=confidence)
            updated.append(replace(each, placement=placement))
        return tuple(updated)

    def _unit_ids(self, mapped: MappedRows) -> Ints:
        """Where it is open, a unit takes the context of most of its rows, or of the nearest unit
        that has rows."""
        if self.unit_ids.min() >= 0:
            return self.unit_ids
        table = cross_table(mapped.units, self.labels)
        visited, codebook = np.flatnonzero(table.any(axis=1)), mapped.som.codebook
        by_rows = table.argmax(axis=1)[visited[nearest(codebook, codebook[visited])]]
        return np.where(self.unit_ids < 0, by_rows, self.unit_ids).astype(np.int32)

    def _typical(self, mapped: MappedRows, context: int, unit_ids: Ints) -> Floats:
        """Projected rows of the context or, if it has none, the units that stand for it."""
        points, own = mapped.projected, np.flatnonzero(self.labels == context)
        if len(own) == 0:
            points = mapped.som.codebook
            own = np.flatnonzero((unit_ids == context) | (context not in unit_ids))
        return points[own[spaced(len(own), _N_TYPICAL)]].astype(np.float32)


def free_id(taken: Iterable[int]) -> int:
    """The lowest id that is not taken."""
    used = set(taken)
    return next(each for each in count() if each not in used)
