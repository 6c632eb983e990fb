"""Tells a signal from the other numbers in a table: counters, batteries, flags and scores."""

import re

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.readers.tables import names

SCORE = "a vendor's score"
ESTIMATE = "a vendor's estimate"
TOTAL = "a running total"
WEAR_FLAG = "a wear flag"
LAST_RESORTS = (SCORE, ESTIMATE, TOTAL)
"""In a table with no true signal, a column with one of these reasons is what the user means."""

_BUTTON = "an event button"
_ENOUGH_ROWS = 100_000
_HIGHEST_CODE = 10
_BY_NAME = {
    "a battery": r".*\b(?:batt?|batterie|akku|charging)\b.*|.*vbatt?\b.*|.*battery.*",
    "a radio's signal strength": r"rssi\b.*|tx power|link quality",
    "a time": r".*\b(?:time ?of ?day|(?:day|hour|minute) ?of ?(?:the )?(?:day|week|year)"
    r"|weekend|(?:utc|gmt|zone) ?offset)\b.*|day ?by ?(?:noon|midnight)|day (?:no|number|index)",
    "a quality flag": r".*(?:accuracy|confidence|checksum|\bcrc|signal quality)|error estimate.*",
    ESTIMATE: r"mets?(?: rate)?|ee|[at]ee|energy expenditure\b.*",
}
_BY_NAME_IF_CODES = {
    _BUTTON: r"(?:.*event ?)?(?:marker|button).*|evento?s?|marqueur|markierung",
    "a quality flag": r".*\b(?:flags?|imputed|quality|valid|validity|error)|(?:status|sync)\b.*"
    r"|.+ status",
}
"""These names count only for a column of a few different values."""
_SCORES = (
    r"(?:is )?(?:a?sleep|a?wake|.*sleep ?(?:or )?a?wake|s w"
    r"|sleep ?(?:score|stage|state|status|level)s?|mobility|lying down|interval"
    r"|sedentary|(?:light|moderate|vigorous)(?: activity| pa| vigorous)|moderate|(?:very )?vigorous"
    r"|mvpa|(?:activity )?intensity(?: class| level)?|.*classifications?)(?: status)?"
)
_UNWORN = r"(?:is )?(?:off ?(?:wrist|body)|non ?wear|not worn|unworn)(?: status| flag)?"
_WORN = r"(?:is )?(?:on ?(?:wrist|body)|wear|wearing|worn)(?: status| flag)?"
_POSITION = r".*\b(?:lat|latitude|lon|long|lng|longitude|altitude|elevation)\b.*"
_TOTALS = r".*\b(?:total|cumulative|cum|accumulated|distances?|odometer|steps?|k?cal(?:ories)?)\b.*"


def why_unusable(column: pl.Series | None, complete: bool) -> str:
    """Why a column has no changing numbers: "text", "empty" or "constant"; else ""."""
    if column is None or not column.dtype.is_float():
        is_empty = column is not None and column.null_count() == len(column)
        return ("empty" if complete else "") if is_empty else "text"
    low, high = column.min(), column.max()
    if low is None or low != low:
        return "empty" if complete else ""
    return "constant" if complete and low == high else ""


def why_no_signal(name: str, column: pl.Series | None, complete: bool) -> str:
    """Say why a column is not a channel by default.

    Args:
        name: The name of the column.
        column: Its cells, or None if they were not read.
        complete: Whether those are all its cells, rather than the first few.

    Returns:
        The reason, or "" for a signal.
    """
    if names.is_id(name):
        return "an id"
    if names.is_counter(name) and not _is_waveform(name, column):
        return "a row counter"
    if names.is_label(name):
        return "labels"
    if (names.is_time(name) and len(name) > 2) or names.is_calendar(name):
        return "a time"
    if column is not None and off_body_cells(column):
        return WEAR_FLAG
    if reason := why_unusable(column, complete):
        return reason
    assert column is not None
    return _by_name(column) or (_by_steps(column, complete) if column.dtype.is_float() else "")


def is_score(column: pl.Series, neighbours: tuple[str, ...]) -> bool:
    """Whether a column holds classes that the vendor's software assigned, such as sleep or wake."""
    words = names.words(column.name)
    # Beside "sedentary", "light" is an intensity of activity.
    is_intensity = words == "light" and "sedentary" in map(names.words, neighbours)
    if not (is_intensity or re.fullmatch(_SCORES, words)) or column.null_count() == len(column):
        return False
    return _holds_codes(column) if column.dtype.is_float() else column.n_unique() <= _HIGHEST_CODE


