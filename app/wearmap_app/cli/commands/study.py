"""`wearmap study`."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearmap.errors import SettingError
from wearmap.readers import ReadOptions
from wearmap_app.cli import terminal
from wearmap_app.cli.cores import Jobs, Scheduler
from wearmap_app.cli.groups import flag
from wearmap_app.cli.reading import ReadingFlags
from wearmap_app.cli.results import OutFolder

if TYPE_CHECKING:
    from wearmap_studies.results import Report

_MODULES = {"1": "study1", "2": "study2"} | {
    name: name for name in ("accuracy", "challenge", "speed")
}
_EXTRAS = {
    "peers": ("--peers is", ("accuracy",)),
    "full": ("--full is", ("speed",)),
    "options": ("The reading flags are", ("1", "2", "challenge")),
}
"""The keywords that only some studies take: how to call each, and which studies."""


def study(
    name: Annotated[
        str, typer.Argument(metavar="{1,2,accuracy,challenge,speed}", show_default=False)
    ],
    out: OutFolder,
    reading: ReadingFlags,
    data: Annotated[
        Path | None, flag("PATH", "Where the recordings are. Without it, they are simulated.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    peers: Annotated[
        bool, typer.Option("--peers", help="accuracy: also run the installed methods of tsseg.")
    ] = False,
    full: Annotated[bool, typer.Option("--full", help="speed: run the full-size checks.")] = False,
) -> None:
    """Run one of the paper's studies, or a benchmark, and write its report.

    1: contexts in daily life. 2: stability, movements, sensors and cost. accuracy: against other
    state detectors. challenge: the data sets' own tasks. speed: against other ways to do the job.
    """
    if name not in _MODULES:
        raise SettingError(f"There is no study {name!r}. Choose from {', '.join(_MODULES)}.")
    options = reading.options()
    given = {"peers": peers, "full": full, "options": options != ReadOptions() and options}
    extras = {keyword: value for keyword, value in given.items() if value}
    for subject, studies in (_EXTRAS[keyword] for keyword in extras):
        if name not in studies:
            raise SettingError(f"{subject} for study {', '.join(studies)}, not for study {name}.")
    if scheduler and data is None:
        raise SettingError("--scheduler needs --data, at a path that its workers can see.")

    from wearmap_studies.runner import FAULT, workers
    from wearmap_studies.writing import require_writable

    require_writable(out)
    with terminal.progress() as progress, workers(jobs, scheduler):
        module = import_module(f"wearmap_studies.{_MODULES[name]}")
        report = module.run(data, out, progress=progress, **extras)
    _show(report)
    terminal.say(f"\nWrote report.html, with its tables and figures, in {out}")
    if any(each.cause.startswith(FAULT) for each in report.left_out):
        raise typer.Exit(1)


def _show(report: "Report") -> None:
    for each in report.left_out:
        terminal.note(f"Left out {each.name}: {each.cause}")
    terminal.say(report.title)
    for section in report.sections:
        mark = " (simulated data)" if section.simulated else ""
        for table in section.tables:
            if table.main:
                terminal.say(f"\n{table.title}{mark}")
                terminal.table(table.header, table.lines)
        for sentence in section.not_run:
            terminal.say(f"\nNot run: {sentence}")
    for (claim,), findings in report.verdicts.group_by("claim", maintain_order=True):
        terminal.say(f"\n{claim}")
        for subject, figure, verdict in findings.select("subject", "figure", "verdict").rows():
            terminal.say(f"  {verdict}" + (f" ({subject}): {figure}" if figure else ""))
