"""A context's time of day in words."""

import numpy as np

from wearmap.arrays import Bools
from wearmap.profiles.days import shortest_span
from wearmap.profiles.quantities import clock_span
from wearmap.profiles.sampling import MOST_OF_THE_TIME, Measurements
from wearmap.timeline import DAY_S

PARTS_OF_DAY = {
    "at night": (22, 8),
    "in the morning": (5, 13),
    "in the afternoon": (12, 19),
    "in the evening": (17, 1),
}
_LONGEST_USUAL_TIME_S = 8 * 3600


def time_of_day(measured: Measurements, own: Bools) -> str | None:
    """When the context mostly occurs, if the recording as a whole is not mostly of that time."""
    timed = ~np.isnan(measured.clock_s)
    slots = (measured.clock_s[timed] // 1800).astype(np.int64) % 48
    whole = np.bincount(slots, measured.weights[timed], 48)
    amounts = np.bincount(slots, (measured.weights * own)[timed], 48).astype(np.float64)
    if np.count_nonzero(whole) < 24 or not amounts.any():
        return None
    span = shortest_span(amounts)
    length_s = (span[1] - span[0]) % DAY_S
    hours = f"mostly {clock_span(span)}" if length_s <= _LONGEST_USUAL_TIME_S else None
    if measured.in_utc:
        return hours and f"{hours} UTC"
    # The parts overlap, so the one whose middle is nearest to the context's is tried first.
    middle_h = (span[0] + length_s / 2) / 3600
    for words in sorted(PARTS_OF_DAY, key=lambda part: _hours_from_middle(part, middle_h)):
        first, stop = PARTS_OF_DAY[words]
        inside = np.arange(2 * first, 2 * (first + (stop - first) % 24)) % 48
        if amounts[inside].sum() >= MOST_OF_THE_TIME * amounts.sum():
            return words if whole[inside].sum() < MOST_OF_THE_TIME * whole.sum() else None
    return hours


def _hours_from_middle(part: str, hour: float) -> float:
    first, stop = PARTS_OF_DAY[part]
    return abs((first + (stop - first) % 24 / 2 - hour + 12) % 24 - 12)
