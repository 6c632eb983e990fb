"""What takes too long to work out between two frames: the graph's layout, and the scores."""

from dataclasses import dataclass

import networkx as nx

from wearmap.discovery import Discovery
from wearmap.evaluation import Correspondence, correspond
from wearmap.export.graph import legible, transition_graph
from wearmap.export.graph_layout import lay_out
from wearmap.export.graph_shapes import GraphLayout
from wearmap.model.context_map import ContextMap
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.lanes import Job, Lane
from wearmap_app.gui.state.scene import Moment, Scene


@dataclass(frozen=True, eq=False)
class LaidOutGraph:
    """A graph with a wide layout and a tall one, for the panel to take whichever fits."""

    graph: nx.DiGraph
    layouts: tuple[GraphLayout, ...]
    learnt: ContextMap

    @property
    def before(self) -> bool:
        return bool(self.graph.graph["before"])

    @property
    def names(self) -> dict[int, str]:
        """What the user has called the nodes."""
        return {} if self.before else {each.id: each.name for each in self.learnt.contexts}

    def state_of(self, moment: Moment) -> int | None:
        """The node of a moment, which may lie on a newer map until that is laid out."""
        clusters = self.learnt.clustering.unit_clusters
        if self.before:
            return int(clusters[moment.unit]) if moment.unit < len(clusters) else None
        return moment.context

    def likeliest_after(self, node: int | None) -> int | None:
        """The likeliest other node to follow."""
        exits = self.graph.adj[node] if node in self.graph else {}
        others = (each for each in exits if each != node)
        return max(others, key=lambda each: exits[each]["probability"], default=None)

    def fitting(self, width: float, height: float) -> GraphLayout:
        return max(self.layouts, key=lambda each: min(width / each.width, height / each.height))


class GraphState:
    """The transition graph of the model in force, with the two switches of `transition_graph`."""

    def __init__(self, scene: Scene, lane: Lane) -> None:
        self.before = Value(False)
        self.exits = Value(False)
        self.laid_out: Value[LaidOutGraph | None] = Value(None)
        self._scene, self._lane = scene, lane
        watch(self._lay_out, scene.generation, self.before, self.exits)

    def _lay_out(self) -> None:
        learnt, before, exits = self._scene.learnt, self.before.now, self.exits.now
        if learnt is None:
            self._lane.cancel()
            self.laid_out.set(None)
        else:
            self._lane.start(
                "Laying out the graph",
                lambda job: _laid_out(learnt, before, exits, job),
                self.laid_out.set,
            )


def _laid_out(
    learnt: ContextMap, before: bool, exits: bool, job: Job[LaidOutGraph]
) -> LaidOutGraph:
    graph = legible(transition_graph(learnt, before=before, exits=exits))
    layouts = []
    for direction in ("LR", "TB"):
        job.rest(0)
        layouts.append(lay_out(graph, direction))
    return LaidOutGraph(graph, tuple(layouts), learnt)


class Agreement:
    """The contexts against the chosen track. `table` is None where nothing can be scored."""

    def __init__(self, scene: Scene, lane: Lane) -> None:
        self.table: Value[Correspondence | None] = Value(None)
        self.lane = lane
        self._scene = scene
        watch(self._score, scene.labelling, scene.track)

    def _score(self) -> None:
        analysis, track = self._scene.analysis.now, self._scene.track.now
        if analysis and (found := analysis.found) and track is not None:
            self.lane.start("Scoring", lambda job: _scored(found, track), self.table.set)
        else:
            self.lane.cancel()
            self.table.set(None)


def _scored(found: Discovery, track: str) -> Correspondence | None:
    if table := correspond(found.labellings, track):
        _ = table.scores  # Cached now, so that the window's thread need not wait for it.
    return table
