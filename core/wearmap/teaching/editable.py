"""A result that can be corrected and taught. Every edit gives a new one, and leaves the old."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wearmap.errors import SettingError
from wearmap.evaluation import Correspondence, correspond
from wearmap.teaching.continuing import ContinuableResult
from wearmap.teaching.examples import Correction, Example, require_stretch
from wearmap.teaching.grouping import free_id
from wearmap.teaching.questions import Question, choose_questions
from wearmap.teaching.row_index import RowIndex
from wearmap.teaching.scoring import notes_on_examples, share_right, without_examples


@dataclass(frozen=True, eq=False, repr=False)
class EditableResult(ContinuableResult):
    """The edits of a `Discovery`. After each, the graph, profiles and scores are up to date.

    Times are seconds since a recording's first sample, and are rounded to whole rows.
    """

    @property
    def examples(self) -> tuple[Example, ...]:
        """The examples that it was taught, each with its recording's name."""
        return self.edits.examples

    @property
    def corrections(self) -> tuple[Correction, ...]:
        """The stretches that `relabelled` and `with_border` have changed."""
        return self.edits.corrections

    @property
    def edited(self) -> bool:
        """Whether it has any merge, split, correction or example."""
        return bool(self.edits.regrouped or self.corrections or self.examples)

    @cached_property
    def correspondence(self) -> Correspondence | None:
        """Contexts against the annotations of `track`, or None. Examples are never scored."""
        return correspond(without_examples(self.labellings, self.examples), self.track)

    @property
    def accuracy(self) -> float | None:
        """The share of the scored samples whose context has their annotation as its name.

        None unless some context is named like an annotation.
        """
        return share_right(self.correspondence, self.contexts)

    @property
    def notes(self) -> list[str]:
        """What the user should know about this result."""
        return super().notes + notes_on_examples(self.labellings, self.examples, self.contexts)

    def renamed(self, names: Mapping[int, str]) -> Self:
        """Name contexts. The examples of a taught context take its new name as their label.

        Args:
            names: The new name for each id. An empty one restores the description.

        Returns:
            A new result.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> wearmap.discover(simulate_day()).renamed({0: "asleep"}).contexts[0].title
            '0: asleep'
        """
        old = {context: self.context_map.context(context).name for context in names}
        edits = self.edits.with_labels({old[c]: names[c].strip() for c in names if old[c]})
        if edits.untaught is not None:
            labels = np.concatenate([each.placement.labels for each in self.labellings])
            for context in (each for each in names if not old[each]):
                edits = edits.keeping(labels == context, names[context].strip())
        return replace(super().renamed(names), edits=edits)

    def merged(self, ids: Iterable[int]) -> Self:
        """Join contexts into one, which takes the id of the largest and the name of the largest
        that has one. All other contexts keep their ids.

        Args:
            ids: Two or more contexts.

        Returns:
            A new result.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day(), method="temporal", n_contexts=4)
            >>> [each.id for each in found.merged([1, 2]).contexts]
            [0, 1, 3]
        """
        contexts = {self.context_map.context(each) for each in ids}
        if len(contexts) < 2:
            raise SettingError("A merge needs two or more different contexts.")
        by_share = sorted(contexts, key=lambda each: (-each.share, each.id))
        return self._finished(self._draft.merged([each.id for each in by_share]))

    def split(self, context: int) -> Self:
        """Divide a context into its two most different lasting parts.

        Args:
            context: Its id. The larger part keeps that and the name; the other gets a free id.

        Returns:
            A new result.

        Raises:
            WearmapError: The context is alike throughout.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day(), method="temporal", n_contexts=1)
            >>> len(found.split(0).contexts)
            2
        """
        return self._finished(self._draft.split(self.context_map.context(context).id))

    def relabelled(
        self, start_s: float, end_s: float, context: int | str, recording: str | None = None
    ) -> Self:
        """Put one stretch into another context. Nothing else changes, and nothing is learnt.

        Args:
            start_s, end_s: The stretch.
            context: An id or a name. A name that no context has makes a new one.
            recording: The recording's name, if there are several.

        Returns:
            A new result.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day()).relabelled(0, 8640, "on the train")
            >>> found.contexts[-1].name, found.contexts[-1].share
            ('on the train', 0.1)
        """
        require_stretch(start_s, end_s)
        draft = self._draft
        if not isinstance(context, str):
            name, context = "", self.context_map.context(context).id
        elif name := context.strip():
            named = (each.id for each in self.contexts if each.name == name)
            context = next(named, free_id(draft.grouping.names))
        else:
            raise SettingError("Give the id or the name of a context, not an empty name.")
        new = Correction(float(start_s), float(end_s), context, draft.index.name(recording))
        draft.index.require_inside(new)
        if len(draft.index.touching(new)) == 0:
            raise SettingError(
                f"{new.recording} has no usable signal from {start_s:.10g} s to {end_s:.10g} s."
            )
        return self._finished(draft.corrected([*self.corrections, new], {context: name}))

    def with_border(self, at_s: float, to_s: float, recording: str | None = None) -> Self:
        """Move the border between two stays. The stay that grows takes all the time in between.

        Args:
            at_s: The border nearest to this time is moved.
            to_s: Where it goes.
            recording: The recording's name, if there are several.

        Returns:
            A new result, or this one if the border moves by less than half a row.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day(), method="temporal")
            >>> end_s = found.labellings[0].stays.end_s[0]
            >>> moved = found.with_border(end_s, end_s + 120)
            >>> float(moved.labellings[0].stays.end_s[0] - end_s)
            120.0
        """
        stays = self.labellings[RowIndex(self.labellings).number(recording)].stays
        if len(stays.changes) == 0:
            raise SettingError(
                "No stay leads straight into another, so there is no border to move."
            )
        before = stays.changes[np.abs(stays.end_s[stays.changes] - at_s).argmin()]
        border_s = float(stays.end_s[before])
        if abs(to_s - border_s) < self.context_map.plan.hop_s / 2:
            return self
        if to_s < border_s:
            return self.relabelled(to_s, border_s, int(stays.labels[before + 1]), recording)
        return self.relabelled(border_s, to_s, int(stays.labels[before]), recording)

    def taught(
        self, examples: Iterable[Example], *, unknown: bool = False, keep_ids: bool = True
    ) -> Self:
        """Add examples, and label everything anew from all that were given so far.

        Each label becomes one context of that name. A name given by `renamed` is a label too.

        Args:
            examples: The new examples. Where two overlap, the later holds.
            unknown: Whether a context that is unlike any example stays as it is, with no label
                unless it was named. Otherwise every row gets its likeliest label.
            keep_ids: Whether ids, and so colours, follow their contexts. Otherwise contexts are
                numbered from 0 by falling share.

        Returns:
            A new result, whose model applies the labels to new data.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day(), method="temporal")
            >>> taught = found.taught([wearmap.Example(70_000, 70_600, "asleep")], unknown=True)
            >>> [each.name for each in taught.contexts if each.name]
            ['asleep']
        """
        draft, corrections = self._draft, self.corrections
        new = [
            replace(each, recording=draft.index.name(each.recording)) for each in _as_list(examples)
        ]
        for example in new:
            draft.index.require_inside(example)
            corrections = tuple(part for each in corrections for part in each.outside(example))
        live = self.online or self.edits.was_online
        edits = replace(
            self.edits, untaught=draft.untaught, corrections=corrections, was_online=live
        )
        repeated = set(new)
        kept = [each for each in self.examples if each not in repeated]
        draft = replace(draft, edits=edits).taught([*kept, *new], unknown=unknown)
        return replace(self._finished(draft if keep_ids else draft.by_share()), online=False)

    def without_examples(self, examples: Iterable[Example]) -> Self:
        """Take examples back, and label everything anew from the rest.

        Args:
            examples: Some of `self.examples`.

        Returns:
            A new result. With no example left, its contexts are those from before the first.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day(), method="temporal")
            >>> taught = found.taught([wearmap.Example(70_000, 70_600, "asleep")])
            >>> len(taught.without_examples(taught.examples).contexts) == len(found.contexts)
            True
        """
        draft = self._draft
        gone = {replace(e, recording=draft.index.name(e.recording)) for e in _as_list(examples)}
        if strange := gone - set(self.examples):
            raise SettingError(f"{strange.pop()} is not among the examples.")
        rest = [each for each in self.examples if each not in gone]
        return self._finished(draft.taught(rest, unknown=self.edits.unknown or not rest))

    def questions(self, n: int = 10) -> list[Question]:
        """The stretches that are most worth labelling next.

        Args:
            n: The most to give.

        Returns:
            The questions, best first. None overlaps an example or a correction.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> (first,) = wearmap.discover(simulate_day(), method="temporal").questions(1)
            >>> first.recording, first.label
            ('simulated day', '')
        """
        draft = self._draft
        labels, names = draft.grouping.labels, draft.grouping.names
        answered = draft.rows_in([*self.examples, *self.corrections])
        return [
            Question(*draft.index.span_of(rows), context := int(labels[rows.start]), names[context])
            for rows in choose_questions(self._rows, labels, draft.grouping.confidence, answered, n)
        ]


def _as_list(examples: Iterable[Example]) -> list[Example]:
    given = list(examples)
    if not all(isinstance(each, Example) for each in given):
        raise TypeError("Expected Examples, such as wearmap.Example(60, 65, 'walking').")
    return given
