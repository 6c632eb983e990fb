"""One update of the online algorithm (section 3.5): a pure function, so any thread may run it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.methods import Method
from wearmap.methods.tracker import Changes
from wearmap.model.clustering import Clustering, cluster_from
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap
from wearmap.model.fitting import MappedRows, build_model, count_stays, make_contexts
from wearmap.model.labeller import Labeller, Partition, Points
from wearmap.model.markov import count_transitions, transition_matrix
from wearmap.model.nearest import nearest
from wearmap.model.projection import Projection
from wearmap.model.som import SelfOrganizingMap
from wearmap.online.buffer import Buffer, TrainingSample
from wearmap.online.calibration import calibrate
from wearmap.online.candidates import candidates
from wearmap.online.registry import Registry
from wearmap.online.rules import Rules

_RANDOM_CENTRES = 5
_EXEMPLAR_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class ModelState:
    """The model, and all else that one update hands to the next.

    Attributes:
        lead: The last rows of the last buffer, from which transitions lead into the next.
        generation: The number of updates so far.
    """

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


def update(known: ModelState, buffer: Buffer, rules: Rules) -> tuple[ModelState, Changes]:
    """Learn from a full buffer."""
    rng = np.random.default_rng([rules.settings.random_state, known.generation])
    old, method, step = known.context_map, rules.method, rules.plan.step
    recent = Buffer.joined([known.lead, buffer])
    sample = known.sample.renewed(recent, len(buffer), step, rules.keep)

    projection = calibrate(old.projection if old else None, known.registry, buffer, rules)
    mapped = _map_sample(sample, buffer, known.registry, projection, rules, rng)
    proposal = method.propose(mapped, buffer.lengths)
    registry = known.registry.admitting(candidates(buffer, proposal.groups, step), projection)
    _, positions = _label(buffer, registry, mapped, method)
    n_stays = count_stays(positions, buffer.lengths, len(registry.contexts))
    registry = registry.absorbing(buffer.rows, positions, n_stays, rng)
    registry, heirs = registry.merging(projection, rng)

    labeller, positions = _label(recent, registry, mapped, method)
    counts = count_transitions(positions, len(registry.contexts), recent.lengths, step)
    if old is not None:
        counts += rules.keep * _carried_counts(old, registry.ids, heirs)
    contexts = _contexts(registry, mapped, ordered=bool(counts.any()))
    unit_contexts = registry.ids[nearest(mapped.som.codebook, registry.centres(projection))]
    partition = Partition(contexts, labeller, unit_contexts, counts, proposal.transient)
    learnt = replace(build_model(mapped, partition, rules.settings), next_id=registry.next_id)
    first_new = known.registry.next_id
    changes = Changes(
        new=tuple(each for each in registry.ids.tolist() if each >= first_new),
        heirs={gone: heir for gone, heir in heirs.items() if gone < first_new},
    )
    return ModelState(learnt, registry, sample, recent[-step:], known.generation + 1), changes


@dataclass(frozen=True, eq=False)
class _MappedSample(MappedRows):
    """Thinned rows are not consecutive, so each is paired with the row that truly came before."""

    sample: TrainingSample

    @cached_property
    def cluster_transitions(self) -> Floats:
        follows, clustering = self.sample.follows, self.clustering
        origins = self.som.best_units(self.projection.transform(self.sample.previous[follows]))
        counts = np.zeros((clustering.n_clusters, clustering.n_clusters))
        np.add.at(counts, (clustering.unit_clusters[origins], self.clusters[follows]), 1)
        return transition_matrix(counts)


def _map_sample(
    sample: TrainingSample,
    buffer: Buffer,
    registry: Registry,
    projection: Projection,
    rules: Rules,
    rng: np.random.Generator,
) -> MappedRows:
    """Train a map on the sample. A few rows of every known context keep its place there."""
    projected = projection.transform(sample.rows)
    exemplars = registry.overview(buffer.rows, int(_EXEMPLAR_SHARE * len(sample)))
    som = rules.method.train(np.concatenate([projected, projection.transform(exemplars)]))
    centres = registry.centres(projection)
    clustering = _cluster_from(som, centres, rng) if len(centres) else rules.method.cluster(som)
    lengths = np.ones(len(sample), dtype=np.int64)
    return _MappedSample(
        sample.rows, lengths, rules.plan, projection, projected, som, clustering, sample
    )


def _label(
    rows: Buffer, registry: Registry, mapped: MappedRows, method: Method
) -> tuple[Labeller, Ints]:
    """The rule for the known contexts, and where the context of each row stands among them."""
    labeller = method.labeller_for(registry.clouds(mapped.projection), mapped.plan)
    points = Points.of(rows.rows, mapped.projection, mapped.som)
    return labeller, labeller.label(points, rows.lengths)[0]


def _cluster_from(som: SelfOrganizingMap, centres: Floats, rng: np.random.Generator) -> Clustering:
    """From the known centres and a few random ones, drawn more readily where none is near."""
    for _ in range(_RANDOM_CENTRES):
        offsets = som.codebook - centres[nearest(som.codebook, centres)]
        chances = np.cumsum(np.sum(offsets**2, axis=1))
        centres = np.vstack(
            [centres, som.codebook[np.searchsorted(chances, rng.random() * chances[-1])]]
        )
    return cluster_from(som.codebook, centres)


def _carried_counts(old: ContextMap, ids: Ints, heirs: dict[int, int]) -> Floats:
    """The old model's counts, between the contexts that there are now."""
    moves = np.equal.outer([heirs.get(each, each) for each in old.ids.tolist()], ids)
    counts: Floats = moves.T @ old.counts @ moves
    return counts


def _contexts(registry: Registry, mapped: MappedRows, *, ordered: bool) -> tuple[Context, ...]:
    known, projection = registry.contexts, mapped.projection
    means = np.array([projection.standardise(each.exemplars).mean(axis=0) for each in known])
    sizes, n_stays = np.array([(each.n_rows, each.n_stays * ordered) for each in known]).T
    return make_contexts(sizes, n_stays, means, mapped.plan, projection, registry.ids)
