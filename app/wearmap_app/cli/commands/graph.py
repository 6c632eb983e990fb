"""`wearmap graph`."""

from pathlib import Path
from typing import Annotated

import typer

from wearmap_app.cli import terminal
from wearmap_app.cli.groups import flag
from wearmap_app.cli.results import Cut, ModelFile


def graph(
    model: ModelFile,
    out: Annotated[Path, flag("FILE", "A .svg, .png, .pdf, .dot or .graphml file.")],
    before: Annotated[
        bool, typer.Option("--before", help="Show the clusters before elimination.")
    ] = False,
    exits: Annotated[
        bool, typer.Option("--exits", help="Give probabilities given that the state is left.")
    ] = False,
    min_probability: Annotated[
        float | None,
        flag("P", "Leave out arrows below P. By default pictures leave out only rare exits."),
    ] = None,
    dpi: Annotated[int, typer.Option(metavar="N", help="The resolution of a PNG.")] = 300,
    contexts: Cut = None,
) -> None:
    """Draw or export the transition graph of a saved model."""
    from wearmap.export.graph import transition_graph
    from wearmap.export.graph_files import write_graph
    from wearmap.loading import load_context_map

    learnt = load_context_map(model, contexts)
    transitions = transition_graph(
        learnt, before=before, exits=exits, min_probability=min_probability
    )
    write_graph(transitions, out, dpi)
    terminal.say(f"Wrote {out}")
