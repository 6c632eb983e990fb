"""The signals, under ribbons of contexts and annotations (the paper's Figure 13)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wearmap.arrays import Floats, run_starts
from wearmap.channels import axis, spoken
from wearmap.export.drawing import (
    MUTED,
    PAGE_WIDTH_PT,
    Areas,
    Axis,
    Drawing,
    Lines,
    Panel,
    Text,
    text_width_pt,
)
from wearmap.export.drawing.shapes import segments
from wearmap.export.drawing.text import fitted
from wearmap.export.plots.ribbons import (
    add_bars,
    annotation_stays,
    context_looks,
    name_bars,
    time_axis,
)
from wearmap.export.plots.scales import value_axis
from wearmap.export.plots.timeline import MOST_KEYS
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap
from wearmap.recording import Recording

_LEFT_PT, _RIBBON_PT, _GAP_PT = 46.0, 13.0, 16.0
_WIDTH_PT = PAGE_WIDTH_PT - _LEFT_PT - 14
_MOST_PANELS, _MOST_LINES = 8, 4
_COLUMNS, _MOST_SAMPLES_PER_COLUMN = 450, 200
_COLOURS = ("#2B5C8A", "#C2622D", "#4C8C5A", "#8A5A9E")


def signals_plot(labelling: Labelling, learnt: ContextMap, track: str | None = None) -> Drawing:
    """Draw the channels that the model uses, a panel for each sensor.

    A line follows the mean of each short time, and a pale band holds nine tenths of its samples.

    Args:
        labelling: The labelled recording.
        learnt: The model, which gives the channels and names the contexts.
        track: The annotation track to show; by default the first.

    Returns:
        The drawing. Of many sensors, an evenly spread few are shown.
    """
    recording, looks = labelling.recording, context_looks(labelling, learnt)
    time = time_axis(recording)
    drawing = Drawing(16.0, simulated=recording.simulated)
    annotated = annotation_stays(recording, track)
    ribbons = {"context": (labelling.stays_and_unworn, looks)}
    ribbons |= {"annotation": annotated} if annotated else {}
    for name, ribbon in ribbons.items():
        across = Axis(0, 1, {0.5: name}, ruled=False)
        bare = Axis(time.low, time.high, ruled=False)
        panel = Panel(_LEFT_PT, drawing.height, _WIDTH_PT, _RIBBON_PT, bare, across)
        add_bars(panel, *ribbon, 0, 1)
        name_bars(panel, *ribbon, 0.5)
        drawing.panels.append(panel)
        drawing.height += _RIBBON_PT + 2
    drawing.panels[0].title = recording.name

    groups = _groups(recording, [c for c in learnt.plan.channels if c in recording.channels])
    shown = np.unique(np.linspace(0, len(groups) - 1, min(len(groups), _MOST_PANELS)).round())
    unlabelled = replace(time, ticks=dict.fromkeys(time.ticks, ""), label="")
    for at in shown:
        height = float(np.clip(240 / len(shown), 36, 70))
        own_time = time if at == shown[-1] else unlabelled
        _add_panel(drawing, recording, groups[int(at)], own_time, height)
    drawing.height += 26
    if len(shown) < len(groups):
        words = f"{len(shown)} of {len(groups)} sensors are shown."
        drawing.shapes.append(
            Text(PAGE_WIDTH_PT - 14, drawing.height - 7, words, "right", 6, MUTED)
        )
    for _, each in ribbons.values():
        drawing.add_key(list(each.values())[:MOST_KEYS], _LEFT_PT)
    return drawing


def _groups(recording: Recording, channels: Sequence[str]) -> list[list[str]]:
    """Channels of one kind and unit share a panel if their names differ only in axis or number."""
    groups: list[list[str]] = []
    latest: dict[tuple[str, ...], list[str]] = {}
    for channel in channels:
        kind = recording.kind(channel)
        words = [] if kind == "posture" else spoken(channel).split()
        words = [w for w in words if not axis(w) and not (kind == "muscle" and w.isdecimal())]
        key = (kind, recording.units.get(channel, ""), *words)
        if len(latest.get(key, ())) in (0, _MOST_LINES):
            latest[key] = []
            groups.append(latest[key])
        latest[key].append(channel)
    return groups


def _add_panel(
    drawing: Drawing, recording: Recording, channels: Sequence[str], time: Axis, height: float
) -> None:
    times, summaries = summarise_columns(recording, channels)
    if recording.kind(channels[0]) == "posture":  # A flag's band would always span 0 to 1.
        summaries = summaries[:, [1, 1, 1]]
    values, summaries = value_axis(summaries, recording.kind(channels[0]), round(height / 13))
    title, names = _titles(channels)
    unit = recording.units.get(channels[0], "")
    title = f"{title} ({unit})" if unit not in ("", title) and f"({unit})" not in title else title
    panel = Panel(_LEFT_PT, drawing.height + _GAP_PT, _WIDTH_PT, height, time, values, title)
    drawing.panels.append(panel)
    drawing.height = panel.top + panel.height

    bands, lines = [], []
    for (low, mean, high), colour in zip(summaries, _COLOURS, strict=False):
        starts = run_starts(np.isnan(mean))
        for first, stop in zip(starts, [*starts[1:], len(mean)], strict=True):
            if not np.isnan(mean[first]):
                own = np.arange(first, stop).repeat(2 if stop == first + 1 else 1)
                below, middle, above = (np.c_[times[own], each[own]] for each in (low, mean, high))
                bands.append(Areas(np.concatenate([below, above[::-1]])[None], colour, 0.2))
                lines.append(Lines(middle[None], colour, 0.55))
    panel.shapes += [*bands, *lines]

    x, y = panel.left + panel.width, panel.top - 6.5
    for name, colour in reversed(list(zip(names, _COLOURS, strict=False))):
        x -= text_width_pt(name)
        drawing.shapes += [
            Text(x, y, name, "left"),
            Lines(segments(x - 11, y, x - 3, y), colour, 1.5),
        ]
        x -= 17


def _titles(channels: Sequence[str]) -> tuple[str, list[str]]:
    """The words that the channels' names share, and the rest of each for a legend."""
    words = [spoken(each).split() for each in channels]
    shared = [word for word in words[0] if all(word in other for other in words)]
    names = [" ".join(word for word in each if word not in shared) for each in words]
    if len(channels) == 1:
        return " ".join(shared), []
    if not all(names):
        shared, names = [], list(channels)
    return " ".join(shared), [fitted(each, 65) for each in names]


