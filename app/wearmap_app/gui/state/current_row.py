"""The row under the cursor."""

from dataclasses import dataclass

import numpy as np

from wearmap.labelling import Labelling
from wearmap_app.gui.state.analysis import Generation
from wearmap_app.gui.state.traces import Traces

TRAIL_ROWS = 12


@dataclass(frozen=True)
class CurrentRow:
    """`trail` holds the units of the rows just before it, and its own last."""

    row: int
    context: int
    trail: tuple[int, ...]
    confidence: float | None

    @property
    def unit(self) -> int:
        return self.trail[-1]


def row_at(
    traces: Traces, labelling: Labelling | None, generation: Generation | None, time_s: float
) -> CurrentRow | None:
    """The row at a time, or None where there is no context."""
    sample = traces.sample_at(time_s)
    if labelling is None or generation is None or sample is None:
        return None
    rows, placement = labelling.rows, labelling.placement
    row = int(np.searchsorted(rows.stop_sample, sample, side="right"))
    # Rows from before an update were placed on another map.
    first = int(np.searchsorted(rows.time_s, generation.since_s))
    if not first <= row < len(rows) or sample < rows.first_sample[row] or placement.labels[row] < 0:
        return None
    earliest = row if traces.recording.clips else max(first, row - TRAIL_ROWS)
    trail = tuple(placement.units[earliest : row + 1].tolist())
    confidence = None if placement.confidence is None else float(placement.confidence[row])
    return CurrentRow(row, int(placement.labels[row]), trail, confidence)
