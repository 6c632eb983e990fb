"""Whether changes of context can be foreseen, in later time than the model was fitted on."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from wearmap.discovery import LEAST_ROWS, Discovery, classify, discover
from wearmap.errors import WearmapError
from wearmap.labelling import Stays
from wearmap.model.context_map import ContextMap
from wearmap.prediction import is_testable, last_day_start_s, score_predictor
from wearmap.profiles import clock_offset_s
from wearmap.settings import FeatureSettings
from wearmap_studies.charts import versus_figure
from wearmap_studies.excerpts import excerpt
from wearmap_studies.judging import claim, clearly_above, means
from wearmap_studies.results import Picture, Section, Spread, Table

_TEXT = """\
Contexts are found on the earlier days of each recording, and label its last 24 hours. A recording \
of under 40 hours is cut in half instead. At each change of context in that later time, each \
way of guessing names the next context; and every minute, it names the context 30 minutes on.

The Markov model is the paper's, which proposes prediction but gives no figure for it. The \
predictor also uses the time of day and the time already spent in the context. The simple rules \
are no change (persistence), the commonest other context, and the same time yesterday, which is \
empty where there is no yesterday.

Each method is scored on its own contexts, so fewer contexts make an easier task. The temporal \
method labels each row with the help of later ones, which makes stays longer for every guesser."""

_NEXT_RULES = ("baseline_accuracy", "next_yesterday")
_LATER_RULES = ("later_persistence", "later_commonest_other", "later_yesterday")


@dataclass(frozen=True)
class MarkovGuesses:
    """How often the Markov model, and the commonest other context, named the next stay."""

    changes: int
    markov_accuracy: float
    baseline_accuracy: float


@dataclass(frozen=True)
class Line:
    method: str
    contexts: int
    changes: int
    markov_accuracy: float
    baseline_accuracy: float
    next_predictor: float
    next_yesterday: float | None
    later_predictor: float
    later_persistence: float
    later_commonest_other: float
    later_yesterday: float | None


def measure(found: Discovery, features: FeatureSettings) -> list[Line]:
    """Refit on the earlier part of the one recording, and score every guesser on the rest."""
    (labelling,) = found.labellings
    recording, rows, has_yesterday = labelling.recording, labelling.rows, is_testable(labelling)
    if len(rows) < 4 * LEAST_ROWS:
        return []
    middle_s = recording.time_s[rows.first_sample[len(rows) // 2]]
    split_s = last_day_start_s(labelling.stays) if has_yesterday else float(middle_s)
    earlier = excerpt(recording, recording.time_s < split_s)
    try:
        learnt = discover(earlier, found.context_map.settings, features=features).context_map
    except WearmapError:  # The earlier part is constant: there is nothing to predict from.
        return []
    stays = classify(learnt, recording)[0].stays
    markov = score_guesses(learnt, stays[stays.end_s >= split_s])
    scores = score_predictor(stays, clock_offset_s(recording), split_s)
    if not (markov and scores.next and scores.later):
        return []
    return [
        Line(
            method=learnt.settings.method,
            contexts=len(learnt.contexts),
            changes=markov.changes,
            markov_accuracy=markov.markov_accuracy,
            baseline_accuracy=markov.baseline_accuracy,
            next_predictor=scores.next.predictor,
            next_yesterday=scores.next.yesterday if has_yesterday else None,
            later_predictor=scores.later.predictor,
            later_persistence=scores.later.persistence,
            later_commonest_other=scores.later.commonest_other,
            later_yesterday=scores.later.yesterday if has_yesterday else None,
        )
    ]


def score_guesses(learnt: ContextMap, stays: Stays) -> MarkovGuesses | None:
    """Score the model's own guesses at each change, or None if no stay follows another."""
    changes = np.column_stack([stays.labels[stays.changes], stays.labels[stays.changes + 1]])
    if not len(changes):
        return None
    by_share = [each.id for each in sorted(learnt.contexts, key=lambda each: -each.share)]
    baseline = {left: by_share[left == by_share[0]] for left in by_share}
    markov = {left: (learnt.successor(left) or [baseline[left]])[0] for left in by_share}
    markov_accuracy, baseline_accuracy = (
        sum(guess[left] == entered for left, entered in changes.tolist()) / len(changes)
        for guess in (markov, baseline)
    )
    return MarkovGuesses(len(changes), markov_accuracy, baseline_accuracy)


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    """The claims, tables and picture, from every recording's lines."""
    against_all = "Holds if it is clearly more often right than each simple rule."
    claims = (
        claim(
            "The Markov model can serve for prediction.",
            "Holds if it is clearly more often right than the commonest other context.",
            lines,
            partial(_beats, "markov_accuracy", _NEXT_RULES[:1]),
        ),
        claim(
            "The time of day and the time spent predict the next context.",
            against_all,
            lines,
            partial(_beats, "next_predictor", _NEXT_RULES),
        ),
        claim(
            "They also predict the context in 30 minutes.",
            against_all,
            lines,
            partial(_beats, "later_predictor", _LATER_RULES),
        ),
    )
    title = "Predicting contexts"
    if lines.is_empty():
        needs = "Prediction needs two hours of daily life, with a change of context in the second."
        return Section(title, claims=claims, not_run=(needs,))

    following = ("changes", "markov_accuracy", "next_predictor", *_NEXT_RULES)
    later = ("later_predictor", *_LATER_RULES)
    tables = (
        Table(
            "prediction_means",
            "The next context",
            means(lines, ("contexts", *following)),
            main=True,
        ),
        Table(
            "prediction_later_means", "The context in 30 minutes", means(lines, later), main=True
        ),
        Table("prediction", f"{title}, for each recording", lines.drop("counts")),
    )
    panels = [
        {"baseline_accuracy": "next: commonest other", "next_predictor": "next: predictor"},
        {"later_persistence": "in 30 min: no change", "later_predictor": "in 30 min: predictor"},
    ]
    figure = versus_figure(lines, panels, simulated=simulated)
    picture = Picture.of("prediction", "Above the dashed line, the predictor is better.", figure)
    return Section(title, _TEXT, claims, tables, (picture,), simulated=simulated)


def _beats(column: str, rules: tuple[str, ...], lines: pl.DataFrame) -> tuple[str, bool | None]:
    """Compare with each rule on the recordings that have it, and quote the best of them."""
    pairs = [known for rule in rules if (known := lines.select(column, rule).drop_nulls()).height]
    verdicts = [clearly_above(*each.get_columns()) for each in pairs]
    ours, theirs = max(pairs, key=lambda each: Spread.of(each[:, 1]).mean).get_columns()
    figure = f"{Spread.of(ours):.0%} right against {Spread.of(theirs):.0%}"
    return figure, None if None in verdicts else all(verdicts)
