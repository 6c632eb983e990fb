"""The map as hexagons: U-matrix, clusters, contexts and component planes (Figures 11 and 12)."""

import math
from collections.abc import Mapping

import numpy as np

from wearmap.arrays import Floats, Ints
from wearmap.export.drawing import (
    INK,
    PAGE_WIDTH_PT,
    Areas,
    Axis,
    Drawing,
    Lines,
    Panel,
    Text,
    rectangles,
)
from wearmap.export.drawing.page import round_ticks
from wearmap.export.drawing.shapes import blend
from wearmap.export.wording import percent
from wearmap.methods import method_for
from wearmap.model.context import context_colour, ink_on
from wearmap.model.context_map import ContextMap
from wearmap.model.grid import HexGrid, hexagons
from wearmap.model.umatrix import u_matrix

_PLANES_PER_LINE, _SHADES, _TOP_PT = 5, 32, 22.0
_BLUE_TO_YELLOW = ("#00224E", "#434E6C", "#7D7C78", "#BCAE6C", "#FEE838")
_BLUE_TO_RED = ("#053061", "#6BACD1", "#F7F7F7", "#E58368", "#67001F")
_TRANSIENT = "#E8E8E8"


def map_plot(learnt: ContextMap) -> Drawing:
    """Draw the U-matrix, the contexts and, if the method eliminates any, the clusters."""
    grid = learnt.som.grid
    regions = {"Contexts": (learnt.unit_contexts, {c.id: c.colour for c in learnt.contexts})}
    if method_for(learnt.settings).eliminates:
        colours = {
            cluster: _TRANSIENT if cluster in learnt.transient else context_colour(context)
            for cluster, context in enumerate(learnt.cluster_contexts.tolist())
        }
        title = "Clusters" + " (transient ones grey)" * bool(len(learnt.transient))
        regions = {title: (learnt.clustering.unit_clusters, colours), **regions}

    step = PAGE_WIDTH_PT / 3
    distances = _map_panel(grid, 5, _TOP_PT, step - 10, "U-matrix, with the borders of contexts")
    drawing = Drawing(_TOP_PT + distances.height + 34, step * (1 + len(regions)), [distances])
    drawing.simulated = learnt.simulated
    cells = u_matrix(learnt.som)
    # A few units far out, such as those of a sprint, would leave all the other ridges dark.
    limits = 0.0, float(np.quantile(cells.values, 0.97)) or 1.0
    tiles = hexagons(cells.positions.reshape(-1, 2), 0.5)
    _shade(drawing, distances, tiles, cells.values.ravel(), limits, _BLUE_TO_YELLOW, "distance")
    distances.shapes.append(Lines(grid.borders(learnt.unit_contexts), "#FFFFFF", 0.7))

    for at, (title, (labels, colours)) in enumerate(regions.items(), start=1):
        drawing.panels.append(_map_panel(grid, 5 + at * step, _TOP_PT, step - 10, title))
        _colour_regions(drawing.panels[-1], grid, labels, colours)
    return drawing


def planes_plot(learnt: ContextMap) -> Drawing:
    """Draw the value of each leading component across the map."""
    planes, grid = learnt.som.component_planes()[: 2 * _PLANES_PER_LINE], learnt.som.grid
    step = PAGE_WIDTH_PT / _PLANES_PER_LINE
    line_pt = _map_panel(grid, 0, 0, step - 10, "").height + 38
    n_lines = math.ceil(len(planes) / _PLANES_PER_LINE)
    drawing = Drawing(8 + n_lines * line_pt, simulated=learnt.simulated)
    for number, plane in enumerate(planes):
        line, column = divmod(number, _PLANES_PER_LINE)
        title = f"Component {number + 1} ({percent(learnt.projection.explained_variance[number])})"
        panel = _map_panel(grid, 5 + column * step, _TOP_PT + line * line_pt, step - 10, title)
        drawing.panels.append(panel)
        extreme = float(np.abs(plane).max()) or 1.0
        tiles = hexagons(grid.positions)
        _shade(drawing, panel, tiles, plane.ravel(), (-extreme, extreme), _BLUE_TO_RED)
    return drawing


def _map_panel(grid: HexGrid, left: float, top: float, width: float, title: str) -> Panel:
    """A panel of that width in which the hexagons are regular, and at most half again as high."""
    across, up = (grid.positions.max(axis=0) + 1.2).tolist()
    across = max(across, up / 1.5)
    x, y = (Axis(-0.6, each - 0.6, ruled=False) for each in (across, up))
    return Panel(left, top, width, width * up / across, x, y, title)


def _shade(
    drawing: Drawing,
    panel: Panel,
    tiles: Floats,
    values: Floats,
    limits: tuple[float, float],
    colours: tuple[str, ...],
    label: str = "",
) -> None:
    """Colour the tiles by their values, and add a colour bar below the panel."""
    scale = Axis(*limits, round_ticks(*limits, 4), label)
    top, across = panel.top + panel.height + 4, Axis(0, 1, ruled=False)
    bar = Panel(panel.left + 8, top, panel.width - 16, 4, scale, across)
    edges = np.linspace(*limits, _SHADES + 1)
    shades = np.searchsorted(edges[1:-1], values)
    for shade in range(_SHADES):
        colour = blend(colours, (shade + 0.5) / _SHADES)
        panel.shapes.append(Areas(tiles[shades == shade], colour))
        bar.shapes.append(Areas(rectangles(edges[shade], edges[shade + 1], 0, 1), colour))
    drawing.panels.append(bar)


def _colour_regions(panel: Panel, grid: HexGrid, labels: Ints, colours: Mapping[int, str]) -> None:
    tiles, present = hexagons(grid.positions), np.unique(labels).tolist()
    panel.shapes += [Areas(tiles[labels == each], colours[each]) for each in present]
    panel.shapes.append(Lines(grid.borders(labels), INK, 0.7))
    for label in present:
        x, y = grid.positions[grid.deepest_unit(labels == label)].tolist()
        panel.shapes.append(Text(x, y, str(label), colour=ink_on(colours[label]), bold=True))
