"""Find the contexts in a wearable recording without labels, and learn how they follow.

    recordings = wearmap.read("day.csv")
    found = wearmap.discover(recordings)
    found.write("out")

Names are imported on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wearmap.discovery import Discovery, classify, discover
    from wearmap.errors import ModelFileError, ReadError, SettingError, WearmapError
    from wearmap.labelling import Labelling
    from wearmap.loading import load
    from wearmap.model.context import Context
    from wearmap.model.estimator import ContextModel
    from wearmap.online import ContextStream, discover_online
    from wearmap.readers import read
    from wearmap.recording import Annotations, Recording
    from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings

__version__ = "0.1.0"

_HOMES = {
    "discovery": ("Discovery", "classify", "discover"),
    "errors": ("ModelFileError", "ReadError", "SettingError", "WearmapError"),
    "labelling": ("Labelling",),
    "loading": ("load",),
    "model.context": ("Context",),
    "model.estimator": ("ContextModel",),
    "online": ("ContextStream", "discover_online"),
    "readers": ("read",),
    "recording": ("Annotations", "Recording"),
    "settings": ("FeatureSettings", "ModelSettings", "OnlineSettings"),
}

__all__ = [
    "Annotations",
    "Context",
    "ContextModel",
    "ContextStream",
    "Discovery",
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
    "discover_online",
    "load",
    "read",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
