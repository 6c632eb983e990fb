"""How well a context captures sleep, and the paper's Figure 14."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.figure import Figure

from wearmap.arrays import Bools, Floats, Ints
from wearmap.discovery import Discovery
from wearmap.evaluation import Correspondence
from wearmap.export.figures.canvas import INK, new_figure, shortened, styled
from wearmap.labelling import Stays, find_stays
from wearmap.model.context import PALETTE
from wearmap.recording import Recording
from wearmap_studies.study2 import cases

_SLEEP = r"(?i)a?sleep(ing)?|rest-s|5102"
"""REST-S is Actiware's. 5102 is taken to be PDMC's code, which the contest never confirmed."""
_MOST_SHOWN_S = 30 * 3600


def is_sleep(annotation: str) -> bool:
    return bool(re.fullmatch(_SLEEP, annotation))


def sleep_context(table: Correspondence) -> tuple[int, float] | None:
    """The one context that best matches the annotated sleep, and its F1; None without sleep."""
    asleep = table.table[list(map(is_sleep, table.annotations))].sum(axis=0)
    if not asleep.any():
        return None
    f1 = 2 * asleep / (asleep.sum() + table.table.sum(axis=0))
    return table.contexts[f1.argmax()], float(f1.max())


@dataclass(frozen=True, eq=False)
class Night:
    """What Figure 14 shows of one recording.

    Attributes:
        traces: Some channels, row by row, in standard deviations.
        ribbons: The annotated sleep, and then the sleep context of each case.
    """

    name: str
    time_s: Floats
    traces: Mapping[str, Floats]
    ribbons: Mapping[str, Stays]

    @classmethod
    def of(cls, fits: Mapping[str, Discovery], contexts: Mapping[str, int]) -> Self:
        """From the fit of each case, and its sleep context."""
        (whole,), learnt = fits[cases.ALL].labellings, fits[cases.ALL].context_map
        recording, track = whole.recording, whole.recording.track()
        assert track is not None
        asleep = np.isin(track.codes, np.flatnonzero(list(map(is_sleep, track.names))))
        ribbons = {"annotated sleep": _stays(recording, asleep)}
        ribbons |= {
            case: _stays(recording, fits[case].labels == contexts[case]) for case in contexts
        }

        channels = [each.channel for each in learnt.plan.features]
        standard = learnt.projection.standardise(whole.rows.values)
        slow = cases.matching(cases.SKIN, channels) or [c for c in channels if "heart" in c]
        names = [*slow[:1], *cases.matching(cases.AMOUNTS, channels)[:1]] or channels[:2]
        traces = {name: standard[:, channels.index(name)] for name in names}
        return cls(recording.name, whole.rows.time_s, traces, ribbons)


@styled()
def night_figure(night: Night, *, simulated: bool) -> Figure:
    """Of a long recording, only the hours about the first sleep."""
    heights = [0.7] * len(night.traces) + [0.26 * len(night.ribbons)]
    figure = new_figure(sum(heights) + 1.1, simulated=simulated)
    *lanes, below = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    for axes, (name, values) in zip(lanes, night.traces.items(), strict=True):
        axes.plot(night.time_s / 3600, values, color=INK, linewidth=0.6)
        axes.set_ylabel(f"{shortened(name, 26)} (SD)", rotation=0, ha="right", va="center")
    lanes[0].set_title(shortened(night.name, 80), loc="left")
    for at, stays in enumerate(night.ribbons.values()):
        spans = np.column_stack([stays.start_s, stays.end_s - stays.start_s]) / 3600
        below.broken_barh(spans, (at - 0.4, 0.8), color=PALETTE[0] if at else INK, linewidth=0)
    below.set_yticks(range(len(night.ribbons)), [shortened(each, 30) for each in night.ribbons])

    fell_asleep_s = next(iter(night.ribbons.values())).start_s[0]
    first_s = max(night.time_s[0], min(fell_asleep_s, night.time_s[-1]) - 0.6 * _MOST_SHOWN_S)
    last_s = min(night.time_s[-1], first_s + _MOST_SHOWN_S)
    below.set(xlim=(first_s / 3600, last_s / 3600), ylim=(len(night.ribbons) - 0.4, -0.6))
    below.set_xlabel("time (h)")
    return figure


def _stays(recording: Recording, marked: Bools) -> Stays:
    labels: Ints = np.where(marked, 0, -1)
    return find_stays(recording, labels)
