"""Numbers and contexts in words, alike in the terminal, the report and the window."""

import re
from collections.abc import Mapping
from typing import TypeAlias

from wearmap.evaluation import Correspondence, Scores
from wearmap.model.context_map import ContextMap
from wearmap.prediction import Accuracies, PredictionScores
from wearmap.profiles import Profile
from wearmap.profiles.quantities import clock_span
from wearmap.timeline import DAY_S

Table: TypeAlias = tuple[list[str], list[list[str]]]
"""A header, and lines of cells."""

SIMULATED = "Simulated data"

_BASELINES = {
    "persistence": "no change",
    "commonest_other": "the commonest other context",
    "yesterday": "the same time yesterday",
}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """The text with a space for each control character, which XML cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def duration(seconds: float | None) -> str:
    """A length of time in its most natural unit, such as "4.5 min"."""
    if seconds is None:
        return "-"
    units = (("s", 1, 90), ("min", 60, 90), ("h", 3600, 72), ("days", 86_400, float("inf")))
    unit, amount = next((name, seconds / size) for name, size, top in units if seconds < size * top)
    return f"{amount:,.0f} {unit}" if amount >= 10 else f"{amount:.2g} {unit}"


def percent(share: float) -> str:
    """A share as a whole percentage, which is 0% only if it is nothing."""
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def probability(value: float) -> str:
    """Two decimals, or three where two would read as never or as always."""
    if 0 < value < 0.0005:
        return "<0.001"
    return f"{min(value, 0.999):.3f}" if value < 0.01 or 0.99 < value < 1 else f"{value:.2f}"


def score_line(scores: Scores) -> str:
    """The four scores on one line."""
    return (
        f"ARI {scores.ari:.2f}, AMI {scores.ami:.2f}, purity {scores.purity:.2f}, "
        f"matched {scores.matched_accuracy:.2f}"
    )


def context_table(
    learnt: ContextMap,
    correspondence: Correspondence | None = None,
    profiles: Mapping[int, Profile] | None = None,
) -> Table:
    """The header, and a line per context. A column with nothing to say is left out.

    With `profiles`, shares and stays are those of the profiled recordings, not the training data.
    """
    lines = []
    for context in learnt.contexts:
        profile = profiles[context.id] if profiles else None
        stay_s = profile.stay_s.median if profile and profile.stay_s else context.stay_s
        hours = profile.hours_per_day if profile else None
        successor = learnt.successor(context.id)
        words = f"{context.name} ({context.description})" if context.name else context.description
        lines.append(
            {
                "Context": str(context.id),
                "Description": words,
                "Share": percent((profile or context).share),
                "Hours a day": "-" if hours is None else f"{hours:.1f}",
                "Usual time": usual_time(profile.usual_time if profile else None),
                "Typical stay": duration(stay_s),
                "Likeliest next": f"{successor[0]} ({percent(successor[1])})" if successor else "-",
                "Annotation": commonest_annotation(correspondence, context.id),
            }
        )
    header = [title for title in lines[0] if any(line[title] != "-" for line in lines)]
    return header, [[line[title] for title in header] for line in lines]


def commonest_annotation(correspondence: Correspondence | None, context: int) -> str:
    """With its share of the context's annotated time, or of all its time if most has none.

    A diary of nights alone would otherwise make every context of the day read as night.
    """
    if correspondence is None or (match := correspondence.commonest(context)) is None:
        return "-"
    (name, share), coverage = match, correspondence.coverage(context)
    if coverage < 0.5:
        return f"mostly none; {name} ({percent(share * coverage)})"
    return f"{name} ({percent(share)})"


def usual_time(span_s: tuple[float, float] | None) -> str:
    """A profile's usual time, or "any" if that is most of a waking day."""
    if span_s is None:
        return "-"
    return clock_span(span_s) if 0 < (span_s[1] - span_s[0]) % DAY_S <= 14 * 3600 else "any"


def prediction_table(scores: PredictionScores) -> Table:
    """The header, and a line for each thing that was predicted."""
    header = ["Predicting", "Guesses", "Predictor", *map(str.capitalize, _BASELINES.values())]
    return header, [
        [
            task,
            f"{each.n_guesses:,}",
            *(percent(getattr(each, n)) for n in ("predictor", *_BASELINES)),
        ]
        for task, each in _tasks(scores)
    ]


def prediction_verdicts(scores: PredictionScores) -> list[str]:
    """A sentence for each thing that was predicted, against the best of the simple rules."""
    sentences = []
    for task, each in _tasks(scores):
        ours, theirs = percent(each.predictor), percent(each.best_baseline)
        rule = next(w for n, w in _BASELINES.items() if getattr(each, n) == each.best_baseline)
        verdict = "better than" if each.predictor > each.best_baseline else "worse than"
        verdict = "the same as" if ours == theirs else verdict
        sentences.append(
            f"On the last day, {ours} of the guesses of {task} were right: "
            f"{verdict} the best simple rule ({rule}, {theirs})."
        )
    return sentences


def _tasks(scores: PredictionScores) -> list[tuple[str, Accuracies]]:
    later = f"the context in {duration(scores.horizon_s)}"
    tasks = {"the next context": scores.next, later: scores.later}
    return [(task, each) for task, each in tasks.items() if each]
