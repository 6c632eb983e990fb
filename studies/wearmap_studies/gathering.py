"""Reading many recordings and working on each, with as few passes over the files as may be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Generic, TypeVar

from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap_studies.runner import Failure, attempt, run_each
from wearmap_studies.sources import LeftOut, Source, read_together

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


@dataclass(frozen=True)
class Gathered(Generic[Result]):
    """What a study's work gave, by source, and the recordings for which it failed."""

    results: dict[Source, Result]
    left_out: tuple[LeftOut, ...]
    simulated: bool


def gather(
    work: Callable[[Source, Recording], Result | None],
    sources: Sequence[Source],
    progress: Progress = silent,
    stage: str = "Working",
) -> Gathered[Result]:
    """Like `each_recording`, where `work` gives None for a recording that is not its kind.

    Simulated recordings count only where there are no real ones, so no figure mixes the two.
    """
    outcomes = each_recording(partial(_marked, work), sources, progress, stage)
    real: dict[Source, Result] = {}
    simulated: dict[Source, Result] = {}
    left_out = []
    for source, outcome in zip(sources, outcomes, strict=True):
        if isinstance(outcome, Failure):
            left_out.append(LeftOut(source.key, outcome.cause))
        elif outcome[0] is not None:
            (simulated if outcome[1] else real)[source] = outcome[0]
    if real:
        left_out += [LeftOut(each.key, "It is simulated, beside real ones.") for each in simulated]
    return Gathered(real or simulated, tuple(left_out), bool(simulated) and not real)


def _marked(
    work: Callable[[Source, Recording], Result], source: Source, recording: Recording
) -> tuple[Result, bool]:
    return work(source, recording), recording.simulated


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
