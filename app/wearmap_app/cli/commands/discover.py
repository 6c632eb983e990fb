"""`wearmap discover`."""

import time
from typing import Annotated

import typer

import wearmap
from wearmap.errors import SettingError
from wearmap_app.cli import terminal
from wearmap_app.cli.modelling import ModelFlags, OnlineFlags
from wearmap_app.cli.reading import ReadingFlags, read_paths
from wearmap_app.cli.results import NoReport, OutFolder, Paths, Track, deliver


def discover(
    paths: Paths,
    out: OutFolder,
    reading: ReadingFlags,
    modelling: ModelFlags,
    learning: OnlineFlags,
    online: Annotated[
        bool, typer.Option("--online", help="Label each row from its past, learning on the way.")
    ] = False,
    track: Track = None,
    no_report: NoReport = False,
) -> None:
    """Find the contexts in recordings, with one model over all."""
    settings, features = modelling.model_settings(), modelling.feature_settings()
    online_settings = learning.settings()
    if learning != OnlineFlags() and not online:
        raise SettingError("buffer, memory and recalibrate-below need --online.")
    with terminal.progress() as progress:
        started = time.perf_counter()
        recordings = read_paths(paths, reading, progress)
        read_s = time.perf_counter() - started

        if online:
            found: wearmap.Discovery = wearmap.discover_online(
                recordings, settings, features=features, online=online_settings, progress=progress
            )
        else:
            found = wearmap.discover(recordings, settings, features=features, progress=progress)
    deliver(found.with_track(track), out, report=not no_report, read_s=read_s)
