"""How dates and times of day are spelt."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.timeline import DAY_S

_TIME = (
    r"(?i)T?(?P<first>\d+):(?P<second>\d\d?)(?::(?P<third>\d\d?))?(?:[.,:](?P<fraction>\d+))?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?)?\s*(?:Z|UTC|GMT)?\s*"
    r"(?:(?P<sign>[-+])(?P<zone_h>\d\d?):?(?P<zone_min>\d\d)?\b)?"
)
_ISO = r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?Z?$"
_MONTHS = (
    "jan|ene|gen", "feb|f[eé]v", "m[aä]r|mrz|mrt", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|ago|ao[uû]", "se[pt]", "o[ck]t|ott|out", "nov", "d[eéi][cz]",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Instants:
    """A column of dates and times, taken apart. All are (n_rows,) seconds, NaN where absent.

    Attributes:
        day_first: The date since 1970, if 01/02/2024 is in February.
        month_first: The same, if it is in January.
        time_s: The time since midnight.
        offset_s: How far the clock is ahead of UTC.
        period_s: When a time with no date starts over: after a day, or an hour for "59:59.9".
    """

    day_first: Floats
    month_first: Floats
    time_s: Floats
    offset_s: Floats
    period_s: float = DAY_S


def parse_instants(column: pl.Series, minutes_first: bool = False) -> Instants:
    """Take apart a column of text, or of stored dates and times."""
    if column.dtype != pl.Datetime:
        column = column.cast(pl.String).str.strip_chars(" '")
        if column.str.contains(_ISO).all():
            layout = "%Y-%m-%d %H:%M:%S%.f"
            column = column.str.replace("T", " ", literal=True).str.strip_suffix("Z")
            column = column.str.to_datetime(layout, time_unit="us", strict=False, cache=False)
    return _stored(column) if column.dtype == pl.Datetime else _spelt(column, minutes_first)


def with_colons(column: pl.Series, digits: int) -> pl.Series:
    """Spell times such as 83000 (6 `digits`) or 830 (4) as "08:30:00" or "08:30"."""
    padded = "000000" + column.cast(pl.String).str.strip_chars()
    if digits == 4:
        return padded.str.replace(r"^0+(\d\d)(\d\d)(?:[.,]0*)?$", "$1:$2")
    return padded.str.replace(r"^0+(\d\d)(\d\d)(\d\d(?:[.,]\d*)?)$", "$1:$2:$3")


def _stored(column: pl.Series) -> Instants:
    local_us = column.dt.replace_time_zone(None).dt.epoch("us")
    offset_s = ((local_us - column.dt.epoch("us")) / 1e6).to_numpy()
    days = (local_us // (DAY_S * 10**6) * float(DAY_S)).to_numpy(writable=True)
    days[days < -69 * 365 * DAY_S] = np.nan  # Excel stores a bare time in 1899.
    return Instants(days, days, (local_us % (DAY_S * 10**6) / 1e6).to_numpy(), offset_s)


def _spelt(text: pl.Series, minutes_first: bool) -> Instants:
    text = text.str.replace(r"\s*[(\[].*$", "")  # The name of a zone, after its offset.
    text = text.str.replace(r"^(\d{8})[T_ -]?(\d\d)(\d\d)(\d\d)", "$1 $2:$3:$4")
    text = text.str.replace(r"(\d{2}[ T_])(\d\d?)[.-](\d\d)[.-](\d\d)\b", "$1$2:$3:$4")
    parts = text.str.extract_groups(_TIME).struct.unnest()

    def part(name: str) -> Floats:
        return parts[name].cast(pl.Float64, strict=False).to_numpy()

    first, second, third = part("first"), part("second"), part("third")
    fraction = ("0." + parts["fraction"].str.head(6)).cast(pl.Float64).to_numpy()
    half = parts["half"].str.to_lowercase()
    first = np.where(half.is_null(), first, first % 12 + 12 * half.eq_missing("p").to_numpy())
    in_minutes = np.isnan(third) & (minutes_first | ~np.isnan(fraction))
    time_s = (first * 60 + second) * np.where(in_minutes, 1, 60) + np.nan_to_num(third)
    time_s = np.where((second < 60) & ~(third > 60), time_s + np.nan_to_num(fraction), np.nan)
    time_s = time_s.round(6)  # As stored times are, so that the spelling leaves no trace.
    sign = np.where(parts["sign"].eq_missing("-"), -1, 1)
    offset_s = sign * (np.nan_to_num(part("zone_h")) * 3600 + np.nan_to_num(part("zone_min")) * 60)

    dates = text.str.replace(_TIME, " ").fill_null("")
    spellings = dates.unique().to_list()
    days = np.array([_days(each) for each in spellings]).reshape(-1, 2) * DAY_S
    day_first, month_first = days[dates.cast(pl.Enum(spellings)).to_physical().to_numpy()].T
    return Instants(day_first, month_first, time_s, offset_s, 3600 if in_minutes.any() else DAY_S)


@lru_cache(maxsize=4096)
def _days(text: str) -> tuple[float, float]:
    """The days since 1970 of a date, read with the day first and with the month first."""
    text = text.strip().lower()[:80]
    if elapsed := re.fullmatch(r"(\d+) days?,?", text):
        return float(elapsed[1]), float(elapsed[1])
    numbers = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text))
    words = re.findall(r"[^\W\d]{3,}", text)
    months = [n for word in words for n, name in enumerate(_MONTHS, 1) if re.match(name, word)]
    if months and len(numbers) == 2:
        day, year = numbers if len(numbers[0]) <= 2 else numbers[::-1]
        readings = [(year, str(months[-1]), day)] * 2
    elif len(numbers) != 3:
        return np.nan, np.nan
    elif len(numbers[0]) == 4:
        readings = [(numbers[0], numbers[1], numbers[2])] * 2
    else:
        one, other, year = numbers
        # Nobody writes the month first with points.
        readings = [(year, other, one), (year, other, one) if "." in text else (year, one, other)]
    return _since_1970(*readings[0]), _since_1970(*readings[1])


def _since_1970(year: str, month: str, day: str) -> float:
    century = 0 if len(year) > 2 else 1900 if int(year) >= 70 else 2000
    try:
        found = date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return np.nan
    return float((found - date(1970, 1, 1)).days) if 1900 < found.year < 2200 else np.nan
