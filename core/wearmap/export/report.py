"""`report.html`: one page that holds its own pictures, and works offline."""

import base64
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

import jinja2

from wearmap.atomic import atomic_file
from wearmap.evaluation import stable_transitions
from wearmap.export import wording
from wearmap.export.drawing import Drawing, to_svg
from wearmap.export.gallery import drawn_labellings, overview_plot, result_plots
from wearmap.export.pages import page_environment
from wearmap.model.context import context_colour, ink_on
from wearmap.profiles import Profile, Signal
from wearmap.profiles.quantities import number
from wearmap.progress import Progress, silent
from wearmap.result import Result
from wearmap.version import __version__

_PIXELS_PER_POINT = 2.0
_GRAPH_PIXELS_PER_POINT = 1.5
_MOST_SIGNALS_TABULATED = 60


def write_report(
    found: Result,
    path: Path,
    progress: Progress = silent,
    *,
    plots: Mapping[str, Drawing] | None = None,
) -> None:
    """Write the page for a result. `plots` are its `result_plots`, if they are drawn already."""
    plots = plots or result_plots(found, progress)
    page = _template("report.html").render(
        found=found,
        learnt=found.context_map,
        drawn=drawn_labellings(found),
        pictures={name: _picture(name, each) for name, each in plots.items()},
        table=wording.context_table(found.context_map, found.correspondence, found.profiles),
        signals=_signals(found.profiles),
        prediction=found.prediction and wording.prediction_table(found.prediction),
        verdicts=found.prediction and wording.prediction_verdicts(found.prediction),
        unworn_s=sum(float(each.unworn.duration_s.sum()) for each in found.labellings),
        stable=sum(stable_transitions(each.stays) for each in found.labellings),
        settings=_settings(found),
        version=__version__,
    )
    with atomic_file(path) as scratch:
        scratch.write_text(page, "utf-8", errors="replace")


def notebook_html(found: Result) -> str:
    """The opening of the report, to stand in a notebook: the first recording, and the contexts."""
    first = next((e for e in found.labellings if len(e.stays) and not e.recording.clips), None)
    return _template("notebook.html").render(
        found=found,
        overview=first and _picture("overview", overview_plot(found, first)),
        table=wording.context_table(found.context_map, found.correspondence, found.profiles),
    )


def _picture(name: str, drawing: Drawing) -> dict[str, object]:
    """The attributes of an image."""
    encoded = base64.b64encode(to_svg(drawing).encode()).decode()
    scale = _GRAPH_PIXELS_PER_POINT if name in ("transitions", "clusters") else _PIXELS_PER_POINT
    return {"src": f"data:image/svg+xml;base64,{encoded}", "width": round(scale * drawing.width)}


def _signals(profiles: Mapping[int, Profile]) -> list[Signal]:
    signals = dict.fromkeys(signal for each in profiles.values() for signal in each.signals)
    return list(signals)[:_MOST_SIGNALS_TABULATED]


def _template(name: str) -> jinja2.Template:
    environment = page_environment()
    environment.filters.update(
        colour=context_colour,
        duration=wording.duration,
        ink_on=ink_on,
        number=number,
        percent=wording.percent,
    )
    return environment.get_template(name)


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
