"""Explained variance (Figure 4), the Davies-Bouldin curve, and the correspondence table."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from wearmap.evaluation import Correspondence
from wearmap.export.figures.canvas import INK, new_figure, shortened, styled
from wearmap.export.wording import percent, score_line
from wearmap.model.context import context_colour, ink_on
from wearmap.model.context_map import ContextMap

_MOST_ANNOTATIONS = 40


@styled()
def selection_figure(learnt: ContextMap) -> Figure:
    """How many components were kept, and how many clusters."""
    figure = new_figure(2.8, simulated=learnt.simulated)
    variance, index = figure.subplots(1, 2)

    shares, kept = learnt.projection.explained_variance, learnt.projection.n_components
    colours = ["#444444" if at < kept else "#CCCCCC" for at in range(len(shares))]
    variance.bar(np.arange(1, len(shares) + 1), shares, color=colours)
    variance.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    variance.set(xlabel="component", ylabel="share of variance")
    variance.set_title(f"The {kept} kept components explain {percent(shares[:kept].sum())}")

    by_k = learnt.clustering.davies_bouldin
    best = min(by_k, key=by_k.__getitem__)
    index.plot(list(by_k), list(by_k.values()), "o-", color="#444444", markersize=4)
    index.plot(best, by_k[best], "o", markersize=12, fillstyle="none", color=INK)
    index.set(xlabel="number of clusters, k", ylabel="Davies-Bouldin index")
    index.set_title(
        f"The index is lowest at k = {best}" if len(by_k) > 1 else f"Only k = {best} was tried"
    )
    for axes in (variance, index):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure


@styled()
def correspondence_figure(correspondence: Correspondence, *, simulated: bool = False) -> Figure:
    """How each annotation's time divides among the contexts. The best matching is outlined."""
    totals = correspondence.table.sum(axis=1)
    shown = np.sort(np.argsort(-totals, kind="stable")[:_MOST_ANNOTATIONS])
    names = [correspondence.annotations[each] for each in shown]
    shares = correspondence.table[shown] / totals[shown, None]
    figure = new_figure(1.3 + 0.3 * len(names), simulated=simulated)
    axes = figure.subplots()
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto", interpolation="nearest")

    outline = {"boxstyle": "round", "fill": False}
    for line, column in np.argwhere(shares >= 0.005):
        ink = "white" if shares[line, column] > 0.55 else INK
        matched = correspondence.matching.get(correspondence.contexts[column]) == names[line]
        box = {**outline, "edgecolor": ink} if matched else None
        text = percent(shares[line, column])
        axes.text(column, line, text, color=ink, size=8, ha="center", va="center", bbox=box)

    axes.set_yticks(range(len(names)), [shortened(name, 32) for name in names])
    axes.set_xticks(range(len(correspondence.contexts)), map(str, correspondence.contexts))
    for label, context in zip(axes.get_xticklabels(), correspondence.contexts, strict=True):
        colour = context_colour(context)
        label.set(color=ink_on(colour), weight="bold", bbox={"color": colour, "boxstyle": "round"})
    axes.tick_params(length=0, pad=7)
    axes.spines[:].set_visible(False)
    axes.set(xlabel="context", title=score_line(correspondence.scores))
    return figure
