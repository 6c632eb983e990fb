"""One set of contexts for all the people of a data set: `--cohort` against a plain joint fit."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from wearmap.arrays import run_starts
from wearmap.cohort.orientation import rotated
from wearmap.cohort.sensors import find_sensors
from wearmap.cohort_discovery import discover_cohort
from wearmap.discovery import Discovery, classify, discover
from wearmap.errors import WearmapError
from wearmap.evaluation import correspond
from wearmap.labelling import Labelling
from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap_studies.accuracy.benchmarks import TUNING, Series
from wearmap_studies.results import Claim, Finding, Section, Table
from wearmap_studies.runner import Failure, run_each
from wearmap_studies.scoring import scored_codes

TARGETS = {"HAPT": 0.90, "USC-HAD": 0.70, "MMASH": None}
"""The least pooled ARI. None asks for no less than that of the joint fit."""

SEEDS = (0, 1, 2)
LEAST_PEOPLE = 3
UNTUNED, ALL = "not tuned on", "all"
AS_RECORDED, LACKING, TURNED = "as recorded", "lacking activities", "sensor turned"
CASES = (AS_RECORDED, LACKING, TURNED)
NEWCOMERS = "classified as newcomers"

_LACKED_SHARE = 0.4
_UPSIDE_DOWN = np.diag([-1.0, -1.0, 1.0])
_TITLE = "A cohort"
_TEXT = f"""\
One model is fitted to all the recordings of a data set, once as they are (joint) and once with \
--cohort. The ARI is pooled over everybody's annotated samples, so a context must mean the same \
for all. Each recording counts as a person.

