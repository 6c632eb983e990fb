"""The start and the rate, where the titles above a table state them."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl

from wearmap.notes import quoted
from wearmap.readers.tables.instants import parse_instants
from wearmap.recording import Note

_START = r"(?i)\b(?:start(?:ed|ing)?|begin|beginn)(?:[ _]?(?:date|time|datum|zeit|at|on|of \w+))*"
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[- ][^\W\d]{3,9}[- ]\d{2,4}|[^\W\d]{3,9} \d\d?, \d{4}"
_TIME = r"(?<![\d:+-])\d\d?:\d\d(?::\d\d(?:[.,:]\d+)?)?(?: ?[AaPp][Mm]\b)?"
_NUMBER = r"\d{1,6}(?:[.,]\d+)?"
_RATE = (
    rf"(?i)\b({_NUMBER}) ?Hz\b"
    rf"|\bsampl(?:e|ing)[ _]?(?:rate|frequency)(?: \(Hz\))?\W+({_NUMBER})\b"
    r"(?![.,]\d| ?(?:/|k?Hz|[mu]?s\b|sec|min|per))"
)
_EPOCH = rf"(?i)\b(?:epoch(?: length| period)?|sampling interval)\W+({_NUMBER}) ?(s|min)"


def stated_rate_hz(titles: Sequence[str]) -> float | None:
    """The rate that the titles give in hertz or as the length of an epoch, if they give one."""
    rates = {_number("".join(found)) for title in titles for found in re.findall(_RATE, title)}
    for number, unit in re.findall(_EPOCH, "\n".join(titles)):
        seconds = _number(number) * (60 if unit.lower() == "min" else 1)
        rates.add(1 / seconds if seconds else 0)
    return (rates.pop() or None) if len(rates) == 1 else None


def stated_start(titles: Iterable[str]) -> tuple[str, str]:
    """The date and the time that follow the word "start" in the titles, or "" for either."""
    after = [re.split(_START, title, maxsplit=1)[1:] for title in titles]
    text = "\n".join(each[0] for each in after if each)
    date, time = re.search(_DATE, text), re.search(_TIME, text)
    return date[0] if date else "", time[0] if time else ""


def instant_s(date: str, time: str, order: str | None = None) -> tuple[float, bool]:
    """Read a date and a time of day.

    Args:
        date: The date in any spelling, or "".
        time: The time of day.
        order: "dmy", "mdy" or "ymd", for a date that fits several.

    Returns:
        The seconds since 1970, and whether the date is known. If it is not, the seconds count
        from midnight. They are NaN if the time cannot be read.
    """
    if order == "ymd":
        date = re.sub(r"^(\d\d\D)", r"20\1", date.strip())
    parts = parse_instants(pl.Series([date, time]))
    readings = {"dmy": parts.day_first[0], "mdy": parts.month_first[0]}
    possible = {each: day_s for each, day_s in readings.items() if np.isfinite(day_s)}
    days = {possible[order]} if order in possible else set(possible.values())
    is_dated = len(days) == 1
    return float(parts.time_s[1] + (days.pop() if is_dated else 0)), is_dated


def date_order_of(dates: Iterable[str]) -> str | None:
    """The order that more of some dates fit, "dmy" or "mdy"; None if both fit as many."""
    parts = parse_instants(pl.Series(list(dates), dtype=pl.String))
    n_day_first, n_month_first = (
        np.isfinite(x).sum() for x in (parts.day_first, parts.month_first)
    )
    return None if n_day_first == n_month_first else "dmy" if n_day_first > n_month_first else "mdy"


def start_of(date: str, time: str, order: str | None) -> tuple[float, list[Note]]:
    """Like `instant_s`, but with a note in place of the flag if the date cannot be used."""
    start_s, is_dated = instant_s(date, time, order)
    return start_s, [unknown_date(date)] if date and not is_dated else []


def unknown_date(example: str) -> Note:
    """The note for a date such as 01/02/2024, of which only the time of day is kept."""
    text = f"The date {quoted(example)} may have the day or the month first"
    return Note(f"{text}, so it is not used. --date-order settles it.", alters_data=True)


def _number(text: str) -> float:
    return float(text.replace(",", "."))
