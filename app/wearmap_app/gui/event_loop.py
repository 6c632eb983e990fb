"""Connects the state to Qt's event loop: calls from other threads, and the playback timer."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer, Signal, Slot

from wearmap_app.gui.state.events import watch
from wearmap_app.gui.state.timeline import Timeline

_FRAME_MS = 16
_LONGEST_FRAME_S = 0.25


class MainThreadDispatcher(QObject):
    """`post` schedules a call on the thread that this object lives on."""

    _posted = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def post(self, action: Callable[[], object]) -> None:
        self._posted.emit(action)

    @Slot(object)
    def _call(self, action: Callable[[], object]) -> None:
        action()


class PlaybackTimer(QTimer):
    """Advances the cursor by the elapsed time, so that slow frames do not slow playback."""

    def __init__(self, parent: QObject, timeline: Timeline) -> None:
        super().__init__(parent, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timeline, self._last = timeline, 0.0
        self.timeout.connect(self._tick)
        watch(self._start_or_stop, timeline.playing)

    def _start_or_stop(self) -> None:
        self._last = time.monotonic()
        if self._timeline.playing.now:
            self.start()
        else:
            self.stop()

    def _tick(self) -> None:
        last, self._last = self._last, time.monotonic()
        self._timeline.advance(min(self._last - last, _LONGEST_FRAME_S))
