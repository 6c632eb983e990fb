"""What all the panels show: one recording, one time in it, one model and one selection."""

from dataclasses import dataclass, replace

import numpy as np

from wearmap.labelling import Labelling, Stays
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap
from wearmap.teaching import Example
from wearmap_app.gui.state.analysis import Analysis, Generation
from wearmap_app.gui.state.channels import Channels
from wearmap_app.gui.state.current_row import CurrentRow, row_at
from wearmap_app.gui.state.events import Value, set_together, watch
from wearmap_app.gui.state.selection import NO_STAYS, Selection, overlap, stays_on_units
from wearmap_app.gui.state.timeline import Timeline
from wearmap_app.gui.state.traces import Traces


@dataclass(frozen=True)
class Mark:
    """A stretch that the user is about to label, with the label to offer."""

    start_s: float
    end_s: float
    suggestion: str = ""


class Scene:
    """Keeps the model, the current row and the highlight in step with the cursor and selection."""

    def __init__(self) -> None:
        self.timeline = Timeline()
        self.analysis: Value[Analysis | None] = Value(None)
        self.traces: Value[Traces | None] = Value(None)
        self.labelling: Value[Labelling | None] = Value(None)
        self.track: Value[str | None] = Value(None)
        self.generation: Value[Generation | None] = Value(None)
        self.current_row: Value[CurrentRow | None] = Value(None)
        self.selection: Value[Selection | None] = Value(None)
        self.highlighted: Value[Stays | None] = Value(None)
        self.marked: Value[Mark | None] = Value(None)
        self.channels = Channels(self.traces)
        self._unnamed: Generation | None = None
        watch(self._follow_cursor, self.timeline.cursor_s)
        watch(self._highlight, self.selection, self.labelling, self.track)

    @property
    def model(self) -> ContextMap | None:
        """The model in force at the cursor."""
        return self.generation.now.context_map if self.generation.now else None

    @property
    def contexts(self) -> tuple[Context, ...]:
        """The model's contexts, without those that have neither a name nor any time here."""
        contexts = self.model.contexts if self.model else ()
        return tuple(each for each in contexts if each.name or each.share or self.online)

    @property
    def online(self) -> bool:
        return bool(self.analysis.now and self.analysis.now.online)

    @property
    def tracks(self) -> list[str]:
        return self.analysis.now.tracks if self.analysis.now else []

    @property
    def annotations(self) -> Stays | None:
        """The chosen track of the recording in view. Its labels index `annotation_names`."""
        traces, track = self.traces.now, self.track.now
        return traces.annotations.get(track) if traces and track is not None else None

    @property
    def annotation_names(self) -> tuple[str, ...]:
        track = self.traces.now.recording.track(self.track.now) if self.traces.now else None
        return track.names if track else ()

    @property
    def examples(self) -> list[Example]:
        """The user's examples in the recording in view."""
        analysis, traces = self.analysis.now, self.traces.now
        if not (analysis and analysis.found and traces):
            return []
        return [each for each in analysis.found.examples if each.recording == traces.recording.name]

    @property
    def simulated(self) -> bool:
        """Whether the signals, or the data that the model learnt from, are simulated."""
        traces, model = self.traces.now, self.model
        return bool((traces and traces.recording.simulated) or (model and model.simulated))

    @property
    def chosen_context(self) -> int | None:
        """The selected context, or else that at the cursor."""
        selection, row = self.selection.now, self.current_row.now
        if selection and selection.context is not None:
            return selection.context
        return row.context if row else None

    def context(self, context: int | None) -> Context | None:
        """A context of the model in force, if it has one with that id."""
        contexts = self.model.contexts if self.model else ()
        return next((each for each in contexts if each.id == context), None)

    def title(self, context: int) -> str:
        known = self.context(context)
        return known.title if known else str(context)

    def name_or_description(self, context: int) -> str:
        known = self.context(context)
        return known.name or known.description if known else ""

    def show(self, analysis: Analysis, name: str | None = None, *, grown: bool = False) -> None:
        """Show a recording of an analysis: that named, that in view, or the first annotated one.

        With `grown`, the analysis continues the one shown, so the cursor and the zoom are kept.
        """
        old, names = self.traces.now, [each.name for each in analysis.loaded.recordings]
        name = name or (old.recording.name if old else None)
        annotated = (at for at, each in enumerate(analysis.loaded.traces) if each.annotations)
        at = names.index(name) if name in names else next(annotated, 0)
        traces, tracks = analysis.loaded.traces[at], analysis.tracks
        track = self.track.now if self.track.now in tracks else next(iter(tracks), None)

        self.timeline.known_until_s = analysis.known_until_s
        cursor_s = self.timeline.cursor_s.now if traces is old or grown else 0.0
        labelling = analysis.labellings[at] if analysis.labellings else None
        unnamed, generation = analysis.generation_at(cursor_s), self.generation.now
        if not grown or unnamed is not self._unnamed:
            self._unnamed, generation = unnamed, unnamed and unnamed.named(analysis.names)
        selection = self.selection.now
        keeps_selection = grown or self._selection_holds_in(analysis, generation)
        set_together(
            {
                self.analysis: analysis,
                self.traces: traces,
                self.labelling: labelling,
                self.track: track,
                self.generation: generation,
                self.current_row: row_at(traces, labelling, generation, cursor_s),
                self.selection: selection if keeps_selection else None,
                self.marked: self.marked.now if traces is old and not analysis.online else None,
            }
        )
        if grown:
            self.timeline.grow(traces.recording.duration_s)
        elif traces is not old:
            self.timeline.reset(traces.recording.duration_s, traces.recording.rate_hz)

    def show_stretch(self, recording: str, start_s: float, end_s: float, widen: float) -> None:
        """Zoom to a stretch of an analysed recording, showing `widen` times its length."""
        if (analysis := self.analysis.now) and self.traces.now:
            if recording != self.traces.now.recording.name:
                self.show(analysis, recording)
            middle_s, half_s = (start_s + end_s) / 2, widen * (end_s - start_s) / 2
            self.timeline.play(False)
            self.timeline.show(middle_s - half_s, middle_s + half_s)
            self.timeline.seek(middle_s)

    def rename_online(self, context: int, name: str) -> None:
        """Name a context in every model that the online learner has had, or will have."""
        if analysis := self.analysis.now:
            self.show(replace(analysis, names={**analysis.names, context: name.strip()}))

    def toggle(self, selection: Selection | None, *, add: bool = False) -> None:
        """Select, or deselect what is selected. With `add`, other contexts stay selected."""
        old = self.selection.now
        if add and old and selection and selection.context is not None:
            kept = [each for each in old.contexts if each != selection.context]
            added = [selection.context] * (selection.context not in old.contexts)
            self.selection.set(Selection.of_contexts(kept + added))
        else:
            self.selection.set(None if selection == old else selection)

    def mark(self, first_s: float, second_s: float, suggestion: str = "") -> None:
        """Mark the stretch between two times, in either order."""
        start_s, end_s = np.clip(sorted((first_s, second_s)), 0, self.timeline.duration_s.now)
        self.marked.set(Mark(float(start_s), float(end_s), suggestion) if start_s < end_s else None)

    def mark_stay(self, time_s: float | None = None, *, annotated: bool = False) -> None:
        """Mark the whole stay, or annotation, at a time: by default that of the cursor."""
        labelling = self.labelling.now
        stays = self.annotations if annotated else labelling and labelling.stays
        time_s = self.timeline.cursor_s.now if time_s is None else time_s
        if stays and (at := stays.index_at(np.array([time_s]))[0]) >= 0:
            name = self.annotation_names[stays.labels[at]] if annotated else ""
            self.mark(stays.start_s[at], stays.end_s[at], name)

    def deselect(self) -> None:
        set_together({self.selection: None, self.marked: None})

    def jump(self, direction: int) -> None:
        """Go to the next (1) or previous (-1) highlighted stretch or, with none, stay."""
        labelling, cursor_s = self.labelling.now, self.timeline.cursor_s.now
        stays = self.highlighted.now if self.selection.now else labelling and labelling.stays
        if stays:
            passed = stays.start_s <= cursor_s if direction > 0 else stays.start_s < cursor_s
            self.timeline.seek(stays.start_s[(passed.sum() - (direction < 0)) % len(stays)])

    def jump_to_update(self, direction: int) -> None:
        """Go to the online learner's next (1) or previous (-1) update."""
        if self.analysis.now and self.online:
            ahead_s = direction * (self.analysis.now.updates_s - self.timeline.cursor_s.now)
            if (ahead_s > 0).any():
                nearest = np.where(ahead_s > 0, ahead_s, np.inf).argmin()
                self.timeline.seek(self.analysis.now.updates_s[nearest])

    def _selection_holds_in(self, analysis: Analysis, generation: Generation | None) -> bool:
        """Whether the selection means the same there. Ids and units last as long as the map."""
        selection, old = self.selection.now, self.analysis.now
        if selection is None or old is None or old.loaded is not analysis.loaded:
            return False
        if not (selection.contexts or selection.on_map):
            return True
        model = generation.context_map if generation else None
        same_map = model and self.model and model.som is self.model.som
        return bool(model and same_map and np.isin(selection.contexts, model.ids).all())

    def _follow_cursor(self) -> None:
        analysis, traces, cursor_s = self.analysis.now, self.traces.now, self.timeline.cursor_s.now
        if analysis is None or traces is None:
            return
        generation, selection = self.generation.now, self.selection.now
        if (unnamed := analysis.generation_at(cursor_s)) is not self._unnamed:
            self._unnamed, generation = unnamed, unnamed and unnamed.named(analysis.names)
            selection = None if selection and selection.on_map else selection
        row = row_at(traces, self.labelling.now, generation, cursor_s)
        set_together(
            {self.generation: generation, self.current_row: row, self.selection: selection}
        )

    def _highlight(self) -> None:
        selection, labelling = self.selection.now, self.labelling.now
        analysis, generation = self.analysis.now, self.generation.now
        if selection is None or analysis is None:
            self.highlighted.set(None)
            return
        stays = labelling.stays if labelling else NO_STAYS
        if selection.contexts:
            stays = stays[np.isin(stays.labels, selection.contexts)]
        elif selection.on_map and labelling and generation:
            until_s = analysis.updates_s[analysis.updates_s > generation.since_s].min(
                initial=np.inf
            )
            units = selection.units(generation.context_map)
            stays = stays_on_units(labelling, units, (generation.since_s, until_s))
        if selection.annotation is not None:
            codes = [
                i for i, name in enumerate(self.annotation_names) if name == selection.annotation
            ]
            annotated = self.annotations or NO_STAYS
            annotated = annotated[np.isin(annotated.labels, codes)]
            stays = overlap(annotated, stays) if selection.contexts else annotated
        self.highlighted.set(stays)
