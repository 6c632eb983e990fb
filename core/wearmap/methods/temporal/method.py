"""The temporal method's implementation of `Method`."""

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features import FeaturePlan
from wearmap.methods.base import MAP_SETTINGS, Method
from wearmap.methods.temporal import constants
from wearmap.methods.temporal.daily import fit_daily_projection
from wearmap.methods.temporal.labeller import Decoding
from wearmap.methods.temporal.live_tracker import LiveTracker
from wearmap.methods.temporal.search import find_states
from wearmap.methods.temporal.slowness import fit_slow_projection
from wearmap.methods.temporal.tree import ContextTree
from wearmap.methods.temporal.turning import changes_by_turning
from wearmap.model.context_map import ContextMap
from wearmap.model.fitting import MappedRows, standard_means
from wearmap.model.labeller import Partition
from wearmap.model.markov import count_transitions
from wearmap.model.projection import Projection
from wearmap.progress import Progress, silent
from wearmap.recording import HIGH_RATE_HZ


class TemporalMethod(Method):
    summary = "also uses the order of the rows"
    uses = MAP_SETTINGS | {"n_contexts"}
    uses_online = uses
    tracker = LiveTracker
    features = constants.FEATURES
    n_components = constants.N_COMPONENTS

    def project(
        self, rows: Floats, lengths: Ints, plan: FeaturePlan, overview: Floats | None = None
    ) -> Projection:
        if plan.daily:
            n_components = self.settings.n_components or constants.DAILY_COMPONENTS
            return fit_daily_projection(rows, lengths, plan, n_components, overview)
        scale = constants.TimeScale.of(plan, len(rows))
        n_components = self.settings.n_components or self.n_components
        turning = changes_by_turning(rows if overview is None else overview, plan)
        return fit_slow_projection(
            rows, lengths, scale, n_components, overview, turning, _drift(plan)
        )

    def default_k_range(self, n_units: int) -> tuple[int, int]:
        """The search only merges, so it starts from the most."""
        _, most = super().default_k_range(n_units)
        return most, most

    def find_contexts(self, mapped: MappedRows, progress: Progress = silent) -> Partition:
        plan, lengths = mapped.plan, mapped.lengths
        found = find_states(
            mapped.projected, lengths, mapped.clusters, plan, progress, rows=mapped.rows
        )
        leaves, n_leaves = found.leaves, len(found.merges) + 1
        tree = ContextTree(
            merges=found.merges,
            n_found=found.n_found,
            sizes=np.bincount(leaves),
            profiles=standard_means(mapped.rows, leaves, n_leaves, mapped.projection),
            counts=mapped.count_transitions(leaves, n_leaves),
            successions=count_transitions(leaves, n_leaves, lengths),
            unit_leaves=found.decoder.likeliest_leaves(mapped.som.codebook),
        )
        labeller = Decoding(found.decoder, tree)
        return labeller.cut(self.settings.n_contexts, plan, mapped.projection)[0]

    def change_level(self, mapped: MappedRows, learnt: ContextMap) -> Partition:
        return learnt.labeller.cut(self.settings.n_contexts, mapped.plan, mapped.projection)[0]

    def advice_on_one_context(self, learnt: ContextMap) -> str:
        if learnt.plan.kind == "summary" and learnt.plan.rate_hz >= HIGH_RATE_HZ:
            return "--scale movement, if activities last only a few minutes"
        if len(learnt.cuts) > 1:
            return "--contexts 2 or more"
        return "a longer recording, or --method paper"


def _drift(plan: FeaturePlan) -> Floats:
    """(n_features,) the share of each one's variance that is drift, beside channels of movement."""
    kinds = dict(zip(plan.channels, plan.channel_kinds, strict=True))
    drifts = [
        constants.DRIFTING_KINDS.get(kinds.get(each.channel, ""), 0.0) for each in plan.features
    ]
    return np.array(drifts) if plan.resamples and not all(drifts) else np.zeros(len(drifts))
