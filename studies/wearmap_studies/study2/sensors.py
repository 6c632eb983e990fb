"""Leaving out each group of channels in turn (section 4.2.3, Figures 14 and 15)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import polars as pl

from wearmap.discovery import discover
from wearmap.features import choose_plan, extract_rows
from wearmap.methods import method_for
from wearmap.model.projection import fit_projection
from wearmap.recording import Recording
from wearmap.settings import METHODS, FeatureSettings
from wearmap_studies import daily
from wearmap_studies.charts import profile_figure
from wearmap_studies.excerpts import worn_h
from wearmap_studies.judging import Judge, claim, clearly_above, means, tabulate
from wearmap_studies.results import Claim, Picture, Section, Spread, Table
from wearmap_studies.scoring import scorable
from wearmap_studies.sources import Source
from wearmap_studies.study2.cases import ALL, AMOUNTS, MEANS, PAPER_CASES, SKIN, cases_for
from wearmap_studies.study2.sleep import Night, night_figure, sleep_context

_TEXT = """\
Each recording, at a row a minute, is fitted with all its channels and then without each group. \
The numerals are the paper's cases. Activity counts and steps stand in for its sums of absolute \
differences (“amounts of motion”), and posture flags for its accelerometer means. A channel that \
none of its cases covers is left out on its own.

“Sleep F1” is that of the one context which best matches the annotated sleep, over the annotated \
minutes. In PDMC, code 5102 is taken for sleep."""


@dataclass(frozen=True)
class Line:
    method: str
    case: str
    contexts: int
    topographic_error: float
    sleep_f1: float | None
    ari: float | None
    left_out: str
    counts: bool


@dataclass(frozen=True)
class Measured:
    lines: list[Line]
    night: Night | None


def measure(recording: Recording) -> Measured:
    recording = as_minutes(recording)
    # Leaving out a dead channel changes nothing, and leaving only such gives no fit.
    dead = fit_projection(recording.samples, 1).constant
    channels = tuple(compress(recording.channels, ~dead))
    cases = cases_for(channels)
    counts = worn_h(recording) >= daily.LONG_ENOUGH_H
    lines, night = [], None
    for method in METHODS if len(cases) > 1 else ():
        fits, sleep_contexts = {}, {}
        for case, out in cases.items():
            kept = FeatureSettings(
                "raw", channels=tuple(each for each in channels if each not in out)
            )
            fits[case] = fit = discover(recording, features=kept, method=method)
            table = scorable(fit.labellings)
            f1 = None
            if table and (best := sleep_context(table)):
                sleep_contexts[case], f1 = best
            error, ari = fit.context_map.topographic_error, table.scores.ari if table else None
            lines.append(
                Line(method, case, len(fit.contexts), error, f1, ari, ", ".join(out), counts)
            )
        if method_for(method).eliminates and sleep_contexts:
            night = Night.of(fits, sleep_contexts)
    return Measured(lines, night)


def as_minutes(recording: Recording) -> Recording:
    """The rows as samples, so that a channel's mean and its SAD can be left out separately."""
    plan = choose_plan([recording], daily.at_rate(recording, 1))
    rows = extract_rows(recording, plan)
    middles = (rows.first_sample + rows.stop_sample - 1) // 2
    return Recording(
        name=recording.name,
        samples=rows.values,
        time_s=rows.time_s,
        rate_hz=1 / plan.hop_s,
        channels=tuple(f.channel + "_sad" * (f.measures == "variation") for f in plan.features),
        breaks=np.cumsum(rows.lengths)[:-1],
        annotations={
            name: replace(track, codes=track.codes[middles])
            for name, track in recording.annotations.items()
        },
    )


