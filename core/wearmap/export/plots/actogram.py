"""The actogram: a line for each day, coloured by context."""

from datetime import date

import numpy as np

from wearmap.export.drawing import PAGE_WIDTH_PT, Areas, Axis, Drawing, Lines, Panel, rectangles
from wearmap.export.drawing.shapes import MUTED, segments
from wearmap.export.plots.ribbons import Looks, add_bars, clock_label, context_looks
from wearmap.labelling import UNWORN, Labelling, Stays
from wearmap.model.context_map import ContextMap
from wearmap.profiles import Days, clock_offset_s, split_days
from wearmap.profiles.days import cut_every
from wearmap.timeline import DAY_S

_LEFT_PT, _TOP_PT = 58.0, 16.0
_MOST_DAYS_HEIGHT_PT = 520.0
_SLOT_H = 0.5
_AVERAGE_LINES = 2.5
_NO_DATA = "#F3F3F3"


def actogram_plot(labelling: Labelling, learnt: ContextMap) -> Drawing:
    """Draw one recording's days, and below them the average day.

    Args:
        labelling: The labelled recording.
        learnt: The model, which names the contexts.

    Returns:
        One panel, with hours after midnight on x, and days from 0 downwards on y.
    """
    days, looks = split_days(labelling), context_looks(labelling, learnt)
    # A year between two recordings of a week is not worth 350 empty lines.
    shown = range(len(days.dates)) if len(days.dates) <= 60 else np.unique(days.day).tolist()
    line_pt = min(17.0, _MOST_DAYS_HEIGHT_PT / max(len(shown), 1))
    average = len(shown) + 0.2, len(shown) + 0.2 + _AVERAGE_LINES * 17 / line_pt
    names = {at + 0.0: _day_name(day, days.dates[day]) for at, day in enumerate(shown)}
    names = dict(list(names.items())[:: int(np.ceil(8 / line_pt))])

    has_clock = clock_offset_s(labelling.recording) is not None
    hours = {float(h): f"{h:02}:00" if has_clock else str(h) for h in range(0, 25, 3)}
    label = (
        clock_label(labelling.recording) if has_clock else "hours, in days from the first sample"
    )
    panel = Panel(
        _LEFT_PT,
        _TOP_PT,
        PAGE_WIDTH_PT - _LEFT_PT - 14,
        line_pt * (average[1] + 0.5),
        Axis(0, 24, hours, label),
        Axis(average[1], -0.5, names | {sum(average) / 2: "average day"}, ruled=False),
        labelling.recording.name,
    )
    lines = np.arange(len(shown))
    panel.shapes.append(Areas(rectangles(0, 24, lines - 0.42, lines + 0.42), _NO_DATA))
    in_hours = Stays(days.start_s / 3600, days.end_s / 3600, days.labels)
    for at, day in enumerate(shown):
        add_bars(panel, in_hours[days.day == day], looks, at - 0.42, at + 0.42)
    _add_average_day(panel, days, looks, *average)
    guides = [6, 12, 18]
    panel.shapes.append(Lines(segments(guides, -0.5, guides, average[1]), MUTED, 0.25))

    drawing = Drawing(_TOP_PT + panel.height + 26, panels=[panel])
    drawing.simulated = labelling.recording.simulated
    drawing.add_key([*looks.values(), ("no data", _NO_DATA)], _LEFT_PT)
    return drawing


def _day_name(day: int, known: date | None) -> str:
    return f"day {day + 1}" if known is None else f"{known:%a} {known.day} {known:%b}"


def _add_average_day(panel: Panel, days: Days, looks: Looks, top: float, bottom: float) -> None:
    """Stack each context's share of every half hour in which the device was worn."""
    n_slots = round(24 / _SLOT_H)
    slot, pieces = cut_every(Stays(days.start_s, days.end_s, days.labels), DAY_S / n_slots, 0)
    contexts = [each for each in looks if each != UNWORN]
    seconds = np.zeros((len(contexts) + 1, n_slots))
    for at, context in enumerate(contexts, start=1):
        own = pieces.labels == context
        seconds[at] = np.bincount(slot[own] % n_slots, pieces.duration_s[own], n_slots)
    levels = bottom + (top - bottom) * seconds.cumsum(axis=0) / seconds.sum(axis=0).clip(min=1e-9)
    for at, context in enumerate(contexts):
        filled = np.flatnonzero(seconds[at + 1])
        bars = rectangles(filled * _SLOT_H, (filled + 1) * _SLOT_H, *levels[at : at + 2, filled])
        panel.shapes.append(Areas(bars, looks[context][1]))
