"""What the window adds to a project file, and how it rebuilds its request from one."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self, TypeVar

from wearmap.discovery import Discovery
from wearmap.errors import WearmapError
from wearmap.progress import Progress
from wearmap.readers import ReadOptions, list_recordings
from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings
from wearmap_app.gui.state.analysis import Analysis, LoadedData
from wearmap_app.gui.state.channels import ChannelLayout
from wearmap_app.gui.state.online_names import OnlineNames
from wearmap_app.gui.state.request import Request, Source
from wearmap_app.gui.state.traces import Traces
from wearmap_app.gui.state.workspace import Workspace

T = TypeVar("T")

_KEY = "window"


@dataclass(frozen=True)
class WindowState:
    """A project made in Python has none of this, and gets the defaults.

    Attributes:
        features: As the user gave them. The model holds only what was chosen in the end.
        replay: The names given in online mode, with the settings that they belong to.
        project: The project's own path, which an automatic copy needs.
    """

    features: FeatureSettings | None = None
    online: OnlineSettings = field(default_factory=OnlineSettings)
    channels: ChannelLayout = field(default_factory=ChannelLayout)
    recording: str | None = None
    track: str | None = None
    replay: OnlineNames | None = None
    project: Path | None = None

    @classmethod
    def of(cls, workspace: Workspace, analysis: Analysis, project: Path | None) -> Self:
        scene, request = workspace.scene, analysis.request
        return cls(
            None if request.model else request.features,
            request.online,
            scene.channels.now,
            scene.traces.now.recording.name if scene.traces.now else None,
            scene.track.now,
            workspace.online_names,
            project,
        )

    def as_extra(self) -> dict[str, Any]:
        return {_KEY: asdict(self) | {"project": self.project and str(self.project.absolute())}}

    @classmethod
    def from_extra(cls, extra: Mapping[str, Any]) -> Self:
        """A damaged entry gives the defaults, as the work itself does not depend on it."""
        try:
            saved, replay = extra[_KEY], extra[_KEY]["replay"]
            return cls(
                saved["features"] and _build(FeatureSettings, saved["features"]),
                _build(OnlineSettings, saved["online"]),
                _build(ChannelLayout, saved["channels"]),
                saved["recording"],
                saved["track"],
                replay
                and OnlineNames(
                    replay["recording"],
                    _build(ModelSettings, replay["settings"]),
                    _build(FeatureSettings, replay["features"]),
                    _build(OnlineSettings, replay["online"]),
                    {int(context): name for context, name in replay["names"].items()},
                ),
                saved["project"] and Path(saved["project"]),
            )
        except (KeyError, TypeError, ValueError, AttributeError, WearmapError):
            return cls()

    def restore_view(self, workspace: Workspace) -> None:
        scene = workspace.scene
        workspace.online_names = self.replay
        scene.channels.set(self.channels)
        if self.track in scene.tracks:
            scene.track.set(self.track)
        if scene.analysis.now:
            scene.show(scene.analysis.now, self.recording)


def restored_analysis(
    found: Discovery, state: WindowState, project: Path, progress: Progress
) -> Analysis:
    """An opened project, with the request that would fit it again."""
    names = tuple(each.name for each in found.recordings)
    source = _common_source(found)
    available = list_recordings(source.path, source.options).names if source else names
    traces = tuple(Traces.of(each, progress) for each in found.recordings)
    loaded = LoadedData(source or Source(project), available, traces, can_reread=bool(source))
    request = Request(
        loaded.source,
        features=state.features or FeatureSettings(channels=found.context_map.plan.channels),
        online=state.online,
        cohort=found.context_map.cohort is not None,
    )
    return Analysis.of(request, loaded, found)


def _common_source(found: Discovery) -> Source | None:
    """The one path that all the recordings were read from, if there is one."""
    sources = [each.source for each in found.recordings if each.source]
    if len(sources) < len(found.recordings) or len({each.paths for each in sources}) > 1:
        return None
    (path, *others), options = sources[0].paths, _build(ReadOptions, sources[0].options)
    if others:
        return None
    names = tuple(each.name for each in found.recordings)
    whole = names == list_recordings(Path(path), replace(options, recordings=())).names
    return Source(Path(path), options).only(*(() if whole else names))


def _build(kind: type[T], values: Mapping[str, Any]) -> T:
    """A dataclass from JSON, whose lists stand for tuples. Fields that it lacks are ignored."""
    names = {each.name for each in fields(kind)}  # type: ignore[arg-type]
    known = {name: value for name, value in values.items() if name in names}
    return kind(**{name: tuple(v) if isinstance(v, list) else v for name, v in known.items()})
