"""The offline method (section 3), in two halves, so that alpha can change without retraining."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from wearmap.arrays import Floats, Ints, run_starts
from wearmap.features.plan import FeaturePlan
from wearmap.model.clustering import Clustering, cluster_codebook, default_k_range, refine
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap, Placement
from wearmap.model.description import describe_contexts
from wearmap.model.grid import HexGrid
from wearmap.model.markov import count_transitions, transition_matrix
from wearmap.model.nearest import mean_by_label, nearest
from wearmap.model.projection import Projection, fit_projection, row_blocks
from wearmap.model.reduction import Reduction, eliminate_transient
from wearmap.model.som import SelfOrganizingMap, train_map, train_map_with_minisom
from wearmap.model.temporal import ContextTree, Decoder
from wearmap.model.temporal.search import find_states
from wearmap.model.temporal.slowness import fit_slow_projection
from wearmap.model.temporal.tempo import Tempo
from wearmap.progress import Progress, silent
from wearmap.settings import ModelSettings

PAPER_COMPONENTS = 5

TEMPORAL_COMPONENTS = 10
_REASSIGNMENT_ITERATIONS = 5


@dataclass(frozen=True, eq=False)
class MappedRows:
    """Training rows with their map and its clusters: the costly half of a fit."""

    rows: Floats
    lengths: Ints
    plan: FeaturePlan
    projection: Projection
    projected: Floats
    som: SelfOrganizingMap
    clustering: Clustering
    hierarchy: tuple[Decoder, ContextTree] | None = None

    @cached_property
    def units(self) -> Ints:
        return self.som.best_units(self.projected)

    @cached_property
    def distances(self) -> Floats:
        return self.som.distances(self.projected, self.units)

    @cached_property
    def topographic_error(self) -> float:
        return self.som.topographic_error(self.projected)

    def count_transitions(self, states: Ints, n_states: int) -> Floats:
        return count_transitions(states, n_states, self.lengths, self.plan.step)


def map_rows(
    rows: Floats,
    lengths: Ints,
    plan: FeaturePlan,
    settings: ModelSettings,
    progress: Progress = silent,
) -> MappedRows:
    """Project the rows, train the map, and cluster its codebook."""
    progress("Finding the components", 0.0)
    projection = project(rows, lengths, plan, settings)
    projected = projection.transform(rows)
    som = train(projected, settings, progress)
    progress("Clustering the map", 0.0)
    mapped = MappedRows(rows, lengths, plan, projection, projected, som, cluster(som, settings))
    if settings.method == "temporal":
        return replace(mapped, hierarchy=grow_tree(mapped, progress))
    return mapped


def project(
    rows: Floats,
    lengths: Ints,
    plan: FeaturePlan,
    settings: ModelSettings,
    overview: Floats | None = None,
) -> Projection:
    """Fit the method's projection to rows in time order.

    `overview`, rows in any order, takes their place wherever order does not matter.
    """
    if settings.method == "temporal":
        tempo = Tempo.of(plan, len(rows))
        n_components = settings.n_components or TEMPORAL_COMPONENTS
        return fit_slow_projection(rows, lengths, tempo, n_components, overview)
    n_components = settings.n_components or PAPER_COMPONENTS
    return fit_projection(rows if overview is None else overview, n_components)


def cluster(som: SelfOrganizingMap, settings: ModelSettings) -> Clustering:
    """Cluster the codebook. The temporal method only merges, so it starts from the most."""
    least, most = default_k_range(som.grid.n_units)
    usual = (most if settings.method == "temporal" else least, most)
    return cluster_codebook(som.codebook, settings.k_range or usual, settings.random_state)


def grow_tree(mapped: MappedRows, progress: Progress = silent) -> tuple[Decoder, ContextTree]:
    """Find the temporal method's states, and gather what a cut of their tree needs."""
    seeds = mapped.clustering.unit_clusters[mapped.units]
    found = find_states(mapped.projected, mapped.lengths, seeds, mapped.plan, progress)
    leaves, n_leaves = found.leaves, len(found.merges) + 1
    return found.decoder, ContextTree(
        merges=found.merges,
        n_found=found.n_found,
        sizes=np.bincount(leaves),
        profiles=standard_profiles(mapped.rows, leaves, n_leaves, mapped.projection),
        counts=mapped.count_transitions(leaves, n_leaves),
        successions=count_transitions(leaves, n_leaves, mapped.lengths),
        unit_leaves=found.decoder.likeliest_leaves(mapped.som.codebook),
    )


