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
from wearmap_app.cli.cohort import CohortFlags, discover_in_files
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
    people: CohortFlags,
    output: OutputFlags,
    model: Annotated[
        Path | None, flag("MODEL", "Start from a saved model.npz, whose names count as labels.")
    ] = None,
    unknown: Annotated[
        bool, typer.Option("--unknown", help="Give no label to what is unlike any example.")
    ] = False,
    questions: Annotated[
        int, typer.Option(metavar="N", min=0, help="The number of lines in questions.csv.")
    ] = 10,
    track: Track = None,
) -> None:
    """Give every sample one of your own labels, from a few examples of each."""
    from wearmap.discovery import apply_model
    from wearmap.export.questions import FILE_NAME, answers_in, questions_writer
    from wearmap.export.wording import percent
    from wearmap.loading import load_context_map
    from wearmap.readers.diary import read_diary
    from wearmap.teaching import read_examples

    settings, features = modelling.model_settings(), modelling.feature_settings()
    if model and (people.cohort or modelling != TeachingModelFlags()):
        raise SettingError("--model brings its own settings, so leave out the flags of a fit.")
    # Faults in these files show before the wait for the recordings.
    learnt, options = load_context_map(model) if model else None, reading.options()
    for file in examples:
        read_diary(file, options)

    read_s = 0.0
    if people.cohort:
        found = discover_in_files(paths, reading, people, settings, features, ignore=examples)
    else:
        with terminal.progress() as progress:
            started = time.perf_counter()
            needed = learnt.plan.channels if learnt else ()
            recordings = read_paths(paths, reading, progress, needed)
            read_s = time.perf_counter() - started
            if learnt:
                found = apply_model(learnt, recordings, progress=progress)
            else:
                found = wearmap.discover(recordings, settings, features=features, progress=progress)

    given = [
        example
        for file in examples
        for example in read_examples(file, found.recordings, options, terminal.note)
    ]
    found = wearmap.teach(found, given, unknown=unknown).with_track(track)
    if not set(answers_in(out, found)) <= set(found.examples):
        terminal.note(f"{out / FILE_NAME} holds answers that are not used. Give it as --examples.")
    deliver(found, out, output, read_s=read_s, extra=questions_writer(found, out, questions))
    if found.accuracy is not None:
        right = percent(found.accuracy)
        terminal.say(
            f"Outside the examples, {right} of the annotated samples have the right label."
        )
    if questions:
        terminal.say(f"To teach it more, fill in {out / FILE_NAME} and add that as --examples.")
