"""What the window remembers from one run to the next."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.theme import CHOICES

_MOST_RECENT = 8


class Preferences:
    """A damaged store gives the defaults. `examples` is the folder for the simulated examples."""

    def __init__(self, store: QSettings, examples: Path) -> None:
        self._store, self.examples = store, examples
        theme, recent = store.value("theme"), store.value("recent")
        recent = recent if isinstance(recent, list) else [recent]  # A list of one comes back bare.
        self.theme: Value[str] = Value(theme if theme in CHOICES else CHOICES[0])
        self.recent = Value(tuple(Path(each) for each in recent if each and isinstance(each, str)))
        watch(lambda: store.setValue("theme", self.theme.now), self.theme)
        watch(lambda: store.setValue("recent", list(map(str, self.recent.now))), self.recent)

    def remember(self, path: Path) -> None:
        if not path.is_relative_to(self.examples):
            paths = dict.fromkeys([path.absolute(), *self.recent.now])
            self.recent.set(tuple(paths)[:_MOST_RECENT])

    def folder(self, purpose: str) -> Path:
        """Where the last dialog for that purpose ended."""
        saved = self._store.value(f"folders/{purpose}")
        return Path(saved) if isinstance(saved, str) and Path(saved).is_dir() else Path.cwd()

    def keep_folder(self, purpose: str, folder: Path) -> None:
        self._store.setValue(f"folders/{purpose}", str(folder))

    def layout(self, part: str) -> QByteArray:
        saved = self._store.value(f"layout/{part}")
        return saved if isinstance(saved, QByteArray) else QByteArray()

    def keep_layout(self, part: str, state: QByteArray) -> None:
        self._store.setValue(f"layout/{part}", state)
        self._store.sync()
