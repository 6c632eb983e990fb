"""Find the contexts in a wearable recording without labels, and learn how they follow.

    recordings = wearmap.read("day.csv")
    found = wearmap.discover(recordings)
    found.write("out")

Names are imported on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wearmap.version import __version__ as __version__

if TYPE_CHECKING:
    from wearmap.cohort_discovery import discover_cohort
    from wearmap.discovery import Discovery, classify, discover, open_project, teach
    from wearmap.errors import ModelFileError, ReadError, SettingError, WearmapError
    from wearmap.estimator import ContextModel
    from wearmap.labelling import Labelling
    from wearmap.loading import load
    from wearmap.model.context import Context
    from wearmap.online import ContextStream
    from wearmap.readers import read
    from wearmap.recording import Annotations, Recording
    from wearmap.replay import discover_online
    from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings
    from wearmap.teaching import Example

_HOMES = {
    "cohort_discovery": ("discover_cohort",),
    "discovery": ("Discovery", "classify", "discover", "open_project", "teach"),
    "errors": ("ModelFileError", "ReadError", "SettingError", "WearmapError"),
    "estimator": ("ContextModel",),
    "labelling": ("Labelling",),
    "loading": ("load",),
    "model.context": ("Context",),
    "online": ("ContextStream",),
    "readers": ("read",),
    "recording": ("Annotations", "Recording"),
    "replay": ("discover_online",),
    "settings": ("FeatureSettings", "ModelSettings", "OnlineSettings"),
    "teaching": ("Example",),
}

__all__ = [
    "Annotations",
    "Context",
    "ContextModel",
    "ContextStream",
    "Discovery",
    "Example",
    "FeatureSettings",
    "Labelling",
    "ModelFileError",
    "ModelSettings",
    "OnlineSettings",
    "ReadError",
    "Recording",
    "SettingError",
    "WearmapError",
    "classify",
    "discover",
    "discover_cohort",
    "discover_online",
    "load",
    "open_project",
    "read",
    "teach",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
