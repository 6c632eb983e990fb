"""A result that remembers its edits, and passes them on to another level or another fit."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from wearmap.errors import SettingError, WearmapError
from wearmap.labelling import Labelling
from wearmap.methods import method_for
from wearmap.model.context_map import ContextMap
from wearmap.model.fitting import MappedRows
from wearmap.recording import Recording
from wearmap.result import Result
from wearmap.teaching.draft import Draft, Edits
from wearmap.teaching.grouping import Grouping
from wearmap.teaching.row_index import RowIndex
from wearmap.teaching.structure import Structure


@dataclass(frozen=True, eq=False, repr=False)
class ContinuableResult(Result):
    """The part of a `Discovery` that carries names, ids and edits from one result to the next.

    Attributes:
        lost_names: The names that `with_abstraction` or `following` found no context for.
        edits: What the user has done to it.
    """

    lost_names: tuple[str, ...] = field(default=(), kw_only=True)
    edits: Edits = field(default=Edits(), kw_only=True)
    _fitted: ContextMap | None = field(default=None, kw_only=True)
    _structure: Structure | None = field(default=None, kw_only=True)

    @property
    def fitted_map(self) -> ContextMap:
        """The model as it was fitted or loaded, before any edit."""
        return self._fitted or self.context_map

    @property
    def can_abstract(self) -> bool:
        """Whether `with_abstraction` works. It needs a model as an offline fit left it."""
        fitted = self.fitted_map
        has_levels = self.method.level == "alpha" or len(fitted.cuts) > 0
        return has_levels and not self.online and not fitted.labeller.edited

    @property
    def notes(self) -> list[str]:
        """What the user should know about this result."""
        if not self.lost_names:
            return super().notes
        lost = ", ".join(self.lost_names)
        return [*super().notes, f"Names not carried over, as no context matches them: {lost}."]

    def with_abstraction(self, *, keep_ids: bool = False, **changes: Any) -> Self:
        """The contexts at another level, without retraining the map.

        Names, examples and corrections are carried over as by `following`.

        Args:
            keep_ids: Whether ids, and so colours, follow their contexts. Otherwise contexts are
                numbered from 0 by falling share, unless there are examples or corrections.
            **changes: `alpha` under the paper's method, or `n_contexts` under the temporal one.

        Returns:
            A new result.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day(), method="temporal").renamed({0: "asleep"})
            >>> whole = found.with_abstraction(n_contexts=1)
            >>> len(whole.contexts), whole.lost_names
            (1, ('asleep',))
        """
        if not self.can_abstract or not changes.keys() <= {"alpha", "n_contexts"}:
            raise SettingError(
                "Only alpha and n_contexts of an offline fit change without a refit."
            )
        fitted, mapped = self.fitted_map, self._rows.mapped
        method = method_for(replace(fitted.settings, **changes))
        partition = method.change_level(mapped, fitted)
        learnt = replace(fitted, settings=method.settings, **vars(partition))
        grouping = Grouping.placed(learnt, mapped.placed_by(learnt))
        draft = Draft(RowIndex(self.labellings), self._rows, grouping, Edits())
        keep_ids = keep_ids or bool(self.edits.examples or self.edits.corrections)
        fresh = replace(self, context_map=learnt, _fitted=None)
        return fresh._carrying(draft, self._draft, keep_ids=keep_ids)

    def following(self, earlier: "ContinuableResult") -> Self:
        """Carry a user's work over from an earlier result on the same recordings.

        A name passes where two contexts have two thirds of each one's time in common, and the
        others are listed in `lost_names`. Examples and corrections are applied again. Merges and
        splits are not. Ids, and so colours, follow their contexts.

        Args:
            earlier: The result before a refit, under any method and features.

        Returns:
            A new result.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> day = simulate_day()
            >>> named = wearmap.discover(day, method="temporal").renamed({0: "asleep"})
            >>> refit = wearmap.discover(day, method="temporal", random_state=1)
            >>> refit.following(named).contexts[0].name
            'asleep'
        """
        return self._carrying(self._draft, earlier._draft, keep_ids=True)

    def numbered_like(self, other: "ContinuableResult") -> Self:
        """Take only the ids, and so the colours, from another result on the same recordings.

        Args:
            other: Each context takes the id of the one in `other` with the same name, or else of
                the one that it overlaps most.

        Returns:
            A new result with the same contexts.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day(), method="temporal")
            >>> bool((found.numbered_like(found).labels == found.labels).all())
            True
        """
        return self._finished(self._draft.numbered_like(other._draft), self.lost_names)

    def with_recordings(self, recordings: Iterable[Recording]) -> Self:
        """Put the same samples, read with other annotations, in place of the recordings.

        Args:
            recordings: One for each of this result's, with the same name and number of samples.

        Returns:
            A new result with the same contexts and edits.

        Examples:
            >>> import dataclasses, wearmap
            >>> from wearmap.simulation import simulate_day
            >>> bare = dataclasses.replace(simulate_day(), annotations={})
            >>> wearmap.discover(bare).with_recordings([simulate_day()]).scores.n_samples > 0
            True
        """
        given = {(each.name, each.n_samples): each for each in recordings}
        labellings = []
        for labelling in self.labellings:
            old = labelling.recording
            if (old.name, old.n_samples) not in given:
                raise WearmapError(
                    f"{old.name}, with its {old.n_samples:,} samples, is not among the recordings."
                )
            labellings.append(replace(labelling, recording=given[old.name, old.n_samples]))
        known = any(self.track in each.recording.annotations for each in labellings)
        return replace(self, labellings=tuple(labellings), track=self.track if known else None)

    @cached_property
    def _rows(self) -> Structure:
        return self._structure or Structure(on_map(self.context_map, self.labellings))

    @property
    def _draft(self) -> Draft:
        grouping = Grouping.of(self.context_map, self.labellings)
        return Draft(RowIndex(self.labellings), self._rows, grouping, self.edits)

    def _recounted(self) -> Self:
        """With the corrections applied, and the shares, stays and graph of these recordings."""
        return self._finished(self._draft.corrected(self.edits.corrections, {}))

    def _carrying(self, draft: Draft, earlier: Draft, *, keep_ids: bool) -> Self:
        names, lost = draft.names_from(earlier)
        draft = replace(draft, grouping=draft.grouping.named(names))
        return self._finished(draft.continuing(earlier) if keep_ids else draft, lost)

    def _finished(self, draft: Draft, lost_names: tuple[str, ...] = ()) -> Self:
        """The result that a draft stands for."""
        by_hand = draft.edits.change_the_model or self.fitted_map.labeller.edited
        learnt, labellings = draft.grouping.applied(
            self.context_map, self.labellings, self._rows.mapped, by_hand=by_hand
        )
        return replace(
            self,
            context_map=learnt,
            labellings=labellings,
            lost_names=lost_names,
            edits=draft.edits,
            _fitted=self.fitted_map,
            _structure=self._rows,
        )


def on_map(learnt: ContextMap, labellings: Iterable[Labelling]) -> MappedRows:
    """The rows of the labellings, one recording after another, on the model's map."""
    rows = [each.rows for each in labellings]
    values = rows[0].values if len(rows) == 1 else np.concatenate([each.values for each in rows])
    lengths = np.concatenate([each.lengths for each in rows])
    projection = learnt.projection
    projected = projection.transform(values)
    return MappedRows(
        values, lengths, learnt.plan, projection, projected, learnt.som, learnt.clustering
    )
