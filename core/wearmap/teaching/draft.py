"""The edits themselves. Each takes a draft to a new one; only the last is made into a result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Ints
from wearmap.errors import SettingError, WearmapError
from wearmap.methods.temporal.decoder import stay_lengths
from wearmap.model.context import coinciding
from wearmap.teaching.carrying import following_ids, shared_time
from wearmap.teaching.examples import Correction, Example
from wearmap.teaching.grouping import Grouping, free_id
from wearmap.teaching.labellers import Divided
from wearmap.teaching.learning import Untaught, learn
from wearmap.teaching.row_index import RowIndex
from wearmap.teaching.splitting import find_parts
from wearmap.teaching.structure import Structure, cross_table


@dataclass(frozen=True, eq=False)
class Edits:
    """What a user has done to a result, as far as later edits need to know it.

    Attributes:
        examples, corrections: In the order given. Where two overlap, the later holds.
        regrouped: Whether contexts were merged or split.
        untaught: The contexts without the examples; None unless the result is taught.
        unknown: Whether what is unlike any example has no label.
        was_online: Whether its rows are the online learner's, although it was taught since.
    """

    examples: tuple[Example, ...] = ()
    corrections: tuple[Correction, ...] = ()
    regrouped: bool = False
    untaught: Untaught | None = None
    unknown: bool = False
    was_online: bool = False

    @property
    def change_the_model(self) -> bool:
        """Whether new data is labelled otherwise than by the fit. Corrections are only local."""
        return self.regrouped or self.untaught is not None

    def with_labels(self, labels: Mapping[str, str]) -> Self:
        """With each of the old labels replaced by its new one. An empty one drops its examples."""
        examples = tuple(
            replace(each, label=label)
            for each in self.examples
            if (label := labels.get(each.label, each.label))
        )
        untaught = self.untaught and self.untaught.renamed(labels)
        return replace(self, examples=examples, untaught=untaught)

    def with_ids(self, ids: Mapping[int, int]) -> Self:
        """With each of the old ids replaced by its new one."""
        moved = (replace(c, context=ids.get(c.context, c.context)) for c in self.corrections)
        return replace(self, corrections=tuple(moved))

    def keeping(self, rows: Bools, name: str) -> Self:
        """So that these rows are still one context of that name after the next example."""
        return replace(self, untaught=self.untaught and self.untaught.with_group(rows, name))


@dataclass(frozen=True, eq=False)
class Draft:
    """A result while it is edited."""

    index: RowIndex
    structure: Structure
    grouping: Grouping
    edits: Edits

    def renumbered(self, ids: Mapping[int, int]) -> Self:
        """With each of the old ids replaced by its new one."""
        return replace(self, grouping=self.grouping.renumbered(ids), edits=self.edits.with_ids(ids))

    def by_share(self) -> Self:
        """Numbered from 0 by falling share."""
        labels, names = self.grouping.labels, self.grouping.names
        sizes = np.bincount(labels[labels >= 0], minlength=max(names) + 1)
        order = sorted(names, key=lambda each: -sizes[each])
        return self.renumbered({old: new for new, old in enumerate(order)})

    def merged(self, ids: Sequence[int]) -> Self:
        """Join the contexts under the first one's id, and under the first name that any has."""
        names, labels = self.grouping.names, self.grouping.labels
        name = next(filter(None, (names[each] for each in ids)), "")
        edits = self.edits.with_labels({names[each]: name for each in ids if names[each]})
        edits = edits.keeping(np.isin(labels, [each for each in ids if not names[each]]), name)
        joined = replace(self, edits=replace(edits, regrouped=True))
        joined = joined.renumbered(dict.fromkeys(ids, ids[0]))
        return replace(joined, grouping=joined.grouping.named({ids[0]: name}))

    def split(self, context: int) -> Self:
        """Move the smaller of a context's two parts into a new context."""
        structure, before = self.structure, self.grouping
        inside = before.labels == context
        mixture = find_parts(structure, inside)
        if mixture is None:
            raise WearmapError(
                f"Context {context} has no two lasting parts that differ. To divide it all the "
                "same, give an example of each part."
            )
        lengths = stay_lengths(inside, structure.lengths)
        parts, within = mixture.decode(structure.projected[inside], lengths)
        new, labels = free_id(before.names), before.labels.copy()
        labels[inside] = np.where(parts == 1, new, context)
        confidence = None if before.confidence is None else before.confidence.copy()
        if confidence is not None:
            confidence[inside] *= within
        grouping = Grouping(
            names={**before.names, new: ""},
            labels=labels,
            confidence=confidence,
            rule=Divided(before.rule, (before.rule_ids == context).astype(np.int8), mixture),
            rule_ids=np.append(before.rule_ids, new),
            unit_ids=np.where(before.unit_ids == context, -1, before.unit_ids),
        )
        edits = replace(self.edits.keeping(labels == new, ""), regrouped=True)
        return replace(self, grouping=grouping, edits=edits).corrected(self.edits.corrections, {})

    def corrected(self, corrections: Sequence[Correction], names: Mapping[int, str]) -> Self:
        """Apply these as the only corrections. A context that is missing is made, from `names`."""
        grouping, wanted = self.grouping, {each.context for each in corrections}
        grouping = grouping.named({each: names[each] for each in wanted - grouping.names.keys()})
        grouping = grouping.relabelled((self.index.covering(c), c.context) for c in corrections)
        edits = replace(self.edits, corrections=tuple(corrections))
        return replace(self, grouping=grouping, edits=edits)

    def taught(self, examples: Sequence[Example], *, unknown: bool) -> Self:
        """Learn afresh, from these as the only examples."""
        before, untaught = self.grouping, self.untaught
        labels, given = self._given(examples)
        taught = learn(self.structure, given, labels, untaught, unknown=unknown)
        names = dict(enumerate(taught.names))
        grouping = Grouping(
            names=names,
            labels=taught.states,
            confidence=taught.confidence,
            rule=taught.mixture,
            rule_ids=np.arange(len(names)),
            unit_ids=np.full_like(before.unit_ids, -1),
        )
        overlap = cross_table(before.labels, taught.states)
        ids = following_ids(overlap, before.names, names, self._named_in_corrections)
        edits = replace(self.edits, examples=tuple(examples), untaught=untaught, unknown=unknown)
        draft = replace(self, grouping=grouping.renumbered(ids), edits=edits)
        return draft.corrected(edits.corrections, before.names)

    def names_from(self, earlier: "Draft") -> tuple[dict[int, str], tuple[str, ...]]:
        """The names that pass from the contexts of `earlier` to these, and those that do not."""
        given = earlier.untaught
        overlap = shared_time(earlier.index, given.groups, self.index, self.grouping.labels)
        names = {
            new: name for old, new in coinciding(overlap).items() if (name := given.names[old])
        }
        kept = {*names.values(), *(each.label for each in earlier.edits.examples)}
        in_use = (given.names[each] for each in np.unique(given.groups[given.groups >= 0]))
        return names, tuple(dict.fromkeys(each for each in in_use if each and each not in kept))

    def numbered_like(self, other: "Draft") -> Self:
        """With the ids of the contexts in `other` that these continue."""
        overlap = shared_time(other.index, other.grouping.labels, self.index, self.grouping.labels)
        old, new = other.grouping.names, self.grouping.names
        return self.renumbered(following_ids(overlap, old, new, other._named_in_corrections))

    def continuing(self, earlier: "Draft") -> Self:
        """With the ids, examples and corrections of `earlier`, where it has the same recordings."""
        names = {each.name for each in self.index.recordings}
        edits, draft = earlier.edits, self
        if examples := [each for each in edits.examples if each.recording in names]:
            draft = draft.taught(examples, unknown=edits.unknown)
        draft = draft.numbered_like(earlier)
        corrections = [each for each in edits.corrections if each.recording in names]
        return draft.corrected([*draft.edits.corrections, *corrections], earlier.grouping.names)

    @cached_property
    def untaught(self) -> Untaught:
        """The contexts as they would be without examples. Corrected rows belong to none."""
        if self.edits.untaught is not None:
            return self.edits.untaught
        names = self.grouping.names
        groups = np.where(self.rows_in(self.edits.corrections), -1, self.grouping.labels)
        return Untaught(groups, tuple(names.get(each, "") for each in range(max(names) + 1)))

    def rows_in(self, stretches: Iterable[Example | Correction]) -> Bools:
        """(n_rows,) whether any of the stretches covers the row."""
        covered = np.zeros(len(self.grouping.labels), dtype=bool)
        for each in stretches:
            covered[self.index.covering(each)] = True
        return covered

    @property
    def _named_in_corrections(self) -> set[int]:
        return {c.context for c in self.edits.corrections if self.grouping.names[c.context]}

    def _given(self, examples: Sequence[Example]) -> tuple[list[str], Ints]:
        """The labels that keep a row, and the index among them of each row's label, or -1."""
        codes: dict[str, int] = {}
        given = np.full(len(self.grouping.labels), -1)
        for each in examples:
            given[self.index.covering(each)] = codes.setdefault(each.label, len(codes))
        kept = np.unique(given[given >= 0])
        if examples and len(kept) == 0:
            raise SettingError("No example lies where the recordings have usable signal.")
        labels = list(codes)
        return [labels[each] for each in kept], np.where(given < 0, -1, kept.searchsorted(given))
