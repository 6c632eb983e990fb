"""The signals, under ribbons of contexts and annotations (the paper's Figure 13)."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wearmap.arrays import Floats
from wearmap.export.figures.canvas import new_figure, shortened, styled
from wearmap.labelling import Labelling, Stays, find_stays
from wearmap.model.context import context_colour, ink_on
from wearmap.model.context_map import ContextMap
from wearmap.recording import Recording

_MOST_CHANNELS = 10
_MOST_KEYS = 24
_COLUMNS = 1500
_LETTERS_ACROSS = 135


@styled()
def signals_figure(labelling: Labelling, learnt: ContextMap, track: str | None = None) -> Figure:
    """Draw one recording. Of many channels, an evenly spread few are shown."""
    recording = labelling.recording
    annotations = recording.track(track)
    used = learnt.plan.channels
    channels = used[:: -(-len(used) // _MOST_CHANNELS)]
    heights = [0.34] * (2 if annotations else 1) + [0.42] * len(channels)
    n_keys = min(len(annotations.counts()), _MOST_KEYS) if annotations else 0
    figure = new_figure(sum(heights) + 0.9 + 0.035 * n_keys, simulated=recording.simulated)
    panels = list(figure.subplots(len(heights), sharex=True, height_ratios=heights))
    figure.get_layout_engine().set(h_pad=0.015, hspace=0)  # type: ignore[union-attr, call-arg]
    panels[0].set_title(shortened(recording.name, 80), loc="left")
    offset, scale = _time_axis(panels[-1], recording)

    names = ["context", *["annotation"] * bool(annotations), *channels]
    for axes, name in zip(panels, names, strict=True):
        axes.set_ylabel(shortened(name, 28), rotation=0, ha="right", va="center", size=8)
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)
        axes.spines["bottom"].set_visible(axes is panels[-1])
        axes.tick_params(bottom=axes is panels[-1])

    looks = {c.id: (c.name or str(c.id), c.colour) for c in learnt.contexts}
    looks |= {
        each: (str(each), context_colour(each))
        for each in np.setdiff1d(labelling.stays.labels, learnt.ids).tolist()
    }
    _ribbon(panels[0], labelling.stays, looks, offset, scale)
    if annotations:
        stays = find_stays(recording, annotations.codes)
        codes = np.unique(stays.labels).tolist()
        looks = {code: (annotations.names[code], _pale(at)) for at, code in enumerate(codes)}
        _ribbon(panels[1], stays, looks, offset, scale)
        _annotation_key(figure, list(looks.values())[:_MOST_KEYS])
    for axes, channel in zip(panels[-len(channels) :], channels, strict=True):
        time_s, values = envelope(recording, recording.channels.index(channel))
        axes.plot(offset + scale * time_s, values, color="#333333", linewidth=0.5)
    return figure


def envelope(recording: Recording, channel: int) -> tuple[Floats, Floats]:
    """A line through the lowest and highest sample of each pixel column, cut at the breaks."""
    time_s, values = recording.time_s, recording.samples[:, channel]
    first = np.searchsorted(time_s, np.linspace(time_s[0], time_s[-1], _COLUMNS))
    first = np.union1d(first, recording.breaks).astype(np.int64)
    extremes = np.column_stack([np.fmin.reduceat(values, first), np.fmax.reduceat(values, first)])
    cuts = 2 * np.searchsorted(first, recording.breaks)
    times = np.repeat(time_s[first], 2)
    return np.insert(times, cuts, np.nan), np.insert(extremes.ravel(), cuts, np.nan)


def _time_axis(axes: Axes, recording: Recording) -> tuple[float, float]:
    """Set up clock time where it is known, and return the axis's offset and units per second."""
    span_s = recording.duration_s
    if recording.start is not None and not recording.clips:
        start = recording.start.replace(tzinfo=None)
        locator = AutoDateLocator(minticks=4, maxticks=12)  # type: ignore[no-untyped-call]
        formatter = ConciseDateFormatter(locator)  # type: ignore[no-untyped-call]
        if start.year == 1970:  # Only the time of day is real.
            formatter.show_offset, formatter.zero_formats[3] = False, "%H:%M"
        axes.xaxis.set(major_locator=locator, major_formatter=formatter)
        limits = date2num([start, start + timedelta(seconds=span_s)])  # type: ignore[no-untyped-call]
        axes.set(xlim=limits, xlabel="clock time")
        return limits[0], 1 / 86_400
    unit, size = ("s", 1) if span_s < 600 else ("min", 60) if span_s < 3 * 3600 else ("h", 3600)
    label = "clips, end to end in no real order" if recording.clips else "time"
    axes.set(xlim=(0, span_s / size), xlabel=f"{label} ({unit})")
    return 0.0, 1 / size


def _ribbon(
    axes: Axes, stays: Stays, looks: dict[int, tuple[str, str]], offset: float, scale: float
) -> None:
    starts, widths = offset + scale * stays.start_s, scale * (stays.end_s - stays.start_s)
    colours = [looks[label][1] for label in stays.labels.tolist()]
    axes.broken_barh(list(zip(starts, widths, strict=True)), (0, 1), facecolors=colours, aa=False)
    axes.set_ylim(0, 1)
    letters = _LETTERS_ACROSS * widths / np.ptp(axes.get_xlim())
    for at in np.flatnonzero(letters >= 2):
        text, colour = looks[int(stays.labels[at])]
        if len(text) + 1 <= letters[at]:
            x, text = starts[at] + widths[at] / 2, shortened(text, 40)
            axes.text(x, 0.47, text, color=ink_on(colour), size=7, ha="center", va="center")


def _annotation_key(figure: Figure, looks: Sequence[tuple[str, str]]) -> None:
    if looks:
        swatches = [Patch(color=colour) for _, colour in looks]
        # matplotlib hides a label that begins with an underscore.
        names = [" " + shortened(name, 22) for name, _ in looks]
        figure.legend(swatches, names, loc="outside lower center", ncols=6, fontsize=7.5)


def _pale(number: int) -> str:
    """Annotations get pale colours, so that none is taken for a context's."""
    return to_hex(
        colormaps["Set3"](number % 12) if number % 20 < 12 else colormaps["Pastel2"](number % 8)
    )