def section(measured: Mapping[Source, Measured], simulated: bool) -> Section:
    lines = tabulate({source: each.lines for source, each in measured.items()})
    if lines.is_empty():
        needs = f"Leaving out sensors needs {daily.NEEDS}, with more than one channel."
        return Section("Sensors", claims=_claims(lines), not_run=(needs,))

    order = list(dict.fromkeys([ALL, *PAPER_CASES, *lines["case"]]))
    place = pl.col("case").replace_strict(order, range(len(order)))
    lines = lines.sort("data_set", "method", place, maintain_order=True)
    summary = means(lines, ("contexts", "topographic_error", "sleep_f1", "ari"), "case")
    tables = (
        Table("sensors_means", "Leaving out channels", summary, main=True),
        Table("sensors", "Leaving out channels, for each recording", lines.drop("counts")),
    )
    pictures = []
    for (data_set,), own in lines.group_by("data_set", maintain_order=True):
        sources = [each for each in measured if each.data_set == data_set]
        panels = {"contexts": "contexts", "topographic_error": "topographic error"}
        panels |= {"sleep_f1": "sleep F1"} if own["sleep_f1"].count() else {}
        figure = profile_figure(own, ("case", ""), panels, simulated=simulated, joined=False)
        caption = f"As the paper's Figure 15, on {data_set}: each recording, and their mean."
        pictures.append(Picture.of(f"figure15_{sources[0].format}", caption, figure))
        if night := next(filter(None, (measured[each].night for each in sources)), None):
            caption = (
                f"As the paper's Figure 14, on the first recording of {data_set} with sleep: "
                "the context that best matches it in each case, by the paper's method."
            )
            figure = night_figure(night, simulated=simulated)
            pictures.append(Picture.of(f"figure14_{sources[0].format}", caption, figure))

    long = lines.filter("counts")["case"]
    absent = ", ".join(case for case in PAPER_CASES if case not in long)
    gaps = (f"No recording of a day has the channels for these cases: {absent}.",) * bool(absent)
    return Section("Sensors", _TEXT, _claims(lines), tables, tuple(pictures), gaps, simulated)


def _claims(lines: pl.DataFrame) -> tuple[Claim, ...]:
    def having(*cases: str) -> pl.DataFrame:
        has_case = pl.col("case").is_in(cases).any().over("recording")
        return lines.filter(has_case) if lines.height else lines

    return (
        claim(
            "Most contexts are found without the amounts of motion: six against four or five.",
            "Holds if case (v) has clearly more than the runner-up.",
            having(AMOUNTS),
            _best_case_is([AMOUNTS], "contexts", ".1f", highest=True),
        ),
        claim(
            "Without the amounts of motion, sleep is hard to identify.",
            "Holds if the sleep F1 is clearly lower in case (v) than with all channels.",
            having(AMOUNTS).filter(pl.col("case").is_in([ALL, AMOUNTS])) if lines.height else lines,
            _best_case_is([AMOUNTS], "sleep_f1", ".2f", highest=False),
            "sleep_f1",
        ),
        claim(
            "Sleep is captured best without the skin temperature.",
            "Holds if case (iv) has a clearly higher sleep F1 than the runner-up.",
            having(SKIN),
            _best_case_is([SKIN], "sleep_f1", ".2f", highest=True),
            "sleep_f1",
        ),
        claim(
            "The topographic error is smallest without the accelerometers' means or amounts.",
            "Holds if it is clearly lower in case (v) or (vi) than in the best of the others.",
            having(AMOUNTS, MEANS),
            _best_case_is([AMOUNTS, MEANS], "topographic_error", ".3f", highest=False),
        ),
    )


def _best_case_is(wanted: list[str], column: str, spec: str, *, highest: bool) -> Judge:
    """The judge of a rule that the best of the `wanted` cases is clearly ahead of all others."""

    def judge(lines: pl.DataFrame) -> tuple[str, bool | None]:
        wide = lines.pivot("case", index="recording", values=column).drop("recording")
        spreads = {case.name: Spread.of(case) for case in wide}
        ranked = sorted(spreads, key=lambda case: spreads[case].mean, reverse=highest)
        ours = next(case for case in ranked if case in wanted)
        rival = next(case for case in ranked if case not in wanted)
        figure = f"{spreads[ours]:{spec}} with {ours}; {spreads[rival]:{spec}} with {rival}"
        higher, lower = (ours, rival) if highest else (rival, ours)
        return figure, clearly_above(wide[higher], wide[lower])

    return judge
