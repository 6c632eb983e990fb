"""Writing the transition graph: as a picture, as DOT, or as GraphML."""

import textwrap
from pathlib import Path

import graphviz
import networkx as nx

from wearmap.atomic import atomic_file
from wearmap.errors import SettingError
from wearmap.export.drawing import PICTURE_SUFFIXES, save_drawing
from wearmap.export.graph import edge_look, node_diameter_pt
from wearmap.export.plots import graph_plot
from wearmap.export.wording import percent

SUFFIXES = (*PICTURE_SUFFIXES, ".dot", ".graphml")


def write_graph(graph: nx.DiGraph, path: Path, dpi: int = 200) -> None:
    """Write a `transition_graph` in the format that the suffix names. `dpi` is for PNG."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise SettingError(f"Cannot tell a format from {path.name}. Use {', '.join(SUFFIXES)}.")
    if not 20 <= dpi <= 1200:
        raise SettingError(f"dpi must be between 20 and 1200, not {dpi}.")
    with atomic_file(path) as scratch:
        if suffix in PICTURE_SUFFIXES:
            save_drawing(graph_plot(graph), scratch, dpi)
        elif suffix == ".dot":
            scratch.write_text(to_dot(graph), "utf-8")
        else:
            nx.write_graphml(graph, scratch)


def to_dot(graph: nx.DiGraph) -> str:
    """The graph in the DOT language, with every edge, to be restyled at will."""
    font = {"fontname": "Helvetica", "fontsize": "10"}
    dot = graphviz.Digraph(
        "transitions",
        graph_attr={"rankdir": "LR", "label": _literal(graph.graph["caption"], 90), **font},
        node_attr={"shape": "circle", "fixedsize": "true", **font},
        edge_attr=font,
    )
    for node, held in graph.nodes.data():
        dot.node(
            str(node),
            xlabel=_literal(f"{held['label']} ({percent(held['share'])})", 40),
            width=f"{node_diameter_pt(held['share']) / 72:.2f}",
            style="dashed" if held["transient"] else "filled",
            fillcolor=held["colour"],
        )
    for origin, target, p in graph.edges.data("probability"):
        label, width = edge_look(graph, origin, target)
        if origin == target and graph.graph.get("counted"):
            label = ""  # Its probability would pass for a count.
        dot.edge(
            str(origin),
            str(target),
            label=_literal(label, 10),
            penwidth=f"{width:.2f}",
            probability=repr(p),
        )
    return str(dot.source)


def _literal(text: str, columns: int) -> str:
    """Graphviz would read backslashes, entities and <...> as markup."""
    lines = (graphviz.escape(line.replace("&", "&amp;")) for line in textwrap.wrap(text, columns))
    return str(graphviz.nohtml("\\n".join(lines)))
