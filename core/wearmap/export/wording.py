"""Numbers and contexts in words, alike in the terminal, the report and the window."""

import re

from wearmap.evaluation import Correspondence, Scores
from wearmap.model.context_map import ContextMap

SIMULATED = "Simulated data"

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
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def probability(value: float) -> str:
    """Two decimals, or three where two would read as never or as always."""
    if 0 < value < 0.0005:
        return "<0.001"
    return f"{min(value, 0.999):.3f}" if value < 0.01 or 0.99 < value < 1 else f"{value:.2f}"


def score_line(scores: Scores) -> str:
    return (
        f"ARI {scores.ari:.2f}, AMI {scores.ami:.2f}, purity {scores.purity:.2f}, "
        f"matched {scores.matched_accuracy:.2f}"
    )


def context_table(
    learnt: ContextMap, correspondence: Correspondence | None = None
) -> tuple[list[str], list[list[str]]]:
    """The header, and a line per context."""
    header = ["Context", "Description", "Share", "Typical stay", "Likeliest next"]
    lines = []
    for context in learnt.contexts:
        successor = learnt.successor(context.id)
        line = [
            str(context.id),
            f"{context.name} ({context.description})" if context.name else context.description,
            percent(context.share),
            duration(context.stay_s),
            f"{successor[0]} ({percent(successor[1])})" if successor else "-",
        ]
        if correspondence:
            match = correspondence.commonest(context.id)
            line.append(f"{match[0]} ({percent(match[1])})" if match else "-")
        lines.append(line)
    return header + ["Annotation"] * bool(correspondence), lines
