"""What a user can say about how to read. Imports nothing heavy."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase

from wearmap.errors import ReadError, SettingError
from wearmap.notes import listed
from wearmap.readers.registry import DEVICE_FORMATS, SENSORS
from wearmap.readers.registry import FORMATS as FORMATS

NO_COLUMN = "none"
SECONDS_PER = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a path. Whatever is None is found from the content.

    Attributes:
        format: "auto", "sensors", or one of `FORMATS` or `DEVICE_FORMATS`.
        recordings: The recordings to load, by name, number or pattern; empty for all.
        rate_hz: The sampling rate of a table.
        time_column: A table's time column, by name or position from 1; "none" for none.
        label_column: A table's column of annotations, likewise.
        channels: The channels to keep, by name or pattern.
        time_unit: The unit of a numeric time column: ns, us, ms, s, min, h or d.
        date_order: "dmy", "mdy" or "ymd", for dates such as 01/02/24.
        encoding: The text encoding, such as "cp1250".
        decimal: The decimal mark, "." or ",".
        sheet: The sheet of a workbook.
        label_span_s: For BBDC 2024, how long before its instant a label holds.
        annotations: The path of a diary: a table of start, end and label.

    Example:
        >>> ReadOptions(channels=("acc_*",)).pick_channels(["acc_x", "acc_y", "light"])
        ['acc_x', 'acc_y']
    """

    format: str = "auto"
    recordings: tuple[str, ...] = ()
    rate_hz: float | None = None
    time_column: str | None = None
    label_column: str | None = None
    channels: tuple[str, ...] | None = None
    time_unit: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    label_span_s: float = 60.0
    annotations: str | None = None

    def __post_init__(self) -> None:
        for name, chosen, choices in (
            ("format", self.format, ("auto", *FORMATS, SENSORS, *DEVICE_FORMATS)),
            ("time-unit", self.time_unit, tuple(SECONDS_PER)),
            ("date-order", self.date_order, ("dmy", "mdy", "ymd")),
            ("decimal", self.decimal, (".", ",")),
        ):
            if chosen is not None and chosen not in choices:
                raise SettingError(f"{name} must be one of {listed(choices, 40)}, not {chosen!r}.")
        for name, number in (("rate", self.rate_hz), ("label-span", self.label_span_s)):
            if number is not None and not 1e-9 <= number < math.inf:
                raise SettingError(f"{name} must be a positive number, not {number}.")
        if self.channels is not None and not self.channels:
            raise SettingError("channels must name at least one channel.")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                raise SettingError(
                    f"encoding must be one such as utf-8 or cp1252, not {self.encoding!r}."
                ) from None

    def pick_recordings(self, names: Iterable[str], files: Iterable[str] = ()) -> list[str]:
        """Choose the recordings that are asked for.

        Args:
            names: Those on offer.
            files: Single files of those, which are chosen only by what matches none of `names`.

        Returns:
            The chosen names, in the order in which they are on offer.
        """
        names, files = list(names), list(files)
        if not self.recordings:
            return names
        picked = set(_pick(self.recordings, "recording", names, files))
        return [name for name in dict.fromkeys(names + files) if name in picked]

    def pick_channels(self, names: Iterable[str]) -> list[str]:
        """Choose the channels that are asked for.

        Args:
            names: Those on offer.

        Returns:
            The chosen names, in the order in which they were asked for.
        """
        names = list(names)
        return names if self.channels is None else _pick(self.channels, "channel", names, [])


def matching(wanted: str, names: list[str]) -> list[str]:
    """The names that a user means by `wanted`: itself, else a pattern, else a part of them."""
    if wanted in names:
        return [wanted]
    folded = wanted.casefold()
    return (
        [name for name in names if name.casefold() == folded]
        or [name for name in names if fnmatchcase(name.casefold(), folded)]
        or [name for name in names if _is_part(folded, name.casefold())]
    )


def _is_part(wanted: str, name: str) -> bool:
    if wanted.isdecimal():
        number = name[len(name.rstrip("0123456789")) :]
        return bool(number) and number.lstrip("0") == wanted.lstrip("0")
    return f"_{wanted}_" in f"_{name}_"


def _pick(wanted: tuple[str, ...], kind: str, names: list[str], others: list[str]) -> list[str]:
    picked: list[str] = []
    for each in wanted:
        if not (found := matching(each, names) or matching(each, others)):
            choices = listed(names + others, 40)
            raise ReadError(f"There is no {kind} {each!r}. Choose from {choices}.")
        picked += found
    return list(dict.fromkeys(picked))
