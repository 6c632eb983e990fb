"""Recordings of daily life, at the paper's low rates: what Study 1 and much of Study 2 run on."""

from dataclasses import replace
from typing import Protocol, TypeVar

import numpy as np

from wearmap.discovery import LEAST_ROWS
from wearmap.errors import WearmapError
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings
from wearmap_studies.excerpts import excerpt, worn_h
from wearmap_studies.gathering import Gathered
from wearmap_studies.sources import Inventory, LeftOut, Source

RATES = (1, 10)
"""The paper's two, in rows a minute."""

SHORTEST_H = LEAST_ROWS / 60
LONG_ENOUGH_H = 12.0
"""Shorter recordings decide no claim about daily life. The paper's shortest block had 17 hours."""

NEEDS = "recordings of daily life, such as MMASH, PDMC, SenseWear, or a device's files"
NEEDS_A_DAY = f"a recording of at least {LONG_ENOUGH_H:g} hours"

HOW_TO_READ = f"""\
Every map is fitted without annotations, with the default settings. The paper's own recordings \
were never published, so these are other people, sensors and diaries: a claim that does not hold \
here may have held there.

Each rule is fixed in the code, whatever the data. A figure is the mean ± the standard deviation \
over the recordings, whose number follows the data set's name, and then the range. “Clearly” \
means that the 95% confidence interval (Student's t) of the paired difference excludes 0. \
Recordings under {LONG_ENOUGH_H:g} hours are left out of daily life, unless all are so short.

“paper” is the paper's method, and “temporal” is wearmap's own, which also uses the order of the \
rows. Its defaults were chosen with some of these data sets in view, so this is no blind test \
of it."""

_TOLERANCE = 0.25
_MOVEMENT_FORMATS = ("hapt", "pamap2", "bbdc2019")


class _HasLength(Protocol):
    @property
    def worn_h(self) -> float: ...


Measured = TypeVar("Measured", bound=_HasLength)


def daily_sources(found: Inventory) -> list[Source]:
    """All but the data sets of movements. PDMC's test file, thousands of sessions of nobody in
    particular, is only a last resort."""
    formats = dict.fromkeys(["mmash", "pdmc", *(each.format for each in found.sources)])
    sources = found.of(*(each for each in formats if each not in _MOVEMENT_FORMATS))
    return [each for each in sources if not is_pdmc_test(each)] or sources


def without_short(days: Gathered[Measured]) -> Gathered[Measured]:
    """Short recordings are left out. If there are no others they are shown, but decide nothing."""
    long = {source: each for source, each in days.results.items() if each.worn_h >= LONG_ENOUGH_H}
    short = [
        LeftOut(
            source.key, f"It holds {each.worn_h:.2g} h, and daily life needs {LONG_ENOUGH_H:g}."
        )
        for source, each in days.results.items()
        if source not in long
    ]
    return replace(days, results=long, left_out=(*days.left_out, *short)) if long else days


def is_pdmc_test(source: Source) -> bool:
    return source.format == "pdmc" and source.name.rpartition("/")[2].startswith("session_")


def require_length(recording: Recording) -> None:
    if (hours := worn_h(recording)) < SHORTEST_H:
        raise WearmapError(
            f"It holds {60 * hours:.3g} minutes, and a row a minute needs {LEAST_ROWS} at least."
        )


def first_day(recording: Recording) -> Recording:
    """The first 24 hours for which it was worn."""
    steps_s = np.diff(recording.time_s, prepend=recording.time_s[0])
    steps_s[recording.breaks] = 1 / recording.rate_hz
    return excerpt(recording, np.cumsum(steps_s) < 24 * 3600)


def can_give(recording: Recording, rows_per_minute: int) -> bool:
    return 60 * recording.rate_hz >= rows_per_minute * (1 - _TOLERANCE)


def at_rate(recording: Recording, rows_per_minute: int) -> FeatureSettings:
    """So many rows a minute, made as the armband made them, or the samples if they are no more."""
    per_row = 60 * recording.rate_hz / rows_per_minute
    if per_row <= 1 + _TOLERANCE:
        return FeatureSettings(kind="raw")
    kind = recording.features.kind or ("mean-sad" if per_row >= 4 else "mean")
    return FeatureSettings(kind=kind, window_s=60 / rows_per_minute)
