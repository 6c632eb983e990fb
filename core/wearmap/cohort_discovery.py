"""One set of contexts for many people, with their differences taken out."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, TypeAlias, TypeVar

from wearmap.cohort.adapting import OwnRows, adapt, fit_reference, own_rows
from wearmap.cohort.cutting import best_cut
from wearmap.cohort.notes import adaptation_notes
from wearmap.cohort.people import StoredRecording, find_recordings
from wearmap.cohort.survey import Survey, reference_people, sensor_references
from wearmap.cohort.thinning import Thinned, restored
from wearmap.discovery import Discovery, fit_rows
from wearmap.errors import ReadError, SettingError, WearmapError
from wearmap.features import FeaturePlan
from wearmap.labelling import Labelling
from wearmap.methods import method_for
from wearmap.model.cohort import SensorReference
from wearmap.model.context_map import Placement
from wearmap.progress import Progress, silent
from wearmap.readers import ReadOptions
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings

Person: TypeAlias = Recording | StoredRecording
Outcome = TypeVar("Outcome")


@dataclass(frozen=True, eq=False, repr=False)
class CohortDiscovery(Discovery):
    """What `discover_cohort` returns.

    Attributes:
        stored: The files of the people, if they were given as files. `recordings` and `labels` then
            have only a few of the samples, and `full_labellings` gives them all.
    """

    stored: tuple[StoredRecording, ...] = field(default=(), kw_only=True)

    @property
    def notes(self) -> list[str]:
        """What the user should know about this result."""
        return [*adaptation_notes(self.labellings), *super().notes]

    def full_labellings(self) -> Iterator[Labelling]:
        """Each person's labelling with all their samples, which are read again one at a time."""
        if not self.stored:
            yield from self.labellings
        for at, person in enumerate(self.stored):
            yield restored(self.labellings[at], person.read())


def discover_cohort(
    people: Iterable[Person] | Iterable[str | os.PathLike[str]] | str | os.PathLike[str],
    settings: ModelSettings | None = None,
    *,
    features: FeatureSettings | None = None,
    options: ReadOptions | None = None,
    progress: Progress = silent,
    **changes: Any,
) -> CohortDiscovery:
    """Find one set of contexts for several people, with their differences taken out.

    The work on each person goes through joblib, so `joblib.parallel_config` can spread it over
    processes or a cluster.

    Args:
        people: Recordings, each taken as one person's. Or files, folders and zips, of which only
            one recording is in memory at a time.
        settings: How rows become contexts.
        features: How samples become rows.
        options: How to read the files.
        progress: Told how far the work is.
        **changes: Any field of `ModelSettings`, such as `method="temporal"`.

    Returns:
        A `Discovery`, whose model adapts itself to each new person in `classify`.

    Raises:
        WearmapError: There are fewer than two recordings, or one cannot be read or used.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_cohort
        >>> found = wearmap.discover_cohort(simulate_cohort(3), method="temporal")
        >>> [each.name for each in found.recordings]
        ['simulated person 1', 'simulated person 2', 'simulated person 3']
    """
    started = time.perf_counter()
    method = method_for(replace(settings or ModelSettings(), **changes))
    cohort = _as_people(people, options)
    survey = partial(_survey, features.channels if features else None)
    surveys = _for_each(survey, cohort, progress, "Looking at each person")
    if options and options.annotations and not any(each.annotated for each in surveys):
        raise ReadError(f"No entry of {options.annotations} falls in a recording.")
    plan = method.plan([each.outline() for each in surveys], features)
    sensors = sensor_references(surveys, plan)
    prepared = _for_each(partial(_prepare, plan, sensors), cohort, progress, "Computing features")

    own = [each for each, _ in prepared]
    if not any(len(each.rows) for each in own):
        raise WearmapError(f"No recording has a row of usable signal ({plan.describe()}).")
    reference = fit_reference(reference_people(own, [len(e.rows) for e in own]), plan, sensors)
    blanks = []
    for done, (person, (rows, thinned)) in enumerate(zip(cohort, prepared, strict=True)):
        progress("Adapting to each person", done / len(cohort))
        adapted, nowhere = adapt(rows, plan, reference), Placement.nowhere(len(rows.rows))
        if isinstance(person, Recording):
            blanks.append(Labelling(person, adapted, nowhere))
        else:
            assert thinned is not None
            blanks.append(thinned.labelling(adapted, nowhere))

    plain = fit_rows(blanks, plan, method.settings, progress)
    found = CohortDiscovery(
        **{each.name: getattr(plain, each.name) for each in fields(plain)},
        stored=tuple(each for each in cohort if isinstance(each, StoredRecording)),
    )
    found = replace(found, context_map=replace(found.context_map, cohort=reference))
    return replace(_at_best_cut(found, own), fit_s=time.perf_counter() - started)


def _as_people(people: Any, options: ReadOptions | None) -> Sequence[Person]:
    is_one = isinstance(people, str | os.PathLike | Recording)
    given: list[Any] = [people] if is_one else list(people)
    if all(isinstance(each, str | os.PathLike) for each in given):
        given = find_recordings(given, options or ReadOptions())
    elif {type(each) for each in given} not in ({Recording}, {StoredRecording}):
        raise TypeError("Expected either Recordings or paths, and not both.")
    if len(given) < 2:
        raise SettingError(
            f"A cohort needs at least two recordings, one for each person, not {len(given)}. "
            "Give more, or leave out --cohort."
        )
    return given


def _for_each(
    work: Callable[[Person], Outcome], people: Sequence[Person], progress: Progress, stage: str
) -> list[Outcome]:
    from joblib import Parallel, delayed

    progress(stage, 0.0)
    outcomes = []
    try:
        for outcome in Parallel(return_as="generator", batch_size=1)(map(delayed(work), people)):
            outcomes.append(outcome)
            progress(stage, len(outcomes) / len(people))
    except BrokenExecutor:
        raise WearmapError(
            "A process was killed, perhaps for lack of memory. Try fewer --jobs."
        ) from None
    return outcomes


def _read(person: Person) -> Recording:
    return person if isinstance(person, Recording) else person.read()


def _survey(channels: tuple[str, ...] | None, person: Person) -> Survey:
    return Survey.of(_read(person), channels)


def _prepare(
    plan: FeaturePlan, sensors: Sequence[SensorReference], person: Person
) -> tuple[OwnRows, Thinned | None]:
    recording = _read(person)
    own = own_rows(recording, plan, sensors)
    return own, None if recording is person else Thinned.of(recording, own.rows, plan.channels)


def _at_best_cut(found: CohortDiscovery, own: Sequence[OwnRows]) -> CohortDiscovery:
    """Unless the user has chosen the number of contexts."""
    if found.context_map.settings.n_contexts is not None:
        return found
    pairs = zip(found.labellings, own, strict=True)
    people = [(each.rows, alone.states) for each, alone in pairs if alone.states is not None]
    best = best_cut(found.context_map, reference_people(people, [len(e) for e, _ in people]))
    return found if best == len(found.contexts) else found.with_abstraction(n_contexts=best)
