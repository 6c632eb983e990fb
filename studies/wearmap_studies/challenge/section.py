"""A contest's section of the report, with its answer files."""

import csv
import io
from collections.abc import Sequence

import polars as pl

from wearmap_studies.challenge.contest import Answers, Contest
from wearmap_studies.challenge.holdout import ALL, MAJORITY, MAPS, TEACH
from wearmap_studies.charts import profile_figure
from wearmap_studies.results import Claim, Finding, Picture, Section, Spread, Table

_FEW = "5"


def not_entered(contest: Contest) -> Section:
    """The section of a contest that has no labelled data."""
    needs = f"No labelled data of {contest.title} was found."
    return Section(contest.title, claims=_claims(contest, pl.DataFrame()), not_run=(needs,))


def entered(
    contest: Contest, lines: pl.DataFrame, answers: Sequence[Answers], simulated: bool
) -> Section:
    """The section of a contest, from the `holdout.Line`s of its scores."""
    told = [
        f"{each.name} has {len(each.lines) - 1:,} lines of answers."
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
            for name in (TEACH, *MAPS, MAJORITY)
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
    claims = []
    for budget, words in ((_FEW, f"{_FEW} labels of each class"), (ALL, "all the labels")):
        findings = []
        for task, spreads in _spreads(lines, budget).items():
            best_map, majority = max(spreads[name].mean for name in MAPS), spreads[MAJORITY].mean
            figure = f"{spreads[TEACH]:.1%} against {best_map:.1%} and {majority:.1%}"
            findings.append(Finding(task, figure, spreads[TEACH].mean > max(best_map, majority)))
        text = f"{contest.title}: with {words}, teach beats the map and the majority class."
        rule = "Holds if its mean accuracy is above that of the better map, and of the majority."
        claims.append(Claim(text, rule, tuple(findings)))
    if (target := contest.target) is not None:
        reached = tuple(
            Finding(task, f"{spreads[TEACH]:.1%}", spreads[TEACH].mean >= target)
            for task, spreads in _spreads(lines, ALL).items()
        )
        text = f"{contest.title}: with all the labels, teach gets {target:.0%} right."
        claims.append(Claim(text, "Holds if the mean over the held-out parts does.", reached))
    return tuple(claims)


def _spreads(lines: pl.DataFrame, budget: str) -> dict[str, dict[str, Spread]]:
    """By task and method, the accuracy over the held-out parts."""
    if lines.is_empty():
        return {}
    spreads: dict[str, dict[str, Spread]] = {}
    at_budget = _by_part(lines).filter(labels_per_class=budget)
    for (task, method), own in at_budget.group_by("task", "method", maintain_order=True):
        spreads.setdefault(str(task), {})[str(method)] = Spread.of(own["accuracy"])
    return spreads


def _as_csv(lines: list[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue().encode()
