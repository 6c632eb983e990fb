"""pyqtgraph axes for clock time, and for rows of channels, days or people."""

from collections.abc import Collection, Iterable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from wearmap_app.gui.state.clock import Clock, round_step_s

_PIXELS_PER_TICK, _OVERHANG_PX = 90, 20
_FADED = 0.45


class ClockAxis(pg.AxisItem):  # type: ignore[misc]
    """Ticks at round clock times. pyqtgraph's DateAxisItem needs a date, which many files lack."""

    def __init__(self) -> None:
        super().__init__("bottom", maxTickLength=0)
        self.clock, self.pixels_per_tick = Clock(1.0), _PIXELS_PER_TICK
        self.setStyle(tickAlpha=0.6, tickTextOffset=3, hideOverlappingLabels=_OVERHANG_PX)

    def set_clock(self, clock: Clock) -> None:
        self.clock, self.picture = clock, None
        self.update()

    def tickSpacing(self, start_s: float, end_s: float, size: float) -> list[tuple[float, float]]:
        step_s = round_step_s((end_s - start_s) / max(size // self.pixels_per_tick, 1))
        return [(step_s, -self.clock.offset_s % step_s)]

    def tickStrings(self, times_s: list[float], scale: float, step_s: float) -> list[str]:
        return [self.clock.tick_label(time_s, step_s) for time_s in times_s]


class RowAxis(pg.AxisItem):  # type: ignore[misc]
    """A left axis with given labels at given heights, some of which may be faded.

    Attributes:
        spines: The heights between which the axis has a line, one for each row.
    """

    def __init__(self, tick_length: int = 0) -> None:
        super().__init__("left", maxTickLength=tick_length)
        self.spines: list[tuple[float, float]] = []
        self._faded: Collection[str] = ()
        self.setStyle(
            tickAlpha=1.0 if tick_length else 0.0, tickTextOffset=4, hideOverlappingLabels=False
        )
        self.setTicks([[]])
        self.setWidth(0)

    def set_labels(self, labels: Iterable[tuple[float, str]], faded: Collection[str] = ()) -> None:
        self._faded = faded
        self.setTicks([list(labels)])

    def drawPicture(self, painter: QPainter, line: Any, ticks: Any, texts: list[Any]) -> None:
        super().drawPicture(painter, line, ticks, [t for t in texts if t[2] not in self._faded])
        painter.setOpacity(_FADED)
        super().drawPicture(painter, line, [], [t for t in texts if t[2] in self._faded])
        painter.setOpacity(1)
        painter.setPen(self.tickPen())
        for top, bottom in self.spines:
            painter.drawLine(QLineF(self.width() - 1, top, self.width() - 1, bottom))
