"""Explained variance (Figure 4), the Davies-Bouldin curve, and the correspondence table."""

import numpy as np

from wearmap.evaluation import Correspondence
from wearmap.export.drawing import (
    INK,
    PAGE_WIDTH_PT,
    Areas,
    Axis,
    Drawing,
    Lines,
    Panel,
    Text,
    circle,
    rectangles,
    text_width_pt,
)
from wearmap.export.drawing.page import round_ticks
from wearmap.export.drawing.shapes import blend
from wearmap.export.drawing.text import fitted
from wearmap.export.wording import percent, score_line
from wearmap.model.context import context_colour
from wearmap.model.context_map import ContextMap

_MOST_ANNOTATIONS = 40
_BLUES = ("#F7FBFF", "#6BAED6", "#08306B")
_DARK, _LIGHT = "#444444", "#CCCCCC"


def selection_plot(learnt: ContextMap) -> Drawing:
    """Draw how many components were kept and, if several were tried, how many clusters."""
    shares, kept = 100 * learnt.projection.explained_variance, learnt.projection.n_components
    numbers = np.arange(1, len(shares) + 1)
    title = f"Variance (%): the {kept} kept components explain {shares[:kept].sum():.0f}%"
    x, y = _whole_numbers(1, len(shares), "component"), Axis.around(0, float(shares.max()))
    variance = Panel(30, 22, 215, 90, x, y, title)
    bars = rectangles(numbers - 0.4, numbers + 0.4, 0, shares)
    variance.shapes += [Areas(bars[:kept], _DARK), Areas(bars[kept:], _LIGHT)]
    drawing = Drawing(140, panels=[variance], simulated=learnt.simulated)

    by_k = {k: each for k, each in learnt.clustering.davies_bouldin.items() if np.isfinite(each)}
    if len(by_k) > 1:
        best = min(by_k, key=by_k.__getitem__)
        x = _whole_numbers(min(by_k), max(by_k), "number of clusters, k")
        y = Axis.around(by_k[best], max(by_k.values()))
        index = Panel(285, 22, 215, 90, x, y, f"Davies-Bouldin index: lowest at k = {best}")
        points = np.array(list(by_k.items()))
        index.shapes.append(Lines(points[None], _DARK, 0.9))
        drawing.panels.append(index)
        for k, (left, top) in zip(by_k, index.to_page(points).tolist(), strict=True):
            drawing.shapes.append(Areas(circle(left, top, 1.8), _DARK))
            drawing.shapes += [Lines(circle(left, top, 4.5))] * (k == best)
    return drawing


def correspondence_plot(correspondence: Correspondence, *, simulated: bool = False) -> Drawing:
    """Draw how each annotation's time divides among the contexts, the best matching outlined."""
    totals, contexts = correspondence.table.sum(axis=1), correspondence.contexts
    shown = np.sort(np.argsort(-totals, kind="stable")[:_MOST_ANNOTATIONS])
    names = [correspondence.annotations[each] for each in shown]
    shares = correspondence.table[shown] / totals[shown, None]
    lines = {float(at): fitted(name, 120) for at, name in enumerate(names)}
    left = max(map(text_width_pt, lines.values())) + 10
    panel = Panel(
        left,
        22,
        min(PAGE_WIDTH_PT - left - 8, max(60.0 * len(contexts), 200)),
        13.0 * (len(names) + 0.4),
        Axis(-0.5, len(contexts) - 0.5, dict(enumerate(map(str, contexts))), "context", False),
        Axis(len(names) - 0.1, -0.5, lines, ruled=False),
        score_line(correspondence.scores),
    )
    size = min(7.0, panel.width / len(contexts) / 3.3)
    outlines = []
    for (line, column), share in np.ndenumerate(shares):
        cell = rectangles(column - 0.5, column + 0.5, line - 0.5, line + 0.5)
        panel.shapes.append(Areas(cell, blend(_BLUES, round(share, 2))))
        if share >= 0.005:
            ink = "#FFFFFF" if share > 0.55 else INK
            panel.shapes.append(Text(column, line, percent(share), size=size, colour=ink))
        if correspondence.matching.get(contexts[column]) == names[line]:
            outlines.append(Lines(cell[:, [0, 1, 2, 3, 0]], INK, 0.9))
    for column, context in enumerate(contexts):
        strip = rectangles(column - 0.45, column + 0.45, len(names) - 0.35, len(names) - 0.1)
        panel.shapes.append(Areas(strip, context_colour(context)))
    panel.shapes += outlines
    return Drawing(panel.height + 48, panels=[panel], simulated=simulated)


def _whole_numbers(least: int, most: int, label: str) -> Axis:
    low, high = least - 0.6, most + 0.6
    ticks = {at: words for at, words in round_ticks(low, high, 12).items() if words.isdecimal()}
    return Axis(low, high, ticks, label)
