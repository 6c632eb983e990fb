"""The line that `stream` prints for each row."""

import json
import math
from collections.abc import Iterator
from typing import Any

from wearmap.model.context_map import ContextMap
from wearmap.online import Verdicts


def json_lines(verdicts: Verdicts, before: int | None, *, changes: bool) -> Iterator[str]:
    """A line per row or, with `changes`, per row whose context is not that of the row `before`."""
    learnt, placement = verdicts.context_map, verdicts.placement
    about = {each: _about(learnt, each) for each in set(placement.labels.tolist())}
    usual = learnt.quantization_error if learnt and learnt.quantization_error else math.nan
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
        yield json.dumps(line) + "\n"


def _about(learnt: ContextMap | None, context: int) -> dict[str, Any]:
    if learnt is None:
        return {"context": None, "name": None, "description": None, "next": {}}
    known = learnt.context(context)
    following = {to: round(each, 8) for to, each in learnt.next_contexts(context).items()}
    return {
        "context": context,
        "name": known.name or None,
        "description": known.description,
        "next": {to: chance for to, chance in following.items() if chance},
    }


def _number(value: float) -> float | None:
    return round(value, 4) if math.isfinite(value) else None
