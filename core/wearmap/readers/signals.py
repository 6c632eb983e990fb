"""What a device's reader finds in its files, before it is put on one clock."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wearmap.arrays import Floats, Ints
from wearmap.channels import ChannelKind
from wearmap.readers.tables.signals import why_by_name
from wearmap.recording import EPOCH, Note

Parts: TypeAlias = Iterable[NDArray[Any]]

SIMULATED_MARK = "simulated by wearmap"
"""The simulated files of a device hold these words, in a field that is free for notes."""

_NOT_A_SIGNAL = re.compile(
    r"(?<![a-z])(counter|trig(ger)?|markers?|timestamps?|latitude|longitude|bearing)(?![a-z])"
)


@dataclass(frozen=True, eq=False)
class Signal:
    """One column of a device's file.

    Attributes:
        name: The name of the channel that it becomes.
        values: A reading for each of its sensor's times, NaN for none. It may be a function that
            decodes them part by part, so that a long recording is never in memory twice.
        unit: Such as "g", or "" if the file states none.
        kind: What it measures; None leaves that to its name.
        default: Whether it is a channel without being asked for. A battery is not.
    """

    name: str
    values: NDArray[Any] | Callable[[], Parts]
    unit: str = ""
    kind: ChannelKind | None = None
    default: bool = True

    def parts(self) -> Parts:
        """The readings, in consecutive parts."""
        return self.values() if callable(self.values) else [self.values]

    def load(self) -> NDArray[Any]:
        """All the readings."""
        return np.concatenate(list(self.values())) if callable(self.values) else self.values


@dataclass(frozen=True, eq=False)
class Sensor:
    """Signals that were read at the same times.

    Attributes:
        time_s: Strictly rising seconds since `Contents.zero`.
        rate_hz: The nominal rate.
        signals: The columns.
        breaks: The readings that begin a new stretch, besides those that follow a gap.
    """

    time_s: Floats
    rate_hz: float
    signals: Sequence[Signal]
    breaks: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))


class Span(NamedTuple):
    """An annotation, from `start_s` up to `end_s` on the sensors' clock."""

    start_s: float
    end_s: float
    label: str


@dataclass(frozen=True, eq=False)
class Contents:
    """All that a reader found for one recording.

    Attributes:
        sensors: In the order of the channels.
        zero: The wearer's clock when the sensors' times are 0, if the file says. It has the
            time zone UTC if the wearer's own is not known.
        device: The maker and the model, if the file says.
        tracks: The annotations of each track.
        unworn: When the device reported itself off the body; None if it cannot tell.
        notes: The reader's decisions.
        simulated: Whether the file holds `SIMULATED_MARK`.
        label_rows: As `Recording.label_rows`.
    """

    sensors: Sequence[Sensor]
    zero: datetime | None = EPOCH
    device: str | None = None
    tracks: Mapping[str, Sequence[Span]] = field(default_factory=dict)
    unworn: Sequence[Span] | None = None
    notes: Sequence[Note] = ()
    simulated: bool = False
    label_rows: bool = True


def axes(prefix: str, load: Callable[[int], Parts], unit: str, kind: ChannelKind) -> list[Signal]:
    """The signals `prefix_x`, `prefix_y` and `prefix_z`. `load` decodes the numbered axis."""
    return [Signal(f"{prefix}_{x}", partial(load, at), unit, kind) for at, x in enumerate("xyz")]


def is_signal(name: str) -> bool:
    """Whether a column's name does not show it to be a battery, a counter, a place or the like."""
    return not (why_by_name(name) or _NOT_A_SIGNAL.search(snake_case(name)))


def snake_case(name: str) -> str:
    """Such as "heart_rate" for "HeartRate" or "Heart rate"."""
    return re.sub(r"[\W_]+", "_", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name)).strip("_").lower()


def in_time_order(time_s: Floats) -> Ints:
    """The readings to keep so that their times rise strictly: the first of each finite time."""
    times, firsts = np.unique(time_s, return_index=True)
    return firsts[np.isfinite(times)]


def is_simulated(header: bytes | bytearray | str) -> bool:
    """Whether a file's header holds `SIMULATED_MARK`."""
    text = header if isinstance(header, str) else header.decode("latin-1")
    return SIMULATED_MARK in text


def cut_short(where: str) -> Note:
    """The note for a file that ends too early."""
    return Note(f"{where} is cut short. What is whole was read.", alters_data=True)
