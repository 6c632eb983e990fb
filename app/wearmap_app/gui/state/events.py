"""Events and observable values, without Qt."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Event(Generic[T]):
    """Like a Qt signal: `emit` calls each connected listener."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[T], object]] = []

    def connect(self, listener: Callable[[T], object]) -> None:
        self._listeners.append(listener)

    def emit(self, payload: T) -> None:
        for listener in self._listeners:
            listener(payload)


class Value(Generic[T]):
    """Holds `now`, and calls its watchers when that changes."""

    def __init__(self, now: T) -> None:
        self.now = now
        self.watchers: list[Callable[[], object]] = []

    def set(self, new: T) -> None:
        set_together({self: new})


def watch(watcher: Callable[[], object], *values: Value[Any]) -> None:
    """Call `watcher` now, and whenever any of the values changes."""
    for value in values:
        value.watchers.append(watcher)
    watcher()


def set_together(changes: Mapping[Value[Any], Any]) -> None:
    """Change several values first, then call each watcher once."""
    changed = [value for value, new in changes.items() if new != value.now]
    for value in changed:
        value.now = changes[value]
    for watcher in dict.fromkeys(each for value in changed for each in value.watchers):
        watcher()
