"""How contexts correspond to annotations. Nothing here feeds back into a fit."""

from wearmap.evaluation.correspondence import (
    Correspondence,
    Scores,
    correspond,
    require_track,
    track_names,
)
from wearmap.evaluation.stability import stable_transitions

__all__ = [
    "Correspondence",
    "Scores",
    "correspond",
    "require_track",
    "stable_transitions",
    "track_names",
]
