"""The window's actions, each with its keys and the condition under which it is enabled."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

Key = str | QKeySequence.StandardKey
Condition = Callable[[], object]


class Commands:
    def __init__(self) -> None:
        self.actions: list[QAction] = []
        self._conditions: dict[QAction, Condition] = {}

    def add(
        self,
        menu: QMenu,
        text: str,
        callback: Callable[[], object],
        keys: Key | list[Key] = "",
        when: Condition | None = None,
    ) -> QAction:
        action = menu.addAction(text)
        action.triggered.connect(lambda: callback())
        if keys:
            sequences = (
                QKeySequence(each) for each in (keys if isinstance(keys, list) else [keys])
            )
            action.setShortcuts(list(dict.fromkeys(sequences)))
            key_text = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.iconText()} ({key_text})")
        if when:
            self.enable_when(action, when)
        self.actions.append(action)
        return action

    def enable_when(self, action: QAction, condition: Condition) -> None:
        self._conditions[action] = condition

    def refresh(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))
