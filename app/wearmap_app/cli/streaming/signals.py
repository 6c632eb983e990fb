"""Ending between two chunks, where the state is whole, rather than wherever a signal falls."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event

_ENDINGS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def asked_to_stop() -> Iterator[Event]:
    """Yield an event that Ctrl-C or SIGTERM sets. A second one ends the program at once."""
    asked = Event()

    def ask(number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        asked.set()

    before = {number: signal.signal(number, ask) for number in _ENDINGS}
    try:
        yield asked
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
