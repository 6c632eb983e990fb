"""Everything that a fit has learnt, as one immutable value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.errors import SettingError
from wearmap.features.plan import FeaturePlan
from wearmap.model.clustering import Clustering
from wearmap.model.context import Context
from wearmap.model.description import describe_contexts
from wearmap.model.markov import exit_matrix, transition_matrix
from wearmap.model.nearest import nearest
from wearmap.model.projection import Projection
from wearmap.model.reduction import Reduction
from wearmap.model.som import SelfOrganizingMap
from wearmap.model.temporal import ContextTree, Decoder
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
        contexts: In the order of the rows and columns of `counts` and `transitions`.
        unit_contexts: (n_units,) the id of each unit's context.
        counts: (n_contexts, n_contexts) the transitions seen, at the plan's step.
        simulated: Whether any of the training data was simulated.
        centres: (n_contexts, n_components) for a model learnt online, whose rows take the nearest
            of these, since its map may have forgotten a context that is still known.
        decoder: What labels rows under the temporal method, in place of `unit_contexts`.
        tree: The temporal method's hierarchy of contexts, of which `contexts` is one cut.
    """

    settings: ModelSettings
    plan: FeaturePlan
    projection: Projection
    som: SelfOrganizingMap
    clustering: Clustering
    cluster_shares: Floats
    reduction: Reduction
    contexts: tuple[Context, ...]
    unit_contexts: Ints
    counts: Floats
    quantization_error: float
    topographic_error: float
    simulated: bool = False
    centres: Floats | None = None
    decoder: Decoder | None = None
    tree: ContextTree | None = None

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
            (self.centres, (n_contexts, n_components)),
        ]
        for each in (self.decoder.states, self.decoder.leaves) if self.decoder else ():
            shapes.append((each.means, (len(each), n_components)))
            shapes.append((each.whiteners, (len(each), n_components, n_components)))
        if any(array is not None and array.shape != shape for array, shape in shapes):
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
        projected = self.projection.transform(rows)
        placement = self._on_map(projected)
        if self.decoder is None:
            return placement
        positions, confidence = self.decoder.decode(projected, lengths)
        return replace(placement, labels=self.ids[positions], confidence=confidence)

    def follow(self, rows: Floats, belief: Floats | None) -> tuple[Placement, Floats | None]:
        """Classify consecutive rows from their past alone.

        `belief` is what the call for the rows just before returned, or None after a break.
        """
        projected = self.projection.transform(rows)
        placement = self._on_map(projected)
        if self.decoder is None:
            return placement, None
        positions, confidence, belief = self.decoder.filter(projected, belief)
        return replace(placement, labels=self.ids[positions], confidence=confidence), belief

    def _on_map(self, projected: Floats) -> Placement:
        units = self.som.best_units(projected)
        labels = self.unit_contexts[units]
        if self.centres is not None:
            labels = self.ids[nearest(projected, self.centres)]
        return Placement(labels, units, self.som.distances(projected, units))

    @property
    def cuts(self) -> range:
        """The numbers of contexts at which the tree can be cut. Empty where there is no tree."""
        return range(1, self.tree.n_leaves + 1) if self.tree else range(0)

    def cut(self, n_contexts: int | None) -> Self:
        """The same model with `n_contexts`, or the most it has; None for the number found.

        Cuts nest: a coarser one only joins contexts. A name passes to the context that takes
        most of its rows.
        """
        tree, decoder = self.tree, self.decoder
        if tree is None or decoder is None:
            raise SettingError(
                "This model has no tree of contexts to cut. "
                "Fit one with wearmap discover --method temporal."
            )
        settings = replace(self.settings, n_contexts=n_contexts)
        owners = tree.owners(n_contexts)
        members = np.equal.outer(np.arange(owners.max() + 1), owners).astype(np.float64)
        sizes, counts = members @ tree.sizes, members @ tree.counts @ members.T
        stays = sizes - np.diag(members @ tree.successions @ members.T)
        profiles = (members * tree.sizes) @ tree.profiles / sizes[:, None]
        names = {
            int((members @ (tree.sizes * (decoder.owners == at))).argmax()): context.name
            for at, context in reversed(list(enumerate(self.contexts)))
            if context.name
        }
        contexts = tuple(
            Context(
                id=at,
                description=description,
                share=float(sizes[at] / sizes.sum()),
                stay_s=float(self.plan.hop_s * sizes[at] / stays[at]) if counts.any() else None,
                name=names.get(at, ""),
            )
            for at, description in enumerate(
                describe_contexts(profiles, self.plan, self.projection)
            )
        )
        return replace(
            self,
            settings=settings,
            contexts=contexts,
            unit_contexts=owners[tree.unit_leaves],
            counts=counts,
            decoder=replace(decoder, owners=owners),
        )

    def renamed(self, names: Mapping[int, str]) -> Self:
        """The same map with these names by id. An empty name restores the description."""
        contexts = list(self.contexts)
        for context, name in names.items():
            at = self.position(context)
            contexts[at] = replace(contexts[at], name=name.strip())
        return replace(self, contexts=tuple(contexts))
