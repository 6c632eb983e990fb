"""Reading many recordings and working on each, with as few passes over the files as may be."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from typing import TypeVar

from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap_studies.runner import Failure, attempt, run_each
from wearmap_studies.sources import Source, read_together

Result = TypeVar("Result")

_ALL_IN_ONE_FILE = ("pdmc", "bbdc2024")
_PASSES_PER_FILE = 8


def each_recording(
    work: Callable[[Source, Recording], Result],
    sources: Sequence[Source],
    progress: Progress = silent,
    stage: str = "Working",
) -> list[Result | Failure]:
    """Read each source in a worker and apply `work` there. The outcomes are in order."""
    bundles = _bundles(sources)
    outcomes = run_each(partial(_work_on_bundle, work), bundles, progress, stage)
    return [
        each
        for bundle, outcome in zip(bundles, outcomes, strict=True)
        for each in ([outcome] * len(bundle) if isinstance(outcome, Failure) else outcome)
    ]


def _bundles(sources: Sequence[Source]) -> list[list[Source]]:
    """Recordings that share a file go in a few bundles, since each reading scans all of it."""
    bundles: list[list[Source]] = []
    for (_, kind), group in groupby(sources, lambda each: (each.path, each.format)):
        own = list(group)
        size = -(-len(own) // _PASSES_PER_FILE) if kind in _ALL_IN_ONE_FILE else 1
        bundles += [own[first : first + size] for first in range(0, len(own), size)]
    return bundles


def _work_on_bundle(
    work: Callable[[Source, Recording], Result], bundle: list[Source]
) -> list[Result | Failure]:
    recordings = attempt(read_together, bundle)
    if not isinstance(recordings, Failure):
        pairs = zip(bundle, recordings, strict=True)
        return [attempt(partial(work, source), recording) for source, recording in pairs]
    if len(bundle) == 1:
        return [recordings]
    return [outcome for source in bundle for outcome in _work_on_bundle(work, [source])]
