"""`wearmap batch`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearmap_app.cli import terminal
from wearmap_app.cli.cores import Jobs, Scheduler
from wearmap_app.cli.modelling import ModelFlags
from wearmap_app.cli.reading import ReadingFlags
from wearmap_app.cli.results import NoReport, OutFolder, Track

if TYPE_CHECKING:
    from wearmap_studies.batch import Cohort

_SOME_FAILED = 1
_MOST_LINES = 40


def batch(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH", help="Files, folders, zips or patterns.", show_default=False
        ),
    ],
    out: OutFolder,
    reading: ReadingFlags,
    modelling: ModelFlags,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    track: Track = None,
    no_report: NoReport = False,
) -> None:
    """Find the contexts in each recording of a cohort, with one model for each.

    A second run skips what is finished. If a recording fails, the rest go on and the exit status
    is 1.
    """
    settings, features = modelling.model_settings(), modelling.feature_settings()
    options = reading.options()

    from wearmap.methods import method_for
    from wearmap_studies.batch import Recipe, run_batch
    from wearmap_studies.runner import workers

    for note in method_for(settings).notes_on_settings():
        terminal.note(note)
    recipe = Recipe(settings, features, track, report=not no_report)
    with terminal.progress() as progress, workers(jobs, scheduler, isolated=True):
        cohort = run_batch(paths, out, recipe, options, progress)
    _show(cohort, out)
    if cohort.failures:
        raise typer.Exit(_SOME_FAILED)


def _show(cohort: "Cohort", out: Path) -> None:
    from wearmap.export.wording import SIMULATED
    from wearmap_studies.results import Table

    done = cohort.table.filter(status="done")
    shown = done.head(_MOST_LINES).select(
        "folder", "duration_h", "n_clusters", "n_contexts", "quantization_error", "ari"
    )
    if n_simulated := done["simulated"].sum():
        terminal.say(f"{SIMULATED}: {n_simulated} of the {done.height} recordings.")
    if shown.height:
        table = Table("cohort", "", shown.rename(lambda name: name.removeprefix("n_")))
        terminal.table(table.header, table.lines)
        more = done.height - shown.height
        terminal.say(f"... and {more:,} more\n" if more else "")
    for failure in cohort.failures:
        terminal.error(f"{failure.name}: {failure.cause}")
    terminal.say(
        f"{done.height - cohort.n_skipped:,} fitted, {cohort.n_skipped:,} skipped as finished, "
        f"{len(cohort.failures):,} failed. The table is {out / 'cohort.csv'}"
    )