def off_body_cells(column: pl.Series) -> tuple[str, ...]:
    """If a column flags whether the device is worn, the cells that mean that it is not."""
    for pattern, cells in ((_UNWORN, ("1",)), (_WORN, ("0",))):
        if column.dtype.is_float() and re.fullmatch(pattern, names.words(column.name)):
            return cells if column.drop_nans().drop_nulls().is_in([0.0, 1.0]).all() else ()
    return ()


def is_button(column: pl.Series) -> bool:
    """Whether a column is named like an event, and is 1 for single rows and otherwise 0."""
    if not column.dtype.is_float() or _by_name(column) != _BUTTON:
        return False
    values = _numbers(column)
    pressed = values != 0
    return len(np.unique(values)) <= 2 and (pressed[1:] & pressed[:-1]).sum() <= pressed.sum() / 2


def why_by_name(name: str) -> str:
    """Why a name alone suggests that its numbers are not a signal; else ""."""
    if names.is_counter(name) and names.words(name) != "sample":
        return "a row counter"
    return _matching(name, _BY_NAME) or _matching(name, _BY_NAME_IF_CODES)


def _by_name(column: pl.Series) -> str:
    if_codes = _matching(column.name, _BY_NAME_IF_CODES)
    has_codes = if_codes and column.n_unique() <= _HIGHEST_CODE
    return if_codes if has_codes else _matching(column.name, _BY_NAME)


def _matching(name: str, patterns: dict[str, str]) -> str:
    words = names.words(name)
    return next((why for why, pattern in patterns.items() if re.fullmatch(pattern, words)), "")


def _numbers(column: pl.Series) -> Floats:
    return column.drop_nulls().drop_nans().to_numpy()


def _holds_codes(column: pl.Series) -> bool:
    values = _numbers(column.unique())
    return bool(((values == values.round()) & (np.abs(values) <= _HIGHEST_CODE)).all())


def _is_waveform(name: str, column: pl.Series | None) -> bool:
    """An ECG may be called "Sample", as a row counter is. Only the ECG goes up and down."""
    if names.words(name) != "sample" or column is None or not column.dtype.is_float():
        return False
    values = _numbers(column.head(_ENOUGH_ROWS))
    return bool(
        min((values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()) > len(values) / 10
    )


def _by_steps(column: pl.Series, complete: bool) -> str:
    name = column.name
    values = _numbers(column.head(_ENOUGH_ROWS)).astype(np.float64)
    with np.errstate(invalid="ignore"):
        steps = np.diff(values)
    if len(steps) < (2 if name == "column_1" else 8) or not np.isfinite(steps).all():
        return ""
    if column.null_count() < len(column) / 2 and _counts_rows(values, steps, name, complete):
        return "a row counter"
    if names.is_time(name) and len(name) > 1 and (steps > 0).mean() > 0.7:
        return "a time"  # Such as the milliseconds beside a clock in whole seconds.
    one_way = ((steps >= 0).all() or (steps <= 0).all()) and steps.any()
    if one_way and (names.mentions_time(name) or values.min() > 6e8):
        return "a time"
    may_add_up = (steps < 0).mean() < 0.05 and not re.fullmatch(_POSITION, names.words(name))
    return TOTAL if may_add_up and is_total(name, _numbers(column)) else ""


def _counts_rows(values: Floats, steps: Floats, name: str, complete: bool) -> bool:
    """It steps by one, and starts over only as a register or a new session does."""
    if max((steps == 1).mean(), (steps == -1).mean()) <= 0.9:
        return False
    if (steps >= 0).all() or (steps <= 0).all():
        return complete or name == "column_1" or values.min() in (0, 1)
    top = int(values.max())
    return values.min() in (0, 1) and (top >= 99 or top & (top + 1) == 0)


def is_total(name: str, values: Floats) -> bool:
    """Whether values only rise. If named as a sum they may also start over, as at midnight."""
    rises, falls = values[1:] > values[:-1], values[1:] < values[:-1]
    if not re.fullmatch(_TOTALS, names.words(name)):
        return bool(rises.sum() >= 200 and not falls.any())
    starts_over = values[1:][falls] <= values[:-1][falls] / 4
    return bool(rises.sum() >= max(8, 10 * falls.sum()) and starts_over.all())
