"""The time cursor, the span in view, and playback. All times are seconds into the recording."""

import math

from wearmap_app.gui.state.events import Value, set_together

SPEEDS = (0.25, 0.5, 1, 2, 5, 10, 20, 60, 120, 300, 600, 1800, 3600, 10_800)

_WHOLE_PLAYS_IN_S = 120.0
_SAMPLES_IN_MIN_SPAN = 10
_CURSOR_LEADS_AT = 0.8


class Timeline:
    """The cursor always lies within the recording, and so does the span."""

    def __init__(self) -> None:
        self.cursor_s = Value(0.0)
        self.span_s = Value((0.0, 1.0))
        self.duration_s = Value(1.0)
        self.playing = Value(False)
        self.speed = Value(1.0)
        self.known_until_s = math.inf
        self._min_span_s = 1.0

    @property
    def width_s(self) -> float:
        return self.span_s.now[1] - self.span_s.now[0]

    def reset(self, duration_s: float, rate_hz: float) -> None:
        """Show a new recording whole, at a speed that plays it in a minute or two."""
        self._min_span_s = _SAMPLES_IN_MIN_SPAN / rate_hz
        fast_enough = (each for each in SPEEDS[2:] if each * _WHOLE_PLAYS_IN_S >= duration_s)
        set_together(
            {
                self.duration_s: duration_s,
                self.cursor_s: 0.0,
                self.span_s: (0.0, duration_s),
                self.playing: False,
                self.speed: next(fast_enough, SPEEDS[-1]),
            }
        )

    def grow(self, duration_s: float) -> None:
        """Lengthen the recording. A cursor that was at its end stays at the end."""
        at_end = self.cursor_s.now >= self.duration_s.now
        whole = self.width_s >= self.duration_s.now
        self.duration_s.set(duration_s)
        if whole:
            self.show(0, duration_s)
        if at_end:
            self._scroll_to(duration_s)

    def seek(self, time_s: float) -> None:
        """Move the cursor, and bring it into view."""
        self.cursor_s.set(self._allowed(time_s))
        start_s, end_s = self.span_s.now
        if not start_s <= self.cursor_s.now <= end_s:
            self.pan(self.cursor_s.now - (start_s + end_s) / 2)

    def show(self, start_s: float, end_s: float) -> None:
        self.span_s.set(self._fitted(start_s, end_s))

    def pan(self, by_s: float) -> None:
        self.show(self.span_s.now[0] + by_s, self.span_s.now[1] + by_s)

    def zoom(self, factor: float, about_s: float | None = None) -> None:
        """Magnify about a time: by default the cursor if it is in view, or else the middle."""
        start_s, end_s = self.span_s.now
        if about_s is None:
            in_view = start_s <= self.cursor_s.now <= end_s
            about_s = self.cursor_s.now if in_view else (start_s + end_s) / 2
        scale = max(1 / factor, min(self._min_span_s / self.width_s, 1))
        self.show(about_s + (start_s - about_s) * scale, about_s + (end_s - about_s) * scale)

    def play(self, playing: bool) -> None:
        """Play or pause. At the end, playing starts again from the beginning."""
        if playing and self.cursor_s.now >= self.duration_s.now:
            self.seek(0)
        self.playing.set(playing)

    def change_speed(self, steps: int) -> None:
        at = SPEEDS.index(self.speed.now) + steps
        self.speed.set(SPEEDS[min(max(at, 0), len(SPEEDS) - 1)])

    def advance(self, elapsed_s: float) -> None:
        """Advance playback by this much real time."""
        self._scroll_to(self.cursor_s.now + elapsed_s * self.speed.now)
        if self.cursor_s.now >= self.duration_s.now:
            self.playing.set(False)

    def _scroll_to(self, time_s: float) -> None:
        time_s, width_s = self._allowed(time_s), self.width_s
        start_s = min(max(self.span_s.now[0], time_s - _CURSOR_LEADS_AT * width_s), time_s)
        set_together({self.cursor_s: time_s, self.span_s: self._fitted(start_s, start_s + width_s)})

    def _allowed(self, time_s: float) -> float:
        return float(max(min(time_s, self.duration_s.now, self.known_until_s), 0))

    def _fitted(self, start_s: float, end_s: float) -> tuple[float, float]:
        width_s = min(max(end_s - start_s, self._min_span_s), self.duration_s.now)
        start_s = min(max(start_s, 0), self.duration_s.now - width_s)
        return float(start_s), float(start_s + width_s)
