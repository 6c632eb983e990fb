"""The scene in words."""

import re

from wearmap.export.wording import duration, percent
from wearmap_app.gui.state.scene import Scene

_FIELDS = (
    "alpha|buffer|channels|components|contexts|date-order|features|k|label-column|map|memory|"
    "method|rate|seed|step|time-column|time-of-day|time-unit|window"
)
_FLAG = re.compile(rf"(?<=[ (])--({_FIELDS})\b(?!-)(?: [A-Z]{{2,}}\b)?")


def without_flags(text: str) -> str:
    """The library's advice names flags. Where the window has a field for one, name that."""
    return _FLAG.sub(
        lambda flag: f"“{flag[1].replace('-', ' ').capitalize()}”".replace("K", "k"), text
    )


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def headline(scene: Scene) -> str:
    """The status bar's line."""
    analysis, traces, learnt = scene.analysis.now, scene.traces.now, scene.learnt
    if analysis is None or traces is None:
        return ""
    if (selection := scene.selection.now) and (lit := scene.lit.now) is not None:
        total = duration(float((lit.end_s - lit.start_s).sum()))
        found = f"{counted(len(lit), 'stay')}, {total} in all. N goes to the next"
        return (
            f"Selected {selection.describe()}: {found if len(lit) else 'none here'}. Esc lets go."
        )
    recording, n_recordings = traces.recording, len(analysis.loaded.traces)
    rate_hz = recording.rate_hz
    rate = f"{rate_hz:.4g} Hz" if rate_hz > 0.9 else f"a sample every {duration(1 / rate_hz)}"
    parts = [f"{duration(recording.duration_s)} at {rate}"]
    parts.append(counted(len(recording.channels), "channel"))
    if learnt:
        clusters, contexts = learnt.clustering.n_clusters, len(learnt.contexts)
        parts.append(f"{counted(clusters, 'cluster')}, {counted(contexts, 'context')}")
        parts[-1] += " (the notes say how to get more)" * (contexts == 1 and not analysis.online)
    if analysis.request.model:
        parts.append(f"labelled by {analysis.request.model.name}")
    elif n_recordings > 1:
        parts.append(f"one model over {n_recordings} recordings")
    elif analysis.online and (generation := scene.generation.now) and generation.update:
        parts.append(f"update {generation.update.generation}")
    return "  ·  ".join(parts)


def facts(scene: Scene) -> dict[str, str]:
    analysis, traces, learnt = scene.analysis.now, scene.traces.now, scene.learnt
    if analysis is None or traces is None:
        return {}
    recording = traces.recording
    found = {
        "Source": f"{analysis.request.source.path}, read as {recording.format}",
        "Recording": f"{recording.name}: {counted(recording.n_samples, 'sample')}",
    }
    if learnt:
        grid, projection = learnt.som.grid, learnt.projection
        explained = percent(float(projection.explained_variance.sum()))
        found |= {
            "Features": learnt.plan.describe(),
            "Components": f"{projection.n_components}, with {explained} of the variance",
            "Map": f"{grid.columns} by {grid.rows} units, quantization error "
            f"{learnt.quantization_error:.3g}, topographic error {learnt.topographic_error:.3g}",
            "Clusters": f"{learnt.clustering.n_clusters}, "
            f"of which {len(learnt.reduction.eliminated)} transient",
        }
    return found


def warnings(scene: Scene) -> list[str]:
    """The notes on the fit, and those of the reader that dropped or filled some data."""
    analysis, traces = scene.analysis.now, scene.traces.now
    if analysis is None or traces is None:
        return []
    altered = (note.text for note in traces.recording.notes if note.alters_data)
    return [without_flags(text) for text in (*analysis.notes, *altered)]


def reading_notes(scene: Scene) -> list[str]:
    """The reader's other decisions."""
    notes = scene.traces.now.recording.notes if scene.traces.now else ()
    return [without_flags(note.text) for note in notes if not note.alters_data]
