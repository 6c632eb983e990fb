"""Everything that a fit has learnt, as one immutable value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.errors import SettingError
from wearmap.features.plan import FeaturePlan
from wearmap.model.clustering import Clustering
from wearmap.model.cohort import CohortReference
from wearmap.model.context import Context, coinciding
from wearmap.model.labeller import Labeller, Points
from wearmap.model.markov import exit_matrix, transition_matrix
from wearmap.model.projection import Projection
from wearmap.model.reduction import Reduction, remove_states
from wearmap.model.som import SelfOrganizingMap
from wearmap.settings import ModelSettings


@dataclass(frozen=True, eq=False)
class Placement:
    """Where rows fall on a map. Each array has an entry per row.

    Attributes:
        labels: The id of the row's context, or -1 where there was no model yet.
        units: Its best unit.
        distances: Its distance to that unit. Far above the quantization error is unfamiliar.
        confidence: The probability of its context, for the methods that give one.
    """

    labels: Ints
    units: Ints
    distances: Floats
    confidence: Floats | None = None

    @classmethod
    def nowhere(cls, n_rows: int) -> Self:
        """Rows that came before there was any model."""
        none = np.full(n_rows, -1, dtype=np.int32)
        return cls(none, none, np.full(n_rows, np.nan, dtype=np.float32))

    @classmethod
    def joined(cls, parts: "Sequence[Placement]") -> Self:
        """One after another. Where only some parts have a confidence, that of the rest is NaN."""
        labels, units, distances = (
            np.concatenate([getattr(each, name) for each in parts])
            for name in ("labels", "units", "distances")
        )
        if all(each.confidence is None for each in parts):
            return cls(labels, units, distances)
        known = [
            each.distances * np.nan if each.confidence is None else each.confidence
            for each in parts
        ]
        return cls(labels, units, distances, np.concatenate(known))

    def __getitem__(self, rows: slice) -> "Placement":
        confidence = None if self.confidence is None else self.confidence[rows]
        return Placement(self.labels[rows], self.units[rows], self.distances[rows], confidence)


@dataclass(frozen=True, eq=False)
class ContextMap:
    """A map, its contexts, and how they follow one another.

    Attributes:
        cluster_shares: (n_clusters,) each cluster's share of the training rows.
        cluster_transitions: (n_clusters, n_clusters) the Markov model of the clusters.
        transient: The clusters that were eliminated, if the method eliminates any.
        labeller: The method's rule for giving a row its context.
        contexts: In the order of the rows and columns of `counts` and `transitions`.
        unit_contexts: (n_units,) the id of each unit's context.
        counts: (n_contexts, n_contexts) the transitions seen, at the plan's step.
        simulated: Whether any of the training data was simulated.
        cohort: For a cohort's model, what each person's rows are adapted to before `place`.
        next_id: Online, the first id that was never issued, so that no later stream reuses one.
    """

    settings: ModelSettings
    plan: FeaturePlan
    projection: Projection
    som: SelfOrganizingMap
    clustering: Clustering
    cluster_shares: Floats
    cluster_transitions: Floats
    transient: Ints
    labeller: Labeller
    contexts: tuple[Context, ...]
    unit_contexts: Ints
    counts: Floats
    quantization_error: float
    topographic_error: float
    simulated: bool = False
    cohort: CohortReference | None = None
    next_id: int = 0

    def __post_init__(self) -> None:
        """The compiled loops check no bounds, so a file's arrays must be known to fit together."""
        n_units, n_contexts = self.som.grid.n_units, len(self.contexts)
        n_components, n_features = self.projection.n_components, len(self.plan.features)
        shapes = [
            (self.projection.mean, (n_features,)),
            (self.projection.components, (n_components, n_features)),
            (self.som.codebook, (n_units, n_components)),
            (self.clustering.unit_clusters, (n_units,)),
            (self.unit_contexts, (n_units,)),
            (self.counts, (n_contexts, n_contexts)),
        ]
        misshapen = any(array.shape != shape for array, shape in shapes)
        if misshapen or not self.labeller.fits(n_contexts, n_units, n_components):
            raise ValueError("the arrays of the model do not fit together")

    @cached_property
    def ids(self) -> Ints:
        """The id of each context, rising."""
        return np.array([context.id for context in self.contexts], dtype=np.int32)

    @property
    def has_transitions(self) -> bool:
        """False where the rows were clips in no real order."""
        return bool(self.counts.any())

    @cached_property
    def transitions(self) -> Floats:
        """(n_contexts, n_contexts) the retrained Markov model. All 0 without transitions."""
        never_followed = ~self.counts.any(axis=1) & self.has_transitions
        return transition_matrix(self.counts + np.diag(never_followed))

    @cached_property
    def reduction(self) -> Reduction:
        """The Markov model of the clusters, with and without the transient ones."""
        return remove_states(self.cluster_transitions, self.transient)

    @cached_property
    def cluster_contexts(self) -> Ints:
        """(n_clusters,) the id of the context that took most of each cluster's units."""
        clusters = self.clustering.unit_clusters
        owners = (self.unit_contexts[clusters == each] for each in np.unique(clusters))
        return np.array([np.bincount(ids).argmax() for ids in owners])

    def position(self, context: int) -> int:
        """Where the context with that id stands in `contexts`."""
        if context not in self.ids:
            raise SettingError(f"There is no context {context}. The ids are {self.ids.tolist()}.")
        return int(np.searchsorted(self.ids, context))

    def context(self, context: int) -> Context:
        """The context with that id."""
        return self.contexts[self.position(context)]

    def next_contexts(self, context: int, *, exits: bool = False) -> dict[int, float]:
        """What may follow one step later, likeliest first; with `exits`, given that it is left."""
        matrix = exit_matrix(self.transitions) if exits else self.transitions
        row = matrix[self.position(context)]
        likeliest = np.argsort(-row, kind="stable")
        return {int(self.ids[each]): float(row[each]) for each in likeliest if row[each] > 0}

    def successor(self, context: int) -> tuple[int, float] | None:
        """The likeliest other context to follow, and its probability given a change."""
        return next(iter(self.next_contexts(context, exits=True).items()), None)

    def place(self, rows: Floats, lengths: Ints | None = None) -> Placement:
        """Classify feature rows, which `lengths` cuts into separate sequences."""
        points = Points.of(rows, self.projection, self.som)
        lengths = np.asarray([len(rows)] if lengths is None else lengths, dtype=np.int64)
        return self._placement(points, *self.labeller.label(points, lengths))

    def follow(self, rows: Floats, belief: Floats | None) -> tuple[Placement, Floats | None]:
        """Classify consecutive rows from their past alone.

        `belief` is what the call for the rows just before returned, or None after a break.
        """
        points = Points.of(rows, self.projection, self.som)
        positions, confidence, belief = self.labeller.follow(points, belief)
        return self._placement(points, positions, confidence), belief

    def _placement(self, points: Points, positions: Ints, confidence: Floats | None) -> Placement:
        distances = self.som.distances(points.projected, points.units)
        return Placement(self.ids[positions], points.units, distances, confidence)

    @property
    def cuts(self) -> range:
        """The numbers of contexts at which the tree can be cut. Empty where there is no tree."""
        return self.labeller.cuts

    def cut(self, n_contexts: int | None) -> Self:
        """The same model with `n_contexts`, or the most it has; None for the number found.

        Cuts nest: a coarser one only joins contexts. A name stays only where two contexts
        mostly coincide.
        """
        partition, overlap = self.labeller.cut(n_contexts, self.plan, self.projection)
        names = {
            partition.contexts[new].id: self.contexts[old].name
            for old, new in coinciding(overlap).items()
        }
        settings = replace(self.settings, n_contexts=n_contexts)
        return replace(self, settings=settings, **vars(partition)).renamed(names)

    def renamed(self, names: Mapping[int, str]) -> Self:
        """The same map with these names by id. An empty name restores the description."""
        contexts = list(self.contexts)
        for context, name in names.items():
            at = self.position(context)
            contexts[at] = replace(contexts[at], name=name.strip())
        return replace(self, contexts=tuple(contexts))


class FittedModel(Protocol):
    """A fitted `ContextModel`."""

    context_map_: ContextMap


def as_context_map(model: FittedModel | ContextMap) -> ContextMap:
    """What a fitted model has learnt, given either."""
    return model if isinstance(model, ContextMap) else model.context_map_
