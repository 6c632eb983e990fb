"""`wearmap demo`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from wearmap_app.cli import terminal
from wearmap_app.cli.modelling import ModelFlags
from wearmap_app.cli.results import OutputFlags, deliver


def demo(
    command: typer.Context,
    modelling: ModelFlags,
    output: OutputFlags,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")] = Path(
        "wearmap-demo"
    ),
) -> None:
    """Find the contexts in five simulated days. Without --method or --alpha, it uses temporal."""
    from wearmap.discovery import discover
    from wearmap.simulation import simulate_days

    sources = (command.get_parameter_source(each) for each in ("method", "alpha"))
    if all(each and each.name == "DEFAULT" for each in sources):
        modelling = replace(modelling, method="temporal")
    settings, features = modelling.model_settings(), modelling.feature_settings()
    with terminal.progress() as progress:
        found = discover(simulate_days(), settings, features=features, progress=progress)
    deliver(found, out, output)
