"""The plots of a result. Each function gives a `Drawing`."""

from wearmap.export.plots.actogram import actogram_plot
from wearmap.export.plots.charts import correspondence_plot, selection_plot
from wearmap.export.plots.graph import graph_plot
from wearmap.export.plots.maps import map_plot, planes_plot
from wearmap.export.plots.profiles import profiles_plot
from wearmap.export.plots.signals import signals_plot
from wearmap.export.plots.timeline import timeline_plot

__all__ = [
    "actogram_plot",
    "correspondence_plot",
    "graph_plot",
    "map_plot",
    "planes_plot",
    "profiles_plot",
    "selection_plot",
    "signals_plot",
    "timeline_plot",
]
