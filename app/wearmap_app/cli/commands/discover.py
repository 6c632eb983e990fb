"""`wearmap discover`."""

import time
from typing import Annotated

import typer

import wearmap
from wearmap.errors import SettingError
from wearmap_app.cli import terminal
from wearmap_app.cli.cohort import CohortFlags, discover_in_files
from wearmap_app.cli.modelling import ModelFlags, OnlineFlags
from wearmap_app.cli.reading import ReadingFlags, read_paths
from wearmap_app.cli.results import OutFolder, OutputFlags, Paths, Track, deliver


def discover(
    paths: Paths,
    out: OutFolder,
    reading: ReadingFlags,
    modelling: ModelFlags,
    learning: OnlineFlags,
    people: CohortFlags,
    output: OutputFlags,
    online: Annotated[
        bool, typer.Option("--online", help="Label each row from its past, learning on the way.")
    ] = False,
    track: Track = None,
) -> None:
    """Find the contexts in recordings, with one model over all."""
    settings, features = modelling.model_settings(), modelling.feature_settings()
    online_settings = learning.settings()
    if learning != OnlineFlags() and not online:
        raise SettingError("buffer, memory and recalibrate-below need --online.")
    if people.cohort and online:
        raise SettingError(
            "--cohort needs each person's whole recording, so it cannot be --online."
        )
    if people.cohort:
        together = discover_in_files(paths, reading, people, settings, features)
        deliver(together.with_track(track), out, output)
        return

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
    deliver(found.with_track(track), out, output, read_s=read_s)
