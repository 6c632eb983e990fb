"""The `wearmap` program: gathers the commands, and turns a user's error into exit status 2."""

import atexit
import errno
import gc
import logging
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from wearmap.errors import WearmapError
from wearmap_app.cli import commands, terminal
from wearmap_app.cli.groups import expand_groups

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 100, "help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from wearmap import __version__

        typer.echo(f"wearmap {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find the contexts in a wearable recording, and learn how they follow one another."""


for _module in pkgutil.iter_modules(commands.__path__):
    _command = getattr(import_module(f"{commands.__name__}.{_module.name}"), _module.name)
    app.command(_module.name)(expand_groups(_command))


def _set_up_process() -> None:
    """What suits the program, but not a caller of `main` who goes on afterwards."""
    terminal.show_log(logging.getLogger("wearmap"))
    sys.unraisablehook = _ignore_second_interrupt
    # Imports make many objects that last. Collecting among them again and again, and once more at
    # the exit, would take a sixth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _ignore_second_interrupt(unraisable: "sys.UnraisableHookArgs") -> None:
    """polars raises one Ctrl-C twice, and the second may arrive while a generator closes."""
    if not isinstance(unraisable.exc_value, KeyboardInterrupt):
        sys.__unraisablehook__(unraisable)


def main(arguments: list[str] | None = None) -> None:
    """Run one command, and exit with its status."""
    if arguments is None:
        _set_up_process()
    try:
        app(arguments, prog_name="wearmap")
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    except WearmapError as error:
        terminal.error(str(error))
        raise SystemExit(2) from None
    except MemoryError:
        terminal.error("Out of memory. Take fewer --channels or recordings, or a longer --hop.")
        raise SystemExit(2) from None
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        terminal.abandon_output()
        terminal.error("Cannot write the output: the disk is full.")
        raise SystemExit(2) from None
