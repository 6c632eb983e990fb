"""The temporal method's defaults: one set for movement, and one for daily life."""

import math
from dataclasses import dataclass
from typing import Self

from wearmap.features.plan import FeaturePlan

SWITCH_COST = 6.0
"""The evidence, in nats, that a change of state needs."""

_DAILY_SPAN_S = 6 * 60.0
_MOST_DAILY_SPAN = 6.0
_LEAST_OBSERVATIONS = 30


@dataclass(frozen=True)
class Tempo:
    """How fast contexts change in a kind of data, and how far apart they lie.

    Attributes:
        span: The number of rows that count as one observation. Rows repeat each other where
            their windows overlap, and so do the minutes of daily life.
        least_gain: What keeping two contexts apart must gain, in nats for each observation of
            a context of average size.
        least_shrinkage: How far, at least, all directions count as changing alike. In daily life
            they all do: temperatures and the clock drift, and would outlast any context.
        least_change: The least short-term change that is assumed, as a share of the variance.
    """

    span: float
    least_gain: float
    least_shrinkage: float
    least_change: float

    @property
    def lag(self) -> int:
        """The number of rows from one observation to the next."""
        return round(self.span)

    @classmethod
    def of(cls, plan: FeaturePlan, n_rows: int | None = None) -> Self:
        """The tempo of the plan's rows. Told that they are few, it makes more of each."""
        overlap = max(1.0, plan.window_s / plan.hop_s)
        if plan.resamples or plan.kind == "clip":
            # Among more channels, any two stays differ somewhere, so a difference proves less.
            doublings = math.log2(max(1, len(plan.fast_channels)))
            return cls(overlap, 0.3 * (1 + doublings), least_shrinkage=0.25, least_change=0.01)
        span = min(_DAILY_SPAN_S / plan.hop_s, _MOST_DAILY_SPAN)
        if n_rows is not None:
            span = min(span, n_rows / _LEAST_OBSERVATIONS)
        return cls(max(span, overlap), least_gain=0.2, least_shrinkage=1.0, least_change=0.5)
