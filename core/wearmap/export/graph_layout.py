"""Where Graphviz puts the nodes, arrows and labels.

Graphviz is given sizes and no text. So the layout needs no fonts, comes out the same on every
machine, and never starts Fontconfig, which is slow and prints warnings.
"""

import math
import threading
from typing import Any

import networkx as nx
import numpy as np
import pygraphviz

from wearmap.export.graph import edge_look, node_diameter_pt
from wearmap.export.graph_loops import with_clear_loops
from wearmap.export.graph_shapes import GraphLayout, PlacedEdge, PlacedNode, label_size_pt

_POINTS_PER_INCH = 72
_GRAPHVIZ = threading.Lock()  # The library keeps global state.


def lay_out(graph: nx.DiGraph, direction: str = "LR", least_pt: float = 0.0) -> GraphLayout:
    """Lay out a `transition_graph`, ranked from left to right ("LR") or top to bottom ("TB").

    No node is narrower than `least_pt`, which leaves room for words on it.
    """
    diameters = {node: node_diameter_pt(s, least_pt) for node, s in graph.nodes.data("share")}
    with _GRAPHVIZ:
        skeleton = _skeleton(graph, direction, diameters)
        skeleton.layout("dot" if graph.number_of_edges() else "neato")
        left, bottom, right, top = map(float, skeleton.graph_attr["bb"].split(","))
        nodes = tuple(
            PlacedNode(node, *_point(skeleton.get_node(node).attr["pos"]), diameter / 2)
            for node, diameter in diameters.items()
        )
        edges = tuple(
            _placed_edge(graph, origin, target, skeleton.get_edge(origin, target).attr)
            for origin, target in graph.edges
        )
        skeleton.close()
    return with_clear_loops(GraphLayout(right - left, top - bottom, nodes, edges))


def _skeleton(graph: nx.DiGraph, direction: str, diameters: dict[int, float]) -> Any:
    skeleton = pygraphviz.AGraph(directed=True, strict=False)
    apart = max(0.22, min(diameters.values(), default=0) / 200)  # In inches.
    skeleton.graph_attr.update(rankdir=direction, nodesep=apart, ranksep=apart, sep="+8")
    if not graph.number_of_edges():  # When dot packs separate parts, it leaves their labels behind.
        skeleton.graph_attr.update(packmode=f"array_u{math.ceil(math.sqrt(1.5 * len(graph)))}")
    skeleton.node_attr.update(shape="circle", fixedsize=True, label="")
    for order, (node, diameter) in enumerate(diameters.items()):
        skeleton.add_node(node, width=diameter / _POINTS_PER_INCH, sortv=order)
    for origin, target in graph.edges:
        width, height = label_size_pt(edge_look(graph, origin, target)[0])
        blank = f'<TD FIXEDSIZE="TRUE" WIDTH="{width + 4}" HEIGHT="{height + 3:.0f}"></TD>'
        label = f'<<TABLE BORDER="0" CELLSPACING="1" CELLPADDING="0"><TR>{blank}</TR></TABLE>>'
        skeleton.add_edge(origin, target, label=label, arrowsize=0.7)
    return skeleton


def _placed_edge(graph: nx.DiGraph, origin: int, target: int, placed: Any) -> PlacedEdge:
    words = placed["pos"].split()
    curve = np.array([_point(word) for word in words if not word.startswith(("e,", "s,"))])
    tip = np.array(next(_point(word[2:]) for word in words if word.startswith("e,")))
    label, width = edge_look(graph, origin, target)
    along = (tip - curve[-1]) / (np.linalg.norm(tip - curve[-1]) or 1)
    side = np.array([-along[1], along[0]]) * (2 + 0.7 * width)
    head = np.array([tip, curve[-1] + side, curve[-1] - side])
    return PlacedEdge(origin, target, curve, head, width, label, _point(placed["lp"]))


def _point(text: str) -> tuple[float, float]:
    x, y = text.split(",")
    return float(x), float(y)
