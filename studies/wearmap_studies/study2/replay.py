"""A day played three times through the online learner (section 4.2.1 and Figure 10)."""

import math
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.discovery import Discovery, discover
from wearmap.methods import all_methods
from wearmap.model.context_map import ContextMap
from wearmap.recording import Recording
from wearmap.replay import discover_online
from wearmap.settings import FeatureSettings, OnlineSettings
from wearmap_studies import daily
from wearmap_studies.charts import profile_figure
from wearmap_studies.judging import claim, clearly_above, mean_within, means
from wearmap_studies.results import Claim, Picture, Section, Spread, Table

BUFFERS_H = (1.0, 2.0, 4.0, 8.0, 12.0)

_PAPER_BUFFER_H = 4.0
_MOST_RATIO = 1.15
_LEAST_SAME = 0.8

_TEXT = """\
The first 24 hours of each recording are played three times, under the paper's method with 4 \
hours of buffer and 4 of memory, and under the temporal method with its defaults, at a row a \
minute. “Same ids” is the share of rows that got the same id, as they arrived, in the third \
playing as in the second, with no rematching.

The errors are those of the last online map and of the offline map, over the whole day. The \
learner has a projection of its own, and distances in two projections do not compare. So its \
units are carried into the offline projection, and both maps are measured there; the column “in \
own projection” leaves that step out. For Figure 10 the buffer, and with it the memory, is \
varied under the paper's method, at the highest rate that the recording has."""


@dataclass(frozen=True)
class Line:
    method: str
    rows_per_minute: int
    buffer_h: float
    contexts: int
    same_ids: float
    offline_error: float
    online_error: float
    error_ratio: float | None
    online_error_in_own_projection: float
    topographic_error: float


def measure(day: Recording) -> list[Line]:
    rates = [rate for rate in daily.RATES if daily.can_give(day, rate)]
    lines = []
    for method in all_methods():
        for rate in rates[:1] if method.tracker else rates:
            features = daily.at_rate(day, rate)
            offline = discover(day, method.settings, features=features)
            sizes = BUFFERS_H if method.eliminates and rate == rates[-1] else [_PAPER_BUFFER_H]
            lines += [_play(offline, features, rate, buffer_h) for buffer_h in sizes]
    return lines


def _play(offline: Discovery, features: FeatureSettings, rate: int, buffer_h: float) -> Line:
    (day,), reference = offline.labellings, offline.context_map
    sizes = OnlineSettings(buffer_s=3600 * buffer_h, memory_s=3600 * buffer_h)
    if offline.method.tracker:
        sizes = OnlineSettings()
    three_days = [day.recording] * 3
    played = discover_online(three_days, reference.settings, features=features, online=sizes)
    learnt, (_, second, third) = played.context_map, played.live_labels
    error, own = error_in(reference, learnt, day.rows.values), learnt.projection
    return Line(
        method=reference.settings.method,
        rows_per_minute=rate,
        buffer_h=buffer_h,
        contexts=len(learnt.contexts),
        same_ids=float(np.mean((second == third) & (third >= 0))),
        offline_error=reference.quantization_error,
        online_error=error,
        error_ratio=error / reference.quantization_error if reference.quantization_error else None,
        online_error_in_own_projection=error_in(learnt, learnt, day.rows.values),
        topographic_error=learnt.som.topographic_error(own.transform(day.rows.values)),
    )


def error_in(reference: ContextMap, learnt: ContextMap, rows: Floats) -> float:
    """The quantization error of `learnt`'s map on the rows, in the projection of `reference`."""
    som, projected = learnt.som, reference.projection.transform(rows)
    if learnt is not reference:
        units = learnt.projection.inverse(som.codebook)
        som = replace(som, codebook=reference.projection.transform(units))
    return som.quantization_error(projected)


def section(lines: pl.DataFrame, simulated: bool) -> Section:
    title = "Stability: a day played three times"
    if lines.is_empty():
        needs = f"Playing a day three times needs {daily.NEEDS_A_DAY}."
        return Section(title, claims=_claims(lines, lines, lines), not_run=(needs,))

    usual = lines.filter(buffer_h=_PAPER_BUFFER_H)
    swept = lines.filter(pl.len().over("recording", "method", "rows_per_minute") > 1)
    columns = lines.columns[5:]
    tables = (
        Table(
            "replay_means", "Three playings", means(usual, columns, "rows_per_minute"), main=True
        ),
        Table("buffer_means", "The size of the buffer", means(swept, columns, "buffer_h")),
        Table("replay", "Every playing, for each recording", lines),
    )
    panels = {
        "online_error": "quantization error",
        "topographic_error": "topographic error",
        "same_ids": "same ids in playings 2 and 3",
    }
    figure = profile_figure(swept, ("buffer_h", "buffer (h)"), panels, simulated=simulated)
    caption = "As the paper's Figure 10. A thin line for each recording, and their mean."
    claims = _claims(usual, usual.filter(rows_per_minute=10), swept)
    picture = Picture.of("figure10", caption, figure)
    return Section(title, _TEXT, claims, tables, (picture,), simulated=simulated)


def _claims(usual: pl.DataFrame, at_ten: pl.DataFrame, swept: pl.DataFrame) -> tuple[Claim, ...]:
    return (
        claim(
            "The online clustering is stable when a day is repeated.",
            f"Holds if on average at least {_LEAST_SAME:.0%} of the ids are the same at each rate.",
            usual,
            _ids_last,
        ),
        claim(
            "The online map's quantization error is only a little above the offline map's: "
            "0.42 against 0.37.",
            f"Holds if the mean ratio at ten rows a minute is at most {_MOST_RATIO}.",
            at_ten,
            _error_is_near,
            "error_ratio",
        ),
        claim(
            "The size of the buffer influences the quantization error.",
            "Holds if it is clearly lower with the largest buffer than with the smallest.",
            swept,
            _larger_is_better,
        ),
    )


def _ids_last(lines: pl.DataFrame) -> tuple[str, bool]:
    by_rate = lines.group_by("rows_per_minute", maintain_order=True)
    same = {rate: Spread.of(own["same_ids"]) for (rate,), own in by_rate}
    figure = "; ".join(f"{each:.0%} at {rate} a minute" for rate, each in same.items())
    return figure, all(each.mean >= _LEAST_SAME for each in same.values())


def _error_is_near(lines: pl.DataFrame) -> tuple[str, bool | None]:
    ratio, held = mean_within("error_ratio", -math.inf, _MOST_RATIO, ".3f")(lines)
    online, offline = (Spread.of(lines[each]).mean for each in ("online_error", "offline_error"))
    return f"{online:.2f} against {offline:.2f}, a ratio of {ratio}", held


def _larger_is_better(lines: pl.DataFrame) -> tuple[str, bool | None]:
    least, most = min(BUFFERS_H), max(BUFFERS_H)
    small, large = (lines.filter(buffer_h=hours)["online_error"] for hours in (least, most))
    figure = f"{Spread.of(small):.2f} at {least:g} h, {Spread.of(large):.2f} at {most:g} h"
    return figure, clearly_above(small, large)
