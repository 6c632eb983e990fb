"""The line that `stream` prints for each row."""

import json
import math
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from wearmap.methods import method_for
from wearmap.model.context_map import ContextMap
from wearmap.online import Update, Verdicts

_MOST_FORECASTS = 3


def json_lines(verdicts: Verdicts, before: int | None, *, changes: bool) -> Iterator[str]:
    """A line for each row.

    With `changes`, only for a row whose context is not that of the row `before`, and for one at
    which a tracker has changed its contexts.
    """
    learnt, placement = verdicts.context_map, verdicts.placement
    about = {each: _about(learnt, each) for each in set(placement.labels.tolist())}
    usual = learnt.quantization_error if learnt and learnt.quantization_error else math.nan
    events = _events(verdicts.update)
    if events and learnt and method_for(learnt.settings).tracker:
        before = None
    for row, context in enumerate(placement.labels.tolist()):
        if changes and context == before:
            continue
        before, distance = context, float(placement.distances[row])
        line = {
            "time_s": round(float(verdicts.time_s[row]), 6),
            **about[context],
            "generation": verdicts.generation,
            "distance": _number(distance),
            "novelty": _number(distance / usual),
        }
        if placement.confidence is not None:
            line["confidence"] = _number(float(placement.confidence[row]))
        if verdicts.forecasts is not None:
            forecast = verdicts.forecasts[row]
            line |= {"after_stay": _likely(forecast.next), "in_30_min": _likely(forecast.later)}
        yield json.dumps(line | events if row == 0 else line) + "\n"


def _about(learnt: ContextMap | None, context: int) -> dict[str, Any]:
    if learnt is None:
        return {"context": None, "name": None, "description": None, "next": {}}
    known = learnt.context(context)
    following = {to: round(each, 8) for to, each in learnt.next_contexts(context).items()}
    about = {
        "context": context,
        "name": known.name or None,
        "description": known.description,
        "next": {to: chance for to, chance in following.items() if chance},
    }
    return about | {"label": known.name or None} if learnt.labeller.edited else about


def _events(update: Update | None) -> dict[str, Any]:
    if update is None:
        return {}
    events = {"born": update.new, "split": dict(update.parents), "merged": dict(update.heirs)}
    return {key: value for key, value in events.items() if value}


def _likely(chances: Mapping[int, float]) -> dict[int, float]:
    return {context: round(each, 2) for context, each in islice(chances.items(), _MOST_FORECASTS)}


def _number(value: float) -> float | None:
    return round(value, 4) if math.isfinite(value) else None
