"""Turning loops away from other arrows. Graphviz puts each on one side, whatever passes there."""

from dataclasses import replace

import numpy as np

from wearmap.arrays import Floats
from wearmap.export.graph_shapes import GraphLayout, PlacedEdge, PlacedNode, label_size_pt

_CLEAR_PT = 5.0
_TURNS_DEGREES = (0, *(sign * turn for turn in range(20, 181, 20) for sign in (1, -1)))


def with_clear_loops(layout: GraphLayout) -> GraphLayout:
    """Turn each loop about its node, as little as clears it, and grow the frame to hold it."""
    edges = list(layout.edges)
    points = [each.points() for each in edges]
    nodes = {each.id: each for each in layout.nodes}
    for at, edge in enumerate(edges):
        if edge.origin == edge.target:
            others = [_rim(each) for each in layout.nodes if each.id != edge.origin]
            obstacles = np.concatenate([np.empty((0, 2)), *others, *points[:at], *points[at + 1 :]])
            edges[at] = _clearest(edge, nodes[edge.origin], obstacles)
            points[at] = edges[at].points()

    everything = np.concatenate([[[0, 0], [layout.width, layout.height]], *points])
    corner = everything.min(axis=0)
    width, height = (everything.max(axis=0) - corner).tolist()
    left, bottom = corner.tolist()
    return GraphLayout(
        width,
        height,
        tuple(replace(each, x=each.x - left, y=each.y - bottom) for each in layout.nodes),
        tuple(each.moved(lambda point: point - corner) for each in edges),
    )


def _clearest(loop: PlacedEdge, node: PlacedNode, obstacles: Floats) -> PlacedEdge:
    centre = np.array([node.x, node.y])
    reach = np.linalg.norm(loop.points() - centre, axis=1).max() + 2 * _CLEAR_PT
    near = obstacles @ (1, 1j)  # As complex numbers, whose distances are quick to take.
    near = near[np.abs(near - complex(*centre)) < reach]
    best, most = loop, -1.0
    for degrees in _TURNS_DEGREES:
        turned = _turned(loop, centre, np.radians(degrees))
        room = np.abs((turned.points() @ (1, 1j))[:, None] - near).min(initial=_CLEAR_PT)
        if room > most:
            best, most = turned, room
        if room >= _CLEAR_PT:
            break
    return best


def _turned(loop: PlacedEdge, centre: Floats, angle: float) -> PlacedEdge:
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    before = (loop.label_at - centre) / np.linalg.norm(loop.label_at - centre)
    after = before @ turn
    # The label stays level, so beside the loop it needs more room than above it.
    outwards = (np.abs(after) - np.abs(before)) @ label_size_pt(loop.label) / 2
    turned = loop.moved(lambda points: centre + (points - centre) @ turn)
    x, y = (turned.label_at + outwards * after).tolist()
    return replace(turned, label_at=(x, y))


def _rim(node: PlacedNode) -> Floats:
    angles = np.linspace(0, 2 * np.pi, 32)
    x, y = node.x + node.radius * np.cos(angles), node.y + node.radius * np.sin(angles)
    return np.column_stack([x, y])
