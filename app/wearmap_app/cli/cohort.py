"""`--cohort`, and the flags that say where its work runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearmap.errors import SettingError
from wearmap.settings import FeatureSettings, ModelSettings
from wearmap_app.cli import terminal
from wearmap_app.cli.cores import Jobs, Scheduler
from wearmap_app.cli.reading import ReadingFlags, tell_alterations

if TYPE_CHECKING:
    from wearmap.discovery import Discovery

_FEW_FILES, _FEW_BYTES = 12, 50e6
_COHORT_HELP = "Take each recording as one person's, and take out the differences between people."


@dataclass(frozen=True)
class CohortFlags:
    """Whether the recordings are a cohort, as it is typed."""

    cohort: Annotated[bool, typer.Option("--cohort", help=_COHORT_HELP)] = False
    jobs: Jobs = None
    scheduler: Scheduler = None

    def __post_init__(self) -> None:
        if not self.cohort and (self.jobs is not None or self.scheduler is not None):
            raise SettingError("jobs and scheduler need --cohort.")


def discover_in_files(
    paths: Sequence[Path],
    reading: ReadingFlags,
    people: CohortFlags,
    settings: ModelSettings,
    features: FeatureSettings,
    ignore: Sequence[Path] = (),
) -> "Discovery":
    """Fit a cohort, with one person's samples in each process, and tell what reading altered.

    The tables in `ignore` are left out, if they lie among the recordings.
    """
    from wearmap.cohort.people import find_recordings
    from wearmap.cohort_discovery import discover_cohort
    from wearmap_studies.runner import workers

    options = reading.options()
    is_small = people.jobs is None and people.scheduler is None and _is_small(paths)
    with terminal.progress() as progress, workers(1 if is_small else people.jobs, people.scheduler):
        cohort = find_recordings(paths, options, ignore)
        found = discover_cohort(
            cohort, settings, features=features, options=options, progress=progress
        )
    tell_alterations(found.recordings)
    return found


def _is_small(paths: Sequence[Path]) -> bool:
    """Whether starting further processes would take longer than they save."""
    files = [each for path in paths for each in (path, *path.rglob("*")) if each.is_file()]
    return len(files) <= _FEW_FILES and sum(each.stat().st_size for each in files) < _FEW_BYTES
