"""The output folders of `discover` and `classify`. Each is written whole, or not at all."""

import json
import time
from collections.abc import Sequence
from pathlib import Path

from wearmap.atomic import atomic_folder
from wearmap.export.summary import summarise
from wearmap.export.tables import write_labels, write_segments
from wearmap.labelling import Labelling
from wearmap.model.archive import write_archive
from wearmap.progress import Progress, silent
from wearmap.result import Result


def write_discovery(
    found: Result,
    out: Path,
    *,
    report: bool = True,
    read_s: float = 0.0,
    progress: Progress = silent,
) -> list[Path]:
    """Write the files of `discover` into `out`, and return their paths."""
    started = time.perf_counter()
    with atomic_folder(out) as scratch:
        progress("Writing the tables", 0.0)
        _write_tables(found.labellings, scratch, found.track)
        write_archive(scratch / "model.npz", "model", found.context_map)
        if report:
            _write_pictures(found, scratch, progress)
        summary = summarise(found)
        write_s = time.perf_counter() - started
        summary["timings_s"] = {"read": read_s, "fit": found.fit_s, "write": write_s}
        (scratch / "summary.json").write_text(json.dumps(summary, indent=2) + "\n", "utf-8")
        return sorted(out / file.name for file in scratch.iterdir())


def write_classification(
    labellings: Sequence[Labelling], out: Path, track: str | None = None
) -> list[Path]:
    """Write the files of `classify` into `out`, and return their paths."""
    with atomic_folder(out) as scratch:
        _write_tables(labellings, scratch, track)
        return sorted(out / file.name for file in scratch.iterdir())


def _write_tables(labellings: Sequence[Labelling], folder: Path, track: str | None) -> None:
    write_labels(labellings, folder / "labels.csv", track)
    write_segments(labellings, folder / "segments.csv")


def _write_pictures(found: Result, folder: Path, progress: Progress) -> None:
    from wearmap.export.graph import transition_graph
    from wearmap.export.graph_files import write_graph
    from wearmap.export.report import write_report

    progress("Drawing the graph", 0.0)
    graph = transition_graph(found.context_map)
    write_graph(graph, folder / "transitions.svg")
    write_graph(graph, folder / "transitions.png")
    write_report(found, folder / "report.html", progress)
