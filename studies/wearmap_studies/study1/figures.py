"""The paper's Figure 13, and the graphs of its Figures 7 and 8, for each recording."""

from collections.abc import Sequence
from dataclasses import replace

from wearmap.discovery import Discovery
from wearmap.export.figures import graph_figure, signals_figure
from wearmap_studies.results import Picture, Section
from wearmap_studies.sources import Source

_TEXT = """\
The contexts over the annotations and the signals, as in the paper's Figure 13, and the \
transition graph before and after elimination, as in its Figures 7 and 8."""


def draw(source: Source, found: Discovery) -> list[Picture]:
    method = found.method.name
    figures = {"figure13": ("Contexts", signals_figure(found.labellings[0], found.context_map))}
    if found.method.eliminates:
        figures["before"] = "The graph before elimination", graph_figure(found.graph(before=True))
    figures["graph"] = "The graph of the contexts", graph_figure(found.graph())
    fold = f"{source.data_set}: {source.key}"
    return [
        Picture.of(f"{source.key}_{method}_{name}", f"{words}: {source.key}, {method}.", each, fold)
        for name, (words, each) in figures.items()
    ]


def section(pictures: Sequence[Picture], simulated: bool) -> Section:
    """The first recording is shown, and the others are folded away."""
    first = pictures[0].fold
    shown = tuple(replace(each, fold="") if each.fold == first else each for each in pictures)
    return Section("Each recording", _TEXT, pictures=shown, simulated=simulated)
