"""The user's corrections and examples, applied in the background one after another."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from wearmap.discovery import Discovery
from wearmap.teaching import Example, Question
from wearmap_app.gui.state.analysis import Analysis
from wearmap_app.gui.state.events import Event
from wearmap_app.gui.state.history import History, Step
from wearmap_app.gui.state.scene import Scene
from wearmap_app.gui.state.summary import change_summary
from wearmap_app.gui.state.workers import Worker

_LEVEL_CHANGE = "the change of level"
_QUESTIONS_AHEAD = 5


class Editor:
    """Each edit is one call on the `Discovery` in view, and one step of `history`.

    Edits wait in a queue, so that each starts from the result of the one before.
    """

    def __init__(
        self, scene: Scene, worker: Worker, fitting: Worker, message_sent: Event[str]
    ) -> None:
        self.history = History()
        self._scene, self._worker, self._fitting = scene, worker, fitting
        self._message_sent = message_sent
        self._queue: deque[Callable[[], object]] = deque()
        self._wanted_level: dict[str, Any] | None = None
        # Slider moves in a row all start from here, so that names come back when the slider does.
        self._before_slider: Analysis | None = None
        self._asked: list[Question] = []
        worker.activity.watchers.append(self._run_queue)

    @property
    def can_edit(self) -> bool:
        analysis = self._scene.analysis.now
        return bool(analysis and analysis.found and not analysis.online and not self._fitting.busy)

    @property
    def can_rename(self) -> bool:
        return self.can_edit or (self._scene.online and self._scene.model is not None)

    @property
    def can_merge(self) -> bool:
        return self.can_edit and len(self._selected) > 1

    @property
    def can_split(self) -> bool:
        return self.can_edit and len(self._selected) == 1

    @property
    def _selected(self) -> tuple[int, ...]:
        return self._scene.selection.now.contexts if self._scene.selection.now else ()

    def when_idle(self, action: Callable[[], object]) -> None:
        """Call `action` once all the edits asked for so far have been applied."""
        self._queue.append(action)
        self._run_queue()

    def rename(self, context: int, name: str) -> None:
        """An empty name brings back the context's description."""
        known = self._scene.context(context)
        if known is None or known.name == name.strip():
            return
        if self._scene.online:
            self._scene.rename_online(context, name)
        else:
            self._edit("the renaming", lambda found: found.renamed({context: name}))

    def merge_selected(self) -> None:
        contexts = list(self._selected)
        self._edit("the merge", lambda found: found.merged(contexts))

    def split_selected(self) -> None:
        context = self._selected[0]
        self._edit("the split", lambda found: found.split(context))

    def move_border(self, at_s: float, to_s: float) -> None:
        recording = self._recording_name()
        self._edit("the moved border", lambda found: found.with_border(at_s, to_s, recording))

    def teach(self, label: str) -> None:
        """Take the marked stretch as an example of `label`, and update every recording."""
        if mark := self._scene.marked.now:
            example = Example(mark.start_s, mark.end_s, label, self._recording_name())
            self._scene.deselect()
            self._edit("the example", lambda found: found.taught([example], unknown=True))

    def relabel(self, label: str) -> None:
        """Give the marked stretch this label, and change nothing else."""
        if mark := self._scene.marked.now:
            arguments = (mark.start_s, mark.end_s, label, self._recording_name())
            self._scene.deselect()
            self._edit("the relabelling", lambda found: found.relabelled(*arguments))

    def remove_example(self, example: Example) -> None:
        self._edit("the removal", lambda found: found.without_examples([example]))

    def label_everything(self) -> None:
        """Give the likeliest taught label also to the stretches that are unlike any example."""
        self._edit("the labelling", lambda found: found.taught([], unknown=False))

    def set_level(self, **level: Any) -> None:
        """Change `alpha` or `n_contexts`. Of several changes that wait, only the last is made."""
        is_waiting, self._wanted_level = self._wanted_level is not None, level
        if not is_waiting:
            self.when_idle(self._start_level_change)

    def next_question(self) -> None:
        """Mark the stretch most worth labelling, of those that have not been offered yet."""
        self.when_idle(self._start_questions)

    def undo(self) -> None:
        self.when_idle(partial(self._step_through, self.history.undo, "Undid"))

    def redo(self) -> None:
        self.when_idle(partial(self._step_through, self.history.redo, "Redid"))

    def show_refit(self, title: str, before: Analysis, after: Analysis) -> None:
        """Show a new fit of the same data, as a step that can be undone."""
        self._before_slider = None
        self._show(title, before, after)

    def reset(self) -> None:
        """Forget the history, as other data has been opened."""
        self._before_slider, self._asked = None, []
        self.history.clear()

    def drop_waiting_edits(self) -> None:
        self._queue.clear()

    def _run_queue(self) -> None:
        while self._queue and not self._worker.busy:
            self._queue.popleft()()

    def _recording_name(self) -> str:
        assert self._scene.traces.now
        return self._scene.traces.now.recording.name

    def _edit(self, title: str, change: Callable[[Discovery], Discovery]) -> None:
        def start() -> None:
            if self.can_edit and (before := self._scene.analysis.now):
                self._start(before, change, partial(self.show_refit, title, before))
            else:
                self._message_sent.emit("The contexts cannot be changed while they are refitted.")

        self.when_idle(start)

    def _start(
        self,
        base: Analysis,
        change: Callable[[Discovery], Discovery],
        deliver: Callable[[Analysis], object],
    ) -> None:
        found = base.found
        assert found
        self._worker.start(
            "Updating the contexts",
            lambda job: Analysis.of(base.request, base.loaded, change(found)),
            deliver,
        )

    def _start_level_change(self) -> None:
        level, self._wanted_level = self._wanted_level, None
        if level is None or not self.can_edit or (shown := self._scene.analysis.now) is None:
            return
        base = self._before_slider or shown

        def deliver(after: Analysis) -> None:
            title = None if self._before_slider else _LEVEL_CHANGE
            self._before_slider = base
            self._show(title, base, after)

        def change(found: Discovery) -> Discovery:
            new = found.with_abstraction(keep_ids=True, **level)
            return new.numbered_like(shown.found) if shown.found and base is not shown else new

        if not _is_at_level(base, level):
            self._start(base, change, deliver)
        elif base is not shown:
            deliver(base)

    def _show(self, title: str | None, before: Analysis, after: Analysis) -> None:
        if title:
            self.history.record(title, before)
        self._scene.show(after)
        if summary := change_summary(before, after):
            self._message_sent.emit(summary)

    def _step_through(self, move: Callable[[Analysis], Step | None], verb: str) -> None:
        if self.can_edit and (shown := self._scene.analysis.now) and (step := move(shown)):
            self._before_slider = None
            self._scene.show(step.analysis)
            self._message_sent.emit(f"{verb} {step.title}.")

    def _start_questions(self) -> None:
        analysis, count = self._scene.analysis.now, len(self._asked) + _QUESTIONS_AHEAD
        if self.can_edit and analysis and (found := analysis.found):
            self._worker.start("Choosing a stretch", lambda job: found.questions(count), self._ask)

    def _ask(self, questions: list[Question]) -> None:
        new = [one for one in questions if not any(_overlap(one, old) for old in self._asked)]
        if not new:
            self._asked.clear()
        if question := next(iter(new or questions), None):
            self._asked.append(question)
            self._scene.deselect()
            self._scene.show_stretch(question.recording, question.start_s, question.end_s, widen=12)
            self._scene.mark(question.start_s, question.end_s, question.label)
        else:
            self._message_sent.emit("There is no stretch left to ask about.")


def _is_at_level(analysis: Analysis, level: dict[str, Any]) -> bool:
    if analysis.found and level.get("n_contexts") == len(analysis.found.contexts):
        return True
    return all(getattr(analysis.request.settings, name) == value for name, value in level.items())


def _overlap(first: Question, second: Question) -> bool:
    same_recording = first.recording == second.recording
    return same_recording and first.start_s < second.end_s and second.start_s < first.end_s
