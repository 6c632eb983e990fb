"""The files that the window writes. They are those of the command line, with the user's names."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from wearmap.atomic import atomic_file
from wearmap.discovery import Discovery
from wearmap.model.archive import write_archive
from wearmap.model.context_map import ContextMap
from wearmap.progress import Progress
from wearmap_app.gui.state.workspace import Workspace


@dataclass(frozen=True)
class _View:
    """What was on show when an export was asked for."""

    found: Discovery
    learnt: ContextMap
    before: bool
    exits: bool
    read_s: float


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
            learnt = scene.learnt or found.context_map
            view = _View(found, learnt, graph.before.now, graph.exits.now, analysis.loaded.read_s)
            workspace.export(path, lambda job: self.write(view, path, job.progress))


def _graph(view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export.graph import transition_graph
    from wearmap.export.graph_files import write_graph

    write_graph(transition_graph(view.learnt, before=view.before, exits=view.exits), path)


def _labels(view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export.tables import write_labels

    with atomic_file(path) as scratch:
        write_labels(view.found.labellings, scratch, view.found.track)


def _segments(view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export.tables import write_segments

    with atomic_file(path) as scratch:
        write_segments(view.found.labellings, scratch)


def _report(view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export.report import write_report

    write_report(view.found, path, progress)


def _model(view: _View, path: Path, progress: Progress) -> None:
    write_archive(path, "model", view.learnt)


def _everything(view: _View, path: Path, progress: Progress) -> None:
    from wearmap.export.folder import write_discovery

    write_discovery(view.found, path, read_s=view.read_s, progress=progress)


_GRAPH_FORMATS = {".svg": "SVG", ".png": "PNG", ".pdf": "PDF", ".dot": "DOT", ".graphml": "GraphML"}

GRAPH = Export("Export the graph", "transitions", _GRAPH_FORMATS, _graph)
LABELS = Export("Export the labels", "labels", {".csv": "CSV"}, _labels)
SEGMENTS = Export("Export the stays", "segments", {".csv": "CSV"}, _segments)
REPORT = Export("Export the report", "report", {".html": "Web page"}, _report)
MODEL = Export("Save the model", "model", {".npz": "wearmap model"}, _model)
EVERYTHING = Export("Export everything to a folder", "", {}, _everything)
