"""Labelling rows from one review to the next, with a confidence that allows for the unknown."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.methods.temporal.chains import filter_forward
from wearmap.methods.temporal.constants import SWITCH_COST
from wearmap.methods.temporal.densities import Densities
from wearmap.methods.temporal.live_constants import DOUBTFUL_NOVELTY, DOUBTFUL_SIZE
from wearmap.methods.temporal.live_memory import Memory
from wearmap.methods.temporal.live_novelty import NoveltyTest


@dataclass(frozen=True, eq=False)
class LiveFilter:
    """The contexts as the last review left them. Each array has an entry per context.

    Attributes:
        sizes: The number of observations that describe it.
        weight: What one row's evidence counts for.
        belief: Its probability after the latest row.
        reach: The novelty beyond which a single row rules it out. The densities have heavy tails,
            so a slow filter would otherwise take several rows to follow even a plain change.
    """

    ids: Ints
    sizes: Floats
    densities: Densities
    test: NoveltyTest
    weight: float
    belief: Floats
    reach: Floats | None = None

    def __post_init__(self) -> None:
        """The compiled loops check no bounds, so a file's arrays must be known to fit together."""
        n_contexts, n_components = self.densities.means.shape
        if self.densities.whiteners.shape != (n_contexts, n_components, n_components) or any(
            len(each) != n_contexts for each in (self.ids, self.belief)
        ):
            raise ValueError("the arrays of the live learner do not fit together")

    def followed(self, rows: Memory) -> tuple[Self, Floats]:
        """The filter after these rows, and (n_rows, n_contexts) the belief at each."""
        scores = self.densities.scores(rows.projected, self.weight)
        if self.reach is not None:
            scores -= 2 * SWITCH_COST * (self.test.of_each(rows.judged) > self.reach)
        belief, parts, first = self.belief, [], 0
        for length in rows.lengths:
            belief = np.ones_like(belief) if rows.begins[first] else belief
            parts.append(filter_forward(scores[first : first + length], belief, SWITCH_COST))
            belief, first = parts[-1][-1], first + length
        return replace(self, belief=belief), np.concatenate(parts)

    def confidence(self, positions: Ints, beliefs: Floats, novelty: Floats) -> Floats:
        """The probability that each row is of the context at its position.

        A belief assumes that the row is of some known context, and that each is known well. So it
        is discounted for a row that is novel there, and for a context of few observations.
        """
        own = np.arange(len(positions)), positions
        doubt = (novelty[own] / DOUBTFUL_NOVELTY) ** 2 + DOUBTFUL_SIZE / self.sizes[positions]
        confidence: Floats = (beliefs[own] / (1 + doubt)).astype(np.float32)
        return confidence
