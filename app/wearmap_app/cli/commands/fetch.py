"""`wearmap fetch`."""

from pathlib import Path
from typing import Annotated

import typer

from wearmap import fetch as fetching
from wearmap_app.cli import terminal
from wearmap_app.cli.groups import flag

_NAMES = ", ".join(fetching.DATA_SETS)


def fetch(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help=f"One of {_NAMES}.", show_default=False)
    ],
    to: Annotated[
        Path | None, flag("DIR", "It goes into DIR/NAME. By default DIR is the user's cache.")
    ] = None,
    url: Annotated[
        str | None, flag("ADDRESS", "A mirror of the zip, instead of the publisher's address.")
    ] = None,
) -> None:
    """Download a public data set, and show its citation and terms."""
    with terminal.progress() as progress:
        folder = fetching.fetch(name, to, url=url, progress=progress)
    data_set = fetching.DATA_SETS[name]
    terminal.say(f"Cite: {data_set.citation}\nTerms: {data_set.terms}\n\n{name} is in {folder}")