def train(
    projected: Floats, settings: ModelSettings, progress: Progress = silent
) -> SelfOrganizingMap:
    """Train a map of the size, and with the trainer, that the settings ask for."""
    trainer = train_map_with_minisom if settings.som == "minisom" else train_map
    return trainer(projected, HexGrid(*settings.map_shape), progress=progress)


def find_contexts(mapped: MappedRows, settings: ModelSettings) -> tuple[ContextMap, Placement]:
    """Cut the temporal method's tree. For the paper's, eliminate the transient clusters, share out
    their units, and retrain the Markov model."""
    clustering = mapped.clustering
    clusters = clustering.unit_clusters[mapped.units]
    before = transition_matrix(mapped.count_transitions(clusters, clustering.n_clusters))
    on_this_map = partial(
        ContextMap,
        settings=settings,
        plan=mapped.plan,
        projection=mapped.projection,
        som=mapped.som,
        clustering=clustering,
        cluster_shares=np.bincount(clusters, minlength=clustering.n_clusters) / len(clusters),
        quantization_error=float(mapped.distances.mean(dtype=np.float64)),
        topographic_error=mapped.topographic_error,
    )
    if mapped.hierarchy:
        decoder, tree = mapped.hierarchy
        root = on_this_map(
            reduction=Reduction(before, np.arange(len(before)), before),
            contexts=(Context(id=0, description="", share=1.0, stay_s=None),),
            unit_contexts=np.zeros_like(tree.unit_leaves),
            counts=tree.counts.sum(keepdims=True),
            decoder=replace(decoder, owners=tree.owners(1)),
            tree=tree,
        )
        learnt = root.cut(settings.n_contexts)
        assert learnt.decoder is not None
        labels, confidence = learnt.decoder.decode(mapped.projected, mapped.lengths)
        return learnt, Placement(labels, mapped.units, mapped.distances, confidence)

    reduction = eliminate_transient(before, settings.alpha)
    unit_contexts = reassign_units(mapped.som, clustering, reduction, mapped.units)
    labels = unit_contexts[mapped.units]
    counts = mapped.count_transitions(labels, int(labels.max()) + 1)
    contexts = _contexts(mapped, labels, ordered=bool(counts.any()))
    learnt = on_this_map(
        reduction=reduction, contexts=contexts, unit_contexts=unit_contexts, counts=counts
    )
    return learnt, Placement(labels, mapped.units, mapped.distances)


def reassign_units(
    som: SelfOrganizingMap, clustering: Clustering, reduction: Reduction, units: Ints
) -> Ints:
    """Each unit's context after a few more k-means iterations, numbered by share of `units`."""
    n_survivors = len(reduction.survivors)
    owners = refine(som.codebook, clustering.centres[reduction.survivors], _REASSIGNMENT_ITERATIONS)
    visits = np.bincount(owners[units], minlength=n_survivors)
    by_share = np.argsort(-visits, kind="stable")[: np.count_nonzero(visits)]
    centres = mean_by_label(som.codebook, owners, n_survivors)
    # A survivor that no row visits any more joins its nearest neighbour.
    numbers = nearest(centres, centres[by_share])
    numbers[by_share] = np.arange(len(by_share))
    return numbers[owners]


def _contexts(mapped: MappedRows, labels: Ints, *, ordered: bool) -> tuple[Context, ...]:
    """Describe the contexts that `labels` numbers from 0."""
    sizes = np.bincount(labels)
    stays = count_stays(labels, mapped.lengths, len(sizes)).clip(min=1)
    profiles = standard_profiles(mapped.rows, labels, len(sizes), mapped.projection)
    return tuple(
        Context(
            id=number,
            description=description,
            share=float(sizes[number] / len(labels)),
            stay_s=float(mapped.plan.hop_s * sizes[number] / stays[number]) if ordered else None,
        )
        for number, description in enumerate(
            describe_contexts(profiles, mapped.plan, mapped.projection)
        )
    )


def count_stays(labels: Ints, lengths: Ints, n_contexts: int) -> Ints:
    """How many separate stays each context has."""
    starts = run_starts(labels, np.cumsum(lengths)[:-1])
    return np.bincount(labels[starts], minlength=n_contexts)


def standard_profiles(
    rows: Floats, labels: Ints, n_contexts: int, projection: Projection
) -> Floats:
    """(n_contexts, n_features) each context's mean row, in standard deviations."""
    totals = np.zeros((n_contexts, rows.shape[1]))
    for block in row_blocks(rows):
        means = mean_by_label(projection.standardise(rows[block]), labels[block], n_contexts)
        totals += means * np.bincount(labels[block], minlength=n_contexts)[:, None]
    profiles: Floats = totals / np.bincount(labels, minlength=n_contexts).clip(min=1)[:, None]
    return profiles
