"""Notes for the user, and the phrases that notes and errors share."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    """One decision made about the data. `alters_data` marks those that drop or fill some."""

    text: str
    alters_data: bool = False


def counted(number: int, noun: str) -> str:
    """Such as "1 row" or "2,400 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], most: int = 8) -> str:
    """The first few names in quotes, and how many more there are."""
    names = list(names)
    shown = ", ".join(quoted(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def quoted(text: str) -> str:
    """Text from a file, cut to a length that fits in a message."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def duration(seconds: float) -> str:
    """A span of time in the unit that suits it."""
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{round(seconds / size, 1):g} {unit}"
    return f"{seconds:.3g} s"
