"""What the user has clicked, and the stretches of signal that match it."""

from dataclasses import dataclass, replace

import numpy as np

from wearmap.arrays import Bools, Floats
from wearmap.labelling import Labelling, Stays
from wearmap.model.context_map import ContextMap

NO_STAYS = Stays(np.empty(0), np.empty(0), np.empty(0, dtype=np.int32))


@dataclass(frozen=True)
class Selection:
    """The samples that meet every condition given. A cell of the Annotations table gives two.

    Attributes:
        others: Further contexts that are selected together with `context`.
    """

    context: int | None = None
    cluster: int | None = None
    unit: int | None = None
    annotation: str | None = None
    others: tuple[int, ...] = ()

    @classmethod
    def of_contexts(cls, contexts: list[int]) -> "Selection | None":
        return cls(contexts[0], others=tuple(contexts[1:])) if contexts else None

    @property
    def contexts(self) -> tuple[int, ...]:
        return () if self.context is None else (self.context, *self.others)

    @property
    def on_map(self) -> bool:
        """Whether it names a cluster or a unit, which means nothing on another map."""
        return self.cluster is not None or self.unit is not None

    def units(self, model: ContextMap) -> Bools:
        """(n_units,) the selected part of the map."""
        selected = np.ones(model.som.grid.n_units, dtype=bool)
        if self.contexts:
            selected &= np.isin(model.unit_contexts, self.contexts)
        if self.cluster is not None:
            selected &= model.clustering.unit_clusters == self.cluster
        if self.unit is not None:
            selected &= np.arange(len(selected)) == self.unit
        return selected

    def describe(self) -> str:
        if self.others:
            return "contexts " + ", ".join(map(str, sorted(self.contexts)))
        numbered = {"context": self.context, "cluster": self.cluster, "unit": self.unit}
        parts = [f"{kind} {number}" for kind, number in numbered.items() if number is not None]
        return " during ".join(parts + [f"“{self.annotation}”"] * (self.annotation is not None))


def stays_on_units(labelling: Labelling, units: Bools, between_s: tuple[float, float]) -> Stays:
    """The stretches whose rows fall on these units of the map, within a span of time."""
    placement, time_s = labelling.placement, labelling.rows.time_s
    rows = units[placement.units] & (placement.labels >= 0)
    rows &= (between_s[0] <= time_s) & (time_s < between_s[1])
    return replace(labelling, placement=replace(placement, labels=rows.astype(np.int32) - 1)).stays


def overlap(first: Stays, second: Stays) -> Stays:
    """The parts of the first stays that lie within the second."""
    edges_s = np.unique(np.concatenate([first.start_s, first.end_s, second.start_s, second.end_s]))
    labels = first.labels_at(edges_s[:-1])
    both = (labels >= 0) & (second.labels_at(edges_s[:-1]) >= 0)
    return Stays(edges_s[:-1][both], edges_s[1:][both], labels[both])


def label_at(stays: Stays, time_s: float) -> int:
    """The label at one time, or -1."""
    return int(stays.labels_at(np.array([time_s]))[0])


def touched(stays: Stays, edges_s: Floats) -> Bools:
    """Whether any stay, however short, overlaps each interval between two edges."""
    begun = np.searchsorted(np.sort(stays.start_s), edges_s[1:])
    return begun > np.searchsorted(np.sort(stays.end_s), edges_s[:-1], side="right")
