"""`wearmap gui`."""

from pathlib import Path
from typing import Annotated

import typer

from wearmap.errors import SettingError, WearmapError
from wearmap_app.cli import terminal
from wearmap_app.cli.groups import flag
from wearmap_app.cli.modelling import ModelFlags, OnlineFlags
from wearmap_app.cli.reading import ReadingFlags


def gui(
    context: typer.Context,
    path: Annotated[
        Path | None,
        typer.Argument(
            metavar="[PATH]", help="A file, a folder, a zip or a project.", show_default=False
        ),
    ] = None,
    *,
    screenshot: Annotated[
        Path | None, flag("FILE", "Analyse, save a picture of the window, and exit.")
    ] = None,
    theme: Annotated[str | None, flag("system|light|dark", "By default the last one used.")] = None,
    model: Annotated[Path | None, flag("MODEL", "Label PATH with this saved model.")] = None,
    online: Annotated[
        bool, typer.Option("--online", help="Replay PATH through the online learner.")
    ] = False,
    follow: Annotated[
        bool, typer.Option("--follow", help="Learn online from a table as it grows.")
    ] = False,
    reading: ReadingFlags,
    modelling: ModelFlags,
    learning: OnlineFlags,
) -> None:
    """Explore, name and correct the contexts of a recording in a window."""
    settings, features = modelling.model_settings(), modelling.feature_settings()
    options, online_settings = reading.options(), learning.settings()
    has_settings = (reading, modelling, learning) != (ReadingFlags(), ModelFlags(), OnlineFlags())
    if path is None and (has_settings or model or online or follow):
        raise SettingError("These flags say how to analyse a recording. Give its PATH too.")
    is_project = path is not None and path.suffix.lower() == ".wearmap"
    if is_project and (has_settings or model or online or follow):
        raise SettingError("A project brings its own settings. Leave out the flags.")
    if model and (online or follow or modelling != ModelFlags()):
        raise SettingError("A saved model brings its own settings. Leave out the others, or it.")
    if screenshot and follow:
        raise SettingError("follow never ends, so it has no screenshot. Use --online.")
    try:
        from wearmap_app.gui import application
    except ImportError as error:
        from wearmap_app.gui.screen import advice_on_loading

        raise WearmapError(advice_on_loading(error)) from error
    from wearmap_app.gui.state.request import Mode, Request, Source
    from wearmap_app.gui.theme import CHOICES

    if theme not in (None, *CHOICES):
        raise SettingError(f"theme must be one of {', '.join(CHOICES)}, not {theme!r}.")
    mode: Mode = "follow" if follow else "replay" if online else "offline"
    opened: Request | Path | None = path
    if path and not is_project:
        opened = Request(Source(path, options), settings, features, online_settings, mode, model)
    if screenshot:
        application.screenshot(opened, theme, screenshot)
        terminal.say(f"Wrote {screenshot}")
    else:
        # `--method paper` equals the default, so only the parser knows whether it was typed.
        source = context.get_parameter_source("method")
        typed = modelling != ModelFlags() or (source is not None and source.name != "DEFAULT")
        application.run(opened, theme, last_method=not typed)
