"""`wearmap simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from wearmap.readers.registry import FORMATS, SIMULATED_DEVICES
from wearmap_app.cli import terminal
from wearmap_app.cli.groups import flag

_FORMATS = ", ".join((*FORMATS, *SIMULATED_DEVICES))


def simulate(
    format: Annotated[
        str,
        typer.Argument(metavar="FORMAT", help=f"One of {_FORMATS}.", show_default=False),
    ],
    out: Annotated[
        Path, flag("PATH", "A folder or a .zip for the whole data set, or a file such as day.cwa.")
    ],
    hours: Annotated[
        float | None, flag("H", "The length of all recordings together. By default a small set.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same data.")] = 0,
) -> None:
    """Write simulated files in the layout of a data set or a device, with its quirks."""
    from wearmap import simulation

    with terminal.progress() as progress:
        simulation.simulate(format, out, hours, seed, progress)
    terminal.say(f"Wrote simulated {format} data to {out}. It says nothing of accuracy.")
