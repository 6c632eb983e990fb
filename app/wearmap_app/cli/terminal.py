"""All that the commands print. Results go to standard output, and the rest to standard error."""

import logging
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from wearmap.progress import Progress, silent

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str = "") -> None:
    """Print a line of the result."""
    _write(sys.stdout, text)


def note(text: str) -> None:
    """Tell of something that the user should know, though the work goes on."""
    _write(sys.stderr, f"note: {text}")


def error(text: str) -> None:
    """Tell why the work has stopped."""
    _write(sys.stderr, f"error: {text}")


def show_log(logger: logging.Logger) -> None:
    """Show what the library logs as notes, since it never prints."""

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            note(record.getMessage())

    logger.addHandler(Notes())
    logger.setLevel(logging.INFO)


def abandon_output() -> None:
    """Once standard output has failed. Python flushes it as it exits, and would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def table(header: Sequence[str], lines: Iterable[Sequence[str]]) -> None:
    """Print a table whose cells stay plain text. Only a real terminal wraps it."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in header:
        grid.add_column(Text(_printable(sys.stdout, title)), overflow="fold")
    for line in lines:
        grid.add_row(*(Text(_printable(sys.stdout, cell)) for cell in line))
    Console(width=None if sys.stdout.isatty() else 240).print(grid)


@contextmanager
def progress() -> Iterator[Progress]:
    """Yield a callback that draws a bar on a terminal, and is silent in a pipe or a log."""
    if not sys.stderr.isatty():
        yield silent
        return

    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
    ) as bar:
        task = bar.add_task("Starting", total=1.001)  # A finished task would stop the clock.
        yield lambda stage, done: bar.update(
            task, description=_printable(sys.stderr, stage), completed=done
        )


def _write(stream: TextIO, text: str) -> None:
    stream.write(_printable(stream, text) + "\n")
    stream.flush()


def _printable(stream: TextIO, text: str) -> str:
    """Names from a user's file must neither steer the terminal nor break its encoding."""
    encoding = stream.encoding or "utf-8"
    return _CONTROL_CHARACTERS.sub(" ", text).encode(encoding, "replace").decode(encoding)
