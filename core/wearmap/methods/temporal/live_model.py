"""The live learner's contexts as a model that can be saved, drawn and cut."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features import FeaturePlan
from wearmap.methods.base import Method
from wearmap.methods.temporal.constants import SWITCH_COST, TimeScale
from wearmap.methods.temporal.decoder import Decoder
from wearmap.methods.temporal.densities import Densities, moments_by_state
from wearmap.methods.temporal.labeller import Decoding
from wearmap.methods.temporal.live_memory import Memory
from wearmap.methods.temporal.merging import Groups, merge_order
from wearmap.methods.temporal.search import subdivide
from wearmap.methods.temporal.tree import ContextTree
from wearmap.model.context_map import ContextMap
from wearmap.model.fitting import (
    MappedRows,
    count_stays,
    make_contexts,
    standard_means,
)
from wearmap.model.labeller import Partition
from wearmap.model.markov import count_transitions
from wearmap.model.projection import Projection


@dataclass(frozen=True, eq=False)
class SavedChanges:
    """How a saved model's contexts followed one another. Rows drawn from it cannot show that.

    Attributes:
        rates: (n_contexts, n_contexts) the changes for each of its rows.
    """

    ids: Ints
    rates: Floats

    @classmethod
    def of(cls, learnt: ContextMap) -> Self:
        changes = learnt.counts - np.diag(np.diag(learnt.counts))
        return cls(learnt.ids, changes / max(learnt.counts.sum(), 1))

    def counts(self, ids: Ints, n_rows: int) -> Floats:
        """The changes between the contexts with these ids, in so many drawn rows."""
        same = np.equal.outer(self.ids, ids)
        counts: Floats = n_rows * same.T @ self.rates @ same
        return counts


def on_new_map(
    memory: Memory, plan: FeaturePlan, projection: Projection, method: Method
) -> MappedRows:
    """The memory on a map that is trained on it."""
    som = method.train(memory.projected)
    stages = projection, memory.projected, som, method.cluster(som)
    return MappedRows(memory.rows, memory.lengths, plan, *stages)


def on_map_of(memory: Memory, old: ContextMap) -> MappedRows:
    """The memory on the map of an earlier model."""
    stages = old.projection, old.projection.transform(memory.rows), old.som, old.clustering
    return MappedRows(memory.rows, memory.lengths, old.plan, *stages)


def live_partition(
    mapped: MappedRows, memory: Memory, saved: SavedChanges | None, *, divided: bool
) -> Partition:
    """The memory's contexts, under their ids, and the tree above them.

    With `divided`, the tree also goes below them, to the map's clusters that last within each.
    """
    ids, states = np.unique(memory.labels, return_inverse=True)
    labeller = _labeller(mapped, states, divided=divided)
    parents, tree = labeller.decoder.parents, labeller.tree
    assert tree is not None
    members = np.equal.outer(np.arange(len(ids)), parents) * tree.sizes
    sizes, counts = members.sum(axis=1), mapped.count_transitions(states, len(ids))
    n_stays = count_stays(states, mapped.lengths, len(ids)).astype(np.float64)
    if saved is not None:
        changes = saved.counts(ids, int(np.sum(memory.numbers < 0)))
        counts, n_stays = counts + changes, n_stays + changes.sum(axis=0) / mapped.plan.step
    n_stays *= not mapped.plan.clips
    means = members @ tree.profiles / sizes[:, None]
    return Partition(
        contexts=make_contexts(sizes, n_stays, means, mapped.plan, mapped.projection, ids),
        labeller=labeller,
        unit_contexts=ids[parents[tree.unit_leaves]],
        counts=counts * (not mapped.plan.clips),
    )


def _labeller(mapped: MappedRows, states: Ints, *, divided: bool) -> Decoding:
    projected, lengths = mapped.projected, mapped.lengths
    weight = 1 / TimeScale.of(mapped.plan).span
    densities = Densities.of(moments_by_state(projected, states))
    parents: Ints = np.arange(len(densities), dtype=np.int32)
    parts, leaves = densities, states
    if divided:
        parts, parents, leaves = subdivide(projected, lengths, states, mapped.clusters, weight)
    decoder = Decoder(densities, parts, parents, parents, weight, SWITCH_COST)
    tree = ContextTree(
        merges=merge_order(Groups.of(projected, lengths, leaves, weight), parents),
        n_found=len(densities),
        sizes=np.bincount(leaves),
        profiles=standard_means(mapped.rows, leaves, len(parts), mapped.projection),
        counts=mapped.count_transitions(leaves, len(parts)),
        successions=count_transitions(leaves, len(parts), lengths),
        unit_leaves=decoder.likeliest_leaves(mapped.som.codebook),
    )
    return Decoding(decoder, tree)
