"""What takes too long to compute between two frames: the graph's layout, scores and profiles."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import networkx as nx

from wearmap.arrays import Floats
from wearmap.discovery import Discovery
from wearmap.evaluation import Correspondence
from wearmap.export.graph import legible, transition_graph
from wearmap.export.graph_layout import lay_out
from wearmap.export.graph_shapes import GraphLayout
from wearmap.model.context_map import ContextMap
from wearmap.profiles import Profile, Signal, sensor_planes
from wearmap_app.gui.state.current_row import CurrentRow
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.workers import Job, Worker

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class LaidOutGraph:
    """A graph with a wide layout and a tall one, for the panel to take whichever fits."""

    graph: nx.DiGraph
    layouts: tuple[GraphLayout, ...]
    model: ContextMap

    @property
    def before(self) -> bool:
        return bool(self.graph.graph["before"])

    @property
    def names(self) -> dict[int, str]:
        """What the user has called the nodes."""
        return {} if self.before else {each.id: each.name for each in self.model.contexts}

    def state_of(self, current_row: CurrentRow) -> int | None:
        """The node of a row. Until a new layout is ready, the row may lie on a newer map."""
        clusters = self.model.clustering.unit_clusters
        if self.before:
            return int(clusters[current_row.unit]) if current_row.unit < len(clusters) else None
        return current_row.context

    def likeliest_after(self, node: int | None) -> int | None:
        """The likeliest other node to follow."""
        exits = self.graph.adj[node] if node in self.graph else {}
        others = (each for each in exits if each != node)
        return max(others, key=lambda each: exits[each]["probability"], default=None)

    def fitting(self, width: float, height: float) -> GraphLayout:
        return max(self.layouts, key=lambda each: min(width / each.width, height / each.height))


class GraphState:
    """The transition graph of the model in force, with the two switches of `transition_graph`."""

    def __init__(self, scene: Scene, worker: Worker) -> None:
        self.before = Value(False)
        self.exits = Value(False)
        self.laid_out: Value[LaidOutGraph | None] = Value(None)
        self._scene, self._worker = scene, worker
        watch(self._lay_out, scene.generation, self.before, self.exits)

    def _lay_out(self) -> None:
        model, before, exits = self._scene.model, self.before.now, self.exits.now
        if model is None:
            self._worker.cancel()
            self.laid_out.set(None)
        else:
            hidden = (
                [] if before else [e.id for e in model.contexts if e not in self._scene.contexts]
            )
            self._worker.start(
                "Laying out the graph",
                lambda job: _laid_out(model, before, exits, hidden, job),
                self.laid_out.set,
            )


def _laid_out(
    model: ContextMap, before: bool, exits: bool, hidden: list[int], job: Job[LaidOutGraph]
) -> LaidOutGraph:
    graph = legible(transition_graph(model, before=before, exits=exits))
    graph.remove_nodes_from(hidden)
    layouts = []
    for direction in ("LR", "TB"):
        job.raise_if_cancelled()
        layouts.append(lay_out(graph, direction))
    return LaidOutGraph(graph, tuple(layouts), model)


class Derived(Value[T | None]):
    """A value that is computed in the background from the result in view, whenever that changes.

    With `waits_for_replay` it is None until an online replay has ended, so as not to slow that.
    """

    def __init__(
        self,
        scene: Scene,
        worker: Worker,
        compute: Callable[[Discovery], T | None],
        *also_on: Value[Any],
        waits_for_replay: bool = False,
    ) -> None:
        super().__init__(None)
        self.worker, self._scene, self._compute = worker, scene, compute
        self._waits_for_replay = waits_for_replay
        watch(self._start, scene.labelling, *also_on)

    def _start(self) -> None:
        analysis = self._scene.analysis.now
        waiting = analysis and self._waits_for_replay and math.isfinite(analysis.known_until_s)
        if analysis and (found := analysis.found) and not waiting:
            self.worker.start("Computing", lambda job: self._compute(found), self.set)
        else:
            self.worker.cancel()
            self.set(None)


@dataclass(frozen=True, eq=False)
class SensorPlanes:
    """The mean of each signal on each unit of a model's map."""

    model: ContextMap
    values: dict[Signal, Floats]


class DerivedResults:
    """`scores` compares the contexts with the chosen track, and is None if there is none."""

    def __init__(self, scene: Scene, new_worker: Callable[[], Worker]) -> None:
        self.scores: Derived[Correspondence] = Derived(
            scene, new_worker(), lambda found: _scored(found, scene.track.now), scene.track
        )
        self.profiles: Derived[dict[int, Profile]] = Derived(
            scene, new_worker(), lambda found: found.profiles, waits_for_replay=True
        )
        self.planes: Derived[SensorPlanes] = Derived(scene, new_worker(), self._planes)

    def _planes(self, found: Discovery) -> SensorPlanes | None:
        """Online, the rows lie on many different maps, so there are no planes."""
        model, old = found.context_map, self.planes.now
        if found.online:
            return None
        if old and old.model.som is model.som:
            return SensorPlanes(model, old.values)
        return SensorPlanes(model, sensor_planes(model, found.labellings))


def _scored(found: Discovery, track: str | None) -> Correspondence | None:
    table = None if track is None else found.with_track(track).correspondence
    if table:
        _ = table.scores  # Cached now, so that the window's thread need not compute it.
    return table
