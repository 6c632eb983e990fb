"""The constants of the temporal method's live learner, each with its reason.

Lengths of time are in observations, of `TimeScale.span` rows each. Gains are multiples of what the
offline search asks of two contexts, `TimeScale.least_loss`.
"""

from dataclasses import dataclass, replace

from wearmap.features import FeaturePlan

MOST_CONTEXTS = 40
"""Beyond this the closest are merged, so that memory and time stay bounded."""

KEPT_PER_CONTEXT = 15
"""What is remembered of a context that has been absent: enough for its mean and its spread."""

REVISED = 10
"""How far back a review labels rows again. By then hindsight has settled them.
This is also the time between quick searches for a split."""

ENOUGH_TO_DESCRIBE = 5
"""The model is made again when a new context is this old, since its first rows show a change."""

TAILS = (1, 2, 4, 8, 64)
"""The lengths of the end of a stay that are tried as a new context."""

GROWTH_BEFORE_REFIT = 1 / 8
"""The projection is fitted again when the memory has gained this share of new rows."""

BORROWED_OBSERVATIONS, VARIANCE_SHARE = 6, 0.08
"""A feature's variance in a context counts the short-term change as this many observations, and
adds this share of the average change. A few still rows would otherwise make all else novel."""

EARLY_CAUTION = 5
"""Novelty must be twice as high at this many observations, when the scales are still guesses."""

BEYOND_REACH = 2.0
"""A row this many times as novel as any that a context has had ends a stay in it at once."""

DOUBTFUL_NOVELTY, DOUBTFUL_SIZE = 2.0, 1.0
"""Confidence is halved for rows of this novelty, and in a context of this size."""


@dataclass(frozen=True)
class LiveScale:
    """The constants that depend on the kind of data.

    Attributes:
        memory: How much of the past is kept whole.
        period: The time from one review to the next, and before the first context.
        probe: How much is averaged before its novelty is judged.
        by_feature: Whether novelty is judged on each feature rather than each component. Slow
            features hide what they were not fitted on. The components of daily life hide little
            but what should not count, such as turning over in bed.
        novelty: The mean squared z-score, against every context, that opens a new one at once.
        experienced: With this much memory, rows must also be more novel than any that a context
            has had. The minutes between two contexts would otherwise open one every time.
        youth, first_youth: How long a new context, and the very first, label all rows. A context
            is born during a change, and this lets it move on to the stay that follows.
        known_again: The novelty, against an older context, below which such a new one is undone.
        outlier: The squared Mahalanobis distance beyond which a row does not describe its context.
        birth, split: The gain that opens a context at the end of a stay, and within a context.
        merge: The loss below which contexts merge. The gap to `birth` keeps ids steady.
        found_merge: The same where the offline search also joins the two.
        least_memory: Those thresholds grow with the memory, which counts as at least this long.
        least_size, most_size: Bounds on the size of context for which those are reckoned. The
            lower keeps chance from passing at the start. The upper keeps absent contexts apart.
        fair_size: A smaller context counts as having this size, since it may be new or rare.
        eagerness: How many times a row's evidence counts in the filter. In movement each row of
            waiting is a wrong label. In daily life a restless minute must not end a night.
    """

    memory: float
    period: float
    probe: float
    by_feature: bool
    novelty: float
    experienced: float
    youth: float
    first_youth: float
    known_again: float
    outlier: float
    birth: float
    split: float
    merge: float
    found_merge: float
    least_memory: float
    least_size: float
    most_size: float
    fair_size: float
    eagerness: float


MOVEMENT = LiveScale(
    memory=450,  # 15 minutes
    period=1,
    probe=0.375,
    by_feature=True,
    novelty=3,
    experienced=float("inf"),
    youth=2,
    first_youth=7,
    known_again=0.5,
    outlier=10,
    birth=0.75,
    split=0.6,
    merge=0.35,
    found_merge=0.5,
    least_memory=0,
    least_size=15,
    most_size=18,
    fair_size=6,
    eagerness=6,
)

DAILY = LiveScale(
    memory=2520,  # A week
    period=2,
    probe=0.6,
    by_feature=False,
    novelty=7,
    experienced=360,  # A day
    youth=1.5,
    first_youth=10,
    known_again=0,
    outlier=4,
    birth=2.0,
    split=0.9,
    merge=0.35,
    found_merge=0.7,
    least_memory=240,  # 16 hours
    least_size=0,
    most_size=float("inf"),
    fair_size=1,
    eagerness=0.8,
)

SLOW = replace(DAILY, memory=1000, least_memory=0, least_size=30, fair_size=3, eagerness=1)


def live_scale(plan: FeaturePlan) -> LiveScale:
    """The constants for the plan's rows."""
    return MOVEMENT if plan.resamples or plan.clips else DAILY if plan.daily else SLOW
