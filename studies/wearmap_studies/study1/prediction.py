"""Whether the Markov model foretells the next context, on later data than it was fitted on."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearmap.discovery import LEAST_ROWS, Discovery, classify, discover
from wearmap.errors import WearmapError
from wearmap.labelling import Stays
from wearmap.model.context_map import ContextMap
from wearmap.settings import FeatureSettings
from wearmap_studies.charts import versus_figure
from wearmap_studies.excerpts import excerpt
from wearmap_studies.judging import claim, clearly_above, means
from wearmap_studies.results import Picture, Section, Spread, Table

_TEXT = """\
A model is fitted on the first half of each recording and labels the second. At each change of \
context there, it guesses the likeliest other context. The baseline always guesses the context \
that was commonest in the first half, other than the one being left. The paper proposes \
prediction, but gives no figure for it.

Each method is scored on its own contexts, so fewer contexts make an easier task. The temporal \
method also labels with the help of its transitions, which favours its own guesses."""


@dataclass(frozen=True)
class Line:
    method: str
    contexts: int
    changes: int
    markov_accuracy: float
    baseline_accuracy: float


def measure(found: Discovery, features: FeatureSettings) -> list[Line]:
    (labelling,) = found.labellings
    recording, rows = labelling.recording, labelling.rows
    if len(rows) < 4 * LEAST_ROWS:
        return []
    earlier = np.arange(recording.n_samples) < rows.first_sample[len(rows) // 2]
    settings = found.context_map.settings
    try:
        learnt = discover(excerpt(recording, earlier), settings, features=features).context_map
    except WearmapError:  # The first half is constant: there is nothing to predict from.
        return []
    (later,) = classify(learnt, excerpt(recording, ~earlier))
    line = score_guesses(learnt, later.stays)
    return [line] if line else []


def score_guesses(learnt: ContextMap, stays: Stays) -> Line | None:
    """How often each guess names the next stay, or None if no stay follows another."""
    joined = stays.start_s[1:] == stays.end_s[:-1]
    changes = np.column_stack([stays.labels[:-1], stays.labels[1:]])[joined].tolist()
    changes = [(left, entered) for left, entered in changes if left != entered]
    if not changes:
        return None
    by_share = [each.id for each in sorted(learnt.contexts, key=lambda each: -each.share)]
    baseline = {left: by_share[left == by_share[0]] for left in by_share}
    markov = {left: (learnt.successor(left) or [baseline[left]])[0] for left in by_share}
    markov_accuracy, baseline_accuracy = (
        sum(guess[left] == entered for left, entered in changes) / len(changes)
        for guess in (markov, baseline)
    )
    method = learnt.settings.method
    return Line(method, len(by_share), len(changes), markov_accuracy, baseline_accuracy)


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    claims = (
        claim(
            "The Markov model can serve for prediction.",
            "Holds if it is clearly more often right than the baseline.",
            lines,
            _beats_the_baseline,
        ),
    )
    title = "Predicting the next context"
    if lines.is_empty():
        needs = "Prediction needs two hours of daily life, with a change of context in the second."
        return Section(title, claims=claims, not_run=(needs,))

    tables = (
        Table("prediction_means", title, means(lines, lines.columns[3:-1]), main=True),
        Table("prediction", f"{title}, for each recording", lines.drop("counts")),
    )
    panel = {"baseline_accuracy": "accuracy, baseline", "markov_accuracy": "accuracy, Markov model"}
    figure = versus_figure(lines, [panel], simulated=simulated)
    picture = Picture.of("prediction", "Above the dashed line, the model is better.", figure)
    return Section(title, _TEXT, claims, tables, (picture,), simulated=simulated)


def _beats_the_baseline(lines: pl.DataFrame) -> tuple[str, bool | None]:
    ours, theirs = lines["markov_accuracy"], lines["baseline_accuracy"]
    figure = f"{Spread.of(ours):.0%} right against {Spread.of(theirs):.0%}"
    return figure, clearly_above(ours, theirs)
