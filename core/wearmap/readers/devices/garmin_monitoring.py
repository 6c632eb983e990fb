"""A FIT file of monitoring: a day's steps, heart rate and kinds of activity."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from wearmap.readers.minutes import Series, on_minutes
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import Contents, Signal, Span
from wearmap.timeline import DAY_S

Message: TypeAlias = dict[str, Any]
"""A message's fields by name. Its "timestamp" is in seconds since 1970."""


def monitoring_contents(
    where: str, messages: list[Message], first_s: int, offset_s: int, options: ReadOptions
) -> Contents:
    """Put the messages on a grid of minutes.

    Args:
        where: The file, for errors.
        messages: Those of the type "monitoring".
        first_s: When the file begins.
        offset_s: How far the wearer's clock was ahead of UTC.
        options: Which channels are asked for.
    """
    # A message with an intensity ends an interval, which began at the last one, within a day.
    intervals, since_s = [], first_s
    for message in messages:
        if isinstance(message.get("intensity"), int) and message["timestamp"] > since_s:
            intervals.append((max(since_s, message["timestamp"] - DAY_S), message))
            since_s = message["timestamp"]
    tracks = {
        title: [
            Span(start_s, each["timestamp"], str(each.get(key, ""))) for start_s, each in intervals
        ]
        for title, key in (("activity", "activity_type"), ("intensity", "intensity"))
    }
    edges_s = [first_s, *(each["timestamp"] for _, each in intervals)]
    intensities = [
        (minute_s, each["intensity"])
        for start_s, each in intervals
        for minute_s in range(start_s, each["timestamp"], 60)
    ]
    beats = [(time_s, bpm) for time_s, bpm in _readings(messages, "heart_rate") if bpm > 0]
    series = [
        _steps(messages, edges_s, begins_day=(first_s + offset_s) % DAY_S == 0),
        _level(beats, "heart_rate", "bpm"),
        _level(_readings(messages, "temperature"), "temperature", "°C"),
        _level(intensities, "intensity", "", default=False),
    ]
    sensor, notes = on_minutes(where, series, options)
    return Contents([sensor], tracks=tracks, notes=notes)


def _steps(messages: list[Message], edges_s: list[int], begins_day: bool) -> Series:
    """The steps in each interval, from the day's running totals of walking and of running."""
    totals: dict[str, float] = {"walking": 0, "running": 0} if begins_day else {}
    entries = []
    for message in messages:
        activity, time_s = message.get("activity_type"), message["timestamp"]
        total = message.get("steps", message.get("cycles"))
        if activity not in ("walking", "running") or not isinstance(total, int | float):
            continue
        total *= 1 if "steps" in message else 2  # A cycle is a stride, of two steps.
        # In a file that begins in mid-day, the first total holds the steps from before it.
        before, totals[activity] = totals.get(activity, total), total
        since_s = edges_s[max(bisect_left(edges_s, time_s) - 1, 0)]
        entries.append(
            (
                min(max(since_s, time_s - DAY_S), time_s),
                time_s,
                total - before if total >= before else total,
            )
        )
    entries += [
        (start_s, end_s, 0) for start_s, end_s in pairwise(edges_s) if end_s - start_s <= DAY_S
    ]
    starts_s, ends_s, steps = np.array(entries, dtype=np.float64).reshape(-1, 3).T
    return Series(Signal("steps", steps, "steps", "activity"), starts_s, ends_s)


def _readings(messages: list[Message], field: str) -> list[tuple[int, float]]:
    return [(m["timestamp"], m[field]) for m in messages if isinstance(m.get(field), int | float)]


def _level(
    readings: Sequence[tuple[int, float]], name: str, unit: str, default: bool = True
) -> Series:
    time_s, values = np.array(readings, dtype=np.float64).reshape(-1, 2).T
    return Series(Signal(name, values, unit, default=default), time_s)
