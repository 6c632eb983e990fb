"""The temporal method's rule for labelling rows, at one cut of its tree."""

from dataclasses import dataclass, replace

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.features import FeaturePlan
from wearmap.methods.temporal.decoder import Decoder
from wearmap.methods.temporal.tree import ContextTree
from wearmap.model.fitting import make_contexts
from wearmap.model.labeller import Labeller, Partition, Points
from wearmap.model.projection import Projection


@dataclass(frozen=True, eq=False)
class Decoding(Labeller, tag="decoding"):
    """Rows are labelled by `decoder`. `tree` orders its leaves, unless it was learnt online."""

    decoder: Decoder
    tree: ContextTree | None = None

    def label(self, points: Points, lengths: Ints) -> tuple[Ints, Floats]:
        return self.decoder.decode(points.projected, lengths)

    def follow(self, points: Points, belief: Floats | None) -> tuple[Ints, Floats, Floats]:
        return self.decoder.filter(points.projected, belief)

    def typical_points(self, position: int, own_units: Floats, n_points: int) -> Floats:
        return self.decoder.draw(position, n_points, np.random.default_rng(position))

    def fits(self, n_contexts: int, n_units: int, n_components: int) -> bool:
        return all(
            each.means.shape == (len(each), n_components)
            and each.whiteners.shape == (len(each), n_components, n_components)
            for each in (self.decoder.states, self.decoder.leaves)
        )

    @property
    def cuts(self) -> range:
        return range(1, self.tree.n_leaves + 1) if self.tree else range(0)

    def cut(
        self, n_contexts: int | None, plan: FeaturePlan, projection: Projection
    ) -> tuple[Partition, Floats]:
        tree = self.tree
        if tree is None:
            return super().cut(n_contexts, plan, projection)
        owners = tree.owners(n_contexts)
        members = _members(owners)
        sizes, counts = members @ tree.sizes, members @ tree.counts @ members.T
        n_stays = (sizes - np.diag(members @ tree.successions @ members.T)) * counts.any()
        means = (members * tree.sizes) @ tree.profiles / sizes[:, None]
        partition = Partition(
            contexts=make_contexts(sizes, n_stays, means, plan, projection),
            labeller=Decoding(replace(self.decoder, owners=owners), tree),
            unit_contexts=owners[tree.unit_leaves],
            counts=counts,
        )
        return partition, (_members(self.decoder.owners) * tree.sizes) @ members.T


def _members(owners: Ints) -> Floats:
    """(n_contexts, n_leaves) 1 where the context holds the leaf."""
    return np.equal.outer(np.arange(owners.max() + 1), owners).astype(np.float64)
