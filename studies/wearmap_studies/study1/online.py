"""The offline fit against the online learner."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from wearmap.discovery import LEAST_ROWS, Discovery, classify
from wearmap.labelling import Labelling
from wearmap.replay import discover_online
from wearmap.settings import FeatureSettings, OnlineSettings
from wearmap_studies.charts import versus_figure
from wearmap_studies.judging import claim, means
from wearmap_studies.results import Picture, Section, Spread, Table
from wearmap_studies.scoring import agreement, scored_codes

_BUFFER_H = 4.0
_MARGIN = 0.05

_TEXT = f"""\
Each recording is played once through the online learner: the paper's with a buffer of \
{_BUFFER_H:g} hours (a third of a short recording) and as much memory, and the temporal method's \
with its defaults. “Live” is the label that a row got as it arrived, from the past alone. Under \
the paper's method, a context that is met for the first time, such as the only night's sleep, \
has no label of its own until the next update. “Last model” labels the whole recording with the \
learner's final model. All three are scored on the annotated samples after the first update."""


@dataclass(frozen=True)
class Line:
    method: str
    updates: int
    offline_contexts: int
    online_contexts: int
    offline_ari: float | None
    live_ari: float | None
    last_model_ari: float | None
    last_model_against_offline_ari: float


def measure(found: Discovery, features: FeatureSettings) -> list[Line]:
    (recording,), settings = found.recordings, found.context_map.settings
    hop_s = found.context_map.plan.hop_s
    buffer_rows = min(round(3600 * _BUFFER_H / hop_s), len(found.labellings[0].rows) // 3)
    if buffer_rows < LEAST_ROWS:
        return []
    sizes = OnlineSettings(buffer_s=buffer_rows * hop_s)
    if found.method.tracker:
        sizes = OnlineSettings()
    played = discover_online(recording, settings, features=features, online=sizes)
    (labelling,) = played.labellings
    as_they_came = replace(labelling.placement, labels=played.live_labels[0])
    live = Labelling(recording, labelling.rows, as_they_came).labels
    last = classify(played.context_map, recording)[0].labels

    codes = np.where((live >= 0) & (found.labels >= 0), scored_codes(recording), -1)
    scorable = len(np.unique(codes[codes >= 0])) > 1
    line = Line(
        method=settings.method,
        updates=sum(not each.failure for each in played.updates),
        offline_contexts=len(found.contexts),
        online_contexts=len(played.contexts),
        offline_ari=agreement(codes, found.labels) if scorable else None,
        live_ari=agreement(codes, live) if scorable else None,
        last_model_ari=agreement(codes, last) if scorable else None,
        last_model_against_offline_ari=agreement(found.labels, last),
    )
    return [line]


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    claims = (
        claim(
            "The online algorithm classifies about as well as the offline one.",
            f"Holds if the live labels' mean ARI is at most {_MARGIN} below the offline labels'.",
            lines,
            _comparable,
            "live_ari",
        ),
    )
    title = "Offline against online"
    if lines.is_empty():
        needs = f"Online learning needs a recording of at least {3 * LEAST_ROWS} minutes."
        return Section(title, claims=claims, not_run=(needs,))

    tables = (
        Table("online_means", title, means(lines, lines.columns[3:-1]), main=True),
        Table("online", f"{title}, for each recording", lines.drop("counts")),
    )
    pictures = []
    if lines["live_ari"].count():
        panels = (
            {"offline_ari": "ARI, offline", "live_ari": "ARI, live"},
            {"offline_ari": "ARI, offline", "last_model_ari": "ARI, last online model"},
        )
        figure = versus_figure(lines, panels, simulated=simulated)
        pictures.append(Picture.of("online", "Below the dashed line, offline is better.", figure))
    return Section(title, _TEXT, claims, tables, tuple(pictures), simulated=simulated)


def _comparable(lines: pl.DataFrame) -> tuple[str, bool]:
    live, offline = Spread.of(lines["live_ari"]), Spread.of(lines["offline_ari"])
    return f"ARI {live:.2f} against {offline:.2f}", live.mean >= offline.mean - _MARGIN
