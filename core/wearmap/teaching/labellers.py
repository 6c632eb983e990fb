"""The rules by which an edited or taught model labels new rows. They are saved with the model."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats, Ints, blocks, run_starts
from wearmap.errors import SettingError
from wearmap.features import FeaturePlan
from wearmap.methods.temporal import chains
from wearmap.methods.temporal.decoder import stay_lengths
from wearmap.methods.temporal.densities import Densities
from wearmap.model.labeller import Labeller, Partition, Points
from wearmap.model.projection import Projection

_SCORES_PER_BLOCK = 2_000_000


@dataclass(frozen=True, eq=False)
class Regrouped(Labeller, tag="regrouped"):
    """Another labeller, with its answers joined or reordered. Every edited model ends in this.

    Attributes:
        inner: The labeller that reads the rows.
        positions: The context's position for each answer of `inner`.
        typical: (n_contexts, n_points, n_components) projected rows of each context.
        by_hand: Whether a user's edits are behind it, and not only a new numbering.
    """

    inner: Labeller
    positions: Ints
    typical: Floats
    by_hand: bool

    def label(self, points: Points, lengths: Ints) -> tuple[Ints, Floats | None]:
        answers, confidence = self.inner.label(points, lengths)
        return self.positions[answers], confidence

    def follow(
        self, points: Points, belief: Floats | None
    ) -> tuple[Ints, Floats | None, Floats | None]:
        answers, confidence, belief = self.inner.follow(points, belief)
        return self.positions[answers], confidence, belief

    def typical_points(self, position: int, own_units: Floats, n_points: int) -> Floats:
        return super().typical_points(position, self.typical[position], n_points)

    def fits(self, n_contexts: int, n_units: int, n_components: int) -> bool:
        return (
            self.typical.shape[::2] == (n_contexts, n_components)
            and 0 <= self.positions.min() <= self.positions.max() < n_contexts
            and self.inner.fits(len(self.positions), n_units, n_components)
        )

    @property
    def edited(self) -> bool:
        return self.by_hand

    @property
    def cuts(self) -> range:
        return range(0) if self.by_hand else self.inner.cuts

    def cut(
        self, n_contexts: int | None, plan: FeaturePlan, projection: Projection
    ) -> tuple[Partition, Floats]:
        if self.by_hand:
            raise SettingError(
                "This model was taught or edited, and another number of contexts would undo that. "
                "Leave out --contexts."
            )
        partition, overlap = self.inner.cut(n_contexts, plan, projection)
        return partition, np.eye(len(self.typical))[:, self.positions] @ overlap


@dataclass(frozen=True, eq=False)
class Mixture(Labeller, tag="mixture"):
    """A hidden Markov model whose states each have several densities, in a projection of its own.

    Attributes:
        projection: From feature rows to the space of the densities.
        densities: One for each way in which a state can look.
        owners: (n_densities,) the state of each, rising, with none left out.
        offsets: (n_densities,) added to each one's log likelihood: the log of its prior weight.
        weight: What one row's evidence counts for.
        switch_cost: The evidence, in nats, that a change of state needs.
    """

    projection: Projection
    densities: Densities
    owners: Ints
    offsets: Floats
    weight: float
    switch_cost: float

    def label(self, points: Points, lengths: Ints) -> tuple[Ints, Floats]:
        return self.decode(self.projection.transform(points.rows), lengths)

    def follow(self, points: Points, belief: Floats | None) -> tuple[Ints, Floats, Floats]:
        scores = self.scores(self.projection.transform(points.rows))
        belief = np.ones(self.n_states) if belief is None else belief
        beliefs = chains.filter_forward(scores, belief, self.switch_cost)
        confidence = beliefs.max(axis=1).astype(np.float32)
        return beliefs.argmax(axis=1), confidence, beliefs[-1].copy() if len(beliefs) else belief

    def fits(self, n_contexts: int, n_units: int, n_components: int) -> bool:
        count, size = len(self.owners), self.projection.n_components
        return (
            self.densities.means.shape == (count, size)
            and self.densities.whiteners.shape == (count, size, size)
            and self.offsets.shape == (count,)
            and np.array_equal(self.owners[run_starts(self.owners)], np.arange(n_contexts))
        )

    @property
    def n_states(self) -> int:
        return int(self.owners[-1]) + 1

    def scores(self, projected: Floats) -> Floats:
        """(n_rows, n_states) the evidence of each row for each state, by its likeliest density."""
        scores = np.empty((len(projected), self.n_states), dtype=np.float32)
        firsts = run_starts(self.owners)
        for block in blocks(len(projected), max(1, _SCORES_PER_BLOCK // len(self.owners))):
            by_density = self.densities.scores(projected[block], self.weight)
            by_density += self.weight * self.offsets.astype(np.float32)
            scores[block] = np.maximum.reduceat(by_density, firsts, axis=1)
        return scores

    def decode(self, projected: Floats, lengths: Ints) -> tuple[Ints, Floats]:
        """Each row's likeliest state and its probability, given both the past and the future."""
        beliefs = chains.smooth(self.scores(projected), lengths, self.switch_cost)
        return beliefs.argmax(axis=1), beliefs.max(axis=1).clip(max=1)


@dataclass(frozen=True, eq=False)
class Divided(Labeller, tag="divided"):
    """Another labeller, with one of its contexts split in two.

    Attributes:
        inner: The labeller from before the split.
        divided: For each answer of `inner`, 1 if it is that context and 0 if not.
        parts: Its state 0 keeps the answer, and its state 1 gives a new one, after all the others.
    """

    inner: Labeller
    divided: Ints
    parts: Mixture

    def label(self, points: Points, lengths: Ints) -> tuple[Ints, Floats | None]:
        answers, confidence = self.inner.label(points, lengths)
        inside = self.divided[answers] == 1
        projected = self.parts.projection.transform(points.rows[inside])
        parts, within = self.parts.decode(projected, stay_lengths(inside, lengths))
        answers = answers.copy()
        answers[inside] = np.where(parts == 1, len(self.divided), answers[inside])
        if confidence is not None:
            confidence[inside] *= within
        return answers, confidence

    def follow(self, points: Points, belief: Floats | None) -> tuple[Ints, Floats | None, Floats]:
        """The belief holds that in the two parts, followed by that of `inner` if it has one."""
        parts, within, own = self.parts.follow(points, None if belief is None else belief[:2])
        before = None if belief is None or len(belief) == 2 else belief[2:]
        answers, confidence, after = self.inner.follow(points, before)
        inside = self.divided[answers] == 1
        return (
            np.where(inside & (parts == 1), len(self.divided), answers),
            None if confidence is None else np.where(inside, confidence * within, confidence),
            own if after is None else np.concatenate([own, after]),
        )

    def fits(self, n_contexts: int, n_units: int, n_components: int) -> bool:
        return (
            self.divided.shape == (n_contexts - 1,)
            and self.inner.fits(n_contexts - 1, n_units, n_components)
            and self.parts.fits(2, n_units, n_components)
        )
