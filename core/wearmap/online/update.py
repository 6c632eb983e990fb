"""One update of the online algorithm (section 3.5): a pure function, so any thread may run it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features.plan import FeaturePlan
from wearmap.model.clustering import Clustering, cluster_from
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap
from wearmap.model.description import describe_contexts
from wearmap.model.fitting import cluster, count_stays, reassign_units, train
from wearmap.model.markov import count_transitions, transition_matrix
from wearmap.model.nearest import nearest
from wearmap.model.projection import Projection
from wearmap.model.reduction import Reduction, eliminate_transient
from wearmap.model.som import SelfOrganizingMap
from wearmap.model.temporal.search import find_states
from wearmap.online.buffer import Buffer, TrainingSample
from wearmap.online.calibration import calibrate
from wearmap.online.candidates import candidates
from wearmap.online.registry import Registry
from wearmap.online.rules import Rules
from wearmap.settings import ModelSettings

_RANDOM_CENTRES = 5
_LANDMARK_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class Knowledge:
    """All that one update hands to the next. `lead` is the last step of the last buffer."""

    context_map: ContextMap | None
    registry: Registry
    sample: TrainingSample
    lead: Buffer
    generation: int = 0

    @classmethod
    def initial(cls, rules: Rules, learnt: ContextMap | None = None) -> Self:
        """Nothing, or a saved model, which then weighs as much as a day of default buffers."""
        n_features = len(rules.plan.features)
        registry = Registry()
        if learnt is not None:
            registry = Registry.of(learnt, 6 * rules.buffer_rows, rules.plan.hop_s)
        return cls(learnt, registry, TrainingSample.empty(n_features), Buffer.empty(n_features))


@dataclass(frozen=True)
class Changes:
    """What an update did to the contexts. `heirs` gives the id that took over each retired one."""

    new: tuple[int, ...]
    heirs: dict[int, int]
    recalibrated: bool


def update(known: Knowledge, buffer: Buffer, rules: Rules) -> tuple[Knowledge, Changes]:
    """Learn from a full buffer."""
    rng = np.random.default_rng([rules.settings.random_state, known.generation])
    old, step = known.context_map, rules.plan.step
    temporal = rules.settings.method == "temporal"
    recent = Buffer.joined([known.lead, buffer])
    sample = known.sample.renewed(recent, len(buffer), step, rules.keep)

    projection = calibrate(old.projection if old else None, known.registry, buffer, rules)
    projected = projection.transform(sample.rows)
    # A few rows of every known context keep it a place on the map while it is absent.
    landmarks = known.registry.overview(buffer.rows, int(_LANDMARK_SHARE * len(sample)))
    som = train(np.concatenate([projected, projection.transform(landmarks)]), rules.settings)
    units = som.best_units(projected)
    clustering = _cluster(som, known.registry.centres(projection), rules.settings, rng)
    before = _transitions(sample, projection, som, clustering, units)

    fresh, fresh_units = projected[-len(buffer) :], units[-len(buffer) :]
    if temporal:
        reduction = Reduction(before, np.arange(len(before)), before)
        seeds = cluster(som, rules.settings).unit_clusters[fresh_units]
        groups = find_states(fresh, buffer.lengths, seeds, rules.plan).labels
    else:
        reduction = eliminate_transient(before, rules.settings.alpha)
        groups = reassign_units(som, clustering, reduction, units)[fresh_units]
    registry = known.registry.admitting(candidates(buffer, groups, step), projection)
    positions = _positions(fresh, buffer.lengths, registry, projection, rules)
    n_stays = count_stays(positions, buffer.lengths, len(registry.contexts))
    registry, heirs = registry.absorbing(buffer.rows, positions, n_stays, rng).merging(
        projection, rng
    )

    centres = registry.centres(projection)
    positions = _positions(
        projection.transform(recent.rows), recent.lengths, registry, projection, rules
    )
    counts = count_transitions(positions, len(centres), recent.lengths, step)
    if old is not None:
        counts += rules.keep * _carried_counts(old, registry.ids, heirs)
    clusters = clustering.unit_clusters[units]
    learnt = ContextMap(
        settings=rules.settings,
        plan=rules.plan,
        projection=projection,
        som=som,
        clustering=clustering,
        cluster_shares=np.bincount(clusters, minlength=clustering.n_clusters) / len(units),
        reduction=reduction,
        contexts=_describe(registry, projection, rules.plan, ordered=bool(counts.any())),
        unit_contexts=registry.ids[nearest(som.codebook, centres)],
        counts=counts,
        quantization_error=float(som.distances(projected, units).mean(dtype=np.float64)),
        topographic_error=som.topographic_error(projected),
        centres=centres,
        decoder=registry.decoder(projection, rules.plan) if temporal else None,
    )
    first_new = known.registry.next_id
    changes = Changes(
        new=tuple(each for each in registry.ids.tolist() if each >= first_new),
        heirs={gone: heir for gone, heir in heirs.items() if gone < first_new},
        recalibrated=old is not None and projection is not old.projection,
    )
    return Knowledge(learnt, registry, sample, recent[-step:], known.generation + 1), changes


def _positions(
    projected: Floats, lengths: Ints, registry: Registry, projection: Projection, rules: Rules
) -> Ints:
    """Where the context of each row stands in the registry."""
    if rules.settings.method == "temporal":
        return registry.decoder(projection, rules.plan).decode(projected, lengths)[0]
    return nearest(projected, registry.centres(projection))


def _cluster(
    som: SelfOrganizingMap, centres: Floats, settings: ModelSettings, rng: np.random.Generator
) -> Clustering:
    """From the known centres and a few random ones, drawn more readily where none is near."""
    if len(centres) == 0:
        return cluster(som, settings)
    for _ in range(_RANDOM_CENTRES):
        offsets = som.codebook - centres[nearest(som.codebook, centres)]
        chances = np.cumsum(np.sum(offsets**2, axis=1))
        centres = np.vstack(
            [centres, som.codebook[np.searchsorted(chances, rng.random() * chances[-1])]]
        )
    return cluster_from(som.codebook, centres)


def _transitions(
    sample: TrainingSample,
    projection: Projection,
    som: SelfOrganizingMap,
    clustering: Clustering,
    units: Ints,
) -> Floats:
    """The Markov model of the clusters, from each row and the one that truly came before it."""
    origins = som.best_units(projection.transform(sample.previous[sample.follows]))
    counts = np.zeros((clustering.n_clusters, clustering.n_clusters))
    clusters = clustering.unit_clusters
    np.add.at(counts, (clusters[origins], clusters[units[sample.follows]]), 1)
    return transition_matrix(counts)


def _carried_counts(old: ContextMap, ids: Ints, heirs: dict[int, int]) -> Floats:
    """The old model's counts, between the contexts that there are now."""
    moves = np.equal.outer([heirs.get(each, each) for each in old.ids.tolist()], ids)
    counts: Floats = moves.T @ old.counts @ moves
    return counts


def _describe(
    registry: Registry, projection: Projection, plan: FeaturePlan, *, ordered: bool
) -> tuple[Context, ...]:
    known = registry.contexts
    profiles = np.array([projection.standardise(each.exemplars).mean(axis=0) for each in known])
    total = sum(each.n_rows for each in known)
    return tuple(
        Context(
            id=each.id,
            description=description,
            share=each.n_rows / total,
            stay_s=plan.hop_s * each.n_rows / each.n_stays if ordered and each.n_stays else None,
        )
        for each, description in zip(
            known, describe_contexts(profiles, plan, projection), strict=True
        )
    )
