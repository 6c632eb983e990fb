"""What each context is: its signals in their own units, its hours of the day, and its stays."""

from wearmap.profiles.days import Days, clock_offset_s, split_days
from wearmap.profiles.describing import describe, described
from wearmap.profiles.measuring import measure, window_samples
from wearmap.profiles.profile import (
    Profile,
    Spread,
    Stretch,
    profile_contexts,
    sensor_planes,
    typical_stretches,
)
from wearmap.profiles.sampling import MeasuredLabelling, measure_rows
from wearmap.profiles.signals import Signal, signals_of

__all__ = [
    "Days",
    "MeasuredLabelling",
    "Profile",
    "Signal",
    "Spread",
    "Stretch",
    "clock_offset_s",
    "describe",
    "described",
    "measure",
    "measure_rows",
    "profile_contexts",
    "sensor_planes",
    "signals_of",
    "split_days",
    "typical_stretches",
    "window_samples",
]
