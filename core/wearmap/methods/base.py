"""What a method must answer, and the pipeline that asks it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import ClassVar, Literal

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features import FeatureDefaults, FeaturePlan, choose_plan
from wearmap.methods.tracker import Tracker
from wearmap.model.clustering import Clustering, cluster_codebook, default_k_range
from wearmap.model.context_map import ContextMap
from wearmap.model.fitting import MappedRows, build_model
from wearmap.model.grid import HexGrid
from wearmap.model.labeller import Labeller, Partition
from wearmap.model.projection import Projection, fit_projection
from wearmap.model.som import SelfOrganizingMap, train_map, train_map_with_minisom
from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings

MAP_SETTINGS = frozenset({"method", "n_components", "map_shape", "k_range", "som", "random_state"})
"""The settings of the steps that all methods share."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """What a method sees in the newest rows of a stream.

    Attributes:
        groups: (n_new,) a number for each row. Each group may be a context.
        transient: The clusters of the map that were eliminated.
    """

    groups: Ints
    transient: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))


@dataclass(frozen=True)
class Method(ABC):
    """A way of finding contexts, with the user's settings.

    Attributes:
        summary: What it does, in a few words.
        uses, uses_online: The fields of `ModelSettings` that affect its result.
        level: The field that sets how fine its contexts are, and needs no new map.
        eliminates: Whether it removes transient clusters, so that there is a graph before that.
        features: The features that it wants where the user leaves them open.
        n_components: The default of that setting.
        tracker: Its own live learner. Without one, it learns online by the paper's buffers, through
            `propose` and `labeller_for`.
    """

    settings: ModelSettings

    summary: ClassVar[str]
    uses: ClassVar[frozenset[str]] = MAP_SETTINGS
    uses_online: ClassVar[frozenset[str]] = MAP_SETTINGS
    level: ClassVar[Literal["alpha", "n_contexts"]] = "n_contexts"
    eliminates: ClassVar[bool] = False
    features: ClassVar[FeatureDefaults] = FeatureDefaults()
    n_components: ClassVar[int] = 5
    tracker: ClassVar[type[Tracker] | None] = None

    @abstractmethod
    def find_contexts(self, mapped: MappedRows, progress: Progress = silent) -> Partition:
        """The contexts in all the rows, numbered from 0 by falling share."""

    def labeller_for(self, clouds: Sequence[Floats], plan: FeaturePlan) -> Labeller:
        """Online, the rule that labels rows, from a few projected rows of each context."""
        raise NotImplementedError(f"The {self.name} method needs this, or a `tracker`.")

    def propose(self, mapped: MappedRows, lengths: Ints) -> Proposal:
        """Online, group the last of the mapped rows, which form sequences of these `lengths`."""
        return Proposal(mapped.clusters[-lengths.sum() :])

    def change_level(self, mapped: MappedRows, learnt: ContextMap) -> Partition:
        """The contexts at this method's `level`, given a model of the same map at another."""
        return self.find_contexts(mapped)

    def advice_on_one_context(self, learnt: ContextMap) -> str:
        """What to try when everything falls into one context."""
        return "a longer recording"

    def project(
        self, rows: Floats, lengths: Ints, plan: FeaturePlan, overview: Floats | None = None
    ) -> Projection:
        """Fit the projection to rows in time order.

        `overview`, rows in any order, takes their place wherever order does not matter.
        """
        n_components = self.settings.n_components or self.n_components
        return fit_projection(rows if overview is None else overview, n_components)

    def default_k_range(self, n_units: int) -> tuple[int, int]:
        """The least and the most clusters to try, where the user does not say."""
        return default_k_range(n_units)

    @property
    def name(self) -> str:
        return self.settings.method

    def notes_on_settings(self, *, online: bool = False) -> list[str]:
        """A note for each setting that the user has changed, and that this method ignores."""
        used = self.uses_online if online else self.uses
        return [
            f"{each.name.removeprefix('n_')} = {getattr(self.settings, each.name)} has no effect: "
            f"the {self.name} method does not use it{' online' * (each.name in self.uses)}."
            for each in fields(self.settings)
            if each.name not in used and getattr(self.settings, each.name) != each.default
        ]

    def plan(
        self, recordings: Sequence[Recording], features: FeatureSettings | None = None
    ) -> FeaturePlan:
        """The recipe for the rows of these recordings."""
        return choose_plan(recordings, features, self.features)

    def train(self, projected: Floats, progress: Progress = silent) -> SelfOrganizingMap:
        trainer = train_map_with_minisom if self.settings.som == "minisom" else train_map
        return trainer(projected, HexGrid(*self.settings.map_shape), progress=progress)

    def cluster(self, som: SelfOrganizingMap) -> Clustering:
        k_range = self.settings.k_range or self.default_k_range(som.grid.n_units)
        return cluster_codebook(som.codebook, k_range, self.settings.random_state)

    def fit(
        self, rows: Floats, lengths: Ints, plan: FeaturePlan, progress: Progress = silent
    ) -> tuple[ContextMap, MappedRows]:
        """The offline method (section 3): the model, and the rows on its map."""
        progress("Finding the components", 0.0)
        projection = self.project(rows, lengths, plan)
        projected = projection.transform(rows)
        som = self.train(projected, progress)
        progress("Clustering the map", 0.0)
        mapped = MappedRows(rows, lengths, plan, projection, projected, som, self.cluster(som))
        return build_model(mapped, self.find_contexts(mapped, progress), self.settings), mapped
