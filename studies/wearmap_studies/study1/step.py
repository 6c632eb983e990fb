"""How much the number of contexts depends on the time over which a transition is counted."""

from dataclasses import dataclass, replace

import polars as pl

from wearmap.discovery import Discovery, discover
from wearmap.evaluation import stable_transitions
from wearmap.settings import FeatureSettings
from wearmap_studies import daily
from wearmap_studies.charts import profile_figure
from wearmap_studies.judging import claim, mean_within, means
from wearmap_studies.results import Picture, Section, Table
from wearmap_studies.scoring import scorable

STEPS_MIN = (1, 2, 5, 10, 20)

_JUDGED_MIN = 5

_TEXT = """\
A cluster is transient if the wearer is seldom still in it one step later, so the longer the step, \
the more clusters go. The paper counts from one row to the next. Here the rows, the map and the \
clusters stay the same, and only the step changes, as with --step. Slow channels, such as \
temperatures, hold the wearer in a cluster for longer, so a device that has many needs a longer \
step to reach the same number of contexts. The temporal method eliminates nothing."""


@dataclass(frozen=True)
class Line:
    method: str
    step_minutes: int
    contexts: int
    transitions: int
    ari: float | None


def measure(found: Discovery, features: FeatureSettings) -> list[Line]:
    lines = []
    for minutes in STEPS_MIN if found.method.eliminates else ():
        stepped = replace(features, step_s=60.0 * minutes)
        other = discover(found.recordings, found.method.settings, features=stepped)
        table, changes = scorable(other.labellings), stable_transitions(other.labellings[0].stays)
        ari = table.scores.ari if table else None
        lines.append(Line(found.method.name, minutes, len(other.contexts), changes, ari))
    return lines


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    title = "The step of a transition"
    claims = (
        claim(
            "Four or five contexts remain if transitions are counted five minutes apart.",
            "Holds if the mean is from 2 to 6, the range in the paper's Table 1.",
            lines.filter(step_minutes=_JUDGED_MIN) if lines.height else lines,
            mean_within("contexts", 2, 6, ".1f"),
        ),
    )
    if lines.is_empty():
        return Section(title, claims=claims, not_run=(f"Varying the step needs {daily.NEEDS}.",))

    summary = means(lines, ("contexts", "transitions", "ari"), "step_minutes")
    tables = (
        Table("step_means", title, summary, main=True),
        Table("step", f"{title}, for each recording", lines.drop("counts")),
    )
    panels = {"contexts": "contexts"}
    panels |= {"ari": "ARI against the annotations"} if lines["ari"].count() else {}
    pictures = tuple(
        Picture.of(
            f"step_{at + 1}",
            f"{data_set}: a thin line for each recording, and their mean.",
            profile_figure(own, ("step_minutes", "step (min)"), panels, simulated=simulated),
        )
        for at, ((data_set,), own) in enumerate(lines.group_by("data_set", maintain_order=True))
    )
    return Section(title, _TEXT, claims, tables, pictures, simulated=simulated)
