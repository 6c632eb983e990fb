"""How smooth the window is on a simulated PAMAP2 file of 450,000 rows.

    python benchmarks/window.py [--size 1920x1080] [--week]

It uses the screen if there is one, and draws offscreen otherwise. The exit status is 1 if
playback or panning falls below 30 frames a second, or if retraining stalls it for over 100 ms.
With --week it pans a simulated week at 100 Hz instead, which needs 3 GB of memory, and no stall
may last over 200 ms.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest

from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings
from wearmap.simulation import simulate
from wearmap_app.gui.application import start_qt
from wearmap_app.gui.preferences import Preferences
from wearmap_app.gui.screen import lacks_display
from wearmap_app.gui.state.analysis import Analysis, LoadedData, analyse
from wearmap_app.gui.state.request import Request, Source
from wearmap_app.gui.state.selection import Selection
from wearmap_app.gui.state.traces import Traces
from wearmap_app.gui.state.workers import Job
from wearmap_app.gui.window import Window

HOURS = 1.25
LEAST_FPS, LONGEST_STALL_MS, LONGEST_WEEK_STALL_MS = 30, 100, 200
WEEK_S, WEEK_RATE_HZ = 7 * 86_400, 100
SECONDS_EACH = 2.0


class Meter(QObject):
    """Counts the paints of the signals, and times the gaps between turns of the event loop."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.n_frames = 0
        window.panels.signals.viewport().installEventFilter(self)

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


def motion(window: Window, meter: Meter, widths_s: tuple[int, ...]) -> tuple[float, float]:
    """Play and pan at several zooms, with a context selected.

    Returns the lowest frame rate, and the longest stall in ms.
    """
    timeline, signals = window.workspace.scene.timeline, window.panels.signals
    window.workspace.scene.selection.set(Selection(context=0))
    viewport, left, rates, stalls = signals.viewport(), Qt.MouseButton.LeftButton, [], []
    grip = signals.area.center().toPoint()

    def drag() -> None:
        QTest.mouseMove(viewport, grip + QPoint(round(200 * np.sin(4 * time.perf_counter())), 0))

    print("seconds in view       playback     panning   longest stall   CPU a frame")
    for width_s in widths_s:
        start_s = (timeline.duration_s.now - width_s) / 3
        timeline.show(start_s, start_s + width_s)
        timeline.seek(start_s + 0.8 * width_s)  # From here on, playing scrolls.
        timeline.speed.set(5 if width_s < 100 else 60)
        played, *_ = meter.run(partial(timeline.play, True), lambda s: s > SECONDS_EACH)
        timeline.play(False)
        press, started = partial(QTest.mousePress, viewport, left, pos=grip), time.thread_time()
        panned, stall_ms, _ = meter.run(press, lambda s: s > SECONDS_EACH, drag)
        cpu_ms = 1000 * (time.thread_time() - started) / meter.n_frames
        QTest.mouseRelease(viewport, left, pos=grip)
        print(
            f"{width_s:<18}{played:>8.0f} fps{panned:>8.0f} fps"
            f"{stall_ms:>13.0f} ms{cpu_ms:>11.1f} ms"
        )
        rates += [played, panned]
        stalls.append(stall_ms)
    return min(rates), max(stalls)


def simulated_week() -> Recording:
    """Three axes whose amount of movement changes every half hour."""
    random, half_hour = np.random.default_rng(0), 1800 * WEEK_RATE_HZ
    noise = random.standard_normal((half_hour, 3), dtype=np.float32)
    amounts = random.choice(np.float32([0.01, 0.1, 0.5]), WEEK_S // 1800)
    samples = (amounts[:, None, None] * noise).reshape(-1, 3)
    samples[:, 2] += 1
    time_s, channels = np.arange(len(samples)) / WEEK_RATE_HZ, ("acc_x", "acc_y", "acc_z")
    return Recording(
        "week", samples, time_s, WEEK_RATE_HZ, channels, start=datetime(2024, 1, 1), simulated=True
    )


def analysed(recording: Recording, job: Job[Analysis]) -> Analysis:
    request = Request(Source(Path("week")), ModelSettings("temporal"), FeatureSettings(scale="day"))
    loaded = LoadedData(request.source, ("week",), (Traces.of(recording),), can_reread=False)
    return Analysis.of(request, loaded, analyse(request, loaded, job.progress))


def retraining(window: Window, meter: Meter, request: Request) -> list[float]:
    """Change the model in every way while the signals scroll. Returns the longest stalls."""
    workspace, timeline, stalls = window.workspace, window.workspace.scene.timeline, []
    temporal, reseeded = ModelSettings(method="temporal"), ModelSettings(random_state=1)
    print(f"\n{'while playing':<34}{'takes':>12}{'playback':>12}{'longest stall':>16}")
    for title, start in {
        "retrain": partial(workspace.run, replace(request, settings=reseeded)),
        "move alpha": partial(workspace.set_level, alpha=0.6),
        "retrain, temporal": partial(workspace.run, replace(request, settings=temporal)),
        "cut the tree": partial(workspace.set_level, n_contexts=4),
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
    parser.add_argument("--week", action="store_true", help="pan a week at 100 Hz")
    arguments = parser.parse_args()
    size = arguments.size
    if lacks_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = start_qt()
    with tempfile.TemporaryDirectory() as folder:
        store = QSettings(str(Path(folder, "window.ini")), QSettings.Format.IniFormat)
        failures = []
        window = Window(Preferences(store, Path(folder), Path(folder)), report=failures.append)
        window.resize(*map(int, size.split("x")))
        window.show()
        meter, workspace = Meter(window), window.workspace
        if arguments.week:
            start = partial(
                workspace.fitting.start,
                "Analysing",
                partial(analysed, simulated_week()),
                workspace.show_as_new,
            )
        else:
            request = Request(Source(simulate("pamap2", Path(folder, "subject101.dat"), HOURS)))
            start = partial(workspace.open, request)
        _, stall_ms, seconds = meter.run(start, lambda _: not workspace.busy)
        n_samples, n_channels = workspace.scene.traces.now.recording.samples.shape
        print(f"Simulated data: {n_samples:,} rows, {n_channels} channels.")
        print(f"{size} on {application.platformName()}, {os.cpu_count()} cores.")
        print(f"Opened in {seconds:.1f} s, with a longest stall of {stall_ms:.0f} ms.\n")
        if arguments.week:
            fps, stall_ms = motion(window, meter, (5, 600, 86_400, 5 * 86_400))
        else:
            fps, _ = motion(window, meter, (5, 60, 600, 3000))
            stall_ms = max(retraining(window, meter, request))
        window.shut_down(keep_unsaved=False)
    if failures:
        raise failures[0].error
    allowed_ms = LONGEST_WEEK_STALL_MS if arguments.week else LONGEST_STALL_MS
    met = fps >= LEAST_FPS and stall_ms <= allowed_ms
    verdict = "met" if met else "MISSED"
    print(f"\nAt least {LEAST_FPS} fps, and no stall over {allowed_ms} ms: {verdict}.")
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
