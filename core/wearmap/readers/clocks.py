"""From a device's count of seconds to the wearer's clock."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from wearmap.recording import EPOCH, Note


def local_clock(
    first_s: float, offset_s: float | None, zero_s: float = 0.0
) -> tuple[datetime, Note]:
    """For a file that counts seconds since 1970 in UTC: `Contents.zero`, and a note on it.

    Args:
        first_s: The time of the first reading.
        offset_s: How far the wearer's clock was ahead of UTC, if the file says.
        zero_s: The time from which the sensors' times count.
    """
    if offset_s is None or not abs(offset_s) <= 15 * 3600:
        text = "Times are in UTC, since the file names no time zone."
        return clock_at(zero_s).replace(tzinfo=UTC), Note(text)
    hours, minutes = divmod(round(abs(offset_s) / 60), 60)
    zone = f"UTC{'-' if offset_s < 0 else '+'}{hours:02}:{minutes:02}"
    in_utc = np.datetime64(int(first_s), "s").astype(str).replace("T", " ")
    text = f"Times are on the wearer's clock, {zone}. In UTC the start is {in_utc}."
    return clock_at(zero_s + offset_s), Note(text)


def clock_at(seconds: float) -> datetime:
    """The clock time so many seconds after the start of 1970, to the millisecond."""
    return EPOCH + timedelta(seconds=round(float(seconds), 3))


def zone_offset_s(zone: str | None, time_s: float) -> float | None:
    """How far a zone such as "Europe/Berlin" was ahead of UTC; None if it is not known here."""
    try:
        offset = datetime.fromtimestamp(time_s, ZoneInfo(zone or "")).utcoffset()
    except (LookupError, ValueError, OSError, OverflowError):
        return None
    return None if offset is None else offset.total_seconds()
