"""One contest from its files to its section of the report, with its answers."""

import csv
import io
from collections.abc import Mapping, Sequence
from functools import cache, partial

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.errors import WearmapError
from wearmap.export.tables import as_text
from wearmap.progress import Progress
from wearmap.recording import Annotations
from wearmap_studies.challenge.contest import NEVER, Answers, Classifier, Contest, Wearer
from wearmap_studies.challenge.holdout import ALL, MAJORITY, MAPS, NEAREST, score_part
from wearmap_studies.challenge.units import UnitMap, name_units
from wearmap_studies.charts import profile_figure
from wearmap_studies.cohort import gather
from wearmap_studies.results import Claim, Finding, Picture, Section, Spread, Table
from wearmap_studies.runner import Failure, run_each
from wearmap_studies.sources import Inventory, LeftOut

_FEW = "5"


def enter(
    contest: Contest, found: Inventory, progress: Progress
) -> tuple[Section, tuple[LeftOut, ...]]:
    """Score on held-out training data, then answer the contest's questions."""
    read = gather(contest.prepare, found.of(contest.format), progress, f"Reading {contest.title}")
    wearers = [each for each in read.results.values() if len(each.rows)]
    training = [each for each in wearers if each.labels]
    if not training:
        needs = f"No labelled data of {contest.title} was found."
        claims = _claims(contest, pl.DataFrame())
        return Section(contest.title, claims=claims, not_run=(needs,)), read.left_out
    if odd := [each for each in wearers if each.channels != training[0].channels]:
        raise WearmapError(
            f"{odd[0].source.name} and {training[0].source.name} have different channels. "
            "Choose those that they share with --channels."
        )

    rows, tasks = np.concatenate([each.rows.values for each in training]), _tasks(training)
    folds = contest.folds(training)
    parts = np.setdiff1d(folds, [NEVER]).tolist()
    work = partial(score_part, rows, tasks, folds)
    outcomes = run_each(work, parts, progress, f"Scoring {contest.title}")
    lines = pl.DataFrame(
        [line for each in outcomes if not isinstance(each, Failure) for line in each]
    )
    failures = [LeftOut(contest.title, e.cause) for e in outcomes if isinstance(e, Failure)]

    progress(f"Answering {contest.title}", 0.0)
    best = {task: _better_map(lines, task) for task in tasks}
    answers = contest.answer(wearers, _classifier(rows, tasks, best))
    answers = [each for each in answers if each.n_blind < len(each.lines) - 1]
    return _section(contest, lines, answers, best, read.simulated), (*read.left_out, *failures)


def _tasks(training: Sequence[Wearer]) -> dict[str, Annotations]:
    names = dict.fromkeys(task for each in training for task in each.labels)
    return {
        task: Annotations.from_labels(
            label for each in training for label in each.labels.get(task, [""] * len(each.rows))
        )
        for task in names
    }


def _better_map(lines: pl.DataFrame, task: str) -> str:
    """The paper's, unless the other scored higher with all the labels."""
    own = lines.filter(task=task, labels_per_class=ALL) if lines.height else lines
    if own.is_empty():
        return next(iter(MAPS))
    return max(MAPS, key=lambda name: Spread.of(own.filter(method=name)["accuracy"]).mean)


def _classifier(
    rows: Floats, tasks: Mapping[str, Annotations], best: Mapping[str, str]
) -> Classifier:
    fitted = cache(partial(UnitMap.fit, rows))

    def classify(task: str, asked: Floats) -> list[str]:
        if task not in tasks:
            raise WearmapError(f"The training data has no label of {task}, which is asked for.")
        learnt, known = fitted(MAPS[best[task]]), tasks[task].codes >= 0
        codes = tasks[task].codes[known]
        names = name_units(learnt.som.codebook, learnt.units(rows[known]), codes)
        blind = np.isnan(asked).all(axis=1)
        guesses = np.where(blind, np.bincount(codes).argmax(), names[learnt.units(asked)])
        return [as_text(tasks[task].names[code]) for code in guesses.tolist()]

    return classify


