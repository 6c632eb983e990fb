"""The profile of the selected context: when it occurs, what its signals are, and examples."""

from functools import partial

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QToolButton, QWidget

from wearmap.export.wording import duration, percent
from wearmap.model.context import context_colour
from wearmap.notes import counted
from wearmap.profiles import Profile, Signal, typical_stretches
from wearmap.profiles.quantities import clock_span, number, value_with_unit
from wearmap_app.gui.drawing.canvas import Canvas, no_model_text
from wearmap_app.gui.drawing.painting import LEFT, RIGHT, draw_text, pen, scaled_font
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.derived import Derived
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.theme import Theme, faded
from wearmap_app.gui.widgets import hbox, label, plain_tooltip, scrolled, text_button, vbox

_N_EXAMPLES = 3
_REFRESH_MS = 120
_HOURS_HEIGHT, _ROW_HEIGHT, _MARGIN = 50, 19, 10


class ProfilePanel(QWidget):
    """With nothing selected, it follows the context at the cursor."""

    def __init__(
        self, scene: Scene, theme: Value[Theme], profiles: Derived[dict[int, Profile]]
    ) -> None:
        super().__init__()
        self._scene, self._profiles = scene, profiles
        self._context: int | None = None
        self._examples: list[tuple[str, float, float]] = []
        self.heading, self.summary = label(look="heading", wrap=True), label(wrap=True)
        self.chart = _ProfileChart(scene, theme)
        self.examples: list[QToolButton] = [
            text_button("", "link", partial(self._show_example, at)) for at in range(_N_EXAMPLES)
        ]
        self._examples_label = label("Examples", "muted")
        for each in (self.summary, self._examples_label, *self.examples):
            each.setFont(scaled_font(self.font(), 0.92))
        links = hbox(self._examples_label, *self.examples, None, spacing=0)
        texts = vbox(self.heading, self.summary, links, margins=(_MARGIN, 0, 4, 0), spacing=1)
        content = QWidget()
        content.setLayout(vbox(texts, self.chart, spacing=0))
        area = scrolled(content)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(vbox(area))
        # During playback the context may change at every frame, which is too often to follow.
        self._timer = QTimer(self, singleShot=True, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._refresh)
        watch(self._refresh, scene.selection, scene.generation, profiles)
        watch(self._follow_cursor, scene.current_row)

    def _follow_cursor(self) -> None:
        if self._scene.chosen_context not in (self._context, None) and not self._timer.isActive():
            self._timer.start()

    def _refresh(self) -> None:
        scene, profiles, analysis = self._scene, self._profiles.now or {}, self._scene.analysis.now
        self._context = self._context if scene.chosen_context is None else scene.chosen_context
        context = scene.context(self._context)
        profile = profiles.get(context.id) if context else None
        self.heading.setText(context.title if context and profile else "")
        self.summary.setText(_summary(profile, context.share) if context and profile else "")
        self.chart.show_profile(profile, profiles)
        labellings = analysis.found.labellings if analysis and analysis.found else ()
        stretches = typical_stretches(labellings, profile.context, _N_EXAMPLES) if profile else []
        self._examples_label.setVisible(bool(stretches))
        self._examples = []
        for button, stretch in zip(self.examples, stretches, strict=False):
            recording = labellings[stretch.recording].recording
            self._examples.append((recording.name, stretch.start_s, stretch.end_s))
            button.setText(Clock.of(recording).format_briefly(stretch.start_s))
            length = duration(stretch.end_s - stretch.start_s)
            button.setToolTip(plain_tooltip(f"Show this stay of {length} in {recording.name}"))
        for at, button in enumerate(self.examples):
            button.setVisible(at < len(stretches))

    def _show_example(self, at: int) -> None:
        self._scene.show_stretch(*self._examples[at], widen=3)


def _summary(profile: Profile, share: float) -> str:
    time = f"{percent(share)} of the time"
    if profile.hours_per_day is not None:
        time = f"{duration(3600 * profile.hours_per_day)} a day"
    if profile.usual_time:
        time += f", mostly {clock_span(profile.usual_time)}"
    if profile.stay_s is None:
        return f"{time}."
    return (
        f"{time}. {counted(profile.n_stays, 'stay')}, typically {duration(profile.stay_s.median)}."
    )


