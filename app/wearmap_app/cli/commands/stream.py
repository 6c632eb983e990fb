"""`wearmap stream`."""

import math
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from wearmap.errors import SettingError
from wearmap_app.cli.groups import flag
from wearmap_app.cli.modelling import ModelFlags, OnlineFlags
from wearmap_app.cli.reading import ReadingFlags
from wearmap_app.cli.streaming.locking import locked
from wearmap_app.cli.streaming.signals import asked_to_stop


def stream(
    path: Annotated[
        Path, typer.Argument(metavar="PATH|-", help="A recording, or - for standard input.")
    ] = Path("-"),
    *,
    model: Annotated[Path | None, flag("MODEL", "Start from this saved model.")] = None,
    state: Annotated[Path | None, flag("FILE", "Keep checkpoints here, and resume them.")] = None,
    follow: Annotated[bool, typer.Option("--follow", help="Wait for the file to grow.")] = False,
    speed: Annotated[float | None, flag("X", "Replay at X times real time.")] = None,
    changes: Annotated[
        bool, typer.Option("--changes", help="Print only the rows where the context changes.")
    ] = False,
    frozen: Annotated[
        bool, typer.Option("--frozen", help="Classify only, and leave the model as it is.")
    ] = False,
    replay: Annotated[
        bool, typer.Option("--replay", help="Take all the input, even what the state has taken.")
    ] = False,
    learning: OnlineFlags,
    reading: ReadingFlags,
    modelling: ModelFlags,
) -> None:
    """Classify samples as they come, print a JSON line per row, and go on learning."""
    if speed is not None and not 0 < speed < math.inf:
        raise SettingError(f"speed must be a positive number, not {speed}.")
    with asked_to_stop() as stop, locked(state):
        from wearmap_app.cli.streaming.beginning import Beginning
        from wearmap_app.cli.streaming.inputs import Input
        from wearmap_app.cli.streaming.session import Session

        beginning = Beginning(state, model, modelling, learning, frozen=frozen, replay=replay)
        source = Input(path, reading, beginning.expected, beginning.features, follow, bool(state))
        with closing(source.chunks()) as chunks:
            Session(beginning.stream_for, state, speed, changes, stop).run(chunks)
