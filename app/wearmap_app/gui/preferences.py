"""What the window remembers from one run to the next."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from wearmap.settings import METHODS, ModelSettings
from wearmap_app.gui.state.events import Value, watch
from wearmap_app.gui.theme import CHOICES

_MAX_RECENT = 8


class Preferences:
    """A damaged store gives the defaults.

    Attributes:
        examples: The folder for the simulated examples.
        recovery: The folder for automatic copies of unsaved work.
    """

    def __init__(self, store: QSettings, examples: Path, recovery: Path) -> None:
        self._store, self.examples, self.recovery = store, examples, recovery
        method = store.value("method")
        known = isinstance(method, str) and method in METHODS
        self.method: Value[str] = Value(str(method) if known else ModelSettings.method)
        theme, recent = store.value("theme"), store.value("recent")
        recent = (
            recent if isinstance(recent, list) else [recent]
        )  # QSettings unwraps a list of one.
        self.theme: Value[str] = Value(theme if theme in CHOICES else CHOICES[0])
        self.recent = Value(tuple(Path(each) for each in recent if each and isinstance(each, str)))
        watch(lambda: store.setValue("theme", self.theme.now), self.theme)
        watch(lambda: store.setValue("method", self.method.now), self.method)
        watch(lambda: store.setValue("recent", list(map(str, self.recent.now))), self.recent)

    def model_settings(self) -> ModelSettings:
        """The defaults of the method that was chosen last."""
        return ModelSettings(method=self.method.now)

    def remember(self, path: Path) -> None:
        if not any(map(path.is_relative_to, (self.examples, self.recovery))):
            paths = dict.fromkeys([path.absolute(), *self.recent.now])
            self.recent.set(tuple(paths)[:_MAX_RECENT])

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
