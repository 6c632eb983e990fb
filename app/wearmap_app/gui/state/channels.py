"""Which channels the signals show, in what order, and at what gain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from wearmap_app.gui.state.events import Value
from wearmap_app.gui.state.traces import Traces

GAIN_STEP = 2**0.5

_MIN_GAIN, _MAX_GAIN = 2.0**-6, 2.0**12


@dataclass(frozen=True)
class ChannelLayout:
    """Refers to channels by name, so it holds for every recording of a data set."""

    order: tuple[str, ...] = ()
    hidden: tuple[str, ...] = ()
    gains: Mapping[str, float] = field(default_factory=dict)

    def ordered(self, channels: Sequence[str]) -> tuple[str, ...]:
        """All of a recording's channels, hidden or not."""
        return tuple(dict.fromkeys([*(name for name in self.order if name in channels), *channels]))

    def shown(self, channels: Sequence[str]) -> tuple[str, ...]:
        """The channels to draw. If all of them are hidden, the first is shown."""
        ordered = self.ordered(channels)
        return tuple(name for name in ordered if name not in self.hidden) or ordered[:1]

    def gain(self, channel: str) -> float:
        return self.gains.get(channel, 1.0)


class Channels(Value[ChannelLayout]):
    """The layout in use, and the ways to change it."""

    def __init__(self, traces: Value[Traces | None]) -> None:
        super().__init__(ChannelLayout())
        self._traces = traces

    @property
    def names(self) -> tuple[str, ...]:
        """All the channels of the recording in view, in the layout's order."""
        return self.now.ordered(self._traces.now.recording.channels if self._traces.now else ())

    def amplify(self, factor: float, channel: str | None = None) -> None:
        """Multiply the gain of one channel, or of all."""
        gains = {
            name: min(max(self.now.gain(name) * factor, _MIN_GAIN), _MAX_GAIN)
            for name in ([channel] if channel else self.names)
        }
        self.set(replace(self.now, gains={**self.now.gains, **gains}))

    def hide(self, channel: str) -> None:
        self.set(replace(self.now, hidden=(*self.now.hidden, channel)))

    def move(self, channel: str, target: str) -> None:
        """Put `channel` where `target` is."""
        order = [name for name in self.names if name != channel]
        order.insert(self.names.index(target), channel)
        self.set(replace(self.now, order=tuple(order)))

    def reset(self) -> None:
        self.set(ChannelLayout())
