"""How contexts correspond to annotations. Nothing here feeds back into a fit."""

from wearmap.evaluation.correspondence import Correspondence, Scores, correspond, track_names
from wearmap.evaluation.stability import stable_transitions

__all__ = ["Correspondence", "Scores", "correspond", "stable_transitions", "track_names"]