def _section(
    contest: Contest,
    lines: pl.DataFrame,
    answers: Sequence[Answers],
    best: Mapping[str, str],
    simulated: bool,
) -> Section:
    maps = " and ".join(f"the {name} for {task}" for task, name in best.items())
    told = [
        f"{each.name} has {len(each.lines) - 1:,} lines of answers, from {maps}."
        + f" {each.n_blind:,} had no signal to go by, and got the majority class."
        * (each.n_blind > 0)
        for each in answers
    ]
    not_run = [f"An answer file for {contest.title} needs {contest.form}."] * (not answers)
    not_run += [f"{contest.title} has too few labels to hold some out."] * lines.is_empty()
    tables, pictures = _exhibits(contest, lines, simulated) if lines.height else ((), ())
    return Section(
        contest.title,
        "\n\n".join([contest.text, *told]),
        _claims(contest, lines),
        tables,
        pictures,
        tuple(not_run),
        simulated,
        {each.name: _as_csv(each.lines) for each in answers},
    )


def _exhibits(
    contest: Contest, lines: pl.DataFrame, simulated: bool
) -> tuple[tuple[Table, ...], tuple[Picture, ...]]:
    by_part = _by_part(lines)
    summary = by_part.group_by("task", "labels_per_class", maintain_order=True).agg(
        pl.col("labels").mean().round().cast(pl.Int64),
        *(
            pl.col("accuracy").filter(method=name).mean().alias(name.replace(" ", "_"))
            for name in (*MAPS, NEAREST, MAJORITY)
        ),
    )
    title = f"{contest.title}: accuracy on held-out data"
    tables = (
        Table(f"{contest.format}_means", title, summary, main=True),
        Table(f"{contest.format}_scores", f"{title}, for each part and draw", lines),
    )
    pictures = []
    for at, ((task,), own) in enumerate(by_part.group_by("task", maintain_order=True), 1):
        figure = profile_figure(
            own.with_columns(data_set=pl.lit(""), recording="held_out_part"),
            ("labels_per_class", "labels of each class"),
            {"accuracy": "accuracy", "balanced_accuracy": "balanced accuracy"},
            simulated=simulated,
        )
        caption = f"{contest.title}, {task}. A thin line for each held-out part, and their mean."
        pictures.append(Picture.of(f"{contest.format}_task{at}", caption, figure))
    return tables, tuple(pictures)


def _by_part(lines: pl.DataFrame) -> pl.DataFrame:
    """The means over the draws."""
    keys = "task", "labels_per_class", "method", "held_out_part"
    figures = pl.col("labels", "accuracy", "balanced_accuracy")
    return lines.group_by(keys, maintain_order=True).agg(figures.mean())


def _claims(contest: Contest, lines: pl.DataFrame) -> tuple[Claim, ...]:
    """These are wearmap's own questions. The paper makes no such claim."""
    paper_map, claims = next(iter(MAPS)), []
    for budget, words in ((_FEW, f"{_FEW} labels of each class"), (ALL, "all the labels")):
        findings = []
        tasks = _by_part(lines).filter(labels_per_class=budget) if lines.height else None
        for (task,), own in () if tasks is None else tasks.group_by("task", maintain_order=True):
            ours, theirs = (
                Spread.of(own.filter(method=name)["accuracy"]) for name in (paper_map, MAJORITY)
            )
            figure = f"{ours:.1%} against {theirs.mean:.1%}"
            findings.append(Finding(str(task), figure, ours.mean > theirs.mean))
        text = f"{contest.title}: with {words}, the map beats the majority class."
        rule = f"Holds if the {paper_map} has the higher mean accuracy."
        claims.append(Claim(text, rule, tuple(findings)))
    return tuple(claims)


def _as_csv(lines: list[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue().encode()
