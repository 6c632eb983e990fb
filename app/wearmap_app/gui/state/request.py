"""What the user has asked for, and the command line that asks for the same."""

import os
import shlex
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, Self, TypeAlias

from wearmap.readers import ReadOptions
from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings
from wearmap_app.cli.modelling import model_flags_for
from wearmap_app.cli.reading import flags_for

Mode: TypeAlias = Literal["offline", "replay", "follow"]


@dataclass(frozen=True)
class Source:
    """A path, and how to read it."""

    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)

    def is_same_data(self, other: "Source") -> bool:
        """Whether both name the same recordings, however they read them."""
        return (self.path, self.options.recordings) == (other.path, other.options.recordings)

    def only(self, *recordings: str) -> Self:
        return replace(self, options=replace(self.options, recordings=recordings))


@dataclass(frozen=True)
class Request:
    """Everything that determines an analysis.

    Attributes:
        mode: Fit all at once, replay through the online learner, or follow a growing file.
        model: A saved model that labels the data, in place of a fit.
        cohort: Whether to take out the differences between the recordings' wearers.
    """

    source: Source
    settings: ModelSettings = field(default_factory=ModelSettings)
    features: FeatureSettings = field(default_factory=FeatureSettings)
    online: OnlineSettings = field(default_factory=OnlineSettings)
    mode: Mode = "offline"
    model: Path | None = None
    cohort: bool = False


def command_line(request: Request, track: str | None = None) -> str:
    """The command that repeats the analysis, quoted for this platform's shell."""
    path, options = str(request.source.path.absolute()), request.source.options
    if request.model:
        words = ["classify", str(request.model.absolute()), path, *flags_for(options)]
        cut = request.settings.n_contexts
        words += ["--contexts", str(cut)] if cut else []
    else:
        options = replace(options, channels=request.features.channels or options.channels)
        words = ["stream" if request.mode == "follow" else "discover", path, *flags_for(options)]
        words += model_flags_for(request.settings, request.features)
        words += ["--cohort"] * (request.cohort and request.mode == "offline")
    if request.mode != "offline":
        words += ["--follow" if request.mode == "follow" else "--online"]
        words += _online_flags(request.online)
    if request.mode != "follow":
        words += ["--track", track] if track else []
        words += ["--out", "wearmap-out"]
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(["wearmap", *words])


def _online_flags(online: OnlineSettings) -> list[str]:
    words = []
    for name, seconds in (("--buffer", online.buffer_s), ("--memory", online.memory_s)):
        if seconds is not None:
            words += [name, f"{seconds:f}".rstrip("0").rstrip(".") + "s"]
    if online.recalibrate_below != OnlineSettings.recalibrate_below:
        words += ["--recalibrate-below", str(online.recalibrate_below)]
    return words
