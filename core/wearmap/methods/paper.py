"""The method of Krause et al.: the map's clusters, less the transient ones (section 3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.errors import SettingError
from wearmap.features import FeaturePlan
from wearmap.methods.base import MAP_SETTINGS, Method, Proposal
from wearmap.model.clustering import refine
from wearmap.model.context_map import ContextMap
from wearmap.model.fitting import MappedRows, count_stays, make_contexts, standard_means
from wearmap.model.labeller import Labeller, Partition, Points
from wearmap.model.nearest import mean_by_label, nearest
from wearmap.model.reduction import eliminate_transient
from wearmap.progress import Progress, silent

_REASSIGNMENT_ITERATIONS = 5


@dataclass(frozen=True)
class PaperMethod(Method):
    summary = "follows Krause et al."
    uses = uses_online = MAP_SETTINGS | {"alpha"}
    level = "alpha"
    eliminates = True

    def __post_init__(self) -> None:
        if self.settings.n_contexts is not None:
            raise SettingError(
                "contexts cuts the tree of the temporal method. Add --method temporal, "
                "or steer the paper's method with --alpha and --k."
            )

    def find_contexts(self, mapped: MappedRows, progress: Progress = silent) -> Partition:
        unit_contexts, transient = self._eliminate(mapped)
        labels = unit_contexts[mapped.units]
        sizes = np.bincount(labels)
        counts = mapped.count_transitions(labels, len(sizes))
        n_stays = count_stays(labels, mapped.lengths, len(sizes)) * counts.any()
        means = standard_means(mapped.rows, labels, len(sizes), mapped.projection)
        contexts = make_contexts(sizes, n_stays, means, mapped.plan, mapped.projection)
        return Partition(contexts, BestUnit(unit_contexts), unit_contexts, counts, transient)

    def propose(self, mapped: MappedRows, lengths: Ints) -> Proposal:
        unit_contexts, transient = self._eliminate(mapped)
        return Proposal(unit_contexts[mapped.units[-lengths.sum() :]], transient)

    def labeller_for(self, clouds: Sequence[Floats], plan: FeaturePlan) -> Labeller:
        return NearestCentre(np.array([each.mean(axis=0) for each in clouds]))

    def advice_on_one_context(self, learnt: ContextMap) -> str:
        return "a lower --alpha, a shorter --step or a lower --k"

    def _eliminate(self, mapped: MappedRows) -> tuple[Ints, Ints]:
        """Each unit's context, numbered by share of the rows, and the transient clusters.

        A few more iterations of k-means share their units out among the survivors.
        """
        reduction = eliminate_transient(mapped.cluster_transitions, self.settings.alpha)
        codebook, survivors = mapped.som.codebook, reduction.survivors
        owners = refine(codebook, mapped.clustering.centres[survivors], _REASSIGNMENT_ITERATIONS)
        visits = np.bincount(owners[mapped.units], minlength=len(survivors))
        by_share = np.argsort(-visits, kind="stable")[: np.count_nonzero(visits)]
        centres = mean_by_label(codebook, owners, len(survivors))
        # A survivor that no row visits any more joins its nearest neighbour.
        numbers = nearest(centres, centres[by_share])
        numbers[by_share] = np.arange(len(by_share))
        return numbers[owners], reduction.eliminated


@dataclass(frozen=True, eq=False)
class BestUnit(Labeller, tag="best unit"):
    """A row takes the context of its best unit. `positions` is (n_units,)."""

    positions: Ints

    def label(self, points: Points, lengths: Ints) -> tuple[Ints, None]:
        return self.positions[points.units], None

    def fits(self, n_contexts: int, n_units: int, n_components: int) -> bool:
        return self.positions.shape == (n_units,) and self.positions.max() < n_contexts


@dataclass(frozen=True, eq=False)
class NearestCentre(Labeller, tag="nearest centre"):
    """Online, a row takes the nearest of `centres`, which is (n_contexts, n_components).

    The map would not do, as it may have forgotten a context that is still known.
    """

    centres: Floats

    def label(self, points: Points, lengths: Ints) -> tuple[Ints, None]:
        return nearest(points.projected, self.centres), None

    def typical_points(self, position: int, own_units: Floats, n_points: int) -> Floats:
        offsets = own_units - own_units.mean(axis=0) if len(own_units) else np.zeros((1, 1))
        return super().typical_points(position, self.centres[position] + offsets, n_points)

    def fits(self, n_contexts: int, n_units: int, n_components: int) -> bool:
        return self.centres.shape == (n_contexts, n_components)
