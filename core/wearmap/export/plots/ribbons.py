"""What the plots over time share: bars for stays, their colours, and the axis of time."""

import math
from collections.abc import Mapping
from datetime import timedelta

import numpy as np

from wearmap.arrays import run_starts
from wearmap.export.drawing import Areas, Axis, Panel, Text, rectangles, shortened, text_width_pt
from wearmap.export.drawing.page import round_ticks
from wearmap.labelling import UNWORN, Labelling, Stays, find_stays
from wearmap.model.context import context_colour, ink_on
from wearmap.model.context_map import ContextMap
from wearmap.profiles import clock_offset_s
from wearmap.profiles.days import first_date
from wearmap.profiles.quantities import clock_time
from wearmap.recording import Recording
from wearmap.timeline import DAY_S

Looks = Mapping[int, tuple[str, str]]
"""The words and the colour of each label."""

UNWORN_LOOK = ("not worn", "#BDBDBD")
# ColorBrewer's Set3 and Pastel2, less their greys: pale, so that none is taken for a context's.
_ANNOTATION_COLOURS = (
    *("#8DD3C7", "#FFED6F", "#BEBADA", "#FB8072", "#80B1D3", "#FDB462", "#B3DE69", "#FCCDE5"),
    *("#BC80BD", "#CCEBC5", "#FFFFB3", "#FDCDAC", "#CBD5E8", "#E6F5C9", "#F1E2CC", "#B3E2CD"),
)
_MOST_BARS = 2000
_CLOCK_STEPS_S = (60, 120, 300, 600, 900, 1800, *(3600 * h for h in (1, 2, 3, 6, 12)))
_MOST_TICKS = 9


def context_looks(labelling: Labelling, learnt: ContextMap) -> Looks:
    """The contexts that occur, among them any that an online model has since dropped."""
    titles = {each.id: each.title for each in learnt.contexts}
    occurring = np.unique(labelling.stays.labels).tolist()
    looks = {each: (titles.get(each, str(each)), context_colour(each)) for each in occurring}
    return looks | ({UNWORN: UNWORN_LOOK} if len(labelling.unworn) else {})


def annotation_stays(recording: Recording, track: str | None) -> tuple[Stays, Looks] | None:
    """The runs of a track with their looks, or None if nothing is annotated."""
    annotations = recording.track(track)
    if annotations is None or not len(stays := find_stays(recording, annotations.codes)):
        return None
    return stays, {
        code: (annotations.names[code], _ANNOTATION_COLOURS[at % len(_ANNOTATION_COLOURS)])
        for at, code in enumerate(np.unique(stays.labels).tolist())
    }


def add_bars(panel: Panel, stays: Stays, looks: Looks, low: float, high: float) -> None:
    """A bar for each stay. Of more stays than can be seen, evenly spaced moments are shown."""
    if len(stays) > _MOST_BARS:
        edges = np.linspace(panel.x.low, panel.x.high, _MOST_BARS + 1)
        labels = stays.labels_at((edges[1:] + edges[:-1]) / 2)
        first = run_starts(labels)
        stays = Stays(edges[first], edges[np.append(first[1:], _MOST_BARS)], labels[first])
    for label, (_, colour) in looks.items():
        if len(own := stays[stays.labels == label]):
            panel.shapes.append(Areas(rectangles(own.start_s, own.end_s, low, high), colour))


def name_bars(panel: Panel, stays: Stays, looks: Looks, y: float) -> None:
    """Write on each bar that has room its words, or else a context's number."""
    widths_pt = panel.width * stays.duration_s / (panel.x.high - panel.x.low)
    for at in np.flatnonzero(widths_pt > 9).tolist():
        label = int(stays.labels[at])
        words, colour = looks[label]
        number = words.partition(":")[0] if words.startswith(f"{label}: ") else ""
        for text in (shortened(words, 80), number):
            if text_width_pt(text, 6) + 3 <= widths_pt[at]:
                x = float(stays.start_s[at] + stays.end_s[at]) / 2
                panel.shapes.append(Text(x, y, text, size=6, colour=ink_on(colour)))
                break


def clock_label(recording: Recording) -> str:
    """The label of an axis that shows the recording's clock."""
    return "UTC" if recording.in_utc else "clock time"


def time_axis(recording: Recording) -> Axis:
    """Seconds since the first sample, labelled with the clock where it is known."""
    low = float(recording.time_s[0])
    high, offset_s = low + recording.duration_s, clock_offset_s(recording)
    span_s = high - low
    if offset_s is None or span_s < 180:
        unit, size = ("s", 1) if span_s < 600 else ("min", 60) if span_s < 3 * 3600 else ("h", 3600)
        ticks = round_ticks(low / size, high / size, _MOST_TICKS)
        label = "clips, end to end in no real order" if recording.clips else "time"
        return Axis(low, high, {at * size: t for at, t in ticks.items()}, f"{label} ({unit})")

    whole_days_s = DAY_S * math.ceil(span_s / DAY_S / _MOST_TICKS)
    step_s = next((each for each in _CLOCK_STEPS_S if span_s / each <= _MOST_TICKS), whole_days_s)
    steps = range(math.ceil((low + offset_s) / step_s), math.floor((high + offset_s) / step_s) + 1)
    date = first_date(recording)

    def words(clock_s: int) -> str:
        if clock_s % DAY_S or (date is None and step_s < DAY_S):
            return clock_time(clock_s)
        day = clock_s // DAY_S
        return f"day {day + 1}" if date is None else f"{date + timedelta(day):%d %b}".lstrip("0")

    label = clock_label(recording) + ("" if date is None else f", from {date.isoformat()}")
    return Axis(low, high, {at * step_s - offset_s: words(at * step_s) for at in steps}, label)
