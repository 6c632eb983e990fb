"""The parts of a recording in a data frame of pandas or polars. Neither is imported for it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Self

import numpy as np

from wearmap.arrays import Floats
from wearmap.errors import WearmapError

_TIME_NAMES = ("time", "time_s", "t", "timestamp", "seconds", "datetime", "date")
_EPOCH_SECONDS = (3e8, 4e9)
"""From 1979 to 2096: numbers in this range are taken as a clock."""


@dataclass(frozen=True, eq=False)
class FrameParts:
    """What a data frame holds, row by row.

    Attributes:
        times_s: Seconds after `zero`, with NaN where a row has none; None if no column tells.
        zero: The clock time at 0 seconds, if the times are a clock's.
        labels: An annotation or None for each row, if a column was named.
        unused: The columns that are neither numbers nor asked for.
    """

    values: Floats
    channels: tuple[str, ...]
    times_s: Floats | None
    zero: datetime | None
    labels: list[object] | None
    unused: tuple[str, ...]

    @classmethod
    def of(
        cls,
        frame: Any,
        time_column: str | None,
        channels: Iterable[str] | None,
        label_column: str | None,
    ) -> Self:
        """Take a frame apart, as `Recording.from_dataframe` describes."""
        if not hasattr(frame, "columns") or hasattr(frame, "collect"):
            raise TypeError(f"Expected a pandas or polars DataFrame, not {type(frame).__name__}.")
        columns = {str(name): frame[name] for name in frame.columns}
        if len(columns) < len(frame.columns):
            raise WearmapError("Two columns of the data frame have the same name.")
        wanted = None if channels is None else tuple(channels)
        for name in (time_column, label_column, *(wanted or ())):
            if name is not None and name not in columns:
                raise WearmapError(f"There is no column {name!r}. There are {', '.join(columns)}.")

        index = getattr(frame, "index", None)
        if time_column is None and index is not None and _tells_time(index, str(index.name)):
            times = index
        else:
            found = [name for name, each in columns.items() if _tells_time(each, name)]
            if time_column is None and len(found) > 1:
                raise WearmapError(f"Choose a time_column from {', '.join(found)}.")
            time_column = time_column or next(iter(found), None)
            times = columns.get(time_column or "")

        rest = [name for name in columns if name not in (time_column, label_column)]
        numbers = {name: _as_numbers(columns[name]) for name in wanted or rest}
        usable = {name: each for name, each in numbers.items() if each is not None}
        unused = tuple(name for name in numbers if name not in usable)
        if not usable or (wanted and unused):
            raise WearmapError(
                f"Channels must hold numbers, unlike: {', '.join(unused or columns)}."
            )
        times_s, zero = (None, None) if times is None else _as_seconds(times)
        return cls(
            np.column_stack([each.astype(np.float32) for each in usable.values()]),
            tuple(usable),
            times_s,
            zero,
            labels=None if label_column is None else _as_objects(columns[label_column]),
            unused=unused,
        )


def _type_name(column: Any) -> str:
    return str(column.dtype).lower()


def _is_temporal(column: Any) -> bool:
    return _type_name(column).startswith(("date", "time", "duration"))


def _tells_time(column: Any, name: str) -> bool:
    return _is_temporal(column) or name.lower() in _TIME_NAMES


def _as_numbers(column: Any) -> Floats | None:
    if not _type_name(column).startswith(("float", "int", "uint", "bool", "double", "decimal")):
        return None
    numbers: Floats = (
        column.cast(float).to_numpy()
        if hasattr(column, "cast")
        else column.to_numpy(dtype=float, na_value=np.nan)
    )
    return numbers


def _as_objects(column: Any) -> list[Any]:
    """With None for each library's kinds of missing value."""
    if hasattr(column, "isna"):
        return [None if gone else each for each, gone in zip(column, column.isna(), strict=True)]
    return [None if each != each else each for each in column]


def _as_seconds(column: Any) -> tuple[Floats, datetime | None]:
    if (numbers := _as_numbers(column)) is not None:
        typical = np.median(numbers[np.isfinite(numbers)]) if np.isfinite(numbers).any() else 0
        if typical >= _EPOCH_SECONDS[1]:
            raise WearmapError(
                f"A time such as {typical:.0f} is not in seconds. Convert the column to datetimes."
            )
        return numbers.copy(), datetime(1970, 1, 1) if typical > _EPOCH_SECONDS[0] else None
    if not _is_temporal(column) or _type_name(column) == "time":
        raise WearmapError(
            f"Times must be datetimes, durations or seconds, not {column.dtype}. Convert the "
            "column first, or let wearmap.read open the file."
        )
    # Both libraries give a zoned time in UTC here, so a change to summer time leaves no gap.
    ticks = np.asarray(
        column, dtype="M8[ns]" if _type_name(column).startswith("date") else "m8[ns]"
    )
    if not len(known := np.flatnonzero(~np.isnat(ticks))):
        return np.full(len(ticks), np.nan), None
    first = int(known[ticks[known].argmin()])
    zero = column.iloc[first] if hasattr(column, "iloc") else column[first]
    seconds = (ticks - ticks[first]) / np.timedelta64(1, "s")
    if isinstance(zero, timedelta):
        return seconds, None
    return seconds, datetime.fromisoformat(zero.isoformat()).replace(tzinfo=None)
