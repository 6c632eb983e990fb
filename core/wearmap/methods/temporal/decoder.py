"""From projected rows to contexts, by a density for each state and a cost for each change."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, run_starts
from wearmap.methods.temporal import chains
from wearmap.methods.temporal.densities import Densities


@dataclass(frozen=True, eq=False)
class Decoder:
    """A hidden Markov model of two levels: states, and the leaves within each state.

    The state is decoded first and the leaf within it, so a finer cut never moves a border of a
    coarser one. Answers are positions: indices into the contexts of the map that holds it.

    Attributes:
        parents: (n_leaves,) the state in which each leaf lies.
        owners: (n_leaves,) the position of each leaf's context. A context is either whole states
            or a part of one.
        weight: What one row's evidence counts for.
        switch_cost: The evidence, in nats, that a change of state or of leaf needs.
    """

    states: Densities
    leaves: Densities
    parents: Ints
    owners: Ints
    weight: float
    switch_cost: float

    def decode(self, projected: Floats, lengths: Ints | None = None) -> tuple[Ints, Floats]:
        """Each row's position and its probability, given both the past and the future."""
        lengths = np.asarray([len(projected)] if lengths is None else lengths, dtype=np.int64)
        states, beliefs = self._path_and_beliefs(self.states, projected, lengths)
        positions, confidence = _owner_and_belief(states, beliefs, self._state_owners)
        for state, own in self._divided():
            inside = states == state
            stays = stay_lengths(inside, lengths)
            leaves, beliefs = self._path_and_beliefs(self.leaves[own], projected[inside], stays)
            positions[inside], within = _owner_and_belief(leaves, beliefs, self.owners[own])
            confidence[inside] *= within
        return positions, confidence

    def filter(self, projected: Floats, belief: Floats | None) -> tuple[Ints, Floats, Floats]:
        """Each row's position and its probability given the past alone, and the last belief.

        `belief` is None at the start and after a break. Rows may come in chunks of any size.
        """
        n_states = len(self.states)
        belief = np.ones(n_states + len(self.leaves)) if belief is None else belief.copy()
        beliefs = self._forward(self.states, projected, belief, np.arange(n_states))
        states = beliefs.argmax(axis=1)
        positions, confidence = _owner_and_belief(states, beliefs, self._state_owners)
        for state, own in self._divided():
            inside = states == state
            beliefs = self._forward(self.leaves[own], projected, belief, n_states + own)[inside]
            positions[inside], within = _owner_and_belief(
                beliefs.argmax(axis=1), beliefs, self.owners[own]
            )
            confidence[inside] *= within
        return positions, confidence, belief

    def draw(self, position: int, n_points: int, rng: np.random.Generator) -> Floats:
        """(n_points, n_components) random points of a context, equally many from each leaf."""
        own = np.flatnonzero(self.owners == position)
        return self.leaves.draw(np.resize(own, n_points), rng)

    def likeliest_leaves(self, points: Floats) -> Ints:
        """The leaf of each point taken alone, such as a unit of the map."""
        states = self.states.scores(points).argmax(axis=1)
        scores = np.where(self.parents == states[:, None], self.leaves.scores(points), -np.inf)
        leaves: Ints = scores.argmax(axis=1)
        return leaves

    @property
    def _state_owners(self) -> Ints:
        return self.owners[np.unique(self.parents, return_index=True)[1]]

    def _divided(self) -> Iterator[tuple[int, Ints]]:
        """The states that hold more than one context, each with its leaves."""
        for state in np.unique(self.parents[self.owners != self._state_owners[self.parents]]):
            yield state, np.flatnonzero(self.parents == state)

    def _path_and_beliefs(
        self, densities: Densities, rows: Floats, lengths: Ints
    ) -> tuple[Ints, Floats]:
        chain = densities.scores(rows, self.weight), lengths, self.switch_cost
        return chains.best_path(*chain), chains.smooth(*chain)

    def _forward(self, densities: Densities, rows: Floats, belief: Floats, own: Ints) -> Floats:
        """Filter on from the `own` entries of `belief`, and leave the last beliefs there."""
        scores = densities.scores(rows, self.weight)
        beliefs = chains.filter_forward(scores, belief[own], self.switch_cost)
        if len(beliefs):
            belief[own] = beliefs[-1]
        return beliefs


def stay_lengths(inside: Bools, lengths: Ints) -> Ints:
    """The length of each run of rows that are `inside`, cut where a sequence ends."""
    starts = run_starts(inside, np.cumsum(lengths)[:-1])
    stays: Ints = np.diff(starts, append=len(inside))[inside[starts]]
    return stays


def _owner_and_belief(chosen: Ints, beliefs: Floats, owners: Ints) -> tuple[Ints, Floats]:
    """The context of each row's chosen state, and the summed belief in that context's states."""
    positions = owners[chosen]
    held = np.zeros(len(positions), dtype=np.float32)
    for at, owner in enumerate(owners):
        held += beliefs[:, at] * (positions == owner)
    return positions, held.clip(max=1)
