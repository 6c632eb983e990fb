"""The files that the window writes. They are those of the command line, with the user's names."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from wearmap.atomic import atomic_file
from wearmap.discovery import Discovery
from wearmap.model.archive import write_archive
from wearmap.model.context_map import ContextMap
from wearmap.progress import Progress
from wearmap_app.gui.state.workspace import Workspace


@dataclass(frozen=True)
class _View:
    """What was in view when an export was asked for."""

    found: Discovery
    model: ContextMap
    before: bool
    exits: bool


@dataclass(frozen=True)
class Export:
    """One kind of file. `formats` gives the name of each suffix, and is empty for a folder."""

    title: str
    stem: str
    formats: dict[str, str]
    write: Callable[[_View, Path, Progress], object]

    def start(self, workspace: Workspace, path: Path) -> None:
        scene, graph = workspace.scene, workspace.graph
        if (analysis := scene.analysis.now) and analysis.named:
            found = analysis.named.with_track(scene.track.now)
            model = scene.model or found.context_map
            view = _View(found, model, graph.before.now, graph.exits.now)
            workspace.export(path, lambda job: self.write(view, path, job.progress))


def _graph(view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export.graph import transition_graph
    from wearmap.export.graph_files import write_graph

    write_graph(transition_graph(view.model, before=view.before, exits=view.exits), path)


def _labels(view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export.tables import write_labels

    with atomic_file(path) as scratch:
        write_labels(view.found.labellings, scratch, view.found.track, contexts=view.found.contexts)


def _table(writer: str, view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export import tables

    with atomic_file(path) as scratch:
        getattr(tables, writer)(view.found.labellings, scratch, contexts=view.found.contexts)


def _report(view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export.report import write_report

    write_report(view.found, path, progress)


def _model(view: _View, path: Path, progress: Progress) -> None:
    write_archive(path, "model", view.model)


def _everything(view: _View, path: Path, progress: Progress) -> None:
    view.found.write(path, progress=progress)


_CSV = {".csv": "CSV"}
_GRAPH_FORMATS = {".svg": "SVG", ".png": "PNG", ".pdf": "PDF", ".dot": "DOT", ".graphml": "GraphML"}

GRAPH = Export("Export the graph", "transitions", _GRAPH_FORMATS, _graph)
LABELS = Export("Export the labels", "labels", _CSV, _labels)
SEGMENTS = Export("Export the stays", "segments", _CSV, partial(_table, "write_segments"))
EPISODES = Export("Export the episodes", "episodes", _CSV, partial(_table, "write_episodes"))
DAYS = Export("Export the days", "days", _CSV, partial(_table, "write_days"))
REPORT = Export("Export the report", "report", {".html": "Web page"}, _report)
MODEL = Export("Save the model", "model", {".npz": "wearmap model"}, _model)
EVERYTHING = Export("Export everything to a folder", "", {}, _everything)
