"""Every constant of the temporal method, with its reason.

Likelihoods are in nats. Lengths are in units of the short-term change of the rows, so all of these
hold for any sensor. What a "bands" row holds is fixed in `wearmap.features.bands` instead, because
saved models depend on it. The constants of the live learner are in `live_constants`.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

from wearmap.features import FeatureDefaults, FeaturePlan
from wearmap.timeline import DAY_S

FEATURES = FeatureDefaults(
    # A few bands vary far less from one window to the next than a whole spectrum does.
    rhythm="bands",
    # Means over a minute are steadier than single readings. Short recordings get shorter periods,
    periods_s=(60.0, 30.0, 10.0, 5.0),
    # so that each of the first states has about ten rows.
    least_rows=240,
    day="summary",
    clip="clip-parts",
    skips_unworn=True,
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

STILL_G, MOVING_G = 0.03, 0.08
"""The swing of an accelerometer, in g, below which it is still and above which it moves."""

POSTURE_S, POSTURE_DEG, POSTURE_FACTOR = 8.0, 10.0, 3.0
"""Two still stays that each last this long, with no more time between them and this angle, are a
change of posture. The difference between their states counts this many times."""

DRIFTING_KINDS = {
    "temperature": 2.0,
    "conductance": 2.0,
    "light": 1.0,
    "heart": 0.5,
    "waveform": 2.0,
}
"""Beside movement, the features of these kinds are taken to change within a context by this many
times their variance. They wander, or follow the minutes before, and would divide every stay."""

LOOSE_DEG = (6.0, 10.0)
"""During movement, gravity strays from its usual direction by less than the first of these on a
device that is fixed to the trunk. From the second on, the device counts as wholly loose."""

TURN_DEG = 20.0
"""A loose device may differ by this angle between two stays in one context."""

POSTURE_TURN_SHARE = 0.5
"""The part of that angle that is allowed for in the means, which also tell the postures."""

SLOW_GAIN = 0.2
"""For slow signals in rows of a few seconds: lower than for movement, as contexts overlap more."""

SLOW_SHRINKAGE = 1.0
"""Gives principal components. Temperatures and the clock drift, and would outlast any context."""

SLOW_CHANGE = 0.5
"""Even within one context, slow signals wander by about half their variance."""

SLOW_OBSERVATION_ROWS = 6.0
"""Consecutive rows of a slow signal repeat each other, so this many count as one."""

DAILY_COMPONENTS = 6
"""Further directions hold mostly what sets one day apart from another."""

DAILY_SHARES = {
    "movement": 1.0,
    "clock": 0.5,
    "other": 0.2,
    "drift": 0.12,
    "orientation": 0.12,
    "heart": 0.12,
    "light": 0.12,
    "posture": 0.1,
    "temperature": 0.08,
    "conductance": 0.05,
}
"""The variance that each kind of signal gets, however many channels it has. Movement follows what
the wearer does at once. The others also follow the weather, the clothes and the hour before, so
they count for less. A channel of unknown kind is judged by its shape: it is "drift" if it drifts,
"movement" if it is a skewed amount, and otherwise "other"."""

DRIFT_CHANGE = 0.05
"""A channel drifts if less than this share of its variance is change from one row to the next."""

DAILY_RESOLUTION = 0.17
"""The share of the whole variance that is the unit of length, and so is added to every state's."""

RESTING_QUANTILE, RESTING_WEIGHT, LEAST_KNEE = 0.1, 3.0, 0.01
"""An amount is compressed above three times its resting level plus this share of its mean.
Counts rest at 0, so a minute with any movement at all stands apart from one with none."""

LEAST_STEADINESS = 0.8
"""The length of the mean direction of gravity, during movement, of a device that has an upright.
An armband reaches 0.9, and a phone about 0.5."""

DAILY_OBSERVATION_S = 4 * 60.0
"""Consecutive minutes repeat each other, so this time counts as one observation."""

DAILY_GAIN, DAILY_CONTEXTS = 0.072, 6
"""The least gain in daily life is for a context that is one of six. Were it for an average one, as
with movement, each context kept would make the next easier to keep."""

HANDFUL = (6, 1.33)
"""Daily life can be divided without end, so each context beyond this number needs this many times
the gain of the one before."""

FEW_FEATURES, HANDFUL_OF_FEW_FEATURES = 2, (3, 3.0)
"""One or two features show little more than how active the wearer is. Cutting that one range ever
finer always gains a little and tells nothing new, so the needed gain rises sooner and faster."""

USUAL_OVERLAP, USUAL_SHARED_DAYS, LEAST_DISCOUNT = 0.5, 2.0, 0.2
"""Contexts of daily life recur, so two of them share half of the days, or at least two. States that
do not may well be one context whose signals have drifted. The loss of merging them is discounted
in proportion, down to the last figure."""

LEAST_OBSERVATIONS = 30
"""With few rows, fewer of them count as one observation, so that there is evidence for a change."""


@dataclass(frozen=True)
class TimeScale:
    """The constants for one kind of data: movement, slow signals, or daily life.

    Attributes:
        span: The number of rows that count as one observation. Rows repeat each other where
            their windows overlap, and so do the minutes of daily life.
        least_gain: What keeping two contexts apart must gain, in nats for each observation of
            a context of average size.
        least_shrinkage: How far, at least, all directions count as changing alike.
        least_change: The least short-term change that is assumed, as a share of the variance.
        day: In daily life, the number of rows in a day. Otherwise None.
        handful: In daily life, a pair such as `HANDFUL`.
    """

    span: float
    least_gain: float
    least_shrinkage: float
    least_change: float
    day: int | None = None
    handful: tuple[int, float] | None = None

    @property
    def lag(self) -> int:
        """The number of rows from one observation to the next."""
        return round(self.span)

    def least_loss(self, n_rows: int, n_states: int) -> float:
        """The loss, in nats, above which two of `n_states` states are kept apart."""
        gain = self.least_gain * n_rows / self.span
        if self.handful is None:
            return gain / n_states
        usual, growth = self.handful
        return gain / DAILY_CONTEXTS * growth ** max(0, n_states - usual)

    @classmethod
    def of(cls, plan: FeaturePlan, n_rows: int | None = None) -> Self:
        """The constants for the plan's rows, and for so many of them if that is known."""
        overlap = max(1.0, plan.window_s / plan.hop_s)
        if plan.resamples or plan.clips:
            gain = MOVEMENT_GAIN * (1 + math.log2(max(1, len(plan.fast_channels))))
            return cls(overlap, gain, MOVEMENT_SHRINKAGE, MOVEMENT_CHANGE)
        span = DAILY_OBSERVATION_S / plan.hop_s if plan.daily else SLOW_OBSERVATION_ROWS
        if n_rows is not None:
            span = min(span, n_rows / LEAST_OBSERVATIONS)
        scale = cls(max(span, overlap), SLOW_GAIN, SLOW_SHRINKAGE, SLOW_CHANGE)
        if not plan.daily:
            return scale
        handful = HANDFUL_OF_FEW_FEATURES if len(plan.features) <= FEW_FEATURES else HANDFUL
        day = max(1, round(DAY_S / plan.hop_s))
        return replace(scale, least_gain=DAILY_GAIN, day=day, handful=handful)
