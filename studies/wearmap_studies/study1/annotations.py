"""Which of the wearer's annotations the contexts find, and which they merge."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from wearmap.discovery import Discovery
from wearmap.evaluation import Correspondence
from wearmap.settings import FeatureSettings
from wearmap_studies.excerpts import worn_h
from wearmap_studies.judging import GROUP, claim
from wearmap_studies.results import Section, Spread, Table
from wearmap_studies.scoring import scorable

_LEAST_MINUTES = 10
_FATES = ("found", "split", "merged")

_TEXT = f"""\
Each context belongs to the annotation that is commonest in it. An annotation is “found” if one \
context of its own holds at least half of its time, and “split” if several do together. Otherwise \
it is “merged”, with the annotation whose contexts took most of it. Annotations of under \
{_LEAST_MINUTES} minutes are passed over. More contexts make this test easier, which ARI and AMI \
correct for."""


@dataclass(frozen=True)
class Line:
    method: str
    annotation: str
    minutes: float
    share_in_own_contexts: float
    fate: str
    merged_with: str | None


def measure(found: Discovery, features: FeatureSettings) -> list[Line]:
    table, (recording,) = scorable(found.labellings), found.recordings
    minutes_per_sample = 60 * worn_h(recording) / recording.n_samples
    lines = fates(table, found.context_map.settings.method, minutes_per_sample) if table else []
    return [line for line in lines if round(line.minutes) >= _LEAST_MINUTES]


def fates(table: Correspondence, method: str, minutes_per_sample: float) -> list[Line]:
    """What became of each annotation."""
    owners, names = table.table.argmax(axis=0), table.annotations
    lines = []
    for at, counts in enumerate(table.table):
        shares = counts / counts.sum()
        taken = np.bincount(owners, weights=shares, minlength=len(names))
        own, taken[at] = float(taken[at]), -1
        whole = shares[owners == at].max(initial=0) >= 0.5
        fate = "found" if whole else "split" if own >= 0.5 else "merged"
        other = names[taken.argmax()] if fate == "merged" else None
        minutes = float(counts.sum() * minutes_per_sample)
        lines.append(Line(method, names[at], minutes, own, fate, other))
    return lines


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    claims = (
        claim(
            "The contexts correspond to those that the wearer annotates.",
            "Holds if, on average, at least half of a recording's annotations are found or split.",
            lines,
            _most_are_found,
        ),
    )
    title = "Which annotations are found"
    if lines.is_empty():
        needs = "Comparing with annotations needs a recording of daily life that has at least two."
        return Section(title, claims=claims, not_run=(needs,))

    summary = lines.group_by(*GROUP, "annotation").agg(
        pl.len().alias("recordings"),
        *((pl.col("fate") == fate).sum().alias(fate) for fate in _FATES),
        pl.col("merged_with").drop_nulls().mode().sort().first().alias("mostly_merged_with"),
    )
    caption = "In how many recordings each annotation was found, split or merged."
    tables = (
        Table(
            "annotations_summary",
            "Annotations",
            summary.sort("data_set", "annotation", "method"),
            caption,
            main=True,
        ),
        Table("annotations", "Annotations, for each recording", lines.drop("counts")),
    )
    return Section(title, _TEXT, claims, tables, simulated=simulated)


def _most_are_found(lines: pl.DataFrame) -> tuple[str, bool]:
    kept = lines.group_by("recording", maintain_order=True).agg((pl.col("fate") != "merged").mean())
    ours = Spread.of(kept["fate"])
    return f"{ours:.0%} found or split", ours.mean >= 0.5
