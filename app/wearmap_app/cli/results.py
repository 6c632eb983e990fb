"""Writing a result and telling the user of it, for the commands that produce one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearmap.export.choices import check_choices
from wearmap_app.cli import terminal
from wearmap_app.cli.groups import flag

if TYPE_CHECKING:
    from wearmap.result import Result

Paths = Annotated[
    list[Path],
    typer.Argument(metavar="PATH", help="Files, folders or zips.", show_default=False),
]
ModelFile = Annotated[
    Path, typer.Argument(metavar="MODEL", help="A saved model.npz.", show_default=False)
]
OutFolder = Annotated[Path, flag("DIR", "The folder to write into.")]
Track = Annotated[str | None, flag("NAME", "The annotation track to score; by default the first.")]
Cut = Annotated[int | None, flag("N", "Cut a temporal model's tree at N contexts.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the figures and the report.")]
FigureFormat = Annotated[
    str | None, flag("pdf|svg|png", "Also write every figure in this format, into figures/.")
]
LabelLines = Annotated[
    str | None,
    flag(
        "samples|rows", "What labels.csv has a line for. By default rows for a device's raw file."
    ),
]


@dataclass(frozen=True)
class OutputFlags:
    """What `deliver` writes, as it is typed."""

    labels: LabelLines = None
    figures: FigureFormat = None
    no_report: NoReport = False

    def __post_init__(self) -> None:
        """Refuse a wrong word before the work begins."""
        check_choices(self.labels, self.figures)


def deliver(
    found: "Result",
    out: Path,
    output: OutputFlags,
    *,
    read_s: float = 0.0,
    extra: Callable[[Path], None] | None = None,
) -> None:
    """Write the files of `discover`, then show the contexts and where the files are."""
    from wearmap.export import wording
    from wearmap.export.folder import write_discovery

    with terminal.progress() as progress:
        files = write_discovery(
            found,
            out,
            report=not output.no_report,
            lines=output.labels,
            figures=output.figures,
            extra=extra,
            read_s=read_s,
            progress=progress,
        )
    for note in found.notes:
        terminal.note(note)
    if output.no_report and (out / "report.html").exists():
        terminal.note(f"The report and the pictures in {out} are not of this run.")

    learnt, recordings = found.context_map, found.recordings
    source = recordings[0].name if len(recordings) == 1 else f"{len(recordings)} recordings"
    length = wording.duration(sum(each.duration_s for each in recordings))
    n_rows = sum(len(each.rows) for each in found.labellings)
    n_contexts = len(learnt.contexts)
    if learnt.simulated:
        terminal.say(f"{wording.SIMULATED}: it shows how wearmap works, not how accurate it is.")
    terminal.say(f"{source}: {length}, {n_rows:,} rows ({learnt.plan.describe()})")
    clusters = f"{learnt.clustering.n_clusters} clusters, " * found.method.eliminates
    terminal.say(f"{clusters}{n_contexts} context{'s' * (n_contexts > 1)}\n")
    terminal.table(*wording.context_table(learnt, found.correspondence, found.profiles))
    if found.scores:
        terminal.say(f"\nAgainst the annotations: {wording.score_line(found.scores)}")
    if found.prediction:
        terminal.say("\n" + "\n".join(wording.prediction_verdicts(found.prediction)))
    tell_files(files)


def tell_files(files: Sequence[Path]) -> None:
    """Name the files that lie beside the first, and the folders that hold the others."""
    out = files[0].parent
    names = dict.fromkeys(f.name if f.parent == out else f"{f.parent.name}/" for f in files)
    terminal.say(f"\nWrote {', '.join(names)} in {out}")
