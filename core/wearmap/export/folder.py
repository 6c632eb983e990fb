"""The output folders of `discover` and `classify`. Each is written whole, or not at all."""

import json
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from wearmap.atomic import atomic_folder
from wearmap.export import tables
from wearmap.export.choices import check_choices
from wearmap.export.cohort import write_people
from wearmap.export.summary import summarise
from wearmap.labelling import Labelling
from wearmap.model.archive import write_archive
from wearmap.model.context import Context
from wearmap.progress import Progress, silent
from wearmap.result import Result


def write_discovery(
    found: Result,
    out: Path,
    *,
    report: bool = True,
    lines: str | None = None,
    figures: str | None = None,
    extra: Callable[[Path], None] | None = None,
    read_s: float = 0.0,
    progress: Progress = silent,
) -> list[Path]:
    """Write the files of `discover`.

    Args:
        found: The result.
        out: The folder to write into.
        report: Whether to write the report and the pictures of the graph.
        lines: What `labels.csv` has a line for: "samples" or "rows". By default as each
            recording's format suggests.
        figures: "pdf", "svg" or "png", to write every figure into `figures/` as well.
        extra: Writes further files into the folder that it is given.
        read_s: How long reading took, for the summary.
        progress: Told of each stage.

    Returns:
        The paths of the files.
    """
    check_choices(lines, figures)
    started = time.perf_counter()
    with atomic_folder(out) as scratch:
        progress("Writing the tables", 0.0)
        whole = found.full_labellings()
        _write_tables(found.labellings, whole, scratch, found.track, found.contexts, lines)
        if found.context_map.cohort is not None:
            write_people(found.labellings, scratch / "people.csv", contexts=found.contexts)
        write_archive(scratch / "model.npz", "model", found.context_map)
        if extra:
            extra(scratch)
        if report or figures:
            _write_pictures(found, scratch, report, figures, progress)
        summary = summarise(found)
        write_s = time.perf_counter() - started
        summary["timings_s"] = {"read": read_s, "fit": found.fit_s, "write": write_s}
        (scratch / "summary.json").write_text(json.dumps(summary, indent=2) + "\n", "utf-8")
        return _files(scratch, out)


def write_classification(
    labellings: Sequence[Labelling],
    out: Path,
    track: str | None = None,
    *,
    contexts: Sequence[Context] = (),
    lines: str | None = None,
    extra: Callable[[Path], None] | None = None,
) -> list[Path]:
    """Write the tables of `classify`, and return their paths. See `write_discovery`."""
    check_choices(lines)
    with atomic_folder(out) as scratch:
        _write_tables(labellings, labellings, scratch, track, contexts, lines)
        if extra:
            extra(scratch)
        return _files(scratch, out)


def _write_tables(
    labellings: Sequence[Labelling],
    whole: Iterable[Labelling],
    folder: Path,
    track: str | None,
    contexts: Sequence[Context],
    lines: str | None,
) -> None:
    tables.write_labels(whole, folder / "labels.csv", track, contexts=contexts, lines=lines)
    tables.write_segments(labellings, folder / "segments.csv", contexts=contexts)
    tables.write_episodes(labellings, folder / "episodes.csv", contexts=contexts)
    tables.write_days(labellings, folder / "days.csv", contexts=contexts)


def _write_pictures(
    found: Result, folder: Path, report: bool, figures: str | None, progress: Progress
) -> None:
    from wearmap.export.drawing import save_drawing
    from wearmap.export.gallery import result_plots
    from wearmap.export.report import write_report

    plots = result_plots(found, progress)
    if report:
        save_drawing(plots["transitions"], folder / "transitions.svg")
        save_drawing(plots["transitions"], folder / "transitions.png", dpi=150)
        write_report(found, folder / "report.html", plots=plots)
    if figures:
        (folder / "figures").mkdir()
        for at, (name, drawing) in enumerate(plots.items()):
            progress("Writing the figures", at / len(plots))
            save_drawing(drawing, folder / "figures" / f"{name}.{figures}")


def _files(scratch: Path, out: Path) -> list[Path]:
    """Where the files will be, those directly in `out` first."""
    files = [out / each.relative_to(scratch) for each in scratch.rglob("*") if each.is_file()]
    return sorted(files, key=lambda each: (len(each.parts), each))