def summarise_columns(recording: Recording, channels: Sequence[str]) -> tuple[Floats, Floats]:
    """Equal spans of time, and (n_channels, 3, n_spans) each one's 5%, mean and 95% values.

    Only a bounded number of samples is read, evenly spaced within each span. Gaps are NaN.
    """
    time_s = recording.time_s
    edges = np.linspace(time_s[0], time_s[0] + recording.duration_s, _COLUMNS + 1)
    bounds = np.searchsorted(time_s, edges)
    first, counts = bounds[:-1], np.diff(bounds)
    # An empty span between two slow samples is no gap, but one at a break is.
    kept = (counts > 0) | np.isin(first, recording.breaks)
    first, counts = first[kept], counts[kept]

    taken = np.minimum(counts, _MOST_SAMPLES_PER_COLUMN)
    slots = np.arange(taken.max())
    index = first[:, None] + slots * counts[:, None] // taken.clip(min=1)[:, None]
    columns = [recording.channels.index(each) for each in channels]
    values = recording.samples[index.clip(max=len(time_s) - 1)[..., None], columns].astype(float)
    values[~np.isfinite(values) | (slots >= taken[:, None])[..., None]] = np.nan
    values = np.sort(values.transpose(2, 0, 1))

    n_known = np.count_nonzero(~np.isnan(values), axis=2, keepdims=True)
    ranks = ((n_known - 1).clip(min=0) * np.array([0.05, 0.95])).round().astype(np.int64)
    low, high = np.take_along_axis(values, ranks, axis=2).transpose(2, 0, 1)
    mean = np.nansum(values, axis=2) / np.where(n_known, n_known, np.nan)[..., 0]
    return ((edges[1:] + edges[:-1]) / 2)[kept], np.stack([low, mean, high], axis=1)
