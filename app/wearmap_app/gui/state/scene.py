"""What all the panels show: one recording, one moment in it, one model and one selection."""

from dataclasses import dataclass, replace

import numpy as np

from wearmap.evaluation.correspondence import track_names
from wearmap.labelling import Labelling, Stays
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap
from wearmap_app.gui.state.analysis import Analysis, Generation
from wearmap_app.gui.state.events import Value, set_together, watch
from wearmap_app.gui.state.selection import Selection, matching_stretches
from wearmap_app.gui.state.timeline import Timeline
from wearmap_app.gui.state.traces import Traces

TRAIL_ROWS = 12


@dataclass(frozen=True)
class Moment:
    """The row under the cursor. `trail` holds the units that led up to it, and its own last."""

    row: int
    context: int
    trail: tuple[int, ...]
    confidence: float | None

    @property
    def unit(self) -> int:
        return self.trail[-1]


class Scene:
    """Keeps the model, the moment and the lit stretches in step with the cursor and the clicks."""

    def __init__(self) -> None:
        self.timeline = Timeline()
        self.analysis: Value[Analysis | None] = Value(None)
        self.traces: Value[Traces | None] = Value(None)
        self.labelling: Value[Labelling | None] = Value(None)
        self.track: Value[str | None] = Value(None)
        self.generation: Value[Generation | None] = Value(None)
        self.moment: Value[Moment | None] = Value(None)
        self.selection: Value[Selection | None] = Value(None)
        self.lit: Value[Stays | None] = Value(None)
        self._unnamed: Generation | None = None
        watch(self._follow_cursor, self.timeline.cursor_s)
        watch(self._light, self.selection, self.labelling, self.track)

    @property
    def learnt(self) -> ContextMap | None:
        """The model in force at the cursor."""
        return self.generation.now.context_map if self.generation.now else None

    @property
    def online(self) -> bool:
        return bool(self.analysis.now and self.analysis.now.online)

    @property
    def tracks(self) -> list[str]:
        return track_names(self.analysis.now.loaded.recordings) if self.analysis.now else []

    @property
    def simulated(self) -> bool:
        """Whether simulated data is behind the signals or the model."""
        traces, learnt = self.traces.now, self.learnt
        return bool((traces and traces.recording.simulated) or (learnt and learnt.simulated))

    def context(self, context: int) -> Context | None:
        """A context of the model in force, if it has one with that id."""
        contexts = self.learnt.contexts if self.learnt else ()
        return next((each for each in contexts if each.id == context), None)

    def title(self, context: int) -> str:
        known = self.context(context)
        return known.title if known else str(context)

    def words(self, context: int) -> str:
        """A context's name, or else its description."""
        known = self.context(context)
        return known.name or known.description if known else ""

    def show(self, analysis: Analysis, name: str | None = None, *, grown: bool = False) -> None:
        """Show a recording of an analysis: that named, that in view, or the first annotated one.

        With `grown`, the analysis continues the one shown, so the user's place in it is kept.
        """
        old, names = self.traces.now, [each.name for each in analysis.loaded.recordings]
        name = name or (old.recording.name if old else None)
        annotated = (at for at, each in enumerate(analysis.loaded.traces) if each.annotations)
        at = names.index(name) if name in names else next(annotated, 0)
        traces, tracks = analysis.loaded.traces[at], track_names(analysis.loaded.recordings)
        track = self.track.now if self.track.now in tracks else next(iter(tracks), None)
        same_model = self.analysis.now and self.analysis.now.found is analysis.found
        selection = self.selection.now
        lasting = (
            selection and traces is old and selection == Selection(annotation=selection.annotation)
        )

        self.timeline.known_until_s = analysis.known_until_s
        cursor_s = self.timeline.cursor_s.now if traces is old or grown else 0.0
        labelling = analysis.labellings[at] if analysis.labellings else None
        unnamed, generation = _in_force(analysis, cursor_s), self.generation.now
        if not grown or unnamed is not self._unnamed:
            self._unnamed, generation = unnamed, unnamed and unnamed.named(analysis.names)
        set_together(
            {
                self.analysis: analysis,
                self.traces: traces,
                self.labelling: labelling,
                self.track: track,
                self.generation: generation,
                self.moment: _moment(traces, labelling, generation, cursor_s),
                self.selection: selection if same_model or grown or lasting else None,
            }
        )
        if grown:
            self.timeline.grow(traces.recording.duration_s)
        elif traces is not old:
            self.timeline.reset(traces.recording.duration_s, traces.recording.rate_hz)

    def rename(self, context: int, name: str) -> None:
        """Name a context everywhere. An empty name brings back its description."""
        if analysis := self.analysis.now:
            self.show(replace(analysis, names={**analysis.names, context: name.strip()}))

    def toggle(self, selection: Selection | None) -> None:
        """Select, or let go of what is selected already."""
        self.selection.set(None if selection == self.selection.now else selection)

    def jump(self, direction: int) -> None:
        """Go to the next (1) or previous (-1) lit stretch or, with none selected, stay."""
        stays = (
            self.lit.now if self.selection.now else self.labelling.now and self.labelling.now.stays
        )
        if stays:
            side = "right" if direction > 0 else "left"
            at = np.searchsorted(stays.start_s, self.timeline.cursor_s.now, side=side)  # type: ignore[call-overload]
            self.timeline.seek(stays.start_s[(at - (direction < 0)) % len(stays)])

    def jump_to_update(self, direction: int) -> None:
        """Go to the online learner's next (1) or previous (-1) update."""
        if self.analysis.now and self.online:
            ahead_s = direction * (self.analysis.now.updates_s - self.timeline.cursor_s.now)
            if (ahead_s > 0).any():
                nearest = np.where(ahead_s > 0, ahead_s, np.inf).argmin()
                self.timeline.seek(self.analysis.now.updates_s[nearest])

    def _follow_cursor(self) -> None:
        analysis, traces, cursor_s = self.analysis.now, self.traces.now, self.timeline.cursor_s.now
        if analysis is None or traces is None:
            return
        generation, selection = self.generation.now, self.selection.now
        if (unnamed := _in_force(analysis, cursor_s)) is not self._unnamed:
            self._unnamed, generation = unnamed, unnamed and unnamed.named(analysis.names)
            selection = None if selection and selection.on_map else selection
        moment = _moment(traces, self.labelling.now, generation, cursor_s)
        set_together({self.generation: generation, self.moment: moment, self.selection: selection})

    def _light(self) -> None:
        selection, traces, generation = self.selection.now, self.traces.now, self.generation.now
        if selection is None or traces is None or self.analysis.now is None:
            self.lit.set(None)
            return
        since_s, updates_s = generation.since_s if generation else 0.0, self.analysis.now.updates_s
        self.lit.set(
            matching_stretches(
                selection,
                traces.recording,
                traces.recording.track(self.track.now),
                self.labelling.now,
                selection.units(generation.context_map) if generation else None,
                (since_s, updates_s[updates_s > since_s].min(initial=np.inf)),
            )
        )


def _in_force(analysis: Analysis, time_s: float) -> Generation | None:
    at = int(np.searchsorted(analysis.updates_s, time_s, side="right"))
    return analysis.generations[at - 1] if at else None


def _moment(
    traces: Traces, labelling: Labelling | None, generation: Generation | None, time_s: float
) -> Moment | None:
    sample = traces.sample_at(time_s)
    if labelling is None or generation is None or sample is None or labelling.labels[sample] < 0:
        return None
    rows, placement = labelling.rows, labelling.placement
    row = int(np.searchsorted(rows.stop_sample, sample, side="right"))
    # Rows from before an update were placed on another map.
    first = int(np.searchsorted(rows.time_s, generation.since_s))
    if row < first:
        return None
    earliest = row if traces.recording.clips else max(first, row - TRAIL_ROWS)
    trail = tuple(placement.units[earliest : row + 1].tolist())
    confidence = None if placement.confidence is None else float(placement.confidence[row])
    return Moment(row, int(placement.labels[row]), trail, confidence)
