"""How much the contexts depend on alpha, the loop probability below which a cluster goes."""

from dataclasses import dataclass

import polars as pl

from wearmap.discovery import Discovery
from wearmap.evaluation import stable_transitions
from wearmap.settings import FeatureSettings
from wearmap_studies import daily
from wearmap_studies.charts import profile_figure
from wearmap_studies.judging import claim, means
from wearmap_studies.results import Picture, Section, Spread, Table
from wearmap_studies.scoring import agreement, scorable

ALPHAS = (0.1, 0.2, 0.3, 0.4, 0.5)

_LEAST_AGREEMENT = 0.8

_TEXT = """\
The same map and clusters are reduced at each alpha. “Agreement” is the ARI between those labels \
and the labels at 0.3. The temporal method has no alpha."""


@dataclass(frozen=True)
class Line:
    method: str
    alpha: float
    contexts: int
    transitions: int
    agreement: float
    ari: float | None


def measure(found: Discovery, features: FeatureSettings) -> list[Line]:
    if found.method.level != "alpha":
        return []
    lines = []
    for alpha in ALPHAS:
        other = found.with_abstraction(alpha=alpha)
        table, changes = scorable(other.labellings), stable_transitions(other.labellings[0].stays)
        alike = agreement(found.labels, other.labels)
        ari = table.scores.ari if table else None
        lines.append(Line(found.method.name, alpha, len(other.contexts), changes, alike, ari))
    return lines


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    claims = (
        claim(
            "Little changes for alpha between 0.2 and 0.4.",
            f"Holds if the labels at 0.2 and at 0.4 each agree with those at 0.3 by a mean ARI of "
            f"at least {_LEAST_AGREEMENT}.",
            lines,
            _little_changes,
        ),
    )
    if lines.is_empty():
        return Section("Alpha", claims=claims, not_run=(f"Varying alpha needs {daily.NEEDS}.",))

    tables = (
        Table("alpha_means", "Alpha", means(lines, lines.columns[4:-1], "alpha"), main=True),
        Table("alpha", "Alpha, for each recording", lines.drop("counts")),
    )
    panels = {"contexts": "contexts", "agreement": "ARI against alpha = 0.3"}
    panels |= {"ari": "ARI against the annotations"} if lines["ari"].count() else {}
    figure = profile_figure(lines, ("alpha", "alpha"), panels, simulated=simulated)
    picture = Picture.of("alpha", "A thin line for each recording, and their mean.", figure)
    return Section("Alpha", _TEXT, claims, tables, (picture,), simulated=simulated)


def _little_changes(lines: pl.DataFrame) -> tuple[str, bool]:
    ends = [lines.filter(alpha=alpha) for alpha in (0.2, 0.4)]
    low, high = (Spread.of(each["agreement"]) for each in ends)
    most, fewest = (Spread.of(each["contexts"]).mean for each in ends)
    figure = f"ARI {low:.2f} at 0.2, {high:.2f} at 0.4; from {most:.1f} contexts to {fewest:.1f}"
    return figure, min(low.mean, high.mean) >= _LEAST_AGREEMENT
