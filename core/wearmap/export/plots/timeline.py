"""The timeline: a line for each context, with a bar for each of its stays."""

import numpy as np

from wearmap.export.drawing import PAGE_WIDTH_PT, PALE, Axis, Drawing, Lines, Panel, text_width_pt
from wearmap.export.drawing.shapes import segments
from wearmap.export.drawing.text import fitted
from wearmap.export.plots.ribbons import (
    add_bars,
    annotation_stays,
    context_looks,
    name_bars,
    time_axis,
)
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap

_LINE_PT, _TOP_PT, _MOST_NAME_PT = 13.0, 16.0, 190.0
MOST_KEYS = 24


def timeline_plot(labelling: Labelling, learnt: ContextMap, track: str | None = None) -> Drawing:
    """Draw when each context of one recording occurs, above its annotations.

    Args:
        labelling: The labelled recording.
        learnt: The model, which names the contexts.
        track: The annotation track to show; by default the first.

    Returns:
        One panel, with the recording's `time_s` on x.
    """
    recording, looks = labelling.recording, context_looks(labelling, learnt)
    annotated = annotation_stays(recording, track)
    names = [fitted(words, _MOST_NAME_PT) for words, _ in looks.values()]
    names += ["annotation"] * bool(annotated)
    left = max(map(text_width_pt, names), default=0) + 10
    n_lines = max(len(names), 1)
    panel = Panel(
        left,
        _TOP_PT,
        PAGE_WIDTH_PT - left - 14,
        _LINE_PT * n_lines,
        time_axis(recording),
        Axis(n_lines - 0.5, -0.5, dict(enumerate(names)), ruled=False),
        recording.name,
    )
    lines = np.arange(len(looks))
    panel.shapes.append(Lines(segments(panel.x.low, lines, panel.x.high, lines), PALE, 0.4))
    for at, (label, look) in enumerate(looks.items()):
        add_bars(panel, labelling.stays_and_unworn, {label: look}, at - 0.38, at + 0.38)

    drawing = Drawing(_TOP_PT + panel.height + 26, panels=[panel], simulated=recording.simulated)
    if annotated:
        add_bars(panel, *annotated, len(looks) - 0.42, len(looks) + 0.42)
        name_bars(panel, *annotated, len(looks))
        drawing.add_key(list(annotated[1].values())[:MOST_KEYS], left)
    return drawing
