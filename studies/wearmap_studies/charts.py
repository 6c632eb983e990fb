"""The two kinds of chart that the studies draw from their tables."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wearmap.export.figures.canvas import MUTED, new_figure, shortened, styled
from wearmap.model.context import PALETTE
from wearmap_studies.judging import GROUP

_MOST_UNROTATED_LETTERS = 45


@styled()
def profile_figure(
    lines: pl.DataFrame,
    across: tuple[str, str],
    panels: Mapping[str, str],
    *,
    simulated: bool,
    joined: bool = True,
) -> Figure:
    """How some columns vary across the values of another, for each recording and on average.

    `across` and `panels` pair a column with the words on its axis. Values that have no order
    should not be `joined` by lines.
    """
    column, title = across
    steps = lines[column].unique(maintain_order=True).to_list()
    labels = [
        f"{step:g}" if isinstance(step, float) else shortened(str(step), 30) for step in steps
    ]
    rotated = sum(map(len, labels)) * len(panels) > 2 * _MOST_UNROTATED_LETTERS
    place = pl.col(column).replace_strict(steps, range(len(steps)))
    lines = lines.with_columns(place=place).sort("place", maintain_order=True)
    figure = new_figure(4.2 if rotated else 3.4, simulated=simulated)
    for axes, (measure, words) in zip(_panels(figure, len(panels)), panels.items(), strict=True):
        groups = list(_groups(lines, measure))
        for at, (own, look) in enumerate(groups):
            beside = 0 if joined else 0.5 * ((at + 0.5) / len(groups) - 0.5)
            faint: dict[str, Any] = {"lw": 0.6} if joined else {"ls": "none", "marker": "."}
            for one in own.partition_by("recording"):
                axes.plot(one["place"] + beside, one[measure], c=look["color"], alpha=0.3, **faint)
            mean = own.group_by("place", maintain_order=True).agg(pl.col(measure).mean())
            axes.plot(mean["place"] + beside, mean[measure], lw=2 * joined, **look)
        rotation: dict[str, Any] = {"rotation": 30, "ha": "right"} if rotated else {}
        axes.set_xticks(range(len(steps)), labels, **rotation)
        axes.set(xlabel=title, ylabel=words)
        axes.set_ylim(bottom=min(0, axes.dataLim.y0))
    return _with_legend(figure)


@styled()
def versus_figure(
    lines: pl.DataFrame, panels: Sequence[Mapping[str, str]], *, simulated: bool
) -> Figure:
    """A dot for each line. A panel names two columns, which are equal on its diagonal."""
    figure = new_figure(3.8, simulated=simulated)
    figure.set_figwidth(1.5 + 4 * len(panels))
    for axes, panel in zip(_panels(figure, len(panels)), panels, strict=True):
        (x, x_words), (y, y_words) = panel.items()
        for own, look in _groups(lines, x, y):
            axes.plot(own[x], own[y], linestyle="none", alpha=0.8, clip_on=False, **look)
        values = lines.select(x, y).drop_nulls().to_numpy()
        limits = np.min(values, initial=0.0), 1.05 * np.max(values, initial=0.1)
        axes.axline((0, 0), slope=1, color=MUTED, linewidth=0.7, linestyle="--")
        axes.set(xlabel=x_words, ylabel=y_words, xlim=limits, ylim=limits)
    return _with_legend(figure)


def _panels(figure: Figure, count: int) -> list[Axes]:
    return list(figure.subplots(1, count, squeeze=False)[0])


def _groups(lines: pl.DataFrame, *needed: str) -> Iterator[tuple[pl.DataFrame, dict[str, Any]]]:
    """Each data set and method that has those columns, with the same look in every panel."""
    groups = lines.group_by(GROUP, maintain_order=True)
    for (names, own), colour, marker in zip(groups, cycle(PALETTE), cycle("os^Dv"), strict=False):
        label = ", ".join(str(name) for name in names if name)
        if (known := own.drop_nulls(needed)).height:
            yield known, {"color": colour, "marker": marker, "markersize": 5, "label": label}


def _with_legend(figure: Figure) -> Figure:
    keys = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    columns = min(len(keys), int(figure.get_figwidth() / 2.2))
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=columns)
    return figure