Under "{LACKING}", every second recording loses {_LACKED_SHARE:.0%} of its activities, drawn at \
random. Under "{TURNED}", every second has its sensor upside down. Under "{NEWCOMERS}", the model \
is fitted to the people who were tuned on, and labels the others. The annotations choose what is \
cut out, and never reach a fit."""


@dataclass(frozen=True)
class Trial:
    """One comparison. `fitted` are the series that the model sees, if not the `scored` ones."""

    data_set: str
    people: str
    case: str
    method: str
    scored: tuple[Series, ...]
    fitted: tuple[Series, ...] = ()


def cohort_section(
    data_sets: Mapping[str, Sequence[Series]], progress: Progress = silent
) -> Section:
    """Run the comparisons on those of the data sets that have a target and enough people."""
    trials = [trial for name in TARGETS for trial in _trials(name, tuple(data_sets.get(name, ())))]
    outcomes = run_each(_run, trials, progress, "Fitting cohorts")
    lines = pl.DataFrame([e for each in outcomes if not isinstance(each, Failure) for e in each])
    not_run = [
        f"{trial.data_set} as a cohort, {trial.case}: {outcome.cause}"
        for trial, outcome in zip(trials, outcomes, strict=True)
        if isinstance(outcome, Failure)
    ]
    not_run += [
        f"{name} as a cohort needs {LEAST_PEOPLE} recordings or more."
        for name in TARGETS
        if all(each.data_set != name for each in trials)
    ]
    if lines.is_empty():
        return Section(_TITLE, _TEXT, not_run=tuple(not_run))
    means = lines.group_by("data_set", "people", "case", "method", maintain_order=True).agg(
        pl.col("recordings").first(),
        pl.col("joint_ari", "cohort_ari", "joint_contexts", "cohort_contexts").mean(),
    )
    tables = (
        Table("cohort_means", "Pooled ARI, as the mean over seeds", means, main=True),
        Table("cohort_scores", "Pooled ARI, for each seed", lines.drop("simulated")),
    )
    simulated = lines["simulated"].any()
    return Section(_TITLE, _TEXT, _claims(means), tables, (), tuple(not_run), simulated)


def without_some_activities(recording: Recording, rng: np.random.Generator) -> Recording:
    """The recording less some of its annotated activities, and the time that leads up to each."""
    codes = scored_codes(recording)
    annotated = np.flatnonzero(codes >= 0)
    activities = np.unique(codes[annotated])
    lacked = rng.choice(activities, round(_LACKED_SHARE * len(activities)), replace=False)
    following = annotated.take(np.searchsorted(annotated, np.arange(len(codes))), mode="clip")
    kept = np.flatnonzero(~np.isin(codes[following], lacked))
    stretches = np.searchsorted(recording.breaks, kept, side="right")
    return replace(
        recording,
        samples=recording.samples[kept],
        time_s=recording.time_s[kept] - recording.time_s[kept[0]],
        breaks=run_starts(stretches + kept - np.arange(len(kept)))[1:],
        annotations={k: replace(t, codes=t.codes[kept]) for k, t in recording.annotations.items()},
        unworn=None if recording.unworn is None else recording.unworn[kept],
        file_rows=None,
    )


def upside_down(recording: Recording) -> Recording:
    """The recording as it would be with each motion sensor turned half around its third axis."""
    sensors = find_sensors(recording, recording.channels)
    return rotated(recording, [(each, _UPSIDE_DOWN) for each in sensors])


def _trials(name: str, series: tuple[Series, ...]) -> Iterator[Trial]:
    tuning = tuple(each for each in series if each.name in TUNING)
    untuned = tuple(each for each in series if each.name not in TUNING)
    if len(untuned) >= LEAST_PEOPLE:
        for case in CASES:
            yield Trial(name, UNTUNED, case, "temporal", untuned)
        if len(tuning) >= LEAST_PEOPLE:
            yield Trial(name, UNTUNED, NEWCOMERS, "temporal", untuned, tuning)
        yield Trial(name, UNTUNED, AS_RECORDED, "paper", untuned)
    if tuning and len(series) >= LEAST_PEOPLE:
        yield Trial(name, ALL, AS_RECORDED, "temporal", series)


def _run(trial: Trial) -> list[dict[str, object]]:
    whole, others = ([each.read() for each in own] for own in (trial.scored, trial.fitted))
    if trial.case == TURNED and not find_sensors(whole[0], whole[0].channels):
        return []
    lines = []
    for seed in SEEDS:
        recordings = _altered(whole, trial.case, np.random.default_rng(seed))
        line: dict[str, object] = {
            "data_set": trial.data_set,
            "people": trial.people,
            "case": trial.case,
            "method": trial.method,
            "seed": seed,
            "recordings": len(recordings),
            "simulated": any(each.simulated for each in recordings),
        }
        fits: dict[str, Callable[..., Discovery]] = {"joint": discover, "cohort": discover_cohort}
        for name, fit in fits.items():
            blind = [replace(each, annotations={}) for each in others or recordings]
            found = fit(blind, method=trial.method, random_state=seed)
            labellings = classify(found.context_map, recordings) if others else found.labellings
            line[f"{name}_ari"] = _pooled_ari(labellings, recordings)
            line[f"{name}_contexts"] = len(found.contexts)
        lines.append(line)
    return lines


def _altered(whole: Sequence[Recording], case: str, rng: np.random.Generator) -> list[Recording]:
    recordings = list(whole)
    if case == LACKING:
        recordings[1::2] = [without_some_activities(each, rng) for each in whole[1::2]]
    elif case == TURNED:
        recordings[1::2] = map(upside_down, whole[1::2])
    return recordings


def _pooled_ari(labellings: Sequence[Labelling], annotated: Sequence[Recording]) -> float:
    pairs = zip(labellings, annotated, strict=True)
    table = correspond([replace(each, recording=recording) for each, recording in pairs])
    if table is None:
        raise WearmapError("It has no annotations to score.")
    return table.scores.ari


def _claims(means: pl.DataFrame) -> tuple[Claim, ...]:
    claims = []
    for name, target in TARGETS.items():
        own = means.filter(data_set=name, method="temporal")
        findings = tuple(
            Finding(
                f"{people}, {case}",
                f"{ours:.2f}, where the joint fit gets {joint:.2f}",
                round(ours, 2) >= (round(joint, 2) if target is None else target),
            )
            for people, case, ours, joint in own["people", "case", "cohort_ari", "joint_ari"].rows()
        )
        aim = "no lower than the joint fit's" if target is None else f"of {target:.2f} or more"
        text = f"{name}: a cohort has a pooled ARI {aim}."
        claims.append(Claim(text, "Holds if the mean over seeds does, to two places.", findings))
    return tuple(claims)
