"""What ActiGraph's GT3X and AGD files share: their clock, and the sensor of skin contact."""

from typing import TypeVar

import numpy as np

from wearmap.arrays import Bools, Floats, run_starts
from wearmap.readers.signals import Span
from wearmap.recording import Note

Ticks = TypeVar("Ticks", int, np.ndarray)

TICKS_PER_S = 10_000_000
TICKS_AT_1970 = 621_355_968_000_000_000
"""ActiLife counts tenths of a microsecond from the year 1, on the wearer's clock."""

_LEAST_AGREEMENT = 0.8


def seconds_since_1970(ticks: Ticks) -> Ticks:
    """Whole seconds, from ActiLife's ticks."""
    seconds: Ticks = (ticks - TICKS_AT_1970) // TICKS_PER_S
    return seconds


def unworn_spans(
    time_s: Floats, is_worn: Bools, moving_s: Floats, notes: list[Note]
) -> list[Span] | None:
    """When the wear sensor felt no skin; None if it has no readings or cannot be believed.

    Over clothes, as on the hip, the sensor never feels skin. So it is believed only if it does
    for most of the time that the device moves.

    Args:
        time_s: The rising times of the sensor's readings. Each holds until the next.
        is_worn: The readings.
        moving_s: The times at which the device moves.
        notes: Gains a note if the sensor is not believed.
    """
    if not len(time_s):
        return None
    while_moving = is_worn[(np.searchsorted(time_s, moving_s, "right") - 1).clip(min=0)]
    if len(while_moving) and while_moving.mean() < _LEAST_AGREEMENT:
        notes.append(Note("The wear sensor is not used: it often feels no skin during movement."))
        return None
    firsts = run_starts(is_worn)
    edges_s = np.r_[time_s[firsts], np.inf]
    return [Span(edges_s[at], edges_s[at + 1], "unworn") for at in np.flatnonzero(~is_worn[firsts])]
