"""All that differs between the ways of finding contexts.

To add a method, write a subclass of `Method`, and name it in `wearmap.settings.METHODS`.
"""

from pkgutil import resolve_name

from wearmap.methods.base import Method
from wearmap.settings import METHODS, ModelSettings

__all__ = ["Method", "all_methods", "method_for"]

# A saved model opens only once the module of its labeller has been imported.
for _location in METHODS.values():
    resolve_name(_location)


def method_for(settings: ModelSettings | str) -> Method:
    """The method that the settings name or, given only a name, that method with its defaults."""
    settings = ModelSettings(settings) if isinstance(settings, str) else settings
    method: Method = resolve_name(METHODS[settings.method])(settings)
    return method


def all_methods() -> list[Method]:
    """Every method, with its defaults."""
    return [method_for(name) for name in METHODS]
