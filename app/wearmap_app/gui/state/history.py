"""The undo and redo stacks."""

from collections import deque
from dataclasses import dataclass

from wearmap_app.gui.state.analysis import Analysis
from wearmap_app.gui.state.events import Value, set_together

_MAX_STEPS = 200


@dataclass(frozen=True)
class Step:
    """What the user did, such as "merge", and the analysis that undoing or redoing it gives."""

    title: str
    analysis: Analysis


class History:
    """Results are immutable and share their samples and rows, so a step costs only its labels."""

    def __init__(self) -> None:
        self.undo_title: Value[str | None] = Value(None)
        self.redo_title: Value[str | None] = Value(None)
        self._done: deque[Step] = deque(maxlen=_MAX_STEPS)
        self._undone: deque[Step] = deque()

    def record(self, title: str, before: Analysis) -> None:
        self._done.append(Step(title, before))
        self._undone.clear()
        self._announce()

    def undo(self, current: Analysis) -> Step | None:
        return self._move(self._done, self._undone, current)

    def redo(self, current: Analysis) -> Step | None:
        return self._move(self._undone, self._done, current)

    def clear(self) -> None:
        self._done.clear()
        self._undone.clear()
        self._announce()

    def _move(self, source: deque[Step], target: deque[Step], current: Analysis) -> Step | None:
        if not source:
            return None
        step = source.pop()
        target.append(Step(step.title, current))
        self._announce()
        return step

    def _announce(self) -> None:
        stacks = {self.undo_title: self._done, self.redo_title: self._undone}
        set_together({title: steps[-1].title if steps else None for title, steps in stacks.items()})
