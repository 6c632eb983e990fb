"""The transition graph as a networkx graph, from which every picture and file of it is made."""

import math
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from wearmap.arrays import Floats
from wearmap.errors import SettingError
from wearmap.export.wording import SIMULATED, duration, one_line, percent, probability
from wearmap.labelling import Stays
from wearmap.model.context import context_colour
from wearmap.model.context_map import ContextMap
from wearmap.model.markov import exit_matrix
from wearmap.remarks import NO_TRANSITIONS

TRANSIENT_COLOUR = "#FFFFFF"

_LEAST_SHARE_OF_EXITS = 0.15
_TINY_PROBABILITY = 0.05


def transition_graph(
    learnt: ContextMap,
    *,
    before: bool = False,
    exits: bool = False,
    min_probability: float | None = None,
    stays: Sequence[Stays] | None = None,
) -> nx.DiGraph:
    """The contexts (the paper's Figure 8) or, with `before`, the clusters (Figure 7).

    Nodes have `label`, `share`, `colour`, `context` and `transient`; edges have `probability`;
    the graph has a `caption`. With `exits`, probabilities are given that the state is left.
    An edge between two contexts also has the `count` of such changes: in `stays`, if they are
    given, and else as estimated from the model's own counts.
    """
    if min_probability is not None and not 0 <= min_probability <= 1:
        raise SettingError(f"min-probability must be between 0 and 1, not {min_probability}.")
    nodes = _clusters(learnt) if before else _contexts(learnt)
    matrix = learnt.cluster_transitions if before else learnt.transitions
    matrix = exit_matrix(matrix) if exits else matrix

    changes = None if before else _changes(learnt, stays)
    counted = changes is not None and min_probability is None and not exits and _is_tiny(learnt)

    caption = _caption(learnt, before, _arrows(learnt, exits, counted), min_probability)
    graph = nx.DiGraph(caption=caption, before=before, counted=counted)
    graph.add_nodes_from(nodes.items())
    if min_probability is not None:
        graph.graph["min_probability"] = min_probability
    names = list(nodes)
    joined = (matrix > 0) & (matrix >= (min_probability or 0))
    if changes is not None and counted and stays:
        joined |= changes > 0
    for origin, target in np.argwhere(joined):
        held: dict[str, float] = {"probability": float(matrix[origin, target])}
        if changes is not None and origin != target:
            held["count"] = int(changes[origin, target])
        graph.add_edge(names[origin], names[target], **held)
    return graph


def legible(graph: nx.DiGraph) -> nx.DiGraph:
    """The graph as it is drawn: without its rarest edges, unless the user has set a threshold.

    Loops near 1 make any fixed threshold wrong for some rate, so an edge is judged by its share
    of the exits from its state. Every state keeps its likeliest way in and out. Where arrows
    give counts, there are no loops.
    """
    if "min_probability" in graph.graph:
        return graph
    counted = graph.graph.get("counted")
    sizes = graph.edges.data("count" if counted else "probability")
    moves = {(a, b): size for a, b, size in sizes if a != b and size}
    flows = {e: s if counted else s * graph.nodes[e[0]]["share"] for e, s in moves.items()}
    kept = set()
    for node in graph:
        leaving = {edge: p for edge, p in moves.items() if edge[0] == node}
        entering = {edge: flow for edge, flow in flows.items() if edge[1] == node}
        least = _LEAST_SHARE_OF_EXITS * sum(leaving.values())
        kept |= {edge for edge, p in leaving.items() if p >= least}
        kept |= {max(edges, key=edges.__getitem__) for edges in (leaving, entering) if edges}
    thinned = graph.copy()
    thinned.remove_edges_from((graph.edges if counted else moves.keys()) - kept)
    if len(kept) < len(moves):
        thinned.graph["caption"] += (
            f" Most arrows under {percent(_LEAST_SHARE_OF_EXITS)} of a state's exits are left out."
        )
    return thinned


def node_diameter_pt(share: float, least_pt: float = 0.0) -> float:
    """Area grows with the share of time, from a size that holds the number, or from `least_pt`."""
    return math.sqrt(max(least_pt, 24) ** 2 + share * 90**2)


def edge_look(graph: nx.DiGraph, origin: int, target: int) -> tuple[str, float]:
    """The label and the width of an arrow."""
    held = graph.edges[origin, target]
    if graph.graph.get("counted") and "count" in held:
        most = max(count for _, _, count in graph.edges.data("count", 1))
        return f"{held['count']:,}", edge_width_pt(0.7 * held["count"] / max(most, 5))
    return probability(held["probability"]), edge_width_pt(held["probability"])


def edge_width_pt(share: float) -> float:
    """The width of an arrow for a probability, or for a count as a share of the largest."""
    return 0.5 + 2.7 * math.sqrt(share)


def _changes(learnt: ContextMap, stays: Sequence[Stays] | None) -> Floats:
    """(n_contexts, n_contexts) how often each context was left for each other."""
    if stays is None:
        # Rows that are `step` apart see each change `step` times.
        return np.ceil(learnt.counts / learnt.plan.step)
    changes = np.zeros(learnt.counts.shape)
    for each in stays:
        pairs = each.labels[each.changes + np.array([[0], [1]])]
        known = pairs[:, np.isin(pairs, learnt.ids).all(axis=0)]
        np.add.at(changes, tuple(np.searchsorted(learnt.ids, known)), 1)
    return changes * learnt.has_transitions


def _is_tiny(learnt: ContextMap) -> bool:
    """Whether the probabilities of change are too small to read."""
    likeliest = (learnt.transitions * (1 - np.eye(len(learnt.contexts)))).max(axis=1)
    return bool(likeliest.any() and np.median(likeliest) < _TINY_PROBABILITY)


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


def _caption(learnt: ContextMap, before: bool, arrows: str, min_probability: float | None) -> str:
    sentences = [f"{SIMULATED}."] * learnt.simulated
    if before:
        sentences.append("Clusters before elimination, in the colour of the context they become.")
        sentences += ["Transient ones are dashed."] * bool(len(learnt.transient))
    sentences.append(arrows)
    if min_probability:
        sentences.append(f"Arrows under {min_probability:g} are left out.")
    return " ".join(sentences)


def _arrows(learnt: ContextMap, exits: bool, counted: bool) -> str:
    if not learnt.has_transitions:
        return NO_TRANSITIONS
    if exits:
        return "Probability of the next state, given that a state is left."
    if counted:
        return "Arrows count the changes from one context to another."
    return f"Probability of the state {duration(learnt.plan.step_s)} later."
