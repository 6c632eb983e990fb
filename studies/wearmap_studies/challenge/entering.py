"""One contest, from its files to its scores and its answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from wearmap.arrays import Ints
from wearmap.errors import WearmapError
from wearmap.export.tables import as_text
from wearmap.progress import Progress
from wearmap.recording import Annotations
from wearmap_studies.challenge import section
from wearmap_studies.challenge.contest import NEVER, NOBODY, Contest, Questions, Wearer
from wearmap_studies.challenge.holdout import Line, score_part
from wearmap_studies.challenge.teaching import Learner
from wearmap_studies.gathering import gather
from wearmap_studies.results import Section
from wearmap_studies.runner import Failure, attempt, run_each
from wearmap_studies.sources import Inventory, LeftOut


@dataclass(frozen=True, eq=False)
class _Task:
    """The class of every item, with -1 where it is not known, and what can learn it."""

    wearers: Sequence[Wearer]
    classes: Annotations
    learner: Learner | None


def enter(
    contest: Contest, found: Inventory, progress: Progress
) -> tuple[Section, tuple[LeftOut, ...]]:
    """Score on held-out training data, then answer the contest's questions."""
    read = gather(contest.prepare, found.of(contest.format), progress, f"Reading {contest.title}")
    wearers = [each for each in read.results.values() if len(each.rows)]
    if not any(each.labels for each in wearers):
        return section.not_entered(contest), read.left_out
    if odd := [each for each in wearers if each.channels != wearers[0].channels]:
        raise WearmapError(
            f"{odd[0].source.name} and {wearers[0].source.name} have different channels. "
            "Choose those that they share with --channels."
        )

    fit = partial(Learner.of, features=contest.features(wearers[0].source), progress=progress)
    groups = [(wearers, True), *([(contest.traits(wearers), False)] if contest.traits else [])]
    tasks: dict[str, _Task] = {}
    lines: list[Line] = []
    failures: list[LeftOut] = []
    for own, cohort in groups:
        if not (classes := _classes(own)):
            continue
        learner = attempt(partial(fit, cohort=cohort), own)
        if isinstance(learner, Failure):
            cause = f"{learner.cause} Every answer is the majority class."
            failures.append(LeftOut(f"{contest.title}, {' and '.join(classes)}", cause))
            tasks |= {name: _Task(own, each, None) for name, each in classes.items()}
            continue
        tasks |= {name: _Task(own, each, learner) for name, each in classes.items()}
        folds = _folds(contest, own)
        work = partial(score_part, learner, classes, folds)
        parts = np.setdiff1d(folds, [NEVER]).tolist()
        for outcome in run_each(work, parts, progress, f"Scoring {contest.title}"):
            if isinstance(outcome, Failure):
                failures.append(LeftOut(contest.title, outcome.cause))
            else:
                lines += outcome

    progress(f"Answering {contest.title}", 0.0)
    answers = contest.answer(wearers, partial(_answers, tasks))
    answers = [each for each in answers if each.n_blind < len(each.lines) - 1]
    report = section.entered(contest, pl.DataFrame(lines), answers, read.simulated)
    return report, (*read.left_out, *failures)


def _classes(wearers: Sequence[Wearer]) -> dict[str, Annotations]:
    names = dict.fromkeys(task for each in wearers for task in each.labels)
    return {
        task: Annotations.from_labels(
            label for each in wearers for label in each.labels.get(task, [""] * len(each.rows))
        )
        for task in names
    }


def _folds(contest: Contest, wearers: Sequence[Wearer]) -> Ints:
    """The fold of every item. Wearers without labels are never held out."""
    labelled = np.repeat([bool(e.labels) for e in wearers], [len(e.rows) for e in wearers])
    folds = np.full(len(labelled), NEVER)
    folds[labelled] = contest.folds([each for each in wearers if each.labels])
    return folds


def _answers(tasks: Mapping[str, _Task], name: str, questions: Questions) -> list[str]:
    if name not in tasks:
        raise WearmapError(f"The training data has no label of {name}, which is asked for.")
    task = tasks[name]
    known = np.flatnonzero(task.classes.codes >= 0)
    codes = np.full(len(questions.wearers), -1)
    if task.learner is not None:
        guesses = task.learner.guesses(known, task.classes.codes[known])
        firsts = np.cumsum([0, *(len(each.rows) for each in task.wearers)])
        for number in np.setdiff1d(questions.wearers, [NOBODY]):
            own = questions.wearers == number
            items = firsts[number] + task.wearers[number].items_at(questions.time_s[own])
            codes[own] = guesses[items]
    codes[codes < 0] = np.bincount(task.classes.codes[known]).argmax()
    return [as_text(task.classes.names[code]) for code in codes.tolist()]
