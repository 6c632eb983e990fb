"""The quantities that a profile gives, chosen by each channel's kind and the sampling rate."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from wearmap.channels import ChannelKind, body_part, sensor_axes, spoken
from wearmap.recording import HIGH_RATE_HZ, Recording

_OSCILLATING: tuple[ChannelKind, ...] = ("muscle", "waveform")


@dataclass(frozen=True)
class Signal:
    """One quantity of a profile.

    Attributes:
        name: As it reads in a sentence, such as "heart rate" or "ankle movement". Unique.
        unit: Such as "bpm", or "" where the file does not state one.
        kind: What its channels measure.
        measure: "level" is a channel's own value. "intensity" is the standard deviation within a
            second, summed as a vector over a sensor's axes. "rhythm" is the strongest frequency
            of a movement that repeats.
        channels: The channels that it is computed from.
    """

    name: str
    unit: str
    kind: ChannelKind
    measure: Literal["level", "intensity", "rhythm"]
    channels: tuple[str, ...]


def signals_of(recording: Recording, channels: Sequence[str] | None = None) -> tuple[Signal, ...]:
    """The signals that can be measured on a recording.

    Args:
        recording: Gives the rate, and each channel's kind and unit. It needs no samples.
        channels: The channels to use; by default all.

    Returns:
        The signals, those of movement first.

    Examples:
        >>> wrist = Recording.empty("wrist", ["acc_x", "acc_y", "hr"], rate_hz=50)
        >>> [each.name for each in signals_of(wrist)]
        ['movement', 'rhythm', 'acc x', 'acc y', 'heart rate']
    """
    kinds = {name: recording.kind(name) for name in channels or recording.channels}
    fast = recording.rate_hz >= HIGH_RATE_HZ
    signals = []
    if fast or "activity" not in kinds.values():
        for sensor in motion_sensors(kinds):
            kind, part = kinds[sensor[0]], body_part(sensor[0])
            name = f"{part} {'movement' if kind == 'acceleration' else 'rotation'}".lstrip()
            unit = recording.units.get(sensor[0], "")
            signals.append(Signal(name, unit, kind, "intensity", sensor))
            if fast and kind == "acceleration":
                signals.append(Signal(f"{part} rhythm".lstrip(), "Hz", kind, "rhythm", sensor))
    for channel, kind in sorted(kinds.items(), key=lambda each: each[1] != "activity"):
        level = Signal(spoken(channel), recording.units.get(channel, ""), kind, "level", (channel,))
        if not (fast and kind in (*_OSCILLATING, "rotation")):
            signals.append(level)
        if fast and kind in (*_OSCILLATING, "other"):
            signals.append(replace(level, name=f"{level.name} amplitude", measure="intensity"))
    return _with_unique_names(signals)


def motion_sensors(kinds: dict[str, ChannelKind]) -> list[tuple[str, ...]]:
    """The channels of each accelerometer, and then of each gyroscope, be it of only one axis."""
    names, sensors = list(kinds), []
    for kind in ("acceleration", "rotation"):
        groups = sensor_axes(names, list(kinds.values()), kind)
        grouped = {at for each in groups for at in each}
        groups += [
            (at,) for at, name in enumerate(names) if kinds[name] == kind and at not in grouped
        ]
        sensors += [tuple(names[at] for at in each) for each in groups]
    return sensors


def _with_unique_names(signals: Sequence[Signal]) -> tuple[Signal, ...]:
    counts = Counter(each.name for each in signals)
    return tuple(
        each if counts[each.name] == 1 else replace(each, name=f"{each.name} ({each.channels[0]})")
        for each in signals
    )
