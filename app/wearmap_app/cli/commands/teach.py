"""`wearmap teach`."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import wearmap
from wearmap.errors import SettingError
from wearmap.settings import METHODS
from wearmap_app.cli import terminal
from wearmap_app.cli.groups import flag
from wearmap_app.cli.modelling import ModelFlags
from wearmap_app.cli.reading import ReadingFlags, read_paths
from wearmap_app.cli.results import OutFolder, OutputFlags, Paths, Track, deliver


@dataclass(frozen=True)
class TeachingModelFlags(ModelFlags):
    """The flags of a fit, with the method that teaching does best with."""

    method: Annotated[
        str, flag("|".join(METHODS), "How contexts are found before they are named; temporal.")
    ] = "temporal"


def teach(
    paths: Paths,
    examples: Annotated[
        list[Path],
        flag("FILE", "A table of start, end, label and perhaps recording. Can be given again."),
    ],
    out: OutFolder,
    reading: ReadingFlags,
    modelling: TeachingModelFlags,
    output: OutputFlags,
    model: Annotated[
        Path | None, flag("MODEL", "Start from a saved model.npz, whose names count as labels.")
    ] = None,
    unknown: Annotated[
        bool, typer.Option("--unknown", help="Give no label to what is unlike any example.")
    ] = False,
    cohort: Annotated[
        bool, typer.Option("--cohort", help="Take the differences between people out first.")
    ] = False,
    questions: Annotated[
        int, typer.Option(metavar="N", min=0, help="The number of lines in questions.csv.")
    ] = 10,
    track: Track = None,
) -> None:
    """Give every sample one of your own labels, from a few examples of each."""
    from wearmap.export.questions import questions_writer
    from wearmap.export.wording import percent
    from wearmap.loading import load_context_map
    from wearmap.teaching import read_examples

    settings, features = modelling.model_settings(), modelling.feature_settings()
    if model and (cohort or modelling != TeachingModelFlags()):
        raise SettingError("--model brings its own settings, so leave out the flags of a fit.")
    learnt = load_context_map(model) if model else None
    with terminal.progress() as progress:
        started = time.perf_counter()
        recordings = read_paths(paths, reading, progress)
        given = [e for file in examples for e in read_examples(file, recordings, reading.options())]
        read_s = time.perf_counter() - started

        if learnt:
            found = wearmap.teach(
                recordings, given, model=learnt, unknown=unknown, progress=progress
            )
        else:
            find = wearmap.discover_cohort if cohort else wearmap.discover
            untaught = find(recordings, settings, features=features, progress=progress)
            found = wearmap.teach(untaught, given, unknown=unknown, progress=progress)
    found = found.with_track(track)
    deliver(found, out, output, read_s=read_s, extra=questions_writer(found, questions))
    if found.accuracy is not None:
        terminal.say(
            f"{percent(found.accuracy)} of the annotated samples outside the examples are right."
        )
    if questions:
        terminal.say(
            "To improve it, fill in labels in a copy of questions.csv, and add that as --examples."
        )
