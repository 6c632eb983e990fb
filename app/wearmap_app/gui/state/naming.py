"""Names outlive the model that they were given in."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearmap.arrays import Ints
from wearmap_app.gui.state.analysis import Analysis


@dataclass(frozen=True, eq=False)
class Naming:
    """The user's names by id, and the id of every sample of each recording."""

    names: dict[int, str]
    labels: dict[str, Ints]

    @classmethod
    def of(cls, analysis: Analysis) -> Self | None:
        """None if nothing in the analysis has ever had a name."""
        if (found := analysis.named) is None:
            return None
        names = {each.id: each.name for each in found.contexts if each.name}
        labels = {each.recording.name: each.labels for each in found.labellings}
        return cls(names, labels) if names or analysis.names else None

    def passed_to(self, analysis: Analysis) -> Analysis:
        """Each name goes to the context that holds most of its samples, if one does."""
        pairs = [
            (old, each.labels)
            for each in analysis.labellings
            if len(old := self.labels.get(each.recording.name, np.empty(0))) == len(each.labels)
        ]
        names: dict[int, str] = {}
        for context, name in self.names.items() if pairs else ():
            heirs = np.concatenate([new[old == context] for old, new in pairs])
            counts = np.bincount(heirs[heirs >= 0], minlength=1)
            if counts.max() > len(heirs) / 2:
                names.setdefault(int(counts.argmax()), name)
        return replace(analysis, names=names)
