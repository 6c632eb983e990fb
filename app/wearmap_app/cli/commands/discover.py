"""`wearmap discover`."""

import time

from wearmap_app.cli import terminal
from wearmap_app.cli.modelling import ModelFlags
from wearmap_app.cli.reading import ReadingFlags, read_paths
from wearmap_app.cli.results import NoReport, OutFolder, Paths, Track, deliver


def discover(
    paths: Paths,
    out: OutFolder,
    reading: ReadingFlags,
    modelling: ModelFlags,
    track: Track = None,
    no_report: NoReport = False,
) -> None:
    """Find the contexts in recordings, with one model over all."""
    settings, features = modelling.model_settings(), modelling.feature_settings()
    with terminal.progress() as progress:
        started = time.perf_counter()
        recordings = read_paths(paths, reading, progress)
        read_s = time.perf_counter() - started

        from wearmap import discovery

        found = discovery.discover(recordings, settings, features=features, progress=progress)
    deliver(found.with_track(track), out, report=not no_report, read_s=read_s)
