from dataclasses import dataclass, replace

import numpy as np
import pytest

from wearmap.features import FeaturePlan, extract_rows
from wearmap.labelling import Labelling
from wearmap.model.context import Context
from wearmap.model.context_map import Placement


@pytest.fixture(scope="session")
def label_as():
    """A labelling with these contexts, one for each sample, and a stand-in for its model."""

    def label(recording, labels):
        plan = replace(FeaturePlan.for_rows(recording.channels), rate_hz=recording.rate_hz)
        plan = replace(plan, window_s=1 / recording.rate_hz, hop_s=1 / recording.rate_hz)
        rows = extract_rows(recording, plan)
        own = np.asarray(labels, dtype=np.int32)[rows.first_sample]
        labelling = Labelling(recording, rows, Placement(own, own * 0, own * 0.0))
        return Model(plan, tuple(Context(each, "", 0, None) for each in np.unique(own))), labelling

    return label


@dataclass(frozen=True)
class Model:
    plan: FeaturePlan
    contexts: tuple

    @property
    def ids(self):
        return np.array([each.id for each in self.contexts])
