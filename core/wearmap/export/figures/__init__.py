"""The plots as matplotlib figures, and the look of the figures that are made with it directly."""

import networkx as nx
from matplotlib.figure import Figure

from wearmap.export.figures.canvas import figure_bytes, save_figure, styled
from wearmap.export.figures.painting import draw_on, to_figure
from wearmap.export.plots import graph_plot, signals_plot
from wearmap.labelling import Labelling
from wearmap.model.context_map import ContextMap

__all__ = [
    "draw_on",
    "figure_bytes",
    "graph_figure",
    "save_figure",
    "signals_figure",
    "styled",
    "to_figure",
]


@styled()
def graph_figure(graph: nx.DiGraph) -> Figure:
    """`graph_plot` as a figure."""
    return to_figure(graph_plot(graph))


@styled()
def signals_figure(labelling: Labelling, learnt: ContextMap, track: str | None = None) -> Figure:
    """`signals_plot` as a figure."""
    return to_figure(signals_plot(labelling, learnt, track))
