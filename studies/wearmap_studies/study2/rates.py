"""One row a minute against ten (section 4.2.1): how many contexts, and how firm they are."""

import statistics
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import polars as pl

from wearmap.discovery import discover
from wearmap.recording import Recording
from wearmap.settings import METHODS
from wearmap_studies import daily
from wearmap_studies.charts import profile_figure
from wearmap_studies.excerpts import excerpt
from wearmap_studies.judging import Judge, claim, clearly_above, mean_within, means
from wearmap_studies.results import Picture, Section, Spread, Table
from wearmap_studies.scoring import agreement, scorable

SEEDS = (0, 1, 2)

_TEXT = f"""\
The first 24 hours of each recording are fitted {len(SEEDS)} times at each rate, each time with \
another seed and with the windows moved by a third of their length, as if the device had been \
started a moment later. The paper does not say how it measured stability. Here it is the mean \
ARI between those fits' labels. The other columns are means over the fits."""


@dataclass(frozen=True)
class Line:
    method: str
    rows_per_minute: int
    contexts: float
    share_in_transient_clusters: float | None
    stability: float
    ari: float | None


def measure(day: Recording) -> list[Line]:
    if not daily.can_give(day, 10):
        return []
    return [_refit(day, method, rate) for method in METHODS for rate in daily.RATES]


def _refit(day: Recording, method: str, rate: int) -> Line:
    features, fits, labels = daily.at_rate(day, rate), [], []
    for at, seed in enumerate(SEEDS):
        kept = np.ones(day.n_samples, dtype=bool)
        for stretch in day.stretches:
            since_s = day.time_s[stretch] - day.time_s[stretch.start]
            kept[stretch] = since_s >= at / len(SEEDS) * 60 / rate
        fit = discover(excerpt(day, kept), features=features, method=method, random_state=seed)
        fits.append(fit)
        labels.append(np.full(day.n_samples, -1))
        labels[-1][kept] = fit.labels
    maps = [fit.context_map for fit in fits]
    transient = (each.cluster_shares[each.transient].sum() for each in maps)
    tables = filter(None, (scorable(fit.labellings) for fit in fits))
    scores = [table.scores.ari for table in tables]
    return Line(
        method=method,
        rows_per_minute=rate,
        contexts=statistics.fmean(len(each.contexts) for each in maps),
        share_in_transient_clusters=statistics.fmean(transient) if fit.method.eliminates else None,
        stability=statistics.fmean(agreement(*pair) for pair in combinations(labels, 2)),
        ari=statistics.fmean(scores) if scores else None,
    )


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    claims = (
        claim(
            "Ten samples a minute make the clustering more stable than one.",
            "Holds if refits agree clearly better at ten.",
            lines,
            _at_ten("stability", ".2f", higher=True),
        ),
        claim(
            "At ten a minute, less of the time falls in transient clusters.",
            "Holds if the share is clearly lower at ten.",
            lines,
            _at_ten("share_in_transient_clusters", ".0%", higher=False),
            "share_in_transient_clusters",
        ),
        claim(
            "At ten a minute, a day has about eight contexts.",
            "Holds if the mean is from 6 to 10.",
            lines.filter(rows_per_minute=10) if lines.height else lines,
            mean_within("contexts", 6, 10, ".1f"),
        ),
    )
    title = "Stability: one row a minute against ten"
    if lines.is_empty():
        needs = f"Comparing the rates needs {daily.NEEDS_A_DAY} with ten samples a minute or more."
        return Section(title, claims=claims, not_run=(needs,))

    summary = means(lines, lines.columns[4:], "rows_per_minute")
    tables = (
        Table("rates_means", "One row a minute against ten", summary, main=True),
        Table("rates", "Both rates, for each recording", lines),
    )
    panels = {"stability": "ARI between refits", "contexts": "contexts"}
    across = "rows_per_minute", "rows a minute"
    figure = profile_figure(lines, across, panels, simulated=simulated)
    picture = Picture.of("rates", "A thin line for each recording, and their mean.", figure)
    return Section(title, _TEXT, claims, tables, (picture,), simulated=simulated)


def _at_ten(column: str, spec: str, *, higher: bool) -> Judge:
    def judge(lines: pl.DataFrame) -> tuple[str, bool | None]:
        one, ten = (lines.filter(rows_per_minute=rate)[column] for rate in daily.RATES)
        figure = f"{Spread.of(ten):{spec}} at ten against {Spread.of(one):{spec}} at one"
        return figure, clearly_above(ten, one) if higher else clearly_above(one, ten)

    return judge
