"""From a line of measurements per recording to a finding per data set and method."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any, TypeAlias

import polars as pl
from scipy.special import stdtrit

from wearmap.settings import METHODS, ModelSettings
from wearmap_studies.results import Claim, Finding, Spread
from wearmap_studies.sources import Source

GROUP = ("data_set", "method")

Judge: TypeAlias = Callable[[pl.DataFrame], tuple[str, bool | None]]
"""From the lines of one data set and method: our figure in words, and whether the claim held."""


def tabulate(lines: Mapping[Source, Sequence[Any]]) -> pl.DataFrame:
    """One table of each source's lines, which are dataclasses. Without any it has no columns."""
    return pl.DataFrame(
        [
            {"data_set": source.data_set, "recording": source.key, **asdict(line)}
            for source, own in lines.items()
            for line in own
        ],
        infer_schema_length=None,
    )


def claim(text: str, rule: str, lines: pl.DataFrame, judge: Judge, *needed: str) -> Claim:
    """Judge each data set and method on its lines that have the `needed` columns filled in.

    Lines whose `counts` is false are looked at only if there are no others, and decide nothing.
    """
    if lines.is_empty() or (lines := lines.drop_nulls(list(needed) or GROUP)).is_empty():
        return Claim(text, rule)
    deciding = lines.filter("counts") if "counts" in lines.columns else lines
    findings = []
    for names, own in (deciding if deciding.height else lines).group_by(GROUP, maintain_order=True):
        figure, held = judge(own)
        subject = f"{names[0]} ({own['recording'].n_unique()}), {names[1]}"
        findings.append(Finding(subject, figure, held if deciding.height else None))
    return Claim(text, rule, tuple(findings))


def mean_within(column: str, least: float, most: float, spec: str) -> Judge:
    """The judge of a rule that asks for a mean in a range."""

    def judge(lines: pl.DataFrame) -> tuple[str, bool]:
        ours = Spread.of(lines[column])
        return format(ours, spec), least <= ours.mean <= most

    return judge


def clearly_above(higher: pl.Series, lower: pl.Series) -> bool | None:
    """Whether the 95% confidence interval of the mean paired difference lies above 0.

    None for a single pair, which cannot tell.
    """
    gain = Spread.of(higher - lower)
    if gain.n < 2:
        return None
    return bool(gain.mean > stdtrit(gain.n - 1, 0.975) * gain.sd / math.sqrt(gain.n))


def means(lines: pl.DataFrame, columns: Iterable[str], *by: str) -> pl.DataFrame:
    """The mean of each column over the recordings of each data set and method, and of `by`."""
    return lines.group_by(*GROUP, *by, maintain_order=True).agg(
        pl.col("recording").n_unique().alias("recordings"),
        pl.col(list(columns)).cast(pl.Float64).mean(),
    )


def default_settings() -> dict[str, object]:
    """What every fit of a study uses, for its record."""
    usual = ModelSettings()
    return {
        "methods": list(METHODS),
        "map": "{}x{}".format(*usual.map_shape),
        "alpha": usual.alpha,
        "seed": usual.random_state,
        "other settings": "the defaults of this version",
    }
