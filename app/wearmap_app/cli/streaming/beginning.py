"""What a stream starts from: its state if there is one, else a saved model, else nothing."""

from dataclasses import replace
from pathlib import Path

from wearmap.loading import load_context_map
from wearmap.methods import method_for
from wearmap.online import ContextStream
from wearmap.online.resuming import Bookmark
from wearmap.recording import Recording
from wearmap_app.cli import terminal
from wearmap_app.cli.modelling import ModelFlags, OnlineFlags
from wearmap_app.cli.streaming.inputs import Expected


class Beginning:
    """Opens the files at once, so that a bad one is refused before any input is awaited."""

    def __init__(
        self,
        state: Path | None,
        model: Path | None,
        modelling: ModelFlags,
        learning: OnlineFlags,
        *,
        frozen: bool,
        replay: bool,
    ) -> None:
        self._settings, self.features = modelling.model_settings(), modelling.feature_settings()
        self._online = learning.settings(frozen=frozen)
        self._resumed, self._model, self.expected = None, None, Expected()
        if state and state.exists():
            self._resumed = stream = ContextStream.resume(state, frozen=frozen)
            self.expected = Expected(stream.channels, stream.rate_hz, stream.bookmark.header)
            if replay:
                stream.bookmark = Bookmark(header=stream.bookmark.header)
            if modelling.contexts:
                stream.set_level(modelling.contexts)
            terminal.note(
                f"Resuming {state} at generation {stream.generation}, with its own settings."
            )
        elif model:
            self._model = load_context_map(model, modelling.contexts)
            plan = self._model.plan
            # A plan that resamples knows only the rate that it resamples to.
            self.expected = Expected(plan.channels, None if plan.resamples else plan.rate_hz)
            if replace(modelling, contexts=None) != ModelFlags():
                terminal.note(f"{model} brings its own settings and features, which are used.")
        else:
            for note in method_for(self._settings).notes_on_settings(online=True):
                terminal.note(note)

    def stream_for(self, like: Recording) -> ContextStream:
        return self._resumed or ContextStream.for_recording(
            like, self._settings, features=self.features, online=self._online, model=self._model
        )