class _ProfileChart(Canvas):
    """The share of each hour of the day, then a row for each signal.

    A row spans the quartiles of all the contexts. Its bar is this context's, and the ticks are the
    others' medians.
    """

    def __init__(self, scene: Scene, theme: Value[Theme]) -> None:
        super().__init__(scene, theme)
        self.profile: Profile | None = None
        self._all: dict[int, Profile] = {}

    def show_profile(self, profile: Profile | None, profiles: dict[int, Profile]) -> None:
        self.profile, self._all = profile, profiles
        rows = len(profile.signals) if profile else 0
        self.setMinimumHeight(self._first_row + _ROW_HEIGHT * rows + 4)
        self.redraw()

    def placeholder(self) -> str:
        if self.profile:
            return ""
        if self.scene.model is None:
            return no_model_text(self.scene)
        return "Select a context to see its profile." if self._all else "Measuring…"

    def draw_static(self, painter: QPainter) -> None:
        assert self.profile
        painter.setFont(scaled_font(self.font(), 0.88))
        if self.profile.by_hour:
            self._draw_hours(painter, self.profile.by_hour, context_colour(self.profile.context))
        signals, room = self.profile.signals, self.width() - 2 * _MARGIN
        measure = painter.fontMetrics().horizontalAdvance
        values = [value_with_unit(spread.median, signal.unit) for signal, spread in signals.items()]
        left = min(max((measure(each.name) for each in signals), default=0) + 10, 0.45 * room)
        right = min(max(map(measure, values), default=0) + 10, 0.35 * room)
        for at, (signal, value) in enumerate(zip(signals, values, strict=True)):
            row = QRectF(_MARGIN, self._first_row + at * _ROW_HEIGHT, room, _ROW_HEIGHT)
            colour = self.theme.now.text
            draw_text(painter, row.adjusted(0, 0, left - room - 6, 0), signal.name, colour, LEFT)
            draw_text(painter, row.adjusted(room - right + 6, 0, 0, 0), value, colour, RIGHT)
            self._draw_spread(painter, self.profile, signal, row.adjusted(left, 4, -right, -4))

    def hit_test(self, point: QPointF) -> tuple[None, str] | None:
        assert self.profile
        if point.y() < self._first_row:
            return None, "Its share of each hour of the day"
        signals = list(self.profile.signals.items())
        if (row := int((point.y() - self._first_row) // _ROW_HEIGHT)) >= len(signals):
            return None
        signal, spread = signals[row]
        return None, (
            f"{signal.name}: median {value_with_unit(spread.median, signal.unit)}\n"
            f"Bar: its quartiles, {number(spread.lower)} to {number(spread.upper)}\n"
            "Ticks: the other contexts' medians"
        )

    def click(self, point: QPointF, add: bool) -> None:
        """The selection stays."""

    @property
    def _first_row(self) -> int:
        return _HOURS_HEIGHT if self.profile and self.profile.by_hour else 2

    def _draw_hours(self, painter: QPainter, shares: tuple[float, ...], colour: str) -> None:
        theme, width = self.theme.now, (self.width() - 2 * _MARGIN) / len(shares)
        for hour, share in enumerate(shares):
            slot = QRectF(_MARGIN + hour * width, 2, width - 1, _HOURS_HEIGHT - 20)
            painter.fillRect(slot, QColor(theme.window))
            painter.fillRect(slot.adjusted(0, (1 - share) * slot.height(), 0, 0), QColor(colour))
            if hour % 6 == 0:
                below = QRectF(slot.left(), slot.bottom(), 6 * width, 15)
                draw_text(painter, below, f"{hour:02}:00", theme.muted, LEFT)

    def _draw_spread(
        self, painter: QPainter, profile: Profile, signal: Signal, track: QRectF
    ) -> None:
        theme, own, top = self.theme.now, profile.signals[signal], track.top()
        spreads = [each.signals[signal] for each in self._all.values() if signal in each.signals]
        low, high = min(each.lower for each in spreads), max(each.upper for each in spreads)

        def x(reading: float) -> float:
            return track.left() + 3 + (track.width() - 6) * (reading - low) / (high - low or 1)

        painter.fillRect(track, QColor(theme.window))
        painter.setPen(pen(faded(theme.muted, 0.6)))
        painter.drawLines([QLineF(x(e.median), top + 3, x(e.median), top + 8) for e in spreads])
        bar = QRectF(x(own.lower) - 3, track.top(), x(own.upper) - x(own.lower) + 6, track.height())
        painter.fillRect(bar, faded(context_colour(profile.context), 0.85))
        painter.setPen(pen(theme.text, 1.6))
        painter.drawLine(QLineF(x(own.median), track.top(), x(own.median), track.bottom()))
