"""The steps of a fit that every method shares, offline and online."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearmap.arrays import Floats, Ints, run_starts
from wearmap.features.plan import FeaturePlan
from wearmap.model.clustering import Clustering
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap, Placement
from wearmap.model.description import describe_contexts
from wearmap.model.labeller import Partition, Points
from wearmap.model.markov import count_transitions, transition_matrix
from wearmap.model.nearest import mean_by_label
from wearmap.model.projection import Projection, row_blocks
from wearmap.model.som import SelfOrganizingMap
from wearmap.settings import ModelSettings


@dataclass(frozen=True, eq=False)
class MappedRows:
    """Training rows with their map and its clusters: the costly half of a fit.

    Attributes:
        lengths: The number of rows in each unbroken sequence.
        projected: (n_rows, n_components) the rows under `projection`.
    """

    rows: Floats
    lengths: Ints
    plan: FeaturePlan
    projection: Projection
    projected: Floats
    som: SelfOrganizingMap
    clustering: Clustering

    @cached_property
    def units(self) -> Ints:
        return self.som.best_units(self.projected)

    @cached_property
    def clusters(self) -> Ints:
        return self.clustering.unit_clusters[self.units]

    @cached_property
    def distances(self) -> Floats:
        return self.som.distances(self.projected, self.units)

    @cached_property
    def topographic_error(self) -> float:
        return self.som.topographic_error(self.projected)

    @cached_property
    def cluster_transitions(self) -> Floats:
        return transition_matrix(self.count_transitions(self.clusters, self.clustering.n_clusters))

    def count_transitions(self, states: Ints, n_states: int) -> Floats:
        return count_transitions(states, n_states, self.lengths, self.plan.step)

    def placed_by(self, learnt: ContextMap) -> Placement:
        """The training rows under a model that was built on this map."""
        points = Points(self.rows, self.projected, self.units)
        positions, confidence = learnt.labeller.label(points, self.lengths)
        return Placement(learnt.ids[positions], self.units, self.distances, confidence)


def build_model(mapped: MappedRows, partition: Partition, settings: ModelSettings) -> ContextMap:
    """Join a map and the contexts that were found on it."""
    sizes = np.bincount(mapped.clusters, minlength=mapped.clustering.n_clusters)
    return ContextMap(
        settings=settings,
        plan=mapped.plan,
        projection=mapped.projection,
        som=mapped.som,
        clustering=mapped.clustering,
        cluster_shares=sizes / sizes.sum(),
        cluster_transitions=mapped.cluster_transitions,
        quantization_error=float(mapped.distances.mean(dtype=np.float64)),
        topographic_error=mapped.topographic_error,
        **vars(partition),
    )


def make_contexts(
    sizes: Floats | Ints,
    n_stays: Floats | Ints,
    mean_rows: Floats,
    plan: FeaturePlan,
    projection: Projection,
    ids: Ints | None = None,
) -> tuple[Context, ...]:
    """Contexts from each one's number of rows, number of stays and standardised mean row.

    `n_stays` is 0 where rows have no order. By default the ids count from 0.
    """
    return tuple(
        Context(
            id=at if ids is None else int(ids[at]),
            description=description,
            share=float(sizes[at] / sizes.sum()),
            stay_s=float(plan.hop_s * sizes[at] / n_stays[at]) if n_stays[at] else None,
        )
        for at, description in enumerate(describe_contexts(mean_rows, plan, projection))
    )


def count_stays(labels: Ints, lengths: Ints, n_contexts: int) -> Ints:
    """How many separate stays each context has."""
    starts = run_starts(labels, np.cumsum(lengths)[:-1])
    return np.bincount(labels[starts], minlength=n_contexts)


def standard_means(rows: Floats, labels: Ints, n_contexts: int, projection: Projection) -> Floats:
    """(n_contexts, n_features) each context's mean row, in standard deviations."""
    totals = np.zeros((n_contexts, rows.shape[1]))
    for block in row_blocks(rows):
        means = mean_by_label(projection.standardise(rows[block]), labels[block], n_contexts)
        totals += means * np.bincount(labels[block], minlength=n_contexts)[:, None]
    overall: Floats = totals / np.bincount(labels, minlength=n_contexts).clip(min=1)[:, None]
    return overall
