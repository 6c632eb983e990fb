"""The accuracy study's section on teaching."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from wearmap.errors import WearmapError
from wearmap.progress import Progress, silent
from wearmap_studies.accuracy.benchmarks import TUNING, Benchmark, Series
from wearmap_studies.accuracy.teach_trials import (
    Annotated,
    answer_one_by_one,
    compare_questions,
    compare_with_naming,
    leave_one_out,
    teach_by_paper,
)
from wearmap_studies.results import Claim, Finding, Section, Table
from wearmap_studies.runner import Failure, run_each

N_DRAWS = 10

_DATA_SETS = ("HAPT", "USC-HAD", "MMASH")
_TARGETS = {"HAPT": 0.97, "USC-HAD": 0.95}
_CLEAR_GAIN = 0.05
_EACH_LABEL, _EACH_ENTRY = "one for each label", "one for each diary entry"
_NONE = "none"

_TEXT = """One model for each recording. An example is 5 s of movement, or 5 minutes of a day, \
at a random place in its annotation. A figure is the share of the annotated samples with the right \
label, as a mean over recordings and draws of the examples. No row that touches an example is \
scored.

"Naming" gives each context of the temporal method the label of its examples, or that of the \
nearest context that has any. "Asked" adds the answers to the first ten questions that the \
annotations can answer, and "random" those to ten random stretches. For "left empty", one label \
has no example and unknown is set: it is the share of that label's samples with no label, and \
"others right" is the accuracy on the rest. "Paper" teaches on the paper's features. With no \
examples, each of the ten questions is asked once the last is answered."""


def section(
    benchmarks: Sequence[Benchmark], progress: Progress = silent, n_draws: int = N_DRAWS
) -> Section:
    """Teach each recording from examples drawn from its annotations, and score the rest."""
    items = [(b.name, s, n_draws) for b in benchmarks if b.name in _DATA_SETS for s in b.series]
    outcomes = run_each(_try_teaching, items, progress, "Teaching")
    lines = [line for each in outcomes if not isinstance(each, Failure) for line in each]
    simulated = all(line["simulated"] for line in lines)
    not_run = tuple(
        f"Teaching on {series.name}: {outcome.cause}"
        for (_, series, _), outcome in zip(items, outcomes, strict=True)
        if isinstance(outcome, Failure)
    )
    if not lines:
        return Section("Teaching", not_run=(*not_run, f"It needs {' or '.join(_DATA_SETS)}."))
    draws = pl.DataFrame(lines, infer_schema_length=None).filter(simulated=simulated)
    draws = draws.drop("simulated")
    summary = (
        draws.group_by("data_set", "examples", "tuning", maintain_order=True)
        .agg(pl.col("recording").n_unique().alias("recordings"), pl.col(pl.Float64).mean())
        .sort("data_set", "examples", "tuning")
    )
    tables = (
        Table("teaching", "Teaching, by whether a recording was tuned on", summary, main=True),
        Table("teaching_draws", "Each recording and draw", draws),
    )
    claims = _claims(summary if simulated else summary.filter(~pl.col("tuning")))
    return Section("Teaching", _TEXT, claims, tables, not_run=not_run, simulated=simulated)


def _try_teaching(item: tuple[str, Series, int]) -> list[dict[str, object]]:
    data_set, series, n_draws = item
    truth = Annotated(series.read())
    if len(np.unique(truth.stays.labels)) < 2:
        raise WearmapError("It has fewer than two annotations to tell apart.")
    where = {
        "data_set": data_set,
        "recording": series.name,
        "tuning": series.name in TUNING,
        "simulated": truth.recording.simulated,
    }
    lines = [
        {**where, "draw": draw, "examples": kind, **figures}
        for draw in range(n_draws)
        for kind, figures in _figures(truth, np.random.default_rng([draw, *series.name.encode()]))
    ]
    return [*lines, {**where, "draw": 0, "examples": _NONE, "asked": answer_one_by_one(truth)}]


def _figures(truth: Annotated, rng: np.random.Generator) -> Iterator[tuple[str, dict[str, float]]]:
    examples = truth.one_of_each_label(rng)
    figures = compare_with_naming(truth, examples) | compare_questions(truth, examples, rng)
    figures["paper"] = teach_by_paper(truth, examples)
    yield _EACH_LABEL, figures | leave_one_out(truth, examples, rng)
    if truth.is_daily and (examples := truth.one_of_each_entry(rng)):
        yield _EACH_ENTRY, compare_with_naming(truth, examples)


def _claims(summary: pl.DataFrame) -> tuple[Claim, ...]:
    lines = list(summary.filter(pl.col("examples") != _NONE).iter_rows(named=True))
    accuracy = tuple(
        Finding(each["data_set"], f"{each['taught']:.1%}", each["taught"] >= target)
        for each in lines
        if (target := _TARGETS.get(each["data_set"]))
    )
    days = tuple(
        Finding(
            f"{each['data_set']}, {each['examples']}",
            f"{each['taught']:.1%} against {each['naming']:.1%}",
            each["taught"] >= each["naming"] + _CLEAR_GAIN,
        )
        for each in lines
        if each["data_set"] not in _TARGETS
    )
    questions = tuple(
        Finding(
            each["data_set"],
            f"{each['asked']:.1%} against {each['random']:.1%}",
            each["asked"] > each["random"],
        )
        for each in lines
        if each["examples"] == _EACH_LABEL
    )
    targets = " and ".join(f"{share:.0%} on {name}" for name, share in _TARGETS.items())
    untuned = ", on recordings that were not tuned on"
    return (
        Claim(
            "Five seconds of each activity are enough.", f"At least {targets}{untuned}.", accuracy
        ),
        Claim(
            "On days, teaching clearly beats naming the contexts.",
            f"By {100 * _CLEAR_GAIN:.0f} points or more{untuned}.",
            days,
        ),
        Claim("Ten answered questions beat ten random ones.", f"On average{untuned}.", questions),
    )
