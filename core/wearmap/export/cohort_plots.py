"""A cohort's plots, each with a line for every person."""

import math
from dataclasses import replace

import numpy as np

from wearmap.cohort import people_table
from wearmap.export.drawing import (
    PAGE_WIDTH_PT,
    Areas,
    Axis,
    Drawing,
    Panel,
    rectangles,
    text_width_pt,
)
from wearmap.export.drawing.text import fitted
from wearmap.export.plots.ribbons import UNWORN_LOOK, Looks, add_bars, time_axis
from wearmap.labelling import UNWORN, Stays
from wearmap.profiles import clock_offset_s
from wearmap.recording import EPOCH, Recording
from wearmap.result import Result

_TOP_PT, _LINE_PT, _LEAST_LINE_PT = 16.0, 13.0, 2.5
_USUAL_HEIGHT_PT, _MOST_NAME_PT, _NAME_HEIGHT_PT = 560.0, 130.0, 7.5
_HALF_BAR = 0.42
_LEAST_CLOCK_S = 6 * 3600
"""Shorter recordings are compared from their starts, whatever the time of day."""


def cohort_plots(found: Result) -> dict[str, Drawing]:
    """Draw the people of a result, one above another.

    Args:
        found: A result with any number of recordings.

    Returns:
        "people_timelines", unless the recordings are clips, and "people_shares".

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_cohort
        >>> list(cohort_plots(wearmap.discover_cohort(simulate_cohort(2))))
        ['people_timelines', 'people_shares']
    """
    timelines = {} if found.recordings[0].clips else {"people_timelines": _timelines(found)}
    return timelines | {"people_shares": _shares(found)}


def _timelines(found: Result) -> Drawing:
    """Long recordings that all have a clock are lined up by the time of day."""
    recordings = found.recordings
    clocks = [clock_offset_s(each) for each in recordings]
    by_clock = None not in clocks and max(e.duration_s for e in recordings) >= _LEAST_CLOCK_S
    offsets_s = np.array(clocks if by_clock else [0.0] * len(clocks), dtype=np.float64)
    ends_s = offsets_s + [each.duration_s for each in recordings]
    span = replace(
        Recording.empty("", (), rate_hz=1),
        samples=np.empty((2, 0)),
        time_s=np.array([offsets_s.min(), max(ends_s.max() - 1, offsets_s.min())]),
        start=EPOCH if by_clock else None,
    )
    looks = _looks(found)
    if any(len(each.unworn) for each in found.labellings):
        looks = {**looks, UNWORN: UNWORN_LOOK}
    panel = _panel(found, time_axis(span))
    for at, (labelling, offset_s) in enumerate(zip(found.labellings, offsets_s, strict=True)):
        own = labelling.stays_and_unworn
        moved = Stays(own.start_s + offset_s, own.end_s + offset_s, own.labels)
        add_bars(panel, moved, looks, at - _HALF_BAR, at + _HALF_BAR)
    return _drawing(found, panel, looks)


def _shares(found: Result) -> Drawing:
    shares = people_table(found.labellings, found.contexts)["share"].fill_null(0).to_numpy()
    shares = shares.reshape(len(found.labellings), len(found.contexts))
    ticks = {quarter / 4: f"{quarter / 4:.0%}" for quarter in range(5)}
    panel = _panel(found, Axis(0, 1, ticks, "share of the person's labelled time"))
    lines = np.arange(len(shares))
    for context, own, right in zip(found.contexts, shares.T, shares.cumsum(axis=1).T, strict=True):
        bars = rectangles(right - own, right, lines - _HALF_BAR, lines + _HALF_BAR)
        panel.shapes.append(Areas(bars[own > 0], context.colour))
    return _drawing(found, panel, _looks(found))


def _looks(found: Result) -> Looks:
    return {each.id: (each.title, each.colour) for each in found.contexts}


def _panel(found: Result, x: Axis) -> Panel:
    """Where the lines are too thin for every name, only some are written."""
    n_people = len(found.recordings)
    line_pt = float(np.clip(_USUAL_HEIGHT_PT / n_people, _LEAST_LINE_PT, _LINE_PT))
    named = range(0, n_people, math.ceil(_NAME_HEIGHT_PT / line_pt))
    names = {float(at): fitted(found.recordings[at].name, _MOST_NAME_PT) for at in named}
    left = max(map(text_width_pt, names.values())) + 10
    y = Axis(n_people - 0.5, -0.5, names, ruled=False)
    return Panel(left, _TOP_PT, PAGE_WIDTH_PT - left - 14, line_pt * n_people, x, y)


def _drawing(found: Result, panel: Panel, looks: Looks) -> Drawing:
    drawing = Drawing(_TOP_PT + panel.height + 26, panels=[panel])
    drawing.simulated = found.context_map.simulated
    drawing.add_key(list(looks.values()), panel.left)
    return drawing
