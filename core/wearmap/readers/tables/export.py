"""What a maker's reader knows about its table. The guesser decides whatever is left open."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wearmap.channels import ChannelKind
from wearmap.readers.tables.clock import Clock


@dataclass(frozen=True)
class Signal:
    """A column that is known to be a channel.

    Attributes:
        kind: What it measures.
        unit: Its unit, if the maker fixes one.
        name: The name of the channel, if that is not the name of the column.
    """

    kind: ChannelKind
    unit: str = ""
    name: str = ""


@dataclass(frozen=True)
class Export:
    """The known parts of a table. The keys of the mappings are names of columns, unless stated.

    Attributes:
        device: The device that recorded it.
        signals: The channels. One that never changes is kept, and an empty one is not.
        scores: The vendor's scores, each with the names of its codes. Each becomes a track.
        classes: By the name of a track, each of its classes and the column with its flag or
            probability. The one above a half is the annotation, or else "other".
        others: Columns that are not signals, each with the reason.
        off_body: The cells that mean that the device was not worn, in lower case.
        clock: How the table tells the time, if the guesser would not find that.
        date_order: "dmy" or "mdy", for dates that fit either.
        start_s: The time of the first row in seconds since 1970, for a table without dates.
        rate_hz: The rate that the file states.
    """

    device: str | None = None
    signals: Mapping[str, Signal] = field(default_factory=dict)
    scores: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    classes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    others: Mapping[str, str] = field(default_factory=dict)
    off_body: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    clock: Clock | None = None
    date_order: str | None = None
    start_s: float | None = None
    rate_hz: float | None = None

    @property
    def class_columns(self) -> list[str]:
        """The columns of all `classes`."""
        return [column for flags in self.classes.values() for column in flags.values()]

    @property
    def columns(self) -> set[str]:
        """The columns whose role is known."""
        return {*self.signals, *self.scores, *self.class_columns, *self.others}


UNKNOWN = Export()
"""A table that does not say what wrote it."""
