"""Every constant of the temporal method, with its reason.

Likelihoods are in nats. Lengths are in units of the short-term change of the rows, so all of these
hold for any sensor. What a "bands" row holds is fixed in `wearmap.features.bands` instead, because
saved models depend on it.
"""

import math
from dataclasses import dataclass
from typing import Self

from wearmap.features import FeatureDefaults, FeaturePlan

FEATURES = FeatureDefaults(
    # A few bands vary far less from one window to the next than a whole spectrum does.
    rhythm="bands",
    # Means over a minute are steadier than single readings. Short recordings get shorter periods,
    periods_s=(60.0, 30.0, 10.0, 5.0),
    # so that each of the first states has about ten rows.
    least_rows=240,
)

N_COMPONENTS = 10
"""Twice the paper's: each state has its own covariance, so a further direction does no harm."""

CHANGE_WITHOUT_ORDER = 0.1
"""The short-term change assumed where rows have no order, as a share of the variance."""

VARIANCE_FLOOR = 1.0
"""Added to every variance. Without it, each way of sitting perfectly still would be a sharp peak,
and a state of its own."""

DEGREES_OF_FREEDOM = 5.0
"""Of each state's Student's t distribution: few, so that a knock does not force a change."""

SWITCH_COST = 6.0
"""The evidence that a change of state needs: odds of 400 to 1, which one odd row rarely gives."""

SWITCH_CREDIT = 0.25
"""The part of the saved switches' cost that counts for a merge. It joins the phases of one slow
movement, which alternate. In full, it would join any two short stays that are neighbours."""

REFITS = 5
"""How often fitting and decoding alternate at most. Later rounds move only a few borders."""

MOVEMENT_GAIN = 0.3
"""The least gain for one channel of movement. Each doubling of the channels adds as much again:
among more channels any two stays differ somewhere, so a difference proves less."""

MOVEMENT_SHRINKAGE = 0.25
"""Keeps a drifting channel that never jitters from outweighing all the others."""

MOVEMENT_CHANGE = 0.01
"""Keeps a recording that is nearly free of noise from being cut into ever finer states."""

DAILY_GAIN = 0.2
"""Lower than for movement, as the contexts of daily life overlap more."""

DAILY_SHRINKAGE = 1.0
"""Gives principal components. Temperatures and the clock drift, and would outlast any context."""

DAILY_CHANGE = 0.5
"""Even within one context of daily life, the signals wander by about half their variance."""

DAILY_OBSERVATION_S, DAILY_OBSERVATION_ROWS = 6 * 60.0, 6.0
"""Consecutive minutes repeat each other, so up to this time and this many rows count as one."""

LEAST_OBSERVATIONS = 30
"""With few rows, fewer of them count as one observation, so that there is evidence for a change."""


@dataclass(frozen=True)
class TimeScale:
    """The constants for one kind of data: movement, or daily life.

    Attributes:
        span: The number of rows that count as one observation. Rows repeat each other where
            their windows overlap, and so do the minutes of daily life.
        least_gain: What keeping two contexts apart must gain, in nats for each observation of
            a context of average size.
        least_shrinkage: How far, at least, all directions count as changing alike.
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
        """The constants for the plan's rows, and for so many of them if that is known."""
        overlap = max(1.0, plan.window_s / plan.hop_s)
        if plan.resamples or plan.kind == "clip":
            gain = MOVEMENT_GAIN * (1 + math.log2(max(1, len(plan.fast_channels))))
            return cls(overlap, gain, MOVEMENT_SHRINKAGE, MOVEMENT_CHANGE)
        span = min(DAILY_OBSERVATION_S / plan.hop_s, DAILY_OBSERVATION_ROWS)
        if n_rows is not None:
            span = min(span, n_rows / LEAST_OBSERVATIONS)
        return cls(max(span, overlap), DAILY_GAIN, DAILY_SHRINKAGE, DAILY_CHANGE)
