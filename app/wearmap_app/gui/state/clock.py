"""Times as the wearer's clock showed them or, where that is unknown, since the start."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Self

from wearmap.recording import EPOCH, Recording
from wearmap.timeline import DAY_S

_STEPS_S = (
    *(0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)),
    *(DAY_S * days for days in (1, 2, 4, 7, 14, 28, 91, 364)),
)


def round_step_s(min_step_s: float) -> float:
    """The shortest round step of time that is longer than this."""
    return next((each for each in _STEPS_S if each > min_step_s), _STEPS_S[-1])


@dataclass(frozen=True)
class Clock:
    """Formats the times of one recording. `midnight` precedes its start by `offset_s`."""

    duration_s: float
    midnight: datetime | None = None
    offset_s: float = 0.0
    shows_days: bool = True

    @classmethod
    def of(cls, recording: Recording) -> Self:
        if recording.start is None or recording.clips:
            return cls(recording.duration_s)
        midnight = recording.start.replace(hour=0, minute=0, second=0, microsecond=0)
        return cls(recording.duration_s, midnight, (recording.start - midnight).total_seconds())

    def format_time(self, time_s: float) -> str:
        """A moment in full, such as "3 Mar 14:05:20" or "12:41.5"."""
        day = self.day(time_s)
        if day and self.offset_s + self.duration_s > DAY_S:
            return f"{day}  {self._time(time_s, 1)}"
        return self._time(time_s, 0.1 if self.duration_s < 3600 else 1)

    def format_briefly(self, time_s: float) -> str:
        """A moment to the minute in a long recording, such as "3 Mar 14:05", else to the second."""
        if self.midnight is None or self.duration_s < DAY_S / 4:
            return self._time(time_s, 1)
        return f"{self.day(time_s)} {self._time(time_s, 60)}"

    def tick_label(self, time_s: float, step_s: float) -> str:
        """A tick's label, where ticks are `step_s` apart. Midnight shows the date."""
        at_midnight = round(time_s + self.offset_s, 3) % DAY_S == 0
        return (at_midnight and self.day(time_s)) or self._time(time_s, step_s)

    def day(self, time_s: float) -> str:
        """The date, such as "3 Mar", or "" without a clock."""
        if self.midnight is None or not self.shows_days:
            return ""
        days = int(round(time_s + self.offset_s, 3) // DAY_S)
        if self.midnight.year == EPOCH.year:  # Only the time of day is real.
            return f"day {days + 1}"
        date = self.midnight + timedelta(days=days)
        return f"{date.day} {date:%b}"

    def _time(self, time_s: float, step_s: float) -> str:
        seconds, milliseconds = divmod(round(1000 * (time_s + self.offset_s)), 1000)
        hours, minutes, seconds = seconds // 3600, seconds // 60 % 60, seconds % 60
        decimals = max(0, math.ceil(-math.log10(step_s)))
        fraction = f".{milliseconds:03}"[: decimals + 1] if decimals else ""
        if self.midnight is not None:
            return f"{hours % 24:02}:{minutes:02}" + f":{seconds:02}{fraction}" * (step_s < 60)
        if step_s >= 3600:
            return f"{hours} h"
        if self.duration_s < 3600:
            return f"{minutes}:{seconds:02}{fraction}"
        return f"{hours}:{minutes:02}:{seconds:02}{fraction}"
