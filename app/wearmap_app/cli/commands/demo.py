"""`wearmap demo`."""

from pathlib import Path
from typing import Annotated

import typer

from wearmap_app.cli import terminal
from wearmap_app.cli.modelling import ModelFlags
from wearmap_app.cli.results import NoReport, deliver


def demo(
    modelling: ModelFlags,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")] = Path(
        "wearmap-demo"
    ),
    no_report: NoReport = False,
) -> None:
    """Find the contexts in a simulated day."""
    from wearmap.discovery import discover
    from wearmap.simulation import simulate_day

    settings, features = modelling.model_settings(), modelling.feature_settings()
    with terminal.progress() as progress:
        found = discover(simulate_day(), settings, features=features, progress=progress)
    deliver(found, out, report=not no_report)
