"""How smooth the window is on a simulated PAMAP2 file of 450,000 rows.

    python benchmarks/window.py [--size 1920x1080]

It uses the screen if there is one, and draws offscreen otherwise. The exit status is 1 if
playback or panning falls below 30 frames a second, or if retraining stalls it for over 100 ms.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest

from wearmap.settings import ModelSettings
from wearmap.simulation import simulate
from wearmap_app.gui.application import start_qt
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.screen import lacks_display
from wearmap_app.gui.state.request import Request, Source
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.window import Window

HOURS = 1.25
LEAST_FPS, LONGEST_STALL_MS = 30, 100
SECONDS_EACH = 2.0


class Meter(QObject):
    """Counts the paints of the signals, and times the gaps between turns of the event loop."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.n_frames = 0
        window.desk.signals.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.n_frames += event.type() == QEvent.Type.Paint
        return False

    def run(
        self,
        start: Callable[[], object],
        done: Callable[[float], bool],
        each_turn: Callable[[], object] = lambda: None,
    ) -> tuple[float, float, float]:
        """Frames a second, the longest stall in ms, and the seconds until `done`."""
        loop, turns = QEventLoop(), [time.perf_counter()]
        self.n_frames = 0

        def turn() -> None:
            turns.append(time.perf_counter())
            each_turn()
            if done(turns[-1] - turns[0]):
                loop.quit()

        pulse = QTimer(interval=4, timerType=Qt.TimerType.PreciseTimer)
        pulse.timeout.connect(turn)
        start()
        pulse.start()
        loop.exec()
        pulse.stop()
        seconds = turns[-1] - turns[0]
        return self.n_frames / seconds, 1000 * float(np.diff(turns).max()), seconds


def motion(window: Window, meter: Meter) -> list[float]:
    """Play and pan at several zooms, with a context selected. Returns the frame rates."""
    timeline, signals = window.workspace.scene.timeline, window.desk.signals
    window.workspace.scene.selection.set(Selection(context=0))
    grip, left, rates = signals.plot.center().toPoint(), Qt.MouseButton.LeftButton, []

    def drag() -> None:
        QTest.mouseMove(signals, grip + QPoint(round(200 * np.sin(4 * time.perf_counter())), 0))

    print(f"{'seconds in view':<34}{'playback':>12}{'panning':>12}")
    for width_s in (5, 60, 600, 3000):
        timeline.show(500, 500 + width_s)
        timeline.seek(500 + 0.8 * width_s)  # From here on, playing scrolls.
        timeline.speed.set(5 if width_s < 100 else 60)
        played, *_ = meter.run(partial(timeline.play, True), lambda s: s > SECONDS_EACH)
        timeline.play(False)
        press = partial(QTest.mousePress, signals, left, pos=grip)
        panned, *_ = meter.run(press, lambda s: s > SECONDS_EACH, drag)
        QTest.mouseRelease(signals, left, pos=grip)
        print(f"{width_s:<34}{played:>8.0f} fps{panned:>8.0f} fps")
        rates += [played, panned]
    return rates


def retraining(window: Window, meter: Meter, request: Request) -> list[float]:
    """Change the model in every way while the signals scroll. Returns the longest stalls."""
    workspace, timeline, stalls = window.workspace, window.workspace.scene.timeline, []
    temporal, reseeded = ModelSettings(method="temporal"), ModelSettings(random_state=1)
    print(f"\n{'while playing':<34}{'takes':>12}{'playback':>12}{'longest stall':>16}")
    for title, start in {
        "retrain": partial(workspace.run, replace(request, settings=reseeded)),
        "move alpha": partial(workspace.abstract, alpha=0.6),
        "retrain, temporal": partial(workspace.run, replace(request, settings=temporal)),
        "cut the tree": partial(workspace.abstract, n_contexts=4),
        "learn online": partial(workspace.run, replace(request, mode="replay")),
    }.items():
        timeline.show(500, 560)
        timeline.seek(548)
        timeline.play(True)
        fps, stall_ms, seconds = meter.run(start, lambda _: not workspace.busy)
        print(f"{title:<34}{seconds:>10.2f} s{fps:>8.0f} fps{stall_ms:>13.0f} ms")
        stalls.append(stall_ms)
    return stalls


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", default="1366x768", help="the window's WIDTHxHEIGHT")
    size = parser.parse_args().size
    if lacks_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = start_qt()
    with tempfile.TemporaryDirectory() as folder:
        request = Request(Source(simulate("pamap2", Path(folder, "subject101.dat"), HOURS)))
        store = QSettings(str(Path(folder, "window.ini")), QSettings.Format.IniFormat)
        failures = []
        window = Window(Preferences(store, Path(folder)), report=failures.append)
        window.resize(*map(int, size.split("x")))
        window.show()
        meter, workspace = Meter(window), window.workspace
        _, stall_ms, seconds = meter.run(
            partial(workspace.open, request), lambda _: not workspace.busy
        )
        n_samples, n_channels = workspace.scene.traces.now.recording.samples.shape
        print(f"Simulated data: {n_samples:,} rows, {n_channels} channels.")
        print(f"{size} on {application.platformName()}, {os.cpu_count()} cores.")
        print(f"Opened in {seconds:.1f} s, with a longest stall of {stall_ms:.0f} ms.\n")
        rates, stalls = motion(window, meter), retraining(window, meter, request)
        window.close()
    if failures:
        raise failures[0].error
    met = min(rates) >= LEAST_FPS and max(stalls) <= LONGEST_STALL_MS
    verdict = "met" if met else "MISSED"
    print(f"\nAt least {LEAST_FPS} fps, and no stall over {LONGEST_STALL_MS} ms: {verdict}.")
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
