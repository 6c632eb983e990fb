"""What the user has clicked, and the stretches of signal that match it."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Bools, Floats, Ints
from wearmap.labelling import Labelling, Stays, find_stays
from wearmap.model.context_map import ContextMap
from wearmap.recording import Annotations, Recording


@dataclass(frozen=True)
class Selection:
    """The samples that meet every condition given. A cell of the table gives two."""

    context: int | None = None
    cluster: int | None = None
    unit: int | None = None
    annotation: str | None = None

    @property
    def on_map(self) -> bool:
        """Whether it names a place on the map, which means nothing on another map."""
        return self.cluster is not None or self.unit is not None

    def units(self, learnt: ContextMap) -> Bools:
        """(n_units,) the part of the map that is meant."""
        meant = np.ones(learnt.som.grid.n_units, dtype=bool)
        if self.context is not None:
            meant &= learnt.unit_contexts == self.context
        if self.cluster is not None:
            meant &= learnt.clustering.unit_clusters == self.cluster
        if self.unit is not None:
            meant &= np.arange(len(meant)) == self.unit
        return meant

    def describe(self) -> str:
        numbered = {"context": self.context, "cluster": self.cluster, "unit": self.unit}
        parts = [f"{kind} {number}" for kind, number in numbered.items() if number is not None]
        return " during ".join(parts + [f"“{self.annotation}”"] * (self.annotation is not None))


def matching_stretches(
    selection: Selection,
    recording: Recording,
    track: Annotations | None,
    labelling: Labelling | None,
    units: Bools | None,
    between_s: tuple[float, float],
) -> Stays:
    """Where the selection holds. For one on the map, `units` were in force only `between_s`."""
    holds = np.ones(recording.n_samples, dtype=bool)
    if labelling and selection.context is not None:
        holds &= labelling.labels == selection.context
    if labelling and units is not None and selection.on_map:
        time_s = labelling.rows.time_s
        rows = units[labelling.placement.units] & (labelling.placement.labels >= 0)
        rows &= (between_s[0] <= time_s) & (time_s < between_s[1])
        holds &= labelling.rows.to_samples(rows.astype(np.int32), recording.n_samples) == 1
    if selection.annotation is not None:
        known = track is not None and selection.annotation in track.names
        holds &= (
            track.codes == track.names.index(selection.annotation) if track and known else False
        )
    return find_stays(recording, holds.astype(np.int8) - 1)


def labels_at(stays: Stays, times_s: Floats) -> Ints:
    """The label of the stay that holds each time, or -1."""
    if not len(stays):
        return np.full(len(times_s), -1)
    at = np.searchsorted(stays.start_s, times_s, side="right") - 1
    return np.where((at >= 0) & (times_s < stays.end_s[at]), stays.labels[at], -1)


def touched(stays: Stays, edges_s: Floats) -> Bools:
    """Whether any stay, however short, reaches in between each pair of edges."""
    begun = np.searchsorted(stays.start_s, edges_s[1:])
    return begun > np.searchsorted(stays.end_s, edges_s[:-1], side="right")
