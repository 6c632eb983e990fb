"""Counting changes of context as the paper's Table 1 does."""

import math

from wearmap.labelling import Stays


def stable_transitions(stays: Stays, spacing_s: float = 300.0) -> int:
    """The number of changes, counting at most one in any five minutes and none across a gap."""
    count, last_s = 0, -math.inf
    for time_s in stays.end_s[stays.changes].tolist():
        if time_s - last_s >= spacing_s:
            count, last_s = count + 1, time_s
    return count
