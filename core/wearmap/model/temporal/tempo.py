"""The temporal method's defaults: one set for movement, and one for daily life."""

import math
from dataclasses import dataclass
from typing import Self

from wearmap.features.plan import FeaturePlan

SWITCH_COST = 6.0
"""The evidence, in nats, that a change of state needs."""

_DAILY_SPAN_S = 8 * 60.0
_MOST_DAILY_SPAN = 8.0
_LEAST_OBSERVATIONS = 30
_MOVEMENT_GAIN, _DAILY_GAIN = 0.3, 0.2


@dataclass(frozen=True)
class Tempo:
    """How fast contexts change in a kind of data, and how far apart they lie.

    Attributes:
        span: The number of rows that count as one observation. Rows repeat each other where
            their windows overlap, and so do the minutes of daily life.
        least_gain: What keeping two contexts apart must gain, in nats for each observation of
            a context of average size.
    """

    span: float
    least_gain: float

    @classmethod
    def of(cls, plan: FeaturePlan, n_rows: int | None = None) -> Self:
        """The tempo of the plan's rows. Told that they are few, it makes more of each."""
        overlap = max(1.0, plan.window_s / plan.hop_s)
        if plan.resamples or plan.kind == "clip":
            # Among more channels, any two stays differ somewhere, so a difference proves less.
            doublings = math.log2(max(1, len(plan.fast_channels)))
            return cls(overlap, _MOVEMENT_GAIN * (1 + doublings))
        span = min(_DAILY_SPAN_S / plan.hop_s, _MOST_DAILY_SPAN)
        if n_rows is not None:
            span = min(span, n_rows / _LEAST_OBSERVATIONS)
        return cls(max(span, overlap), _DAILY_GAIN)
