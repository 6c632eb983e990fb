"""`report.html`: one page that holds its own pictures, and works offline."""

import base64
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from wearmap.atomic import atomic_file
from wearmap.evaluation import stable_transitions
from wearmap.export import figures, wording
from wearmap.export.graph import transition_graph
from wearmap.export.pages import page_environment
from wearmap.model.context import ink_on
from wearmap.progress import Progress, silent
from wearmap.result import Result
from wearmap.version import __version__

_MOST_RECORDINGS_DRAWN = 8


def write_report(found: Result, path: Path, progress: Progress = silent) -> None:
    """Write the page for a result."""
    learnt, correspondence = found.context_map, found.correspondence
    drawn = [each for each in found.labellings if len(each.rows)][:_MOST_RECORDINGS_DRAWN]
    pending: dict[str, Callable[[], Figure]] = {
        f"signals {at}": partial(figures.signals_figure, each, learnt, found.track)
        for at, each in enumerate(drawn)
    }
    pending |= {
        "graph": lambda: figures.graph_figure(transition_graph(learnt)),
        "graph before": lambda: figures.graph_figure(transition_graph(learnt, before=True)),
        "map": lambda: figures.map_figure(learnt),
        "planes": lambda: figures.planes_figure(learnt),
        "selection": lambda: figures.selection_figure(learnt),
    }
    if correspondence:
        pending["correspondence"] = partial(
            figures.correspondence_figure, correspondence, simulated=learnt.simulated
        )
    pictures = {}
    for at, (name, draw) in enumerate(pending.items()):
        progress("Drawing the report", at / len(pending))
        pictures[name] = data_uri(draw(), "svg" if name.startswith("graph") else "png")

    header, lines = wording.context_table(learnt, correspondence)
    page = _template().render(
        found=found,
        learnt=learnt,
        drawn=drawn,
        pictures=pictures,
        header=header,
        lines=zip(learnt.contexts, lines, strict=True),
        stable=sum(stable_transitions(each.stays) for each in found.labellings),
        settings=_settings(found),
        version=__version__,
    )
    with atomic_file(path) as scratch:
        scratch.write_text(page, "utf-8", errors="replace")


def data_uri(figure: Figure, suffix: str = "png") -> str:
    """A figure as the `src` of an image, in "png" or "svg"."""
    encoded = base64.b64encode(figures.figure_bytes(figure, suffix, dpi=150)).decode()
    return f"data:image/{'svg+xml' if suffix == 'svg' else suffix};base64,{encoded}"


def _template() -> jinja2.Template:
    environment = page_environment()
    environment.filters.update(duration=wording.duration, ink_on=ink_on)
    return environment.get_template("report.html")


def _settings(found: Result) -> dict[str, object]:
    learnt = found.context_map
    settings, plan, grid = learnt.settings, learnt.plan, learnt.som.grid
    used = found.method.uses_online if found.online else found.method.uses
    shown = {name: value for name, value in asdict(settings).items() if name in used} | {
        "n_components": learnt.projection.n_components,
        "map_shape": f"{grid.columns}x{grid.rows}",
        "k_range": "{}:{}".format(*settings.k_range or found.method.default_k_range(grid.n_units)),
        "online": "yes" if found.online else None,
        "features": plan.describe(),
        "step": wording.duration(plan.step_s) if learnt.has_transitions else None,
        "channels": ", ".join(plan.channels),
    }
    return {name: value for name, value in shown.items() if value is not None}
