"""The transition graph as a figure (the paper's Figures 7 and 8)."""

import textwrap
from typing import Any

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Circle, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from wearmap.export.figures.canvas import INK, MUTED, shortened, styled
from wearmap.export.graph import legible
from wearmap.export.graph_layout import lay_out
from wearmap.export.graph_shapes import LABEL_PT, GraphLayout
from wearmap.export.wording import percent
from wearmap.model.context import ink_on

_MARGIN_PT, _LINE_PT, _KEY_PT = 10.0, 17.0, 9.5
_ARROW = "#555555"

_KeyEntry = tuple[str, str, dict[str, Any]]
"""The number on a swatch, the words beside it, and the attributes of its node."""


@styled()
def graph_figure(graph: nx.DiGraph) -> Figure:
    """Draw a `transition_graph`, with a key to its nodes and its caption below."""
    graph = legible(graph)
    layout = lay_out(graph)
    key = _key(graph)
    column_pt = 34 + max(_text_width_pt(words) for _, words, _ in key)
    width = max(layout.width, column_pt, 330)
    n_lines = -(-len(key) // int(width // column_pt))
    caption = textwrap.wrap(graph.graph["caption"], int(width / 4.6))
    below = _MARGIN_PT + _LINE_PT * n_lines + 11.5 * len(caption) + 6

    left = (layout.width - width) / 2
    limits = (left - _MARGIN_PT, left + width + _MARGIN_PT, -below, layout.height + _MARGIN_PT)
    figure = Figure(figsize=((limits[1] - limits[0]) / 72, (limits[3] - limits[2] + 6) / 72))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=limits[:2], ylim=(limits[2] - 6, limits[3]))
    axes.set_axis_off()

    _draw_graph(axes, graph, layout)
    for at, (number, words, held) in enumerate(key):
        x = left + 7 + column_pt * (at // n_lines)
        y = -_MARGIN_PT - _LINE_PT * (0.5 + at % n_lines)
        _draw_node(axes, x, y, 7, number, held, size=7)
        axes.text(x + 12, y, words, size=_KEY_PT, color=INK, va="center_baseline")
    axes.text(left, -below + 2, "\n".join(caption), size=8, color=MUTED, va="bottom")
    return figure


def _draw_graph(axes: Axes, graph: nx.DiGraph, layout: GraphLayout) -> None:
    for edge in layout.edges:
        curve = Path(edge.curve, [Path.MOVETO] + [Path.CURVE4] * (len(edge.curve) - 1))
        axes.add_artist(PathPatch(curve, fill=False, edgecolor=_ARROW, linewidth=edge.width))
        axes.add_artist(Polygon(edge.head, color=_ARROW, linewidth=0.4))
        axes.text(
            *edge.label_at, edge.label, size=LABEL_PT, color=INK, ha="center", va="center_baseline"
        )
    for node in layout.nodes:
        _draw_node(axes, node.x, node.y, node.radius, str(node.id), graph.nodes[node.id], size=11)


def _draw_node(
    axes: Axes, x: float, y: float, radius: float, number: str, held: dict[str, Any], size: float
) -> None:
    outline: Any = {
        "edgecolor": INK,
        "linewidth": 0.8,
        "linestyle": "--" if held["transient"] else "-",
    }
    axes.add_artist(Circle((x, y), radius, facecolor=held["colour"], zorder=2, **outline))
    ink = ink_on(held["colour"])
    axes.text(x, y, number, size=size, color=ink, weight="bold", ha="center", va="center_baseline")


def _key(graph: nx.DiGraph) -> list[_KeyEntry]:
    if not graph.graph["before"]:
        return [
            (str(node), f"{shortened(held['label'], 80)} ({percent(held['share'])})", held)
            for node, held in graph.nodes.data()
        ]
    kinds = {held["label"]: held for _, held in graph.nodes.data()}.values()
    ordered = sorted(kinds, key=lambda held: (held["transient"], held["context"]))
    return [("", shortened(held["label"], 80), held) for held in ordered]


def _text_width_pt(text: str) -> float:
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=_KEY_PT), False)[0]
