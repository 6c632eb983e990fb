"""Which context of a new result continues which of an earlier one."""

from collections.abc import Iterable, Mapping

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.labelling import Stays
from wearmap.teaching.grouping import free_id
from wearmap.teaching.row_index import RowIndex
from wearmap.teaching.structure import cross_table

_LEAST_SHARED = 0.1
"""Two contexts that share less of their joint time than this do not share an id."""


def shared_time(earlier: RowIndex, old: Ints, later: RowIndex, new: Ints) -> Floats:
    """How many seconds each number in `old` shares with each in `new`.

    Those hold a number for each row of `earlier` and of `later`, whose rows may be cut differently.
    Only recordings that are in both count.
    """
    before = _by_name(earlier)
    firsts, seconds, durations_s = [old[:0]], [new[:0]], [np.empty(0)]
    for name, spans in _by_name(later).items():
        if name in before:
            first, second = _stays(before[name], old), _stays(spans, new)
            edges_s = np.unique(np.r_[first.start_s, first.end_s, second.start_s, second.end_s])
            firsts.append(first.labels_at(edges_s[:-1]))
            seconds.append(second.labels_at(edges_s[:-1]))
            durations_s.append(np.diff(edges_s))
    return cross_table(np.concatenate(firsts), np.concatenate(seconds), np.concatenate(durations_s))


def following_ids(
    overlap: Floats, old: Mapping[int, str], new: Mapping[int, str], reserved: Iterable[int] = ()
) -> dict[int, int]:
    """The id that each new context should take, so that ids and colours stay where they were.

    Args:
        overlap: The time that each old id shares with each new one.
        old, new: The name of each context by id. The same name means the same context.
        reserved: Old ids that only a context of the same name may take.

    A context that continues none gets an id that no old context has.
    """
    by_name = {name: context for context, name in old.items() if name}
    ids = {context: by_name.pop(name) for context, name in new.items() if name in by_name}
    joint = overlap.sum(axis=1, keepdims=True) + overlap.sum(axis=0) - overlap
    likeness = overlap / joint.clip(min=1e-9)
    candidates = np.argwhere(likeness > _LEAST_SHARED).tolist()
    taken = {*reserved, *ids.values()}
    for earlier, later in sorted(candidates, key=lambda pair: -likeness[tuple(pair)]):
        if later not in ids and earlier not in taken:
            ids[later] = earlier
            taken.add(earlier)
    for context in new:
        if context not in ids:
            ids[context] = free_id([*old, *ids.values()])
    return ids


def _by_name(index: RowIndex) -> dict[tuple[str, int], Stays]:
    """Each recording's spans, by its name and by how many before it have that name too."""
    names = [each.name for each in index.recordings]
    return {(name, names[:at].count(name)): index.spans[at] for at, name in enumerate(names)}


def _stays(spans: Stays, numbers: Ints) -> Stays:
    """The runs of one number, among rows with these spans."""
    own = numbers[spans.labels]
    begins = np.ones(len(own), dtype=bool)
    begins[1:] = (own[1:] != own[:-1]) | (spans.start_s[1:] != spans.end_s[:-1])
    return Stays(spans.start_s[begins], spans.end_s[np.roll(begins, -1)], own[begins])
