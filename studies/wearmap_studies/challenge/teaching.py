"""A contest's items labelled by `discover_cohort` and `teach`, as any user would call them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints, run_starts
from wearmap.cohort_discovery import discover_cohort
from wearmap.discovery import Discovery, discover
from wearmap.labelling import Stays
from wearmap.progress import Progress
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings
from wearmap.teaching import Example
from wearmap_studies.challenge.contest import Wearer

_SLACK_S = 1e-3


@dataclass(frozen=True, eq=False)
class Learner:
    """The contexts of all the wearers, found without labels and ready to be taught.

    Items are numbered through one wearer after another.
    """

    wearers: Sequence[Wearer]
    found: Discovery

    @classmethod
    def of(
        cls,
        wearers: Sequence[Wearer],
        features: FeatureSettings | None,
        progress: Progress,
        *,
        cohort: bool,
    ) -> Self:
        """Fit the temporal method. With `cohort`, people's differences are taken out."""
        people = [each.recording for each in wearers]
        if cohort and len(people) > 1:
            together = discover_cohort(
                people, method="temporal", features=features, progress=progress
            )
            return cls(wearers, together)
        whole = [each if isinstance(each, Recording) else each.read() for each in people]
        return cls(wearers, discover(whole, method="temporal", features=features))

    def guesses(self, items: Ints, codes: Ints) -> Ints:
        """Teach these items with these class codes, and give the code of every item, or -1."""
        taught = self.found.taught(self._examples(items, codes))
        code_of = np.full(taught.context_map.ids.max() + 2, -1)
        for context in taught.contexts:
            code_of[context.id] = int(context.name.partition(":")[0] or -1)
        contexts = [
            _prevailing(labelling.stays, wearer.start_s, wearer.end_s)
            for labelling, wearer in zip(taught.labellings, self.wearers, strict=True)
        ]
        return np.concatenate([code_of[each] for each in contexts])

    @cached_property
    def _items(self) -> tuple[Ints, Floats, Floats]:
        """The wearer, the start and the end of every item."""
        owners = np.repeat(np.arange(len(self.wearers)), [len(e.rows) for e in self.wearers])
        start_s = np.concatenate([each.start_s for each in self.wearers])
        return owners, start_s, np.concatenate([each.end_s for each in self.wearers])

    @cached_property
    def _subclasses(self) -> Ints:
        """A number for the subclass of every item."""
        names = [name for e in self.wearers for name in e.subclasses or [""] * len(e.rows)]
        return np.unique(names, return_inverse=True)[1]

    def _examples(self, items: Ints, codes: Ints) -> list[Example]:
        """Items of one class that follow each other without a gap make one example."""
        order = np.argsort(items)
        owners, start_s, end_s = (each[items[order]] for each in self._items)
        apart = (np.abs(start_s[1:] - end_s[:-1]) > _SLACK_S) | (np.diff(owners) != 0)
        codes, subclasses = codes[order], self._subclasses[items[order]]
        first = run_starts(codes, np.flatnonzero(apart | (np.diff(subclasses) != 0)) + 1)
        last = np.append(first[1:], len(items)) - 1
        names = [each.recording.name for each in self.wearers]
        return [
            Example(start_s[a], end_s[b], f"{codes[a]}:{subclasses[a]}", names[owners[a]])
            for a, b in zip(first, last, strict=True)
        ]


def _prevailing(stays: Stays, start_s: Floats, end_s: Floats) -> Ints:
    """The context that takes most of each span, or -1 where none takes any."""
    contexts, most_s = np.full(len(start_s), -1), np.zeros(len(start_s))
    for context in np.unique(stays.labels):
        own = stays[stays.labels == context]
        edges_s = np.column_stack([own.start_s, own.end_s]).ravel()
        so_far_s = np.repeat(np.append(0, np.cumsum(own.duration_s)), 2)[1:-1]
        held_s = np.interp(end_s, edges_s, so_far_s) - np.interp(start_s, edges_s, so_far_s)
        contexts[held_s > most_s], most_s = context, np.maximum(held_s, most_s)
    return contexts
