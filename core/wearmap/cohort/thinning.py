"""A recording cut down to the few samples that its tables and pictures need."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints, run_starts
from wearmap.errors import ReadError
from wearmap.features import Rows
from wearmap.labelling import Labelling
from wearmap.model.context_map import Placement
from wearmap.profiles import MeasuredLabelling, Signal, measure_rows
from wearmap.recording import Recording


@dataclass(frozen=True, eq=False)
class Thinned:
    """The samples at which a row, a stretch, an annotation or unworn time begins or ends.

    Stays and scores are the same as from all the samples.

    Attributes:
        recording: Those samples.
        kept: (n_kept,) their indices in the whole recording.
        n_samples: The length of the whole recording.
        measured: What profiles need of the samples that are gone.
    """

    recording: Recording
    kept: Ints
    n_samples: int
    measured: dict[Signal, Floats]

    @classmethod
    def of(cls, recording: Recording, rows: Rows, channels: tuple[str, ...]) -> Self:
        """Thin a recording that has these rows, made from these channels."""
        n_samples, unworn = recording.n_samples, recording.unworn
        ends = np.append(recording.breaks, n_samples)
        edges = [
            np.append(0, ends),
            ends - 1,
            rows.first_sample,
            rows.stop_sample,
            rows.unworn.ravel(),
        ]
        edges += [run_starts(track.codes) for track in recording.annotations.values()]
        edges += [] if unworn is None else [run_starts(unworn)]
        kept = np.unique(np.concatenate(edges)).astype(np.int64)
        kept = kept[(kept >= 0) & (kept < n_samples)]
        few = replace(
            recording,
            samples=recording.samples[kept],
            time_s=recording.time_s[kept],
            breaks=np.searchsorted(kept, recording.breaks),
            annotations={
                name: replace(track, codes=track.codes[kept])
                for name, track in recording.annotations.items()
            },
            unworn=None if unworn is None else unworn[kept],
            file_rows=None,
            origin=None,
        )
        return cls(few, kept, n_samples, measure_rows(recording, rows, channels))

    def labelling(self, rows: Rows, placement: Placement) -> Labelling:
        """The labelling of the kept samples, given the rows of the whole recording."""
        return MeasuredLabelling(
            self.recording,
            _renumbered(rows, self.kept.searchsorted),
            placement,
            measured=self.measured,
            sample_counts=np.diff(self.kept, append=self.n_samples),
        )


def restored(labelling: Labelling, whole: Recording) -> Labelling:
    """The labelling of a thinned recording, over the whole of it once that has been read again."""
    assert labelling.sample_counts is not None
    indices = np.append(0, np.cumsum(labelling.sample_counts))
    if indices[-1] != whole.n_samples:
        raise ReadError(
            f"{whole.name} had {indices[-1]:,} samples when it was fitted, and now has "
            f"{whole.n_samples:,}. Run again once its file no longer changes."
        )
    return Labelling(whole, _renumbered(labelling.rows, indices.take), labelling.placement)


def _renumbered(rows: Rows, new_index: Callable[[Ints], Ints]) -> Rows:
    return replace(
        rows,
        first_sample=new_index(rows.first_sample),
        stop_sample=new_index(rows.stop_sample),
        unworn=new_index(rows.unworn),
    )
