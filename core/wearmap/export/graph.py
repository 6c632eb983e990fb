"""The transition graph as a networkx graph, from which every picture and file of it is made."""

import math
from typing import Any

import networkx as nx
import numpy as np

from wearmap.errors import SettingError
from wearmap.export.wording import SIMULATED, duration, one_line, percent
from wearmap.model.context import context_colour
from wearmap.model.context_map import ContextMap
from wearmap.model.markov import exit_matrix
from wearmap.remarks import NO_TRANSITIONS

TRANSIENT_COLOUR = "#FFFFFF"

_LEAST_SHARE_OF_EXITS = 0.15


def transition_graph(
    learnt: ContextMap,
    *,
    before: bool = False,
    exits: bool = False,
    min_probability: float | None = None,
) -> nx.DiGraph:
    """The contexts (the paper's Figure 8) or, with `before`, the clusters (Figure 7).

    Nodes have `label`, `share`, `colour`, `context` and `transient`; edges have `probability`;
    the graph has a `caption`. With `exits`, probabilities are given that the state is left.
    """
    if min_probability is not None and not 0 <= min_probability <= 1:
        raise SettingError(f"min-probability must be between 0 and 1, not {min_probability}.")
    nodes = _clusters(learnt) if before else _contexts(learnt)
    matrix = learnt.cluster_transitions if before else learnt.transitions
    matrix = exit_matrix(matrix) if exits else matrix

    graph = nx.DiGraph(caption=_caption(learnt, before, exits, min_probability), before=before)
    graph.add_nodes_from(nodes.items())
    if min_probability is not None:
        graph.graph["min_probability"] = min_probability
    names = list(nodes)
    for origin, target in np.argwhere((matrix > 0) & (matrix >= (min_probability or 0))):
        graph.add_edge(names[origin], names[target], probability=float(matrix[origin, target]))
    return graph


def legible(graph: nx.DiGraph) -> nx.DiGraph:
    """The graph as it is drawn: without its rarest edges, unless the user has set a threshold.

    Loops near 1 make any fixed threshold wrong for some rate, so an edge is judged by its share
    of the exits from its state. Every state keeps its likeliest way in and out.
    """
    if "min_probability" in graph.graph:
        return graph
    moves = {(a, b): p for a, b, p in graph.edges.data("probability") if a != b}
    kept = set()
    for node in graph:
        leaving = {edge: p for edge, p in moves.items() if edge[0] == node}
        entering = {e: p * graph.nodes[e[0]]["share"] for e, p in moves.items() if e[1] == node}
        least = _LEAST_SHARE_OF_EXITS * sum(leaving.values())
        kept |= {edge for edge, p in leaving.items() if p >= least}
        kept |= {max(edges, key=edges.__getitem__) for edges in (leaving, entering) if edges}
    thinned = graph.copy()
    thinned.remove_edges_from(moves.keys() - kept)
    if len(kept) < len(moves):
        thinned.graph["caption"] += (
            f" Most arrows under {percent(_LEAST_SHARE_OF_EXITS)} of a state's exits are left out."
        )
    return thinned


def node_diameter_pt(share: float) -> float:
    """Area grows with the share of time, from a size that still holds the number."""
    return math.sqrt(24**2 + share * 90**2)


def edge_width_pt(probability: float) -> float:
    return 0.5 + 2.7 * math.sqrt(probability)


def _contexts(learnt: ContextMap) -> dict[int, dict[str, Any]]:
    return {
        context.id: {
            "label": one_line(context.name or context.description),
            "share": context.share,
            "colour": context.colour,
            "context": context.id,
            "transient": False,
        }
        for context in learnt.contexts
    }


def _clusters(learnt: ContextMap) -> dict[int, dict[str, Any]]:
    transient = set(learnt.transient.tolist())
    return {
        cluster: {
            "label": "transient"
            if cluster in transient
            else one_line(f"context {learnt.context(context).title}"),
            "share": float(learnt.cluster_shares[cluster]),
            "colour": TRANSIENT_COLOUR if cluster in transient else context_colour(context),
            "context": context,
            "transient": cluster in transient,
        }
        for cluster, context in enumerate(learnt.cluster_contexts.tolist())
    }


def _caption(learnt: ContextMap, before: bool, exits: bool, min_probability: float | None) -> str:
    sentences = [f"{SIMULATED}."] * learnt.simulated
    if before:
        sentences.append("Clusters before elimination, in the colour of the context they become.")
    if not learnt.has_transitions:
        sentences.append(NO_TRANSITIONS)
    elif exits:
        sentences.append("Probability of the next state, given that a state is left.")
    else:
        sentences.append(f"Probability of the state {duration(learnt.plan.step_s)} later.")
    if min_probability:
        sentences.append(f"Arrows under {min_probability:g} are left out.")
    return " ".join(sentences)
