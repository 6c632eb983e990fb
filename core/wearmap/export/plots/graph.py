"""The transition graph (the paper's Figures 7 and 8)."""

import math
import textwrap
from typing import Any

import networkx as nx
import numpy as np

from wearmap.arrays import Floats
from wearmap.export.drawing import (
    INK,
    MUTED,
    Areas,
    Drawing,
    Lines,
    Text,
    circle,
    shortened,
    text_width_pt,
)
from wearmap.export.graph import legible
from wearmap.export.graph_layout import lay_out
from wearmap.export.graph_shapes import LABEL_PT
from wearmap.export.wording import percent
from wearmap.model.context import ink_on

_MARGIN_PT, _NAME_PT, _LINE_PT, _CAPTION_PT = 8.0, 8.5, 10.0, 8.0
_MOST_LETTERS = 70
_ARROW = "#555555"


def graph_plot(graph: nx.DiGraph) -> Drawing:
    """Draw a `transition_graph`, with each context's name on its node and the caption below."""
    graph = legible(graph)
    before = graph.graph["before"]
    words = {
        node: [str(node)] if before else _words(node, held) for node, held in graph.nodes.data()
    }
    least_pt = max(map(_diameter_pt, words.values())) + 4
    layouts = (lay_out(graph, direction, least_pt) for direction in ("LR", "TB"))
    layout = next(layouts)
    if layout.width > 2 * layout.height and layout.width > 800:
        layout = min(layout, next(layouts), key=lambda each: max(each.width, 0.8 * each.height))
    drawing = Drawing(layout.height + 2 * _MARGIN_PT, max(layout.width + 2 * _MARGIN_PT, 360))
    drawing.description = "; ".join(f"{node}: {name}" for node, name in graph.nodes.data("label"))

    def to_page(points: Floats) -> Floats:
        corner = (drawing.width - layout.width) / 2, _MARGIN_PT + layout.height
        placed: Floats = points * [1, -1] + corner
        return placed

    for edge in layout.edges:
        arrow = Lines(edge.line()[None], _ARROW, edge.width), Areas(edge.head[None], _ARROW)
        label = Text(*edge.label_at, edge.label, size=LABEL_PT)
        drawing.shapes += [each.moved(to_page) for each in (*arrow, label)]
    for node in layout.nodes:
        held, lines = graph.nodes[node.id], words[node.id]
        x, y = to_page(np.array([node.x, node.y])).tolist()
        rim, ink = circle(x, y, node.radius), ink_on(held["colour"])
        drawing.shapes += [Areas(rim, held["colour"]), Lines(rim, INK, 0.8, held["transient"])]
        for at, line in enumerate(lines):
            middle = y + _LINE_PT * (at - (len(lines) - 1) / 2)
            drawing.shapes.append(Text(x, middle, line, size=_NAME_PT, colour=ink, bold=at == 0))

    if before:
        lasting = (held for _, held in graph.nodes.data() if not held["transient"])
        key = {held["context"]: (held["label"], held["colour"]) for held in lasting}
        drawing.add_key([key[each] for each in sorted(key)], _MARGIN_PT)
    for line in textwrap.wrap(graph.graph["caption"], int(drawing.width / 4.6)):
        drawing.shapes.append(
            Text(_MARGIN_PT, drawing.height + 5, line, "left", _CAPTION_PT, MUTED)
        )
        drawing.height += _LINE_PT + 1
    drawing.height += 3
    return drawing


def _words(node: int, held: dict[str, Any]) -> list[str]:
    """The lines on a context's node, wrapped to fill the smallest circle."""
    name = shortened(held["label"], _MOST_LETTERS)
    least = max([10, *(min(len(word), 24) for word in name.split())])
    wrappings = (
        [str(node), *textwrap.wrap(name, letters), percent(held["share"])]
        for letters in range(least, 26)
    )
    return min(wrappings, key=_diameter_pt)


def _diameter_pt(lines: list[str]) -> float:
    """The smallest circle that holds these centred lines."""
    return max(
        math.hypot(text_width_pt(line, _NAME_PT), _LINE_PT * (abs(2 * at - len(lines) + 1) + 1))
        for at, line in enumerate(lines)
    )
