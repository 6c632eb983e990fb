"""The profiles side by side: a line for each context, and a panel for each signal."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wearmap.export.drawing import (
    INK,
    PAGE_WIDTH_PT,
    PALE,
    Areas,
    Axis,
    Drawing,
    Lines,
    Panel,
    circle,
    rectangles,
    text_width_pt,
)
from wearmap.export.drawing.shapes import segments
from wearmap.export.drawing.text import fitted
from wearmap.export.plots.scales import value_axis
from wearmap.model.context import Context
from wearmap.profiles import Profile, Signal

_PANELS_PER_LINE, _MOST_PANELS = 3, 9
_LINE_PT, _GAP_PT, _MOST_NAME_PT = 10.5, 14.0, 200.0


def profiles_plot(
    contexts: Sequence[Context], profiles: Mapping[int, Profile], *, simulated: bool = False
) -> Drawing:
    """Draw each context's median as a dot, and the range between its quartiles as a bar.

    Args:
        contexts: The contexts to show. Those that do not occur are left out.
        profiles: Their profiles, by id.
        simulated: Whether to mark the data as simulated.

    Returns:
        The drawing, of the signals that `telling_signals` chooses.
    """
    contexts = [each for each in contexts if profiles[each.id].signals]
    names = [fitted(each.title, _MOST_NAME_PT) for each in contexts]
    signals = telling_signals([profiles[each.id] for each in contexts])
    left = max(map(text_width_pt, names), default=0) + 10
    across = 2 if len(signals) == 4 else min(_PANELS_PER_LINE, len(signals) or 1)
    width, height = (PAGE_WIDTH_PT - left) / across - _GAP_PT, _LINE_PT * len(contexts)
    drawing = Drawing(math.ceil(len(signals) / across) * (height + 32) + 8, simulated=simulated)

    for at, signal in enumerate(signals):
        line, column = divmod(at, across)
        spreads = (profiles[each.id].signals.get(signal) for each in contexts)
        values = [(s.lower, s.median, s.upper) if s else (np.nan,) * 3 for s in spreads]
        scale, places = value_axis(np.array(values), signal.kind, 3)
        panel = Panel(
            left + column * (width + _GAP_PT),
            22 + line * (height + 32),
            width,
            height,
            replace(scale, low=scale.low - 0.03 * (scale.high - scale.low)),
            Axis(len(names) - 0.5, -0.5, {} if column else dict(enumerate(names)), ruled=False),
            _title(signal, width + 12),
        )
        drawing.panels.append(panel)
        lines = np.arange(len(contexts))
        panel.shapes.append(Lines(segments(panel.x.low, lines, panel.x.high, lines), PALE, 0.4))
        for y in np.flatnonzero(np.isfinite(places).all(axis=1)).tolist():
            (lower, median, upper), colour = places[y], contexts[y].colour
            panel.shapes.append(Areas(rectangles(lower, upper, y - 0.22, y + 0.22), colour, 0.65))
            left_pt, top_pt = panel.to_page(np.array([median, y])).tolist()
            dot = circle(left_pt, top_pt, 2.5)
            drawing.shapes += [Areas(dot, colour), Lines(dot, INK, 0.4)]
    return drawing


def telling_signals(profiles: Sequence[Profile], most: int = _MOST_PANELS) -> list[Signal]:
    """The signals that best tell the contexts apart, some of every kind, in their usual order."""
    signals = list(dict.fromkeys(signal for each in profiles for signal in each.signals))

    def contrast(signal: Signal) -> float:
        spreads = [each.signals[signal] for each in profiles if signal in each.signals]
        between = float(np.std([each.median for each in spreads]))
        within = float(np.mean([each.upper - each.lower for each in spreads]))
        return between / (between + within or 1)

    turns, taken = {}, dict.fromkeys(((each.kind, each.measure) for each in signals), 0)
    for signal in sorted(signals, key=contrast, reverse=True):
        turns[signal] = taken[signal.kind, signal.measure] if contrast(signal) else len(signals)
        taken[signal.kind, signal.measure] += 1
    chosen = set(sorted(turns, key=turns.__getitem__)[:most])
    return [each for each in signals if each in chosen]


def _title(signal: Signal, width_pt: float) -> str:
    unit = f" ({signal.unit})" if signal.unit not in ("", signal.name) else ""
    return fitted(signal.name, width_pt - text_width_pt(unit)) + unit
