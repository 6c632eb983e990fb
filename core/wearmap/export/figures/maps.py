"""The map as hexagons: U-matrix, clusters, contexts and component planes (Figures 11 and 12)."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from wearmap.arrays import Floats, Ints
from wearmap.export.figures.canvas import INK, new_figure, styled
from wearmap.export.wording import percent
from wearmap.model.context import context_colour, ink_on
from wearmap.model.context_map import ContextMap
from wearmap.model.grid import HexGrid, hexagons
from wearmap.model.umatrix import u_matrix

_PLANES_PER_LINE = 5


@styled()
def map_figure(learnt: ContextMap) -> Figure:
    """The U-matrix, the clusters before elimination, and the contexts after."""
    figure = new_figure(4.3, simulated=learnt.simulated)
    figure.set_layout_engine("compressed")
    distances, clusters, contexts = figure.subplots(1, 3)
    grid = learnt.som.grid

    cells = u_matrix(learnt.som)
    tiles = _tile(distances, cells.positions.reshape(-1, 2), 0.5, array=cells.values.ravel())
    tiles.set_cmap("cividis")
    # A few units far out, such as those of a sprint, would leave all the other ridges dark.
    tiles.set_clim(0, float(np.quantile(cells.values, 0.97)) or 1.0)
    distances.add_collection(_borders(grid, learnt.unit_contexts, "white"))
    distances.set_title("U-matrix, with the borders of contexts")
    bar = figure.colorbar(
        tiles, ax=distances, location="bottom", shrink=0.8, extend="max", pad=0.02
    )
    bar.set_label("distance between neighbours")

    transient = learnt.transient
    colours = {
        cluster: "#E8E8E8" if cluster in transient else context_colour(context)
        for cluster, context in enumerate(learnt.cluster_contexts.tolist())
    }
    _regions(clusters, grid, learnt.clustering.unit_clusters, colours)
    clusters.set_title("Clusters" + " (transient ones grey)" * bool(len(transient)))
    _regions(contexts, grid, learnt.unit_contexts, {c.id: c.colour for c in learnt.contexts})
    contexts.set_title("Contexts")
    return figure


@styled()
def planes_figure(learnt: ContextMap) -> Figure:
    """The value of each leading principal component across the map."""
    planes = learnt.som.component_planes()[: 2 * _PLANES_PER_LINE]
    n_lines = -(-len(planes) // _PLANES_PER_LINE)
    figure = new_figure(2.6 * n_lines + 0.2, simulated=learnt.simulated)
    for number, plane in enumerate(planes):
        axes = figure.add_subplot(n_lines, _PLANES_PER_LINE, number + 1)
        tiles = _tile(axes, learnt.som.grid.positions, 1.0, array=plane.ravel(), cmap="RdBu_r")
        extreme = float(np.abs(plane).max()) or 1.0
        tiles.set_clim(-extreme, extreme)
        share = percent(learnt.projection.explained_variance[number])
        axes.set_title(f"Component {number + 1} ({share})")
        figure.colorbar(tiles, ax=axes, orientation="horizontal", shrink=0.8, pad=0.02)
    return figure


def _regions(axes: Axes, grid: HexGrid, unit_labels: Ints, colours: dict[int, str]) -> None:
    _tile(axes, grid.positions, 1.0, facecolors=[colours[each] for each in unit_labels.tolist()])
    axes.add_collection(_borders(grid, unit_labels, INK))
    for label in np.unique(unit_labels).tolist():
        x, y = grid.positions[grid.heart(unit_labels == label)]
        ink = ink_on(colours[label])
        axes.text(x, y, str(label), color=ink, weight="bold", ha="center", va="center")


def _tile(axes: Axes, centres: Floats, width: float, **look: Any) -> PolyCollection:
    tiles = PolyCollection(list(hexagons(centres, width)), edgecolors="face", lw=0.3, **look)
    axes.add_collection(tiles)
    axes.autoscale(tight=True)
    axes.set_aspect("equal")
    axes.set_axis_off()
    return tiles


def _borders(grid: HexGrid, unit_labels: Ints, colour: str) -> LineCollection:
    return LineCollection(list(grid.borders(unit_labels)), colors=colour, lw=0.9, capstyle="round")
