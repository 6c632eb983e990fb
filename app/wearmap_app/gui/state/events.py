"""Values that announce their changes."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

Held = TypeVar("Held")


class Event(Generic[Held]):
    """Something that happens, told to each listener in turn."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[Held], object]] = []

    def listen(self, listener: Callable[[Held], object]) -> None:
        self._listeners.append(listener)

    def tell(self, news: Held) -> None:
        for listener in self._listeners:
            listener(news)


class Value(Generic[Held]):
    """Holds `now`, and calls its watchers when that changes."""

    def __init__(self, now: Held) -> None:
        self.now = now
        self.watchers: list[Callable[[], object]] = []

    def set(self, new: Held) -> None:
        set_together({self: new})


def watch(watcher: Callable[[], object], *values: Value[Any]) -> None:
    """Call `watcher` now, and whenever any of the values changes."""
    for value in values:
        value.watchers.append(watcher)
    watcher()


def set_together(changes: Mapping[Value[Any], Any]) -> None:
    """Change several values before any watcher hears of it, then call each watcher once."""
    changed = [value for value, new in changes.items() if new != value.now]
    for value in changed:
        value.now = changes[value]
    for watcher in dict.fromkeys(each for value in changed for each in value.watchers):
        watcher()
