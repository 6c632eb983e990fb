"""The paper's Table 1: how many contexts and changes are found, against the wearer's own."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.discovery import Discovery
from wearmap.evaluation import stable_transitions
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings
from wearmap_studies import daily
from wearmap_studies.charts import versus_figure
from wearmap_studies.excerpts import worn_h
from wearmap_studies.judging import claim, mean_within, means
from wearmap_studies.results import Picture, Section, Spread, Table
from wearmap_studies.scoring import scorable

_NOT_THE_WEARERS = ("bbdc2024", "sensewear")
"""The one asks at times of its own choosing, and the other's annotations are estimates."""
_WIDEST_RATIO = 17 / 8

_TEXT = """\
Each recording is brought to one row a minute, and gets a map of its own. \
“Clusters” are counted before elimination and “contexts” after it; the paper's column “Clusters” \
is the latter. A timestamp is a moment at which an annotation begins or ends. Transitions are \
changes of context, at most one in five minutes, as in the paper. A diary that is vague or \
leaves hours out has few timestamps, which counts against the method.

k is chosen between 11 and 22, a range that was set with the paper's 15 in mind, so that \
claim is a weak test. ARI and AMI compare contexts with annotations: 0 is chance and 1 is \
identity. The temporal method has its own projection and eliminates no cluster, so the claims \
about those steps are put to the paper's method alone, and the two quantization errors are in \
different units."""


@dataclass(frozen=True)
class Line:
    method: str
    size_h: float
    days: int
    annotations: int | None
    clusters: int | None
    contexts: int
    timestamps: int | None
    transitions: int
    quantization_error: float
    explained_variance: float | None
    ari: float | None
    ami: float | None
    annotated_contexts: str


def measure(found: Discovery, features: FeatureSettings) -> list[Line]:
    (labelling,), learnt = found.labellings, found.context_map
    recording, projection = labelling.recording, learnt.projection
    names = found.correspondence.annotations if found.correspondence else ()
    table = scorable(found.labellings)
    stamped = table and recording.format not in _NOT_THE_WEARERS
    explained = float(projection.explained_variance[: projection.n_components].sum())
    line = Line(
        method=learnt.settings.method,
        size_h=worn_h(recording),
        days=_days(recording),
        annotations=len(names) or None,
        clusters=learnt.clustering.n_clusters if found.method.eliminates else None,
        contexts=len(learnt.contexts),
        timestamps=len(timestamps_s(recording)) if stamped else None,
        transitions=stable_transitions(labelling.stays),
        quantization_error=learnt.quantization_error,
        explained_variance=explained if found.method.eliminates else None,
        ari=table.scores.ari if table else None,
        ami=table.scores.ami if table else None,
        annotated_contexts=", ".join(sorted(names)),
    )
    return [line]


def timestamps_s(recording: Recording) -> Floats:
    """When an annotation begins or ends. As with transitions, none is seen across a break."""
    track = recording.track()
    changes = np.flatnonzero(np.diff(track.codes)) + 1 if track else np.empty(0, dtype=np.int64)
    return recording.time_s[changes[~np.isin(changes, recording.breaks)]]


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    paper = lines.drop_nulls("clusters") if lines.height else lines
    claims = (
        claim(
            "Five principal components explain most of the variance.",
            "Holds if their mean share is at least 80%.",
            paper,
            mean_within("explained_variance", 0.8, math.inf, ".0%"),
        ),
        claim(
            "About 15 clusters are found before elimination.",
            "Holds if the mean is from 12 to 18.",
            paper,
            mean_within("clusters", 12, 18, ".1f"),
        ),
        claim(
            "Four or five contexts remain after elimination.",
            "Holds if the mean is from 2 to 6, the range in the paper's Table 1.",
            lines,
            mean_within("contexts", 2, 6, ".1f"),
        ),
        claim(
            "The number of transitions matches the number of the wearer's timestamps.",
            "Holds if their totals differ by a factor of at most 17/8, the widest in Table 1.",
            lines,
            _transitions_match,
            "timestamps",
        ),
        claim(
            "The quantization error is from 0.3 to 0.9.",
            "Holds if the mean is in that range.",
            paper,
            mean_within("quantization_error", 0.3, 0.9, ".2f"),
        ),
    )
    title = "Table 1: contexts, transitions and errors"
    if lines.is_empty():
        return Section(title, claims=claims, not_run=(f"Table 1 needs {daily.NEEDS}.",))

    averaged = lines.columns[lines.columns.index("annotations") : lines.columns.index("ami") + 1]
    tables = (
        Table("table1_means", "Means", means(lines, ["size_h", *averaged]), main=True),
        Table("table1", "Table 1, for each recording", lines.drop("counts")),
    )
    pictures = []
    if lines["timestamps"].count():
        panels = (
            {"timestamps": "timestamps of the wearer", "transitions": "transitions found"},
            {"annotations": "contexts annotated", "contexts": "contexts found"},
        )
        figure = versus_figure(lines, panels, simulated=simulated)
        caption = "A dot for each recording. On the dashed line, wearer and method agree."
        pictures.append(Picture.of("table1", caption, figure))
    return Section(title, _TEXT, claims, tables, tuple(pictures), simulated=simulated)


def _transitions_match(lines: pl.DataFrame) -> tuple[str, bool]:
    ours, theirs = Spread.of(lines["transitions"]), Spread.of(lines["timestamps"])
    held = max(ours.mean, theirs.mean) <= _WIDEST_RATIO * min(ours.mean, theirs.mean)
    return f"{ours:.0f} transitions against {theirs:.0f} timestamps", held


def _days(recording: Recording) -> int:
    """The calendar days that it touches, or without a clock the spans of 24 hours."""
    start = recording.start
    first_s = 3600 * start.hour + 60 * start.minute + start.second if start else 0
    return len(np.unique((first_s + recording.time_s) // 86_400))
