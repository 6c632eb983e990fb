"""The annotations of a test recording, over what each method took them for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wearmap.arrays import Ints
from wearmap.export.figures.canvas import new_figure, shortened, styled
from wearmap.labelling import Stays, find_stays
from wearmap.model.context import context_colour
from wearmap.recording import Recording
from wearmap_studies.scoring import scored_codes

_MOST_KEYS = 24


@dataclass(frozen=True, eq=False)
class Ribbons:
    """The labels of `stays` are codes of the annotations in `names`."""

    title: str
    names: tuple[str, ...]
    stays: Mapping[str, Stays]

    @classmethod
    def of(cls, test: Recording, guesses: Mapping[str, Ints]) -> Self:
        track, codes = test.track(), {"annotation": scored_codes(test), **guesses}
        stays = {name: find_stays(test, each) for name, each in codes.items()}
        return cls(test.name, track.names if track else (), stays)


@styled()
def ribbons_figure(ribbons: Ribbons, *, simulated: bool) -> Figure:
    codes = np.unique(np.concatenate([each.labels for each in ribbons.stays.values()])).tolist()
    keyed = codes[:_MOST_KEYS]
    figure = new_figure(2.2 + 0.03 * len(keyed), simulated=simulated)
    axes = figure.subplots()
    for at, stays in enumerate(ribbons.stays.values()):
        spans = np.column_stack([stays.start_s, stays.end_s - stays.start_s]).tolist()
        colours = [context_colour(codes.index(code)) for code in stays.labels.tolist()]
        axes.broken_barh(spans, (at - 0.4, 0.8), facecolors=colours, antialiased=False)
    axes.set_yticks(range(len(ribbons.stays)), list(ribbons.stays))
    axes.invert_yaxis()
    axes.margins(x=0)
    axes.set_xlabel("time (s)")
    axes.set_title(shortened(ribbons.title, 80), loc="left")
    swatches = [Patch(color=context_colour(at)) for at in range(len(keyed))]
    names = [" " + shortened(ribbons.names[code], 22) for code in keyed]
    figure.legend(swatches, names, loc="outside lower center", ncols=6)
    return figure
