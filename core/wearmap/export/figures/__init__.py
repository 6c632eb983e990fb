"""Figures for print. Each function returns a matplotlib Figure, and none touches pyplot."""

from wearmap.export.figures.canvas import figure_bytes, save_figure, styled
from wearmap.export.figures.charts import correspondence_figure, selection_figure
from wearmap.export.figures.graph import graph_figure
from wearmap.export.figures.maps import map_figure, planes_figure
from wearmap.export.figures.signals import signals_figure

__all__ = [
    "correspondence_figure",
    "figure_bytes",
    "graph_figure",
    "map_figure",
    "planes_figure",
    "save_figure",
    "selection_figure",
    "signals_figure",
    "styled",
]
