"""The main job: recordings in, contexts and their transitions out."""

from wearmap.discovery.applying import apply_model, classify
from wearmap.discovery.discovery import Discovery, open_project
from wearmap.discovery.fitting import LEAST_ROWS, as_list, discover, fit_rows
from wearmap.discovery.teaching import teach

__all__ = [
    "LEAST_ROWS",
    "Discovery",
    "apply_model",
    "as_list",
    "classify",
    "discover",
    "fit_rows",
    "open_project",
    "teach",
]
