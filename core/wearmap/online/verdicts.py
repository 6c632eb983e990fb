"""What a stream says about its rows."""

from dataclasses import dataclass

from wearmap.arrays import Floats, Ints
from wearmap.model.context_map import ContextMap, Placement
from wearmap.online.buffer import Buffer
from wearmap.online.forecasting import Forecasts
from wearmap.online.records import Update


@dataclass(frozen=True, eq=False)
class Verdicts:
    """A run of rows that one model classified. Each array has an entry per row.

    Attributes:
        time_s: The end of the row's window, in seconds since the stream's first sample.
        sample: The number, since the stream began, of the sample that completed the row.
        rows: The feature rows, and which of them begin a sequence.
        placement: Their contexts, units and distances; -1 and NaN before the first model.
        context_map: The model, or None before the first.
        generation: How many updates lie behind that model.
        update: The update that brought that model in, if it did so at the first of these rows.
        forecasts: What is likely to follow each row. None where the stream is frozen, and for
            clips, which have no order.
    """

    time_s: Floats
    sample: Ints
    rows: Buffer
    placement: Placement
    context_map: ContextMap | None
    generation: int
    update: Update | None
    forecasts: Forecasts | None = None
