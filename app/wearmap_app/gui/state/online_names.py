"""The names given in online mode, kept while the window is offline and in a project file."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings
from wearmap_app.gui.state.analysis import Analysis


@dataclass(frozen=True)
class OnlineNames:
    """Learning is repeatable: the same recording and settings give the same ids again."""

    recording: str
    settings: ModelSettings
    features: FeatureSettings
    online: OnlineSettings
    names: Mapping[int, str]

    @classmethod
    def of(cls, analysis: Analysis) -> Self:
        request, recording = analysis.request, analysis.loaded.recordings[0].name
        return cls(recording, request.settings, request.features, request.online, analysis.names)

    def apply_to(self, analysis: Analysis) -> bool:
        return replace(self.of(analysis), names=self.names) == self
