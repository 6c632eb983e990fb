"""Writing the transition graph: as a picture, as DOT, or as GraphML."""

import textwrap
from pathlib import Path

import graphviz
import networkx as nx

from wearmap.atomic import atomic_file
from wearmap.errors import SettingError
from wearmap.export.graph import edge_width_pt, node_diameter_pt
from wearmap.export.wording import percent, probability

PICTURES = (".svg", ".png", ".pdf")
SUFFIXES = (*PICTURES, ".dot", ".graphml")


def write_graph(graph: nx.DiGraph, path: Path, dpi: int = 200) -> None:
    """Write a `transition_graph` in the format that the suffix names. `dpi` is for PNG."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise SettingError(f"Cannot tell a format from {path.name}. Use {', '.join(SUFFIXES)}.")
    if not 20 <= dpi <= 1200:
        raise SettingError(f"dpi must be between 20 and 1200, not {dpi}.")
    with atomic_file(path) as scratch:
        if suffix in PICTURES:
            from wearmap.export.figures import graph_figure, save_figure

            save_figure(graph_figure(graph), scratch, dpi=dpi)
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
        dot.edge(
            str(origin),
            str(target),
            label=_literal(probability(p), 10),
            penwidth=f"{edge_width_pt(p):.2f}",
            probability=repr(p),
        )
    return str(dot.source)


def _literal(text: str, columns: int) -> str:
    """Graphviz would read backslashes, entities and <...> as markup."""
    lines = (graphviz.escape(line.replace("&", "&amp;")) for line in textwrap.wrap(text, columns))
    return str(graphviz.nohtml("\\n".join(lines)))
