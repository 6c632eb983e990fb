"""The actogram of the recording in view, and the timelines of all the analysed recordings."""

from wearmap.labelling import Labelling, Stays
from wearmap.profiles import clock_offset_s, split_days
from wearmap.recording import EPOCH, Recording
from wearmap.timeline import DAY_S
from wearmap_app.gui.drawing.canvas import no_model_text
from wearmap_app.gui.plots.stacked import Ribbon, StackedRibbons
from wearmap_app.gui.state.clock import Clock

_MIN_ACTOGRAM_S = DAY_S / 2


def has_days(recording: Recording) -> bool:
    """Whether it is long enough for an actogram."""
    return recording.duration_s >= _MIN_ACTOGRAM_S and not recording.clips


class DaysPanel(StackedRibbons):
    """A row for each day, from midnight to midnight."""

    def build(self) -> tuple[list[Ribbon], Clock]:
        labelling = self._scene.labelling.now
        if labelling is None or not has_days(labelling.recording):
            return [], Clock(DAY_S)
        days, recording = split_days(labelling), labelling.recording
        pieces = Stays(days.start_s, days.end_s, days.labels)
        ribbons = [
            Ribbon(
                f"{date:%a} {date.day} {date:%b}" if date else f"day {day + 1}",
                recording.name,
                days.offset_s - day * DAY_S,
                pieces[days.day == day],
            )
            for day, date in enumerate(days.dates)
        ]
        return ribbons, Clock(DAY_S, recording.start and EPOCH, shows_days=False)

    def placeholder(self) -> str:
        if self._scene.labelling.now is None:
            return no_model_text(self._scene)
        return "" if self.ribbons else "An actogram needs a recording of half a day or more."


class PeoplePanel(StackedRibbons):
    """A row for each recording. Days line up by the clock, and short recordings by the start."""

    def build(self) -> tuple[list[Ribbon], Clock]:
        analysis = self._scene.analysis.now
        labellings = analysis.labellings if analysis else ()
        if len(labellings) < 2:
            return [], Clock(1.0)
        recordings = [each.recording for each in labellings]
        by_clock = all(each.start for each in recordings) and any(map(has_days, recordings))
        offsets_s = [(by_clock and clock_offset_s(each)) or 0.0 for each in recordings]
        first_s = min(offsets_s)
        ribbons = [
            _ribbon(one, at - first_s) for one, at in zip(labellings, offsets_s, strict=True)
        ]
        end_s = max(r.offset_s + e.duration_s for r, e in zip(ribbons, recordings, strict=True))
        return ribbons, Clock(end_s, EPOCH if by_clock else None, first_s)

    def placeholder(self) -> str:
        hint = "To compare people, tick several under “Choose recordings” in the File menu."
        return "" if self.ribbons else hint


def _ribbon(labelling: Labelling, offset_s: float) -> Ribbon:
    stays, name = labelling.stays_and_unworn, labelling.recording.name
    shifted = Stays(stays.start_s + offset_s, stays.end_s + offset_s, stays.labels)
    return Ribbon(name, name, offset_s, shifted)
