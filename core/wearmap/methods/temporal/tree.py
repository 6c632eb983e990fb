"""The hierarchy of contexts, with all that is needed to cut it anywhere without the rows."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class ContextTree:
    """The decoder's states as leaves, and the order in which they merge.

    Attributes:
        merges: (n_leaves - 1, 2) for each merge, a leaf from each of the groups that it joins.
        n_found: The number of contexts that the data supports, which is the default cut.
        sizes: (n_leaves,) the number of training rows.
        profiles: (n_leaves, n_features) the mean row, in standard deviations.
        counts: (n_leaves, n_leaves) the transitions seen, at the plan's step.
        successions: (n_leaves, n_leaves) the same, from each row to the very next.
        unit_leaves: (n_units,) the leaf to which each unit of the map belongs.
    """

    merges: Ints
    n_found: int
    sizes: Ints
    profiles: Floats
    counts: Floats
    successions: Floats
    unit_leaves: Ints

    @property
    def n_leaves(self) -> int:
        return len(self.sizes)

    def owners(self, n_contexts: int | None = None) -> Ints:
        """Each leaf's context at a cut, numbered by falling share. Too fine a cut gives leaves."""
        groups = np.arange(self.n_leaves)
        for kept, joining in self.merges[: max(0, self.n_leaves - (n_contexts or self.n_found))]:
            groups[groups == groups[joining]] = groups[kept]
        groups = np.unique(groups, return_inverse=True)[1]
        by_share = np.argsort(-np.bincount(groups, self.sizes), kind="stable")
        return np.argsort(by_share).astype(np.int32)[groups]
